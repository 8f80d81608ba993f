// Package riff finds the samples in a WAV file, be they speech or IQ.
package riff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

const (
	// MagicBytes is how much of a file IsWAV needs.
	MagicBytes = 12
	// UnknownSize is the size of a pipe, and of samples that run to its end.
	UnknownSize = -1

	chunkHeaderBytes = 8
	// maxHeaderBytes bounds the search for the samples.
	maxHeaderBytes = 16 << 20
)

// The codings of samples.
const (
	PCM        = 1
	Float      = 3
	ALaw       = 6
	MuLaw      = 7
	Extensible = 0xFFFE // ReadHeader looks inside it
)

// Header describes the samples, as the file claims.
type Header struct {
	Coding, Channels, Rate, Bits int
	BlockBytes                   int // of one sample of each channel; some files say 0
	BigEndian                    bool
	Offset, Bytes                int64
}

var errHeader = errors.New("the WAV file is cut short or damaged before its samples")

// IsWAV looks at the start of a file.
func IsWAV(magic []byte) bool {
	if len(magic) < MagicBytes || string(magic[8:12]) != "WAVE" {
		return false
	}
	form := string(magic[:4])
	return form == "RIFF" || form == "RIFX" || form == "RF64" || form == "BW64"
}

// ReadHeader reads stream up to the first sample. file is the same bytes, and is
// used only when their size is known.
func ReadHeader(stream io.Reader, file io.ReaderAt, size int64) (Header, error) {
	var magic [MagicBytes]byte
	if _, err := io.ReadFull(stream, magic[:]); err != nil {
		return Header{}, errHeader
	}
	h := Header{Offset: MagicBytes, BigEndian: string(magic[:4]) == "RIFX"}
	order, longBytes, described := h.Order(), int64(0), false
	for {
		var chunk [chunkHeaderBytes]byte
		if _, err := io.ReadFull(stream, chunk[:]); err != nil {
			return Header{}, errHeader
		}
		h.Offset += chunkHeaderBytes
		id, length := string(chunk[:4]), int64(order.Uint32(chunk[4:]))
		if id == "data" {
			if !described {
				return Header{}, errHeader
			}
			if length == math.MaxUint32 {
				length = longBytes
			}
			h.Bytes = dataBytes(file, order, h.Offset, length, size)
			return h, nil
		}
		padded := length + length&1
		if h.Offset += padded; h.Offset > maxHeaderBytes {
			return Header{}, fmt.Errorf("%w: none start in its first %d MiB", errHeader, maxHeaderBytes>>20)
		}
		body := make([]byte, padded)
		_, err := io.ReadFull(stream, body)
		switch {
		case err != nil:
			return Header{}, errHeader
		case id == "ds64" && length >= 16:
			longBytes = int64(order.Uint64(body[8:]) & math.MaxInt64)
		case id == "fmt " && length >= 16:
			h.describe(body)
			described = true
		}
	}
}

// Order returns the byte order of the file's numbers.
func (h *Header) Order() binary.ByteOrder {
	if h.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func (h *Header) describe(body []byte) {
	order := h.Order()
	h.Coding, h.Channels, h.Rate = int(order.Uint16(body)), int(order.Uint16(body[2:])), int(order.Uint32(body[4:]))
	h.BlockBytes, h.Bits = int(order.Uint16(body[12:])), int(order.Uint16(body[14:]))
	if h.Coding == Extensible && len(body) >= 28 {
		h.Coding = int(uint16(order.Uint32(body[24:]))) // the first field of the subformat's GUID
	}
}

// dataBytes doubts the stated length. A recorder that is killed leaves it
// zero or stale, and it wraps at 4 GiB. So the samples run to the end of the
// file unless another chunk starts where they are said to end.
func dataBytes(file io.ReaderAt, order binary.ByteOrder, offset, stated, size int64) int64 {
	if size == UnknownSize {
		const leastPlaceholder = 0x7FFF0000 // what programs write when they cannot seek back
		if stated == 0 || stated >= leastPlaceholder {
			return UnknownSize
		}
		return stated
	}
	rest := max(0, size-offset)
	for ; stated < rest; stated += 1 << 32 {
		if end := offset + stated + stated&1; startsChunk(file, order, end, size) {
			return stated
		}
	}
	return rest
}

func startsChunk(file io.ReaderAt, order binary.ByteOrder, offset, size int64) bool {
	var header [chunkHeaderBytes]byte
	if n, _ := file.ReadAt(header[:], offset); n < len(header) {
		return false
	}
	for _, c := range header[:4] {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return int64(order.Uint32(header[4:])) <= size-offset-chunkHeaderBytes
}
