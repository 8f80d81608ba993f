package speechtest

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

const alsaFiles = `pcm.!default {
	type asym
	playback.pcm { type file; slave.pcm { type null } file %q; format raw }
	capture.pcm { type file; slave.pcm { type null } file "/dev/null"; infile %q; format raw }
}`

// SoundCard makes two files ALSA's only device. The microphone says spoken, and
// played returns what has reached the loudspeaker.
func SoundCard(t *testing.T, spoken []int16) (played func() []int16) {
	t.Helper()
	dir := t.TempDir()
	in, out, config := filepath.Join(dir, "in.raw"), filepath.Join(dir, "out.raw"), filepath.Join(dir, "asound.conf")
	raw, _ := binary.Append(nil, binary.LittleEndian, spoken)
	write(t, in, raw)
	write(t, config, fmt.Appendf(nil, alsaFiles, out, in))
	t.Setenv("ALSA_CONFIG_PATH", config)
	t.Setenv("JACK_NO_START_SERVER", "1")
	return func() []int16 {
		raw, _ := os.ReadFile(out) // absent until the card is opened
		return Samples(raw)
	}
}

func write(t testing.TB, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}
