package wav

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/cdma1x/cdma1x/internal/riff"
)

const headerBytes = 44

// appendHeader leaves the lengths at their greatest when they do not fit, which
// readers take to mean that the samples run to the end of the file.
func appendHeader(dst []byte, channels int, dataBytes int64) []byte {
	le := binary.LittleEndian
	dst = le.AppendUint32(append(dst, "RIFF"...), uint32(min(dataBytes+headerBytes-8, math.MaxUint32)))
	dst = le.AppendUint32(append(dst, "WAVEfmt "...), 16)
	dst = le.AppendUint16(le.AppendUint16(dst, riff.PCM), uint16(channels))
	dst = le.AppendUint32(le.AppendUint32(dst, SampleRate), uint32(2*channels*SampleRate))
	dst = le.AppendUint16(le.AppendUint16(dst, uint16(2*channels)), 16)
	return le.AppendUint32(append(dst, "data"...), uint32(min(dataBytes, math.MaxUint32)))
}

func appendSamples(dst []byte, samples []int16) []byte {
	for _, sample := range samples {
		dst = binary.LittleEndian.AppendUint16(dst, uint16(sample))
	}
	return dst
}

// Marshal returns a file of one channel.
func Marshal(speech []int16) []byte {
	return appendSamples(appendHeader(make([]byte, 0, headerBytes+2*len(speech)), 1, 2*int64(len(speech))), speech)
}

// File is where a Writer writes.
type File interface {
	io.WriterAt
	io.Closer
}

// Writer makes a file as the speech comes. It can be played at any time, even if it is never closed.
type Writer struct {
	file      File
	channels  int
	dataBytes int64
	buffer    []byte
}

// NewWriter starts a file, and closes it if that fails.
func NewWriter(file File, channels int) (*Writer, error) {
	if _, err := file.WriteAt(appendHeader(nil, channels, math.MaxUint32), 0); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Writer{file: file, channels: channels}, nil
}

// Write takes one sample of each channel in turn.
func (w *Writer) Write(samples []int16) error {
	w.buffer = appendSamples(w.buffer[:0], samples)
	n, err := w.file.WriteAt(w.buffer, headerBytes+w.dataBytes)
	w.dataBytes += int64(n)
	return err
}

// Close fills in the lengths, and closes the file.
func (w *Writer) Close() error {
	_, err := w.file.WriteAt(appendHeader(nil, w.channels, w.dataBytes), 0)
	return errors.Join(err, w.file.Close())
}
