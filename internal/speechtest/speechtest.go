// Package speechtest makes speech for tests, and compares what was heard with it.
package speechtest

import (
	"encoding/binary"
	"math"
	"path/filepath"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

// Sentences are three of the Harvard sentences.
const Sentences = "The birch canoe slid on the smooth planks. Glue the sheet to the dark blue background. It is easy to tell the depth of a well."

const frameSamples = 160

// Say has espeak-ng speak, and returns a WAV file at 8000 Hz with its samples.
func Say(t testing.TB, voice, text string) (path string, samples []int16) {
	t.Helper()
	dir := t.TempDir()
	raw, path := filepath.Join(dir, "raw.wav"), filepath.Join(dir, "speech.wav")
	testenv.Run(t, testenv.Tool(t, "espeak-ng", "espeak-ng"), "-v", voice, "-w", raw, text)
	return path, Samples(testenv.Run(t, testenv.Tool(t, "ffmpeg", "ffmpeg"), "-nostdin", "-i", raw,
		"-af", "volume=0.5", "-ar", "8000", "-bitexact", path, "-af", "volume=0.5", "-ar", "8000", "-f", "s16le", "-"))
}

// Samples reads raw little-endian samples.
func Samples(raw []byte) []int16 {
	samples := make([]int16, len(raw)/2)
	for i := range samples {
		samples[i] = int16(binary.LittleEndian.Uint16(raw[2*i:]))
	}
	return samples
}

// Energy returns the sum of squares.
func Energy[T int16 | float64](x []T) (sum float64) {
	for _, v := range x {
		sum += float64(v) * float64(v)
	}
	return sum
}

// SNR returns, in dB, how closely got follows want.
func SNR[T int16 | float64](want []T, got []int16) float64 {
	noise := 1e-9
	for i, v := range want {
		miss := float64(v) - float64(got[i])
		noise += miss * miss
	}
	return 10 * math.Log10(Energy(want)/noise)
}

// SegmentalSNR is the mean SNR of the frames within 30 dB of the loudest, each kept to -10..35 dB.
func SegmentalSNR(want []float64, got []int16) float64 {
	loudest := 0.0
	for at := 0; at+frameSamples <= len(want); at += frameSamples {
		loudest = max(loudest, Energy(want[at:at+frameSamples]))
	}
	sum, frames := 0.0, 0.0
	for at := 0; at+frameSamples <= len(want); at += frameSamples {
		if frame := want[at : at+frameSamples]; Energy(frame) >= loudest/1000 {
			sum += min(max(SNR(frame, got[at:]), -10), 35)
			frames++
		}
	}
	return sum / frames
}
