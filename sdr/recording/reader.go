// Package recording reads and writes files of IQ samples, in constant memory.
//
// It reads SigMF (a pair of files or a .sigmf archive), stereo WAV with I on the
// left, and raw IQ. It writes SigMF. Integer samples have full scale at 1.
package recording

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/cdma1x/cdma1x/internal/riff"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// ErrNoSampleRate and ErrNoFormat mean that neither the file nor the [Options] gave it.
var (
	ErrNoSampleRate = errors.New("the sample rate is not known")
	ErrNoFormat     = errors.New("the sample format is not known")
)

// Options supply what a file does not say.
type Options struct {
	// SampleRate, in samples a second, is needed for raw IQ. It overrides the
	// rate that any other file states.
	SampleRate float64

	// Format is needed for raw IQ whose extension does not tell: cf32, ci16, ci8,
	// cu8 or any other complex SigMF datatype, little-endian unless it ends in _be.
	Format string
}

// Reader streams the samples of a recording. It is not safe for concurrent use.
type Reader struct {
	file   *os.File
	data   io.Reader
	meta   Meta
	format format
	length int64
	buffer []byte

	read, invalid int64
	strayBytes    int
	err           error
}

// layout is what a container says about its samples.
type layout struct {
	meta          Meta
	offset, bytes int64 // bytes is unknownSize if they run to the end of a pipe
}

const (
	unknownSize = riff.UnknownSize
	bufferBytes = 1 << 16

	// maxMagnitude is far beyond any converter's range, yet leaves room to square
	// and add samples in a float32.
	maxMagnitude = 1e12
)

// Open opens a recording. SigMF may be named by either file or by their common
// stem. WAV is known by its content. Any other file is raw IQ. WAV and raw IQ
// may come through a pipe.
func Open(path string, options Options) (*Reader, error) {
	r := new(Reader)
	found, err := r.locate(path, options)
	if err == nil {
		err = r.settle(found, options)
	}
	if err != nil {
		if r.file != nil {
			_ = r.file.Close()
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == path {
			return nil, err
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// locate opens the file that holds the samples, and leaves r.data at the first.
func (r *Reader) locate(path string, options Options) (layout, error) {
	if metaPath, dataPath, ok := findSigMF(path, options); ok {
		return r.openSigMF(metaPath, dataPath)
	}
	size, err := r.openFile(path)
	if err != nil {
		return layout{}, err
	}
	if strings.EqualFold(filepath.Ext(path), archiveExtension) {
		return r.openArchive(size)
	}
	buffered := bufio.NewReader(r.file)
	r.data = buffered
	magic, _ := buffered.Peek(riff.MagicBytes) // a short file is not WAV, and a fault shows in Read
	if riff.IsWAV(magic) {
		return readWAV(buffered, r.file, size)
	}
	if strings.EqualFold(filepath.Ext(path), ".wav") && options.Format == "" {
		return layout{}, fmt.Errorf("%w: the file has no WAV header; give its format to read it as raw IQ", ErrNoFormat)
	}
	return layout{meta: Meta{Format: cmp.Or(options.Format, formatOfExtension(path))}, bytes: size}, nil
}

func (r *Reader) openFile(path string) (size int64, err error) {
	if r.file, err = os.Open(path); err != nil {
		return 0, err
	}
	r.data = r.file
	info, err := r.file.Stat()
	switch {
	case err != nil:
		return 0, err
	case info.IsDir():
		return 0, errors.New("this is a folder: name a recording inside it")
	case !info.Mode().IsRegular():
		return unknownSize, nil
	}
	return info.Size(), nil
}

// settle joins what the file says with the options.
func (r *Reader) settle(found layout, options Options) (err error) {
	r.meta = found.meta
	name := cmp.Or(found.meta.Format, options.Format)
	if name == "" {
		return fmt.Errorf("%w: give it, or name the file for it (%s)", ErrNoFormat, usualFormats)
	}
	if r.format, err = parseFormat(name); err != nil {
		return err
	}
	r.meta.Format = r.format.String()
	if options.Format != "" {
		asked, err := parseFormat(options.Format)
		if err != nil {
			return err
		}
		if asked != r.format {
			return fmt.Errorf("the file says that its samples are %v, not %v: leave the format out", r.format, asked)
		}
	}
	if r.meta.SampleRate = cmp.Or(options.SampleRate, found.meta.SampleRate); r.meta.SampleRate == 0 {
		return fmt.Errorf("%w: the file does not state it, so give it", ErrNoSampleRate)
	}
	if err := r.meta.check(); err != nil {
		return err
	}
	r.length = unknownSize
	if found.bytes != unknownSize {
		r.length = found.bytes / int64(r.format.sampleBytes())
		r.data = io.LimitReader(r.data, found.bytes)
	}
	r.buffer = make([]byte, bufferBytes)
	return nil
}

// Meta describes the recording.
func (r *Reader) Meta() Meta { return r.meta }

// SampleRate returns the samples a second.
func (r *Reader) SampleRate() float64 { return r.meta.SampleRate }

// Len returns the number of samples in the whole recording, or -1 if it comes
// through a pipe that does not say.
func (r *Reader) Len() int64 { return r.length }

// Read fills samples, or as much as the recording still has, and returns the
// count. After the last sample it returns 0 and io.EOF. A sample that is NaN,
// infinite or beyond 1e12 reads as 0, and one cut short at the end is left out.
func (r *Reader) Read(samples []complex64) (int, error) {
	size, n := r.format.sampleBytes(), 0
	for n < len(samples) && r.err == nil {
		want := min(len(samples)-n, len(r.buffer)/size)
		got, err := io.ReadFull(r.data, r.buffer[:want*size])
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err, r.strayBytes = io.EOF, got%size
		}
		r.err = err
		part := samples[n:][:got/size]
		r.format.decode(part, r.buffer)
		if r.format.kind == float {
			r.invalid += zeroInvalid(part)
		}
		n += len(part)
	}
	r.read += int64(n)
	if n > 0 {
		return n, nil
	}
	return 0, r.err
}

func zeroInvalid(samples []complex64) (count int64) {
	if vec.Energy(samples) <= maxMagnitude*maxMagnitude {
		return 0
	}
	for i, x := range samples {
		if !(math.Abs(float64(real(x))) <= maxMagnitude && math.Abs(float64(imag(x))) <= maxMagnitude) {
			samples[i] = 0
			count++
		}
	}
	return count
}

// Warnings describes, for the user, the damage that Read has passed over so far.
func (r *Reader) Warnings() []string {
	var warnings []string
	if r.invalid > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d of %d samples were NaN, infinite or huge, and were read as 0; if that is many, the format is not %v",
			r.invalid, r.read, r.format))
	}
	if r.strayBytes > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the last sample has only %d of its %d bytes, and was left out", r.strayBytes, r.format.sampleBytes()))
	}
	return warnings
}

// Close frees the file.
func (r *Reader) Close() error { return r.file.Close() }
