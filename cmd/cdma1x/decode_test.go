package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/recording"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	recordedAt = 1_800_000_000_001_000
	// madeUpRegistration is a Registration Message from a handset that does not exist.
	madeUpRegistration = "18416fd0730131758c038cde5054001608024ea19d47468d"
)

// onAir is what decode and the reference implementation both say of a message.
type onAir struct {
	Channel string
	Time    int64 `json:"time_chips"`
	Hex     string
}

type decodedLine struct {
	onAir
	Message    string
	Fields     []struct{ Name string }
	Identities []map[string]string
	DelayChips float64 `json:"delay_chips"`
	FreqHz     float64 `json:"freq_hz"`
	EbN0dB     float64 `json:"ebn0_db"`
}

// referenceRecording has the reference implementation write a recording.
func referenceRecording(t *testing.T, link, flags string) (name string, sent []onAir) {
	t.Helper()
	name = filepath.Join(t.TempDir(), link)
	args := append([]string{link, name, "--seed", "1", "--time", fmt.Sprint(recordedAt)}, strings.Fields(flags)...)
	return name, testenv.JSONLines[onAir](t, testenv.ReferenceAir(t, args...))
}

func decodeJSON(t *testing.T, args ...string) (lines []decodedLine, summary string) {
	t.Helper()
	got := cli(t, append([]string{"decode", "--json"}, args...)...)
	if got.status != exitDone {
		t.Fatalf("decode %q: %+v", args, got)
	}
	return testenv.JSONLines[decodedLine](t, []byte(got.stdout)), got.stderr
}

// checkHeard requires each message that starts before the given time, once, and none that was not sent.
func checkHeard(t *testing.T, lines []decodedLine, sent []onAir, before int64) {
	t.Helper()
	left := slices.Clone(sent)
	for _, line := range lines {
		if i := slices.Index(left, line.onAir); i >= 0 {
			left = slices.Delete(left, i, i+1)
		} else {
			t.Errorf("%+v was not sent, or not so often", line.onAir)
		}
	}
	for _, missed := range left {
		if missed.Time < before {
			t.Errorf("missed %+v", missed)
		}
	}
	if len(lines) == 0 {
		t.Error("nothing was decoded")
	}
}

func mustMention(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func samplesOf(t *testing.T, name string) []complex64 {
	t.Helper()
	reader, err := recording.Open(name, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reader.Close() }()
	samples := make([]complex64, reader.Len())
	if _, err := reader.Read(samples); err != nil {
		t.Fatal(err)
	}
	return samples
}

// saveBinary writes little-endian values to a new file of that name.
func saveBinary(t *testing.T, name string, values ...any) string {
	t.Helper()
	var data []byte
	for _, value := range values {
		var err error
		if data, err = binary.Append(data, binary.LittleEndian, value); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// spoil exchanges I and Q, changes the level, and adds DC ten times as strong as the signal.
func spoil(samples []complex64, gain float32) []complex64 {
	dc := 3.2 * float32(math.Sqrt(vec.Energy(samples)/float64(len(samples))))
	for i, x := range samples {
		samples[i] = complex(gain*(imag(x)+dc), gain*real(x))
	}
	return samples
}

type realMessage struct {
	Name, Channel, Hex, Origin string
	Expect                     struct{ Message string }
}

func realMessages(t *testing.T, keep func(realMessage) bool) []realMessage {
	t.Helper()
	var all []realMessage
	testenv.Vectors(t, "common-channel-pdus.json", &all)
	kept := slices.DeleteFunc(all, func(m realMessage) bool { return !strings.HasPrefix(m.Origin, "real") || !keep(m) })
	if len(kept) == 0 {
		t.Fatal("the vectors have no such message")
	}
	return kept
}

func TestDecodeForwardLink(t *testing.T) {
	pages := " --pilot-pn 301 --seconds 0.7 --page body:3f02030405 --page body:" + strings.Repeat("3e57", 20)
	for _, flags := range []string{
		"--packed",
		"--equaliser --rate 2e6 --format ci8 --freq -3700 --delay 77.7 --snr 0",
		"--paging-rate 4800 --packed --rate 6.25e6 --freq 900 --snr -10",
	} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			name, sent := referenceRecording(t, "forward", flags+pages)
			lines, summary := decodeJSON(t, name+".sigmf-meta")
			checkHeard(t, lines, sent, recordedAt+600_000)
			paging := len(slices.DeleteFunc(lines, func(l decodedLine) bool { return l.Channel != "paging" }))
			mustMention(t, summary, "Forward link", "PILOT_PN 301", fmt.Sprintf("; %d unknown", paging))
			if strings.Contains(summary, "mirrored") {
				t.Error(summary)
			}
		})
	}
}

func TestDecodeReadsAddressesAsTheCellAnnouncesThem(t *testing.T) {
	t.Parallel()
	flags := "--seconds 0.6 --time 1800000000000000"
	for _, name := range []string{"sprint-general-page-one-record-1", "sprint-extended-system-parameters-1", "sprint-sync-channel-1"} {
		m := realMessages(t, func(m realMessage) bool { return m.Name == name })[0]
		flags += map[string]string{"sync": " --sync ", "paging": " --page "}[m.Channel] + m.Hex
	}
	name, sent := referenceRecording(t, "forward", flags)
	lines, _ := decodeJSON(t, name)
	checkHeard(t, lines, sent, recordedAt+400_000)
	// This page comes before both the first sync message and the news that the
	// cell's MCC is the wildcard, which leaves it with no whole IMSI.
	if first := lines[0]; first.Message != "General Page" || first.Identities[0]["imsi"] != "" || first.Identities[0]["imsi_s"] == "" {
		t.Errorf("%s for %v", first.Message, first.Identities)
	}
}

func TestDecodeForwardLinkThatIsMirroredFaintAndLate(t *testing.T) {
	t.Parallel()
	name, sent := referenceRecording(t, "forward", "--time 1800000000000000 --pilot-pn 77 --seconds 0.6 --rate 2.4e6 --freq 1200 --page body:3f02030405")
	signal := samplesOf(t, name)
	samples := slices.Concat(make([]complex64, 5_100_000), signal, make([]complex64, 1_500_000))
	channel.NewNoise(1).Add(samples, vec.Energy(signal)/float64(len(signal)))
	path := saveBinary(t, "late.cf32", vec.Floats(spoil(samples, 1e-5)))
	for _, keys := range []string{"", "--system-time-chips 5 --pilot-pn 77 --base-id 1 --pam-sz 3 --max-cap-sz 3 --window 8"} {
		lines, summary := decodeJSON(t, append(strings.Fields(keys), "--rate", "2.4e6", path)...)
		checkHeard(t, lines, sent, recordedAt+400_000)
		mustMention(t, summary, "spectrum is mirrored", "pilot was lost 1 time")
	}
}

func TestDecodeRealHandsetsFromTheAir(t *testing.T) {
	t.Parallel()
	handsets := realMessages(t, func(m realMessage) bool { return m.Channel == "access" })
	flags := "--pilot-pn 301 --base-id 4660 --acn 3 --pam-sz 1 --max-cap-sz 2 --ebn0 10"
	for i, m := range handsets {
		flags += fmt.Sprintf(" --probe %s,slot=%d,delay=%v,freq=%d", m.Hex, i, 100.25*float64(i), 300*i-700)
	}
	name, sent := referenceRecording(t, "probe", flags)
	lines, summary := decodeJSON(t, name)
	checkHeard(t, lines, sent, math.MaxInt64)
	mustMention(t, summary, "Reverse link", fmt.Sprint(len(handsets), " access messages"))
	for i, line := range lines {
		if line.Message != handsets[i].Expect.Message || line.Fields[0].Name != "MSG_LENGTH" || line.Identities[0]["esn"] == "" ||
			math.Abs(line.DelayChips-100.25*float64(i)) > 0.3 || math.Abs(line.FreqHz-float64(300*i-700)) > 20 || math.Abs(line.EbN0dB-10) > 1.5 {
			t.Errorf("%s: %+v", handsets[i].Name, line)
		}
	}
	if lines, _ := decodeJSON(t, name, "--window", "128"); len(lines) != 2 {
		t.Errorf("%d probes within 128 chips", len(lines))
	}
	lines, summary = decodeJSON(t, name, "--base-id", "7", "--window", "32")
	if mustMention(t, summary, "No message found", "a pilot", "32 chips late", "BASE_ID 7,", "PAM_SZ 1"); len(lines) != 0 {
		t.Errorf("with the wrong BASE_ID: %+v", lines)
	}
}

func TestDecodeProbesInEveryContainer(t *testing.T) {
	t.Parallel()
	name, sent := referenceRecording(t, "probe", "--pilot-pn 301 --base-id 9 --pam-sz 1 --max-cap-sz 0 --rate 2.5e6 --ebn0 12 --delay 40 --probe "+madeUpRegistration)
	keys := strings.Fields(fmt.Sprintf("--system-time-chips %d --pilot-pn 301 --base-id 9 --pam-sz 1 --max-cap-sz 0", recordedAt))
	samples := samplesOf(t, name)
	// The recording stops with the probe's last frame.
	samples = samples[:(sent[0].Time+5*24576+48-recordedAt)*2_500_000/1_228_800]
	pcm := make([]int16, 2*len(samples))
	vec.ToInt16(pcm, samples, 32767)
	size := uint32(2 * len(pcm))
	wav := saveBinary(t, "probe.wav", []byte("RIFF"), size+36, []byte("WAVEfmt "), uint32(16), []uint16{1, 2},
		[]uint32{2_500_000, 10_000_000}, []uint16{4, 16}, []byte("data"), size, pcm)
	raw := saveBinary(t, "probe.bin", pcm)
	mirrored := saveBinary(t, "probe.cf32", vec.Floats(spoil(samples, 1e4)))

	for _, args := range [][]string{
		{wav},
		{raw, "--rate", "2500000", "--format", "ci16"},
		{mirrored, "--rate", "2.5e6"},
		{pipeOf(t, mirrored), "--rate", "2.5e6", "--format", "cf32"},
	} {
		lines, summary := decodeJSON(t, append(args, keys...)...)
		checkHeard(t, lines, sent, math.MaxInt64)
		if strings.Contains(summary, "mirrored") != (args[0] != wav && args[0] != raw) {
			t.Errorf("%q: %s", args, summary)
		}
	}
	mustMention(t, mustCLI(t, append([]string{"decode", wav, "--fields"}, keys...)...), "access  Registration", "chips late", "MSG_LENGTH")

	got := cli(t, "decode", wav, "--pilot-pn", "301")
	if mustMention(t, got.stderr, "No message found", "--system-time-chips, --base-id, --pam-sz, --max-cap-sz"); got.status != exitBadInput {
		t.Errorf("with keys missing: %+v", got)
	}
}

// pipeOf returns a path from which a file's content can be read only once.
func pipeOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = reader.Close() })
	go func() {
		_, _ = writer.Write(data) // a short read shows in the decoding
		_ = writer.Close()
	}()
	return fmt.Sprint("/dev/fd/", reader.Fd())
}

func TestDecodeRefusesBadInput(t *testing.T) {
	raw := saveBinary(t, "short.bin", make([]int16, 100))
	known := raw + " --format ci16 --rate 4e6"
	empty := saveBinary(t, "empty.cf32") + " --rate 4e6"
	for args, want := range map[string]string{
		empty:                             "no samples",
		raw + ".absent":                   "no such file",
		raw:                               "--format",
		raw + " --format ci16":            "--rate",
		raw + " --format ci16 --rate 1e6": "2 MS/s",
		known + " --window 0":             "window of 0 chips",
		known + " --pilot-pn 512":         "0-511",
		known + " --pcn 0":                "1-7",
		known + " --p-rev 0":              "--p-rev",
		known + " --mcc 12x":              "--mcc",
		known + " --system-time-chips -1": "System Time of -1",
	} {
		got := cli(t, append([]string{"decode"}, strings.Fields(args)...)...)
		if got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", args, got)
		}
	}
}
