package recording

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

const (
	wavMagicBytes    = 12
	chunkHeaderBytes = 8

	// maxWAVHeaderBytes bounds the search for the samples.
	maxWAVHeaderBytes = 16 << 20

	wavPCM        = 1
	wavFloat      = 3
	wavExtensible = 0xFFFE
)

var errWAVHeader = errors.New("the WAV file is cut short or damaged before its samples")

func isWAV(magic []byte) bool {
	if len(magic) < wavMagicBytes || string(magic[8:12]) != "WAVE" {
		return false
	}
	form := string(magic[:4])
	return form == "RIFF" || form == "RIFX" || form == "RF64" || form == "BW64"
}

// readWAV reads stream up to the first sample. file is the same bytes, and is
// used only when their size is known.
func readWAV(stream io.Reader, file io.ReaderAt, size int64) (layout, error) {
	var magic [wavMagicBytes]byte
	if _, err := io.ReadFull(stream, magic[:]); err != nil {
		return layout{}, errWAVHeader
	}
	var order binary.ByteOrder = binary.LittleEndian
	if string(magic[:4]) == "RIFX" {
		order = binary.BigEndian
	}
	found, longBytes := layout{offset: wavMagicBytes}, int64(0)
	for {
		var header [chunkHeaderBytes]byte
		if _, err := io.ReadFull(stream, header[:]); err != nil {
			return layout{}, errWAVHeader
		}
		found.offset += chunkHeaderBytes
		id, length := string(header[:4]), int64(order.Uint32(header[4:]))
		if id == "data" {
			if found.meta.Format == "" {
				return layout{}, errWAVHeader
			}
			if length == math.MaxUint32 {
				length = longBytes
			}
			found.bytes = wavDataBytes(file, order, found.offset, length, size)
			return found, nil
		}
		padded := length + length&1
		if found.offset += padded; found.offset > maxWAVHeaderBytes {
			return layout{}, fmt.Errorf("%w: none start in its first %d MiB", errWAVHeader, maxWAVHeaderBytes>>20)
		}
		body := make([]byte, padded)
		_, err := io.ReadFull(stream, body)
		switch {
		case err != nil:
			return layout{}, errWAVHeader
		case id == "ds64" && length >= 16:
			longBytes = int64(order.Uint64(body[8:]) & math.MaxInt64)
		case id == "fmt ":
			if found.meta, err = parseWAVFormat(body, order); err != nil {
				return layout{}, err
			}
		}
	}
}

func parseWAVFormat(body []byte, order binary.ByteOrder) (Meta, error) {
	if len(body) < 16 {
		return Meta{}, errWAVHeader
	}
	coding, channels, rate, bits := order.Uint16(body), order.Uint16(body[2:]), order.Uint32(body[4:]), order.Uint16(body[14:])
	if coding == wavExtensible && len(body) >= 28 {
		coding = uint16(order.Uint32(body[24:])) // the first field of the subformat's GUID
	}
	if channels != 2 {
		return Meta{}, fmt.Errorf("IQ needs a stereo WAV file, with I on the left and Q on the right, and this has %d channel(s)", channels)
	}
	f := format{signed, (int(bits) + 7) / 8, order == binary.BigEndian}
	switch {
	case coding == wavFloat && (bits == 32 || bits == 64):
		f.kind = float
	case coding == wavPCM && f.bytes == 1:
		f.kind = unsigned
	case coding != wavPCM || f.bytes < 1 || f.bytes > 4:
		return Meta{}, fmt.Errorf("WAV coding %d with %d bits is not supported: save it as PCM of 8 to 32 bits, or as float", coding, bits)
	}
	if block := int(order.Uint16(body[12:])); block != 0 && block != f.sampleBytes() {
		return Meta{}, fmt.Errorf("the WAV header gives %d bytes to two samples of %d bits: save the file again", block, bits)
	}
	return Meta{SampleRate: float64(rate), Format: f.String()}, nil
}

// wavDataBytes doubts the stated length. A recorder that is killed leaves it
// zero or stale, and it wraps at 4 GiB. So the samples run to the end of the
// file unless another chunk starts where they are said to end.
func wavDataBytes(file io.ReaderAt, order binary.ByteOrder, offset, stated, size int64) int64 {
	if size == unknownSize {
		const leastPlaceholder = 0x7FFF0000 // what programs write when they cannot seek back
		if stated == 0 || stated >= leastPlaceholder {
			return unknownSize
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
