package recording

import (
	"fmt"
	"io"

	"github.com/cdma1x/cdma1x/internal/riff"
)

// readWAV reads stream up to the first sample. file is the same bytes, and is
// used only when their size is known.
func readWAV(stream io.Reader, file io.ReaderAt, size int64) (layout, error) {
	h, err := riff.ReadHeader(stream, file, size)
	if err != nil {
		return layout{}, err
	}
	if h.Channels != 2 {
		return layout{}, fmt.Errorf("IQ needs a stereo WAV file, with I on the left and Q on the right, and this has %d channel(s)", h.Channels)
	}
	f := format{signed, (h.Bits + 7) / 8, h.BigEndian}
	switch {
	case h.Coding == riff.Float && (h.Bits == 32 || h.Bits == 64):
		f.kind = float
	case h.Coding == riff.PCM && f.bytes == 1:
		f.kind = unsigned
	case h.Coding != riff.PCM || f.bytes < 1 || f.bytes > 4:
		return layout{}, fmt.Errorf("WAV coding %d with %d bits is not supported: save it as PCM of 8 to 32 bits, or as float", h.Coding, h.Bits)
	}
	if h.BlockBytes != 0 && h.BlockBytes != f.sampleBytes() {
		return layout{}, fmt.Errorf("the WAV header gives %d bytes to two samples of %d bits: save the file again", h.BlockBytes, h.Bits)
	}
	return layout{meta: Meta{SampleRate: float64(h.Rate), Format: f.String()}, offset: h.Offset, bytes: h.Bytes}, nil
}
