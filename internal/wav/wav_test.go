package wav

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestWhatFFmpegWrites(t *testing.T) {
	// The second tone is above the telephone band, and must not fold into it.
	args := []string{"-nostdin", "-v", "error", "-f", "lavfi", "-i", "aevalsrc=0.4*sin(2*PI*1000*t)+0.2*sin(2*PI*5300*t):s=48000:d=0.5"}
	dir := t.TempDir()
	kinds := []string{"u8 11025 mono", "s16le 8000 mono", "s16le 44100 stereo", "s24le 48000 stereo", "s32le 96000 4.0",
		"f32le 22050 mono", "f64le 16000 stereo", "mulaw 8000 mono", "alaw 8000 stereo", "s16le 6000 mono"}
	for _, kind := range kinds {
		f := strings.Fields(kind)
		spread := map[string]string{"mono": "", "stereo": "|c1=c0", "4.0": "|c1=c0|c2=c0|c3=c0"}[f[2]]
		args = append(args, "-c:a", "pcm_"+f[0], "-ar", f[1], "-af", "pan="+f[2]+"|c0=c0"+spread, "-f", "wav", filepath.Join(dir, kind))
	}
	testenv.Run(t, testenv.Tool(t, "ffmpeg", "ffmpeg"), args...)
	want := make([]float64, 4000)
	for n := range want {
		want[n] = 0.4 * 32768 * math.Sin(2*math.Pi*float64(n)/8)
	}
	for _, kind := range kinds {
		got, err := ReadFile(filepath.Join(dir, kind))
		if err != nil || len(got) < 4000 || len(got) > 4003 {
			t.Fatalf("%s: %d samples, %v", kind, len(got), err)
		}
		if snr := speechtest.SNR(want[200:3800], got[200:]); snr < 30 {
			t.Errorf("%s: %.1f dB", kind, snr)
		}
	}
}

func TestWriterCanBePlayedBeforeAndAfterClose(t *testing.T) {
	ffmpeg, path := testenv.Tool(t, "ffmpeg", "ffmpeg"), filepath.Join(t.TempDir(), "a.wav")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	w, err := NewWriter(file, 2)
	if err != nil {
		t.Fatal(err)
	}
	samples := slices.Repeat([]int16{100, 300, -32768, -32768}, 100)
	for _, step := range []func() error{func() error { return w.Write(samples) }, w.Close} {
		if err := step(); err != nil {
			t.Fatal(err)
		}
		if got := speechtest.Samples(testenv.Run(t, ffmpeg, "-nostdin", "-i", path, "-f", "s16le", "-")); !slices.Equal(got, samples) {
			t.Errorf("ffmpeg read %v", got)
		}
		if got, err := ReadFile(path); err != nil || !slices.Equal(got, slices.Repeat([]int16{200, -32768}, 100)) {
			t.Errorf("%v, %v", got, err)
		}
	}
}

func parse(file []byte) ([]int16, error) {
	r := bytes.NewReader(file)
	return read(r, r, r.Size())
}

func TestRefusalsNameTheCause(t *testing.T) {
	for cause, change := range map[string][2]byte{"not a WAV": {8, 'X'}, "coding 85": {20, 85}, "0 channels": {22, 0}, "save the file again": {32, 9}, "damaged": {12, 'x'}} {
		file := Marshal([]int16{1, 2})
		file[change[0]] = change[1]
		if _, err := parse(file); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
	r := bytes.NewReader(appendHeader(nil, 1, 0))
	if _, err := read(r, r, 1<<30); err == nil || !strings.Contains(err.Error(), "4 hours") {
		t.Errorf("too long: %v", err)
	}
}

func TestTelephoneSpeechIsUntouched(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		speech := make([]int16, random.IntN(10000))
		for i := range speech {
			speech[i] = int16(random.Uint32())
		}
		if got, err := parse(Marshal(speech)); err != nil || !slices.Equal(got, speech) {
			t.Fatalf("%d samples became %d: %v", len(speech), len(got), err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(Marshal([]int16{1, -2, 3000, 4}))
	f.Fuzz(func(t *testing.T, file []byte) {
		if speech, _ := parse(file); len(speech) > len(file)*SampleRate/minRate {
			t.Errorf("%d samples from %d bytes", len(speech), len(file))
		}
	})
}
