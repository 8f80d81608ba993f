package cell

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/hw/audio"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/internal/wav"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

// speaker is one end of a conversation.
type speaker struct {
	path    string
	samples []int16
}

func twoSpeakers(t *testing.T) (man, woman speaker) {
	man.path, man.samples = speechtest.Say(t, "en-us", "The birch canoe slid on the smooth planks.")
	woman.path, woman.samples = speechtest.Say(t, "en-us+f3", "Glue the sheet to the dark blue background.")
	return man, woman
}

// coded returns the speaker as heard through EVRC.
func (s speaker) coded() (heard speaker) {
	decoder := evrc.NewDecoder(evrc.DecoderConfig{})
	for _, p := range evrc.EncodeAll(s.samples, evrc.Limits{}) {
		var frame evrc.Frame
		decoder.Decode(&frame, p)
		heard.samples = append(heard.samples, frame[:]...)
	}
	return heard
}

// enough is a conversation's length in samples: each sentence is whole in it, wherever it starts.
const enough = 6 * wav.SampleRate

// expectVoice checks that heard is the one speaker, and not the other.
func expectVoice(t *testing.T, where string, heard []int16, of, not speaker) {
	t.Helper()
	right, wrong := speechtest.Likeness(of.samples, heard), speechtest.Likeness(not.samples, heard)
	if t.Logf("%s: likeness %.2f, and %.2f to the other voice", where, right, wrong); right < 0.5 || wrong > 0.3 {
		t.Errorf("%s heard something else", where)
	}
}

// soundIn returns what a file holds so far.
func soundIn(pattern string) []int16 {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		return nil
	}
	sound, _ := wav.ReadFile(paths[0])
	return sound
}

// holdsEnough counts from the first sound, since a caller records its ringing too.
func holdsEnough(sound []int16) bool {
	first := slices.IndexFunc(sound, func(v int16) bool { return v > 1000 })
	return first >= 0 && len(sound)-first >= enough
}

// talking is handset n, of the number 202555010n.
func talking(n int, says speaker, records, keys string) string {
	return fmt.Sprintf("\n[[virtual.handset]]\nimsi = '00101202555010%d'\nmeid = 'A000000000000%[1]d'\nslot_cycle_s = 0\nspeech = %q\nrecord = %q\n%s\n",
		n, says.path, records, keys)
}

// liveCell runs in real time, as SIP needs, or as much slower as the machine makes it.
type liveCell struct {
	t      testing.TB
	stop   func()
	mu     sync.Mutex
	events []event.Event
}

func startCell(t testing.TB, toml string, changes ...func(*Options)) *liveCell {
	t.Helper()
	if testing.Short() {
		t.Skip("a call in real time is not short")
	}
	c := &liveCell{t: t}
	options := Options{Config: must(config.Parse(toml)), Listen: "127.0.0.1:0", Events: func(e event.Event) error {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.events = append(c.events, e)
		return nil
	}}
	for _, change := range changes {
		change(&options)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := Run(ctx, options); err != nil {
			t.Error(err)
		}
	})
	c.stop = func() { cancel(); running.Wait() }
	t.Cleanup(func() {
		if c.stop(); t.Failed() {
			for _, e := range c.events {
				t.Log(e.Node, e.Kind, e.Text, e.Reason)
			}
		}
	})
	return c
}

func waitUntil(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(100 * time.Millisecond) {
		if t.Failed() || time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// await returns the first event of a kind whose text has the words.
func (c *liveCell) await(kind event.Kind, words string) (found event.Event) {
	c.t.Helper()
	waitUntil(c.t, fmt.Sprint(kind, " ", words), func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		for _, found = range c.events {
			if found.Kind == kind && strings.Contains(found.Text, words) {
				return true
			}
			if found.Kind == "call_refused" {
				c.t.Error("a call was refused")
			}
		}
		return false
	})
	return found
}

// freePort returns one that was free a moment ago, with the two after it, for TCP and UDP.
func freePort(t testing.TB) int {
	for range 100 {
		probe := must(net.Listen("tcp", "127.0.0.1:0"))
		port, free := probe.Addr().(*net.TCPAddr).Port, probe.Close() == nil
		for next := range 3 {
			address := fmt.Sprint("127.0.0.1:", port+next)
			tcp, err := net.Listen("tcp", address)
			free = err == nil && tcp.Close() == nil && free
			udp, err := net.ListenPacket("udp", address)
			free = err == nil && udp.Close() == nil && free
		}
		if free {
			return port
		}
	}
	t.Fatal("no free port")
	return 0
}

func writeFile(t *testing.T, path string, content []byte) {
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAHandsetTalksWithBaresip(t *testing.T) {
	baresip := testenv.Tool(t, "baresip", "baresip-core")
	man, woman := twoSpeakers(t)
	dir, port := t.TempDir(), freePort(t)
	writeFile(t, filepath.Join(dir, "says.wav"), wav.Marshal(slices.Repeat(woman.samples, 50)))
	writeFile(t, filepath.Join(dir, "accounts"), fmt.Appendf(nil, "<sip:200@127.0.0.1:%d>;regint=0;answermode=auto\n", port))
	writeFile(t, filepath.Join(dir, "config"), fmt.Appendf(nil, "sip_listen 127.0.0.1:%d\nnet_interface 127.0.0.1\nmodule_path /usr/lib/baresip/modules\n"+
		"audio_source aufile,%s/says.wav\naudio_player aubridge,x\nsnd_path %[2]s\n"+
		"module g711.so\nmodule aufile.so\nmodule aubridge.so\nmodule sndfile.so\nmodule_app account.so\nmodule_app menu.so\n", port, dir))
	log := must(os.Create(filepath.Join(dir, "log")))
	phone := exec.CommandContext(t.Context(), baresip, "-f", dir)
	phone.Dir, phone.Stdout, phone.Stderr = dir, log, log
	if err := phone.Start(); err != nil {
		t.Fatal(err)
	}
	said := func() string { return string(must(os.ReadFile(log.Name()))) }
	t.Cleanup(func() {
		if _, _ = phone.Wait(), log.Close(); t.Failed() {
			t.Log(said())
		}
	})
	waitUntil(t, "baresip", func() bool { return strings.Contains(said(), "is ready") })

	heard, decoded := filepath.Join(dir, "heard.wav"), filepath.Join(dir, "dump-*-dec.wav")
	c := startCell(t, fmt.Sprintf("voice.record_dir = %q\nvoice.route = [{number = '9.', to = 'sip', strip = 1}]\nvoice.sip = {listen = ':0', server = ':%d'}", dir, port)+
		talking(1, man, heard, "service_option = 17\ncall_at_s = 2.5\ncall_to = '9200'"))
	if answered := c.await("call_answered", ""); answered.Values["service_option"] != 3 {
		t.Errorf("13k voice did not become EVRC: %+v", answered)
	}
	waitUntil(t, "speech", func() bool { return holdsEnough(soundIn(heard)) && holdsEnough(soundIn(decoded)) })
	c.stop()
	expectVoice(t, "baresip", soundIn(decoded), man, woman)
	expectVoice(t, "the handset", soundIn(heard), woman, man)
	waitUntil(t, "baresip to be hung up on", func() bool { return strings.Contains(said(), "terminated") })
	if !strings.Contains(said(), "sip:2025550101@") {
		t.Error("baresip was not shown the caller")
	}

	recordings := must(filepath.Glob(filepath.Join(dir, "*Z-call-1.wav")))
	if len(recordings) != 1 {
		t.Fatalf("recordings: %q", recordings)
	}
	side := func(channel string) []int16 {
		return speechtest.Samples(testenv.Run(t, "ffmpeg", "-nostdin", "-i", recordings[0], "-af", "pan=mono|c0="+channel, "-f", "s16le", "-"))
	}
	expectVoice(t, "the recording's left", side("c0"), man, woman)
	expectVoice(t, "the recording's right", side("c1"), woman, man)
}

func TestSIPpCallsInAndPressesAKey(t *testing.T) {
	sipp, dir := testenv.Tool(t, "sipp", "sip-tester"), t.TempDir()
	if os.Geteuid() != 0 {
		t.Skip("SKIPPED: SIPp needs root to play its captures")
	}
	if err := os.Symlink("/usr/share/sip-tester", filepath.Join(dir, "pcap")); err != nil {
		t.Fatal(err)
	}
	heard := filepath.Join(dir, "heard.wav")
	c := startCell(t, "voice.sip = {listen = ':0', peers = ['127.0.0.1']}"+talking(1, speaker{}, heard, "answer_after_s = 0.2"))
	c.await(event.Registered, "")
	caller := exec.CommandContext(t.Context(), sipp, "-sn", "uac_pcap", "-s", "2025550101", "-m", "1", "-nostdin", "-timeout", "120s",
		"-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-p", fmt.Sprint(freePort(t)), "-mp", fmt.Sprint(freePort(t)),
		fmt.Sprint("127.0.0.1:", c.await("sip_listening", "").Values["port"]))
	caller.Dir = dir
	if out, err := caller.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	c.await("dtmf", "key 1")
	c.await("virtual_handset", "hears the keys 1")
	if ended := c.await("call_ended", ""); ended.Reason != "the caller hung up" {
		t.Errorf("%+v", ended)
	}
	c.stop()
	if sound := soundIn(heard); speechtest.Energy(sound) < 1e5*float64(len(sound)+1) {
		t.Error("the handset heard nothing")
	}
}

func TestHandsetsOnTwoCellsTalk(t *testing.T) {
	man, woman := twoSpeakers(t)
	dir, link, sip := t.TempDir(), freePort(t), [2]int{freePort(t), freePort(t)}
	heard := [2]string{filepath.Join(dir, "1.wav"), filepath.Join(dir, "2.wav")}
	handsets := [2]string{
		talking(1, man, heard[0], "service_option = 17\ncall_at_s = 3\ncall_to = '2025550102'"),
		talking(2, woman, heard[1], "answer_after_s = 0.2"),
	}
	startCell(t, fmt.Sprintf("[network]\nrole = 'home'\npoint_code = '1-1-1'\n"+
		"link = [{listen = ':%d', peers = [{point_code = '1-1-2'}, {point_code = '1-1-3'}]}]", link)+handsets[0]+handsets[1]).await("provisioned", "")
	start := func(i int) *liveCell {
		return startCell(t, fmt.Sprintf("[network]\nrole = 'cell'\npoint_code = '1-1-%d'\nhome_point_code = '1-1-1'\nlink = [{connect = '127.0.0.1:%d'}]\n"+
			"[voice.sip]\nlisten = ':%d'\ncell = [{switch_number = %d, address = ':%d'}]", 2+i, link, sip[i], 3-i, sip[1-i])+handsets[i])
	}
	far := start(1)
	far.await(event.Registered, "")
	near := start(0)
	near.await("call_answered", "")
	far.await("call_answered", "from 2025550101 to 2025550102")
	waitUntil(t, "speech", func() bool { return holdsEnough(soundIn(heard[0])) && holdsEnough(soundIn(heard[1])) })
	near.stop()
	far.await("call_ended", "")
	// The speech is coded twice, and each encoder's high-pass filter turns its
	// phase. So what the second was given is the waveform to look for.
	expectVoice(t, "the caller", soundIn(heard[0]), woman.coded(), man.coded())
	expectVoice(t, "the callee", soundIn(heard[1]), man.coded(), woman.coded())
}

func TestAHandsetTalksWithTheOperator(t *testing.T) {
	const operator = "voice.operator.number = '0'"
	if audio.Available() != nil {
		err := Run(t.Context(), Options{Config: must(config.Parse(operator)), Events: func(event.Event) error { return nil }})
		if err == nil || !strings.Contains(err.Error(), "-tags portaudio") {
			t.Errorf("a build without PortAudio: %v", err)
		}
		return
	}
	man, woman := twoSpeakers(t)
	played, heard := speechtest.SoundCard(t, slices.Repeat(woman.samples, 50)), filepath.Join(t.TempDir(), "heard.wav")
	c := startCell(t, operator+talking(1, man, heard, "call_at_s = 2.5\ncall_to = '0'"))
	c.await("call_answered", "")
	waitUntil(t, "speech", func() bool { return holdsEnough(soundIn(heard)) })
	c.stop()
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("SKIPPED: under the race detector the cell is slower than the card's clock, so the call's sound is not judged")
	}
	expectVoice(t, "the loudspeaker", played(), man, woman)
	expectVoice(t, "the handset", soundIn(heard), woman, man)
}

func TestAnnouncementsOverIQ(t *testing.T) {
	man, woman := twoSpeakers(t)
	dir := t.TempDir()
	served, denied := filepath.Join(dir, "served.wav"), filepath.Join(dir, "denied.wav")
	s := overIQ(t, fmt.Sprintf("voice = {denied_announcement = %q, route = [{number = '611', to = 'announcement', file = %q}]}", woman.path, man.path)+
		talking(1, speaker{}, served, "call_at_s = 3\ncall_to = '611'")+
		talking(2, speaker{}, denied, "call_at_s = 3.5\ncall_to = '611'\nsubscription = 'other-equipment'"), 10*time.Second, 1)
	s.one("MSC call from 2025550101 to 611 ended*the announcement was over")
	expectVoice(t, "the served handset", soundIn(served), man, woman)
	expectVoice(t, "the denied handset", soundIn(denied), woman, man)
}

func TestAMissingSoundStopsTheRunAtItsStart(t *testing.T) {
	for toml, cause := range map[string]string{
		"voice.denied_announcement = 'voice_test.go'": "voice.denied_announcement: voice_test.go: this is not a WAV file",
		talking(1, speaker{path: "none.wav"}, "", ""): "no such file",
		"voice.sip.listen = ':0'":                     "leave out --fast",
	} {
		err := Run(t.Context(), Options{Config: must(config.Parse(toml)), Fast: true, Duration: time.Second, Events: func(event.Event) error { return nil }})
		if !errors.As(err, new(InputError)) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
}
