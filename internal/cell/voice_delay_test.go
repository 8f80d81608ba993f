package cell

import (
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/zaf/g711"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/talker"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

const (
	speechFrame = 20 * time.Millisecond
	beepPeriod  = 50 // frames: longer than any delay
)

// beeps is one period of what each end says: it starts with 60 ms of 1 kHz.
var beeps = append(slices.Repeat([]int16{0, 8485, 12000, 8485, 0, -8485, -12000, -8485}, 60), make([]int16, (beepPeriod-3)*evrc.FrameSamples)...)

// stopwatch times beeps from a mouth to an ear, on the host's clock.
type stopwatch struct {
	mu     sync.Mutex
	spoken time.Time
	delays []time.Duration
}

// sending notes that frame n is being sent, and so began to be spoken a frame ago.
func (s *stopwatch) sending(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n%beepPeriod == 0 {
		s.spoken = time.Now().Add(-speechFrame)
	}
}

// playing notes that a frame begins to play.
func (s *stopwatch) playing(frame []int16) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if onset := slices.IndexFunc(frame, func(v int16) bool { return v > 4000 }); onset >= 0 && !s.spoken.IsZero() {
		s.delays, s.spoken = append(s.delays, time.Since(s.spoken)+time.Duration(onset)*time.Second/evrc.SampleRate), time.Time{}
	}
}

func (s *stopwatch) sorted() []time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(slices.Values(s.delays))
}

type timedTalker struct {
	*talker.Talker
	up     *stopwatch
	frames int
}

func (t *timedTalker) Speak(option a1.ServiceOption, limit a1.Rate) a1.Packet {
	t.up.sending(t.frames)
	t.frames++
	return t.Talker.Speak(option, limit)
}

// answerWithBeeps is a SIP phone that has no jitter buffer.
func answerWithBeeps(b *testing.B, signalling, media net.PacketConn, up, down *stopwatch) {
	buffer := make([]byte, 2000)
	n, gateway, err := signalling.ReadFrom(buffer)
	if err != nil {
		return
	}
	invite := string(buffer[:n])
	headers := strings.Join(regexp.MustCompile(`(?m)^(Via|From|Call-ID|CSeq):.*\n`).FindAllString(invite, -1), "")
	sdp := fmt.Sprintf("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio %d RTP/AVP 0\r\n", media.LocalAddr().(*net.UDPAddr).Port)
	_, _ = signalling.WriteTo(fmt.Appendf(nil, "SIP/2.0 200 OK\r\n%sTo: <sip:200@%v>;tag=1\r\nContact: <sip:200@%[2]v>\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s",
		headers, signalling.LocalAddr(), len(sdp), sdp), gateway)

	var speaking sync.WaitGroup
	defer speaking.Wait()
	for first := true; ; first = false {
		n, from, err := media.ReadFrom(buffer)
		var packet rtp.Packet
		if err != nil || packet.Unmarshal(buffer[:n]) != nil {
			return
		}
		var frame []int16
		for _, code := range packet.Payload {
			frame = append(frame, g711.DecodeUlawFrame(code))
		}
		if up.playing(frame); first {
			speaking.Go(func() { sendBeeps(b, media, from, down) })
		}
	}
}

func sendBeeps(b *testing.B, media net.PacketConn, to net.Addr, down *stopwatch) {
	for n, start := 0, time.Now(); b.Context().Err() == nil; n++ {
		packet := rtp.Packet{Header: rtp.Header{Version: 2, SSRC: 1, SequenceNumber: uint16(n), Timestamp: uint32(n * evrc.FrameSamples)}}
		for _, sample := range beeps[n%beepPeriod*evrc.FrameSamples:][:evrc.FrameSamples] {
			packet.Payload = append(packet.Payload, g711.EncodeUlawFrame(sample))
		}
		time.Sleep(time.Until(start.Add(time.Duration(n) * speechFrame)))
		down.sending(n)
		_, _ = media.WriteTo(must(packet.Marshal()), to)
	}
}

// BenchmarkMouthToEar gives the least and the median delay of 15 beeps each way,
// between a virtual handset and a SIP phone. It needs a machine that keeps real time.
func BenchmarkMouthToEar(b *testing.B) {
	var up, down stopwatch
	signalling, media := must(net.ListenPacket("udp", "127.0.0.1:0")), must(net.ListenPacket("udp", "127.0.0.1:0"))
	var phone sync.WaitGroup
	phone.Go(func() { answerWithBeeps(b, signalling, media, &up, &down) })
	b.Cleanup(func() { _, _ = signalling.Close(), media.Close(); phone.Wait() })

	decoder := evrc.NewDecoder(evrc.DecoderConfig{})
	user := &timedTalker{up: &up, Talker: talker.New(beeps, func(p a1.Packet) {
		var frame evrc.Frame
		decoder.Decode(&frame, p.EVRC())
		down.playing(frame[:])
	})}
	startCell(b, fmt.Sprintf("voice.sip = {listen = ':0', server = '%v', takes_unknown = true}", signalling.LocalAddr())+talking(1, speaker{}, "", "call_at_s = 2.5\ncall_to = '200'"),
		func(o *Options) { o.Talker = func(config.Handset) handset.Talker { return user } })
	waitUntil(b, "beeps", func() bool { return min(len(up.sorted()), len(down.sorted())) >= 15 })
	for name, s := range map[string]*stopwatch{"to-sip": &up, "from-sip": &down} {
		delays := s.sorted()
		b.ReportMetric(delays[0].Seconds()*1000, "least-ms-"+name)
		b.ReportMetric(delays[len(delays)/2].Seconds()*1000, "median-ms-"+name)
	}
	b.ReportMetric(0, "ns/op")
}
