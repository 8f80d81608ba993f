package recording

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/cdma1x/cdma1x/internal/riff"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

func formatChunk(order binary.ByteOrder, coding, channels, bits uint16) []byte {
	block := channels * bits / 8
	return pack(order, "fmt ", uint32(16), coding, channels, uint32(2e6), 2e6*uint32(block), block, bits)
}

func wav(chunks ...any) []byte { return pack(le, "RIFF", uint32(0), "WAVE", pack(le, chunks...)) }

var (
	pcm16   = formatChunk(le, riff.PCM, 2, 16)
	trailer = pack(le, "LIST", uint32(4), "INFO")

	// knownWAVs all hold the known samples.
	knownWAVs = map[string][]byte{
		"16 bits":        wav(pcm16, "data", uint32(8), knownCI16),
		"8 bits":         wav(formatChunk(le, riff.PCM, 2, 8), "data", uint32(4), []byte{192, 96, 0, 224}),
		"24 bits":        wav(formatChunk(le, riff.PCM, 2, 24), "data", uint32(12), []byte{0, 0, 0x40, 0, 0, 0xE0, 0, 0, 0x80, 0, 0, 0x60}),
		"float":          wav(formatChunk(le, riff.Float, 2, 32), "data", uint32(16), known),
		"other chunks":   wav("auxi", uint32(3), "odd\x00", pcm16, "data", uint32(8), knownCI16, trailer),
		"length zero":    wav(pcm16, "data", uint32(0), knownCI16),
		"length stale":   wav(pcm16, "data", uint32(4), knownCI16),
		"length too big": wav(pcm16, "data", uint32(4000), knownCI16),
		"length unknown": wav(pcm16, "data", uint32(math.MaxUint32), knownCI16),
		"cut in sample":  wav(pcm16, "data", uint32(12), knownCI16, "x"),
		"extensible": wav("fmt ", uint32(40), formatChunk(le, riff.Extensible, 2, 32)[8:], uint16(22), uint16(32), uint32(3),
			uint32(riff.Float), make([]byte, 12), "data", uint32(16), known),
		"RF64": pack(le, "RF64", uint32(math.MaxUint32), "WAVE", "ds64", uint32(28), uint64(0), uint64(8), uint64(2), uint32(0),
			pcm16, "data", uint32(math.MaxUint32), knownCI16, trailer),
		"big-endian": pack(be, "RIFX", uint32(0), "WAVE", formatChunk(be, riff.Float, 2, 32), "data", uint32(16), known),
	}
)

func TestWAV(t *testing.T) {
	for name, content := range knownWAVs {
		r, got := readAll(t, save(t, t.TempDir(), "any.name", content), Options{})
		if expect(t, name, got, known, 0.006); r.SampleRate() != 2e6 {
			t.Errorf("%s: rate %v", name, r.SampleRate())
		}
	}
	for cause, content := range map[string][]byte{
		"stereo":       wav(formatChunk(le, riff.PCM, 1, 16), "data", uint32(0)),
		"coding 7":     wav(formatChunk(le, 7, 2, 8), "data", uint32(0)),
		"cut short":    wav(pcm16[:12]),
		"damaged":      wav("data", uint32(8), knownCI16),
		"first 16 MiB": wav("junk", uint32(1<<31)),
	} {
		expectRefusal(t, save(t, t.TempDir(), "a.wav", content), Options{}, cause)
	}
}

func TestPipe(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a pipe has no path")
	}
	for _, content := range [][]byte{knownCI16, knownWAVs["length unknown"], knownWAVs["other chunks"]} {
		out, in, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() {
			_, _ = in.Write(content)
			_ = in.Close()
		}()
		_, got := readAll(t, fmt.Sprintf("/dev/fd/%d", out.Fd()), Options{SampleRate: 2e6, Format: "ci16"})
		expect(t, "pipe", got, known, 0)
		_ = out.Close()
	}
}

func TestWAVWrittenByFFmpeg(t *testing.T) {
	ffmpeg, dir := testenv.Tool(t, "ffmpeg", "ffmpeg"), t.TempDir()
	args := []string{"-v", "error", "-f", "f32le", "-ar", "2000000", "-ac", "2", "-i", save(t, dir, "in", pack(le, known))}
	var paths []string
	for _, codec := range []string{"u8", "s16le", "s24le", "s32le", "f32le", "f64le"} {
		for _, rf64 := range []string{"never", "always"} {
			paths = append(paths, filepath.Join(dir, codec+"-"+rf64+".wav"))
			args = append(args, "-c:a", "pcm_"+codec, "-rf64", rf64, paths[len(paths)-1])
		}
	}
	testenv.Run(t, ffmpeg, args...)
	for _, path := range paths {
		r, got := readAll(t, path, Options{})
		if expect(t, filepath.Base(path), got, known, 0.006); r.SampleRate() != 2e6 {
			t.Errorf("%s: rate %v", path, r.SampleRate())
		}
	}
}

func FuzzWAV(f *testing.F) {
	for _, content := range knownWAVs {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		stream, size := bytes.NewReader(content), int64(len(content))
		found, err := readWAV(stream, stream, size)
		if err != nil {
			return
		}
		if found.offset != size-int64(stream.Len()) || found.bytes < 0 || found.offset+found.bytes > size {
			t.Fatalf("%+v in a file of %d bytes", found, size)
		}
		format, err := parseFormat(found.meta.Format)
		if err != nil {
			t.Fatal(err)
		}
		format.decode(make([]complex64, int(found.bytes)/format.sampleBytes()), bytes.Clone(content[found.offset:]))
	})
}
