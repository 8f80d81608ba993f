//go:build portaudio

package audio

import (
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
)

func TestThroughALSAFiles(t *testing.T) {
	spoken := make([]int16, 20*FrameSamples)
	for n := range spoken {
		spoken[n] = int16(n + 1)
	}
	played := speechtest.SoundCard(t, spoken)
	if _, err := Open(Config{Output: "headset"}); err == nil || !strings.Contains(err.Error(), `"default"`) {
		t.Errorf("an unknown device: %v", err)
	}
	card, err := Open(Config{Input: "DEFAULT"})
	if err != nil {
		t.Fatal(err)
	}
	var recorded []int16
	for play := range slices.Chunk(spoken, FrameSamples) {
		var frame [FrameSamples]int16
		if err := card.Exchange((*[FrameSamples]int16)(play), &frame); err != nil {
			t.Fatal(err)
		}
		recorded = append(recorded, frame[:]...)
	}
	if err := card.Close(); err != nil {
		t.Fatal(err)
	}
	out := played()
	out = out[max(slices.Index(out, 1), 0):]
	if !slices.Equal(recorded, spoken) || len(out) < len(spoken) || !slices.Equal(out[:len(spoken)], spoken) {
		t.Errorf("of %d samples, %d were recorded and %d played, or they differ", len(spoken), len(recorded), len(out))
	}
}
