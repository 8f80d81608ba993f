package recording

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Writer writes a SigMF recording. It holds nothing back, so a program that is
// killed leaves a recording of all that it wrote. It is not safe for concurrent use.
type Writer struct {
	file   *os.File
	format format
	buffer []byte
}

// Create writes the metadata and starts the data file, in place of any that
// exist. path names either file or their common stem.
func Create(path string, meta Meta) (*Writer, error) {
	f, err := parseFormat(cmp.Or(meta.Format, "cf32"))
	if err != nil {
		return nil, err
	}
	if f != formats["cf32"] && f != formats["ci16"] {
		return nil, fmt.Errorf("cannot write %v samples (valid: cf32_le, ci16_le)", f)
	}
	meta.Format = f.String()
	if err := meta.check(); err != nil {
		return nil, err
	}
	text, err := meta.marshalSigMF()
	if err != nil {
		return nil, err
	}
	metaPath, dataPath, _ := sigmfPaths(path)
	file, err := os.Create(dataPath)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(metaPath, text, 0o666); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Writer{file, f, make([]byte, bufferBytes)}, nil
}

// Write appends samples, and waits for the operating system to take them. As
// ci16_le, they saturate at ±1.
func (w *Writer) Write(samples []complex64) error {
	for len(samples) > 0 {
		n := min(len(samples), len(w.buffer)/w.format.sampleBytes())
		raw := w.buffer[:n*w.format.sampleBytes()]
		if w.format.kind == float {
			copy(view[float32](raw), vec.Floats(samples))
		} else {
			vec.ToInt16(view[int16](raw), samples[:n], 1<<15)
		}
		if hostIsBigEndian {
			swapBytes(raw, w.format.bytes)
		}
		if _, err := w.file.Write(raw); err != nil {
			return err
		}
		samples = samples[n:]
	}
	return nil
}

// Close ends the recording.
func (w *Writer) Close() error { return w.file.Close() }
