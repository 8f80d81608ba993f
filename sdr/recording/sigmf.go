package recording

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	metaExtension    = ".sigmf-meta"
	dataExtension    = ".sigmf-data"
	archiveExtension = ".sigmf"
)

// sigmfPaths takes either file of a pair, or their stem.
func sigmfPaths(path string) (metaPath, dataPath string, isStem bool) {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	switch extension {
	case metaExtension, dataExtension:
		return stem + metaExtension, stem + dataExtension, false
	case strings.ToUpper(metaExtension), strings.ToUpper(dataExtension):
		return stem + strings.ToUpper(metaExtension), stem + strings.ToUpper(dataExtension), false
	}
	return path + metaExtension, path + dataExtension, true
}

// findSigMF reports whether path is to be read as a SigMF pair.
func findSigMF(path string, options Options) (metaPath, dataPath string, ok bool) {
	metaPath, dataPath, isStem := sigmfPaths(path)
	if !isStem {
		// Data that has lost its metadata can still be read as raw IQ.
		return metaPath, dataPath, path == metaPath || options.Format == "" || isFile(metaPath)
	}
	if isFile(path) {
		return "", "", false
	}
	// Completion in a shell stops at the dash.
	for _, partial := range []string{archiveExtension + "-", archiveExtension} {
		if stem, found := strings.CutSuffix(path, partial); found {
			metaPath, dataPath = stem+metaExtension, stem+dataExtension
		}
	}
	return metaPath, dataPath, isFile(metaPath) || isFile(dataPath)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func (r *Reader) openSigMF(metaPath, dataPath string) (layout, error) {
	file, err := os.Open(metaPath)
	if errors.Is(err, fs.ErrNotExist) && isFile(dataPath) {
		return layout{}, fmt.Errorf("%w: %s is missing; restore it, or name the data file and give its format and sample rate",
			ErrNoFormat, filepath.Base(metaPath))
	}
	if err != nil {
		return layout{}, err
	}
	described, err := readSigMF(file)
	_ = file.Close()
	if err != nil {
		return layout{}, err
	}
	if described.dataset != "" {
		dataPath = filepath.Join(filepath.Dir(metaPath), described.dataset)
	}
	size, err := r.openFile(dataPath)
	if err != nil {
		return layout{}, err
	}
	return r.enter(described, 0, size)
}

// openArchive finds the one recording in a SigMF archive, which is a tar file.
func (r *Reader) openArchive(size int64) (layout, error) {
	var (
		described       sigmf
		metas, datasets int
		offset, bytes   int64
	)
	archive := tar.NewReader(r.file)
	for {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) && metas > 0 && datasets > 0 {
			break
		}
		if err != nil {
			return layout{}, fmt.Errorf("not a whole, uncompressed SigMF archive: %w", err)
		}
		// macOS adds a "._" twin of each file.
		if entry.Typeflag != tar.TypeReg || strings.HasPrefix(filepath.Base(entry.Name), "._") {
			continue
		}
		switch filepath.Ext(entry.Name) {
		case metaExtension:
			metas++
			described, err = readSigMF(archive)
		case dataExtension:
			datasets++
			offset, err = r.file.Seek(0, io.SeekCurrent)
			bytes = min(entry.Size, size-offset)
		}
		if err != nil {
			return layout{}, err
		}
	}
	if metas != 1 || datasets != 1 {
		return layout{}, fmt.Errorf("the archive holds %d %s and %d %s files, not one of each: unpack it with tar and name a recording",
			metas, metaExtension, datasets, dataExtension)
	}
	return r.enter(described, offset, bytes)
}

// enter moves to the first sample of a dataset that lies at offset in r.file.
func (r *Reader) enter(described sigmf, offset, bytes int64) (layout, error) {
	found := layout{meta: described.meta, offset: offset + described.headerBytes, bytes: bytes}
	if bytes != unknownSize {
		found.bytes = max(0, bytes-described.headerBytes-described.trailingBytes)
	}
	if found.offset == 0 {
		return found, nil
	}
	_, err := r.file.Seek(found.offset, io.SeekStart)
	return found, err
}
