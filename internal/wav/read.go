// Package wav reads any usual WAV file as telephone speech, and writes such speech.
package wav

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/zaf/g711"

	"github.com/cdma1x/cdma1x/internal/riff"
	"github.com/cdma1x/cdma1x/sdr/resample"
)

const (
	// SampleRate is that of telephone speech.
	SampleRate = 8000
	// MaxDuration is the longest speech that is read: it is held in memory.
	MaxDuration = 4 * time.Hour

	minRate, maxRate = 1000, 768000
	maxChannels      = 64
	maxSamples       = int(MaxDuration/time.Second) * SampleRate
)

var errTooLong = fmt.Errorf("the sound is longer than %.0f hours: split it", MaxDuration.Hours())

// ReadFile returns the mean of a file's channels, at SampleRate.
func ReadFile(path string) ([]int16, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	size := int64(riff.UnknownSize)
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	speech, err := read(file, file, size)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return speech, nil
}

func read(stream io.Reader, file io.ReaderAt, size int64) ([]int16, error) {
	buffered := bufio.NewReader(stream)
	if magic, _ := buffered.Peek(riff.MagicBytes); !riff.IsWAV(magic) {
		return nil, errors.New("this is not a WAV file: convert it, as with ffmpeg -i IN OUT.wav")
	}
	h, err := riff.ReadHeader(buffered, file, size)
	if err != nil {
		return nil, err
	}
	width, sample, err := sampleFormat(&h)
	if err != nil {
		return nil, err
	}
	block := width * h.Channels
	if stream = buffered; h.Bytes != riff.UnknownSize {
		if h.Bytes/int64(block*h.Rate) > int64(MaxDuration/time.Second) {
			return nil, errTooLong
		}
		stream = io.LimitReader(buffered, h.Bytes)
	}
	converter, err := resample.New(resample.Config{
		InputRate: float64(h.Rate), OutputRate: SampleRate, PassbandHz: 0.475 * float64(min(h.Rate, SampleRate)),
	})
	if err != nil {
		return nil, err
	}

	var speech []int16
	var mixed, converted []complex64
	raw := make([]byte, 4096*block)
	for ended := false; !ended; {
		n, err := io.ReadFull(stream, raw)
		if ended = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); err != nil && !ended {
			return nil, err
		}
		mixed = mixed[:0]
		for at := 0; at+block <= n; at += block {
			sum := 0.0
			for channel := range h.Channels {
				sum += sample(raw[at+channel*width:][:width])
			}
			mixed = append(mixed, complex(float32(sum/float64(h.Channels)), 0))
		}
		if converted = converter.Process(converted[:0], mixed); ended {
			converted = converter.Flush(converted)
		}
		for _, x := range converted {
			speech = append(speech, int16(min(max(math.Round(float64(real(x))), math.MinInt16), math.MaxInt16)))
		}
		if len(speech) > maxSamples {
			return nil, errTooLong
		}
	}
	return speech, nil
}

// sampleFormat returns how many bytes a sample has, and how to bring them to the 16-bit scale.
func sampleFormat(h *riff.Header) (width int, sample func([]byte) float64, _ error) {
	if h.Channels < 1 || h.Channels > maxChannels || h.Rate < minRate || h.Rate > maxRate {
		return 0, nil, fmt.Errorf("the WAV file has %d channels at %d Hz (valid: 1 to %d channels, at %d to %d Hz)",
			h.Channels, h.Rate, maxChannels, minRate, maxRate)
	}
	width, order := (h.Bits+7)/8, h.Order()
	switch {
	case h.Coding == riff.MuLaw && width == 1:
		sample = func(b []byte) float64 { return float64(g711.DecodeUlawFrame(b[0])) }
	case h.Coding == riff.ALaw && width == 1:
		sample = func(b []byte) float64 { return float64(g711.DecodeAlawFrame(b[0])) }
	case h.Coding == riff.Float && width == 4:
		sample = func(b []byte) float64 { return fromFloat(float64(math.Float32frombits(order.Uint32(b)))) }
	case h.Coding == riff.Float && width == 8:
		sample = func(b []byte) float64 { return fromFloat(math.Float64frombits(order.Uint64(b))) }
	case h.Coding == riff.PCM && width == 1:
		sample = func(b []byte) float64 { return (float64(b[0]) - 128) * 256 }
	case h.Coding == riff.PCM && width > 1 && width <= 4:
		sample = func(b []byte) float64 {
			var word [4]byte
			if h.BigEndian {
				copy(word[:], b)
			} else {
				copy(word[4-len(b):], b)
			}
			return float64(int32(order.Uint32(word[:]))) / (1 << 16)
		}
	default:
		return 0, nil, fmt.Errorf("WAV coding %d with %d bits is not supported: save it as PCM of 8 to 32 bits, float or G.711", h.Coding, h.Bits)
	}
	if h.BlockBytes != 0 && h.BlockBytes != width*h.Channels {
		return 0, nil, fmt.Errorf("the WAV header gives %d bytes to %d samples of %d bits: save the file again", h.BlockBytes, h.Channels, h.Bits)
	}
	return width, sample, nil
}

func fromFloat(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return min(max(x, -1), 1) * (1 << 15)
}
