//go:build !portaudio

package audio

import (
	"strings"
	"testing"
)

func TestABuildWithoutPortAudioSaysHowToGetIt(t *testing.T) {
	if _, err := Open(Config{}); err == nil || !strings.Contains(err.Error(), "-tags portaudio") {
		t.Error(err)
	}
}
