package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/internal/voicefile"
	"github.com/cdma1x/cdma1x/internal/wav"
)

func TestVoiceFiles(t *testing.T) {
	in, _ := speechtest.Say(t, "en-us", "The birch canoe slid.")
	qcp, out := filepath.Join(t.TempDir(), "a.qcp"), filepath.Join(t.TempDir(), "a.wav")
	summarise := func(args ...string) voicefile.Summary {
		return testenv.JSONLines[voicefile.Summary](t, []byte(mustCLI(t, append([]string{"--json", "voice"}, args...)...)))[0]
	}
	if s := summarise("encode", "--rate", "half", in, qcp); s.Full != 0 || s.Half == 0 {
		t.Errorf("half rate: %+v", s)
	}
	encoded := summarise("encode", in, qcp)
	if decoded := summarise("decode", "--no-postfilter", qcp, out); decoded != encoded || encoded.Full == 0 || encoded.Eighth == 0 {
		t.Errorf("encoded %+v, decoded %+v", encoded, decoded)
	}
	ours, err := wav.ReadFile(out)
	theirs := speechtest.Samples(testenv.Run(t, "ffmpeg", "-nostdin", "-postfilter", "0", "-i", qcp, "-f", "s16le", "-"))
	if err != nil || len(ours) != len(theirs) || speechtest.SNR(theirs, ours) < 35 {
		t.Errorf("%d samples differ from ffmpeg's %d: %v", len(ours), len(theirs), err)
	}

	for cause, args := range map[string][]string{
		"not a WAV": {"encode", qcp, out}, "not a QCP": {"decode", in, out}, "another name": {"encode", in, in},
		"valid: variable": {"encode", "--rate", "quarter", in, out}, "no such file": {"decode", qcp + "x", out},
	} {
		if got := cli(t, append([]string{"voice"}, args...)...); got.status != exitBadInput || !strings.Contains(got.stderr, cause) {
			t.Errorf("%s: %+v", cause, got)
		}
	}
	if kept, _ := wav.ReadFile(out); len(kept) != len(ours) {
		t.Error("a refusal touched the output")
	}

	content, err := os.ReadFile(qcp)
	if err != nil || os.WriteFile(qcp, content[:len(content)-2], 0o600) != nil {
		t.Fatal("cannot cut the file short")
	}
	if s := summarise("decode", qcp, out); s.Frames != encoded.Frames-1 || !strings.Contains(s.Damage, "cut short") {
		t.Errorf("cut short: %+v", s)
	}
}
