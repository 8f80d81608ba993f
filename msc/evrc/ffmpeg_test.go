package evrc

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

// ffmpegDecode also counts the frames that ffmpeg erased.
func ffmpegDecode(t *testing.T, packets []Packet) (speech []int16, erased int) {
	path := filepath.Join(t.TempDir(), "speech.qcp")
	if err := os.WriteFile(path, MarshalQCP(packets), 0o600); err != nil {
		t.Fatal(err)
	}
	var log bytes.Buffer
	command := exec.Command(testenv.Tool(t, "ffmpeg", "ffmpeg"), "-nostdin", "-v", "repeat+warning", "-postfilter", "0", "-i", path, "-f", "s16le", "-")
	command.Stderr = &log
	raw, err := command.Output()
	if err != nil || len(raw) != 2*FrameSamples*len(packets) {
		t.Fatalf("%d octets for %d packets: %v\n%s", len(raw), len(packets), err, &log)
	}
	return speechtest.Samples(raw), bytes.Count(log.Bytes(), []byte("frame erasure"))
}

func TestAgainstFFmpeg(t *testing.T) {
	for _, voice := range []string{"en-us", "en-us+f3"} {
		_, speech := speechtest.Say(t, voice, speechtest.Sentences)
		filtered := make([]float64, len(speech))
		new(highpass).filter(filtered, speech)
		for _, c := range []struct {
			name           string
			limits         Limits
			snrDB, levelDB float64
		}{
			{"full", Limits{Min: Full}, 10, 1},
			{"variable", Limits{}, 10, 1},
			{"half", Limits{Half, Half}, 5.5, 2.5},
			{"half at most", Limits{Max: Half}, 5.5, 2.5},
		} {
			packets := EncodeAll(speech, c.limits)
			theirs, erased := ffmpegDecode(t, packets)
			ours, _ := decodeAll(packets, DecoderConfig{NoPostfilter: true})
			agreement, snr := speechtest.SNR(theirs, ours), speechtest.SegmentalSNR(filtered, theirs)
			level := 10 * math.Log10(speechtest.Energy(theirs)/speechtest.Energy(filtered))
			t.Logf("%s, %s: decoders agree to %.1f dB; segmental SNR %.1f dB, level %+.1f dB", voice, c.name, agreement, snr, level)
			if erased > 0 || agreement < 35 || snr < c.snrDB || math.Abs(level) > c.levelDB {
				t.Errorf("%s, %s misses a bar, with %d frames erased", voice, c.name, erased)
			}
		}
	}
}

func TestFFmpegConcealsAStoredErasure(t *testing.T) {
	packets := EncodeAll(vowel(10), Limits{})
	packets[4], packets[7] = Packet{}, Packet{Rate: Erased}
	if _, erased := ffmpegDecode(t, packets); erased != 2 {
		t.Errorf("%d frames erased", erased)
	}
}
