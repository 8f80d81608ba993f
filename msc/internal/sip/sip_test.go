package sip

import (
	"crypto/md5"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/emiago/diago/media"
	wire "github.com/emiago/sipgo/sip"
	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/jitter"
	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

const patience = 20 * time.Second

var loopback = []Peer{{Hosts: netip.MustParsePrefix("127.0.0.1/32")}}

type station struct {
	*Agent
	calls         chan *Call
	events        chan Event
	registrations chan error
	strangers     chan netip.AddrPort
}

func start(t *testing.T, account Account, peers []Peer) *station {
	s := &station{calls: make(chan *Call, 9), events: make(chan Event, 99), registrations: make(chan error, 9), strangers: make(chan netip.AddrPort, 9)}
	var err error
	s.Agent, err = Start(Config{
		Listen: netip.MustParseAddrPort("127.0.0.1:0"), Account: account, Peers: peers,
		Incoming:   func(c *Call) func(Event) { s.calls <- c; return s.notify },
		Registered: func(err error) { s.registrations <- err },
		Stranger:   func(from netip.AddrPort) { s.strangers <- from },
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func (s *station) notify(e Event) { s.events <- e }

func next[T any](t *testing.T, values chan T) T {
	t.Helper()
	select {
	case value := <-values:
		return value
	case <-time.After(patience):
		t.Fatalf("no %T came", *new(T))
		panic("unreachable")
	}
}

func (s *station) expect(t *testing.T, want ...Event) {
	t.Helper()
	for _, w := range want {
		if got := next(t, s.events); got != w {
			t.Fatalf("got %+v, want %+v", got, w)
		}
	}
}

func TestACallWithSpeechAndKeysBothWays(t *testing.T) {
	a, b := start(t, Account{}, loopback), start(t, Account{}, loopback)
	out := a.Dial(Account{Server: b.Addr(), User: "lab"}, "5551234", "*12#", a.notify)
	in := next(t, b.calls)
	if in.Caller != "5551234" || in.Called != "*12#" {
		t.Errorf("%q calls %q", in.Caller, in.Called)
	}
	in.Ring()
	a.expect(t, Event{Kind: Ringing})
	in.Answer()
	a.expect(t, Event{Kind: Answered})
	spoken := tone.Test()[:10*evrc.FrameSamples]
	for _, way := range []struct {
		from, to *Call
		at       *station
	}{{out, in, b}, {in, out, a}} {
		for frame := range slices.Chunk(spoken, evrc.FrameSamples) {
			way.from.Send((*evrc.Frame)(frame))
		}
		for len(way.from.outgoing) > 0 {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(50 * time.Millisecond)
		for _, key := range []byte("11#") {
			way.from.Press(key)
		}
		for range 35 {
			way.from.Send(new(evrc.Frame))
		}
		way.at.expect(t, Event{Kind: Pressed, Key: '1'}, Event{Kind: Pressed, Key: '1'}, Event{Kind: Pressed, Key: '#'})
		var heard []int16
		for range 11 {
			var frame evrc.Frame
			way.to.Receive(&frame)
			heard = append(heard, frame[:]...)
		}
		if snr := speechtest.SNR(spoken[:1440], heard[evrc.FrameSamples:]); snr < 30 {
			t.Errorf("speech arrives at %.1f dB", snr)
		}
	}
	in.HangUp(Busy)
	a.expect(t, Event{Kind: Ended, Status: OK})
}

func TestRefusalsCancellingAndClosing(t *testing.T) {
	a, b := start(t, Account{}, loopback), start(t, Account{}, loopback)
	dial := func() (out, in *Call) {
		return a.Dial(Account{Server: b.Addr()}, "", "100", a.notify), next(t, b.calls)
	}
	for _, status := range []Status{Busy, NotFound, Unavailable, Declined} {
		_, in := dial()
		in.HangUp(status)
		a.expect(t, Event{Kind: Ended, Status: status})
	}
	out, in := dial()
	in.Ring()
	a.expect(t, Event{Kind: Ringing})
	out.HangUp(OK)
	b.expect(t, Event{Kind: Ended, Status: Cancelled})

	_, in = dial()
	in.Answer()
	a.expect(t, Event{Kind: Answered})
	a.Close()
	b.expect(t, Event{Kind: Ended, Status: OK})
}

func TestOnlyPeersMayCall(t *testing.T) {
	a := start(t, Account{}, loopback)
	for _, peers := range [][]Peer{nil, {{Hosts: netip.MustParsePrefix("127.0.0.2/32")}}, {{loopback[0].Hosts, a.Addr().Port() ^ 1}}} {
		b := start(t, Account{}, peers)
		a.Dial(Account{Server: b.Addr()}, "1", "100", a.notify)
		a.expect(t, Event{Kind: Ended, Status: Forbidden})
		if from := next(t, b.strangers); from != a.Addr() || len(b.calls) > 0 {
			t.Errorf("%v was reported, and %d calls came", from, len(b.calls))
		}
	}
}

// socket is a peer that the test plays by hand.
type socket struct {
	*net.UDPConn
	t    *testing.T
	from netip.AddrPort
	seen []string
}

func newSocket(t *testing.T) *socket {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &socket{UDPConn: conn, t: t}
}

func (s *socket) addr() netip.AddrPort { return unmapped(s.LocalAddr().(*net.UDPAddr).AddrPort()) }

// await skips repeats, and messages that start otherwise.
func (s *socket) await(start string) string {
	s.t.Helper()
	_ = s.SetReadDeadline(time.Now().Add(patience))
	for buffer := make([]byte, 4096); ; {
		n, from, err := s.ReadFromUDPAddrPort(buffer)
		if err != nil {
			s.t.Fatalf("no %s after %q: %v", start, s.seen, err)
		}
		if text := string(buffer[:n]); strings.HasPrefix(text, start) && !slices.Contains(s.seen, text) {
			s.from, s.seen = from, append(s.seen, text)
			return text
		}
	}
}

func (s *socket) respond(request string, status int, headers ...string) {
	message, err := wire.ParseMessage([]byte(request))
	if err != nil {
		s.t.Fatal(err)
	}
	response := wire.NewResponseFromRequest(message.(*wire.Request), status, "Whatever", nil)
	for pair := range slices.Chunk(headers, 2) {
		response.AppendHeader(wire.NewHeader(pair[0], pair[1]))
	}
	_, _ = s.WriteToUDPAddrPort([]byte(response.String()), s.from)
}

// challenge checks the digest that comes back by RFC 2617, and returns that request.
func (s *socket) challenge(method string) string {
	s.t.Helper()
	s.respond(s.await(method), 401, "WWW-Authenticate", `Digest realm="pbx", nonce="n1", algorithm=MD5`)
	request := s.await(method)
	hash := func(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }
	uri := regexp.MustCompile(`uri="([^"]*)"`).FindStringSubmatch(request)
	if uri == nil || strings.Contains(request, "s3cret") || !strings.Contains(request, hash(hash("lab:pbx:s3cret")+":n1:"+hash(method+":"+uri[1]))) {
		s.t.Fatalf("a wrong digest at the end of\n%s", s.seen)
	}
	return request
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

func TestRegistration(t *testing.T) {
	pbx := newSocket(t)
	account := Account{Server: pbx.addr(), Domain: "pbx.test", User: "lab", Password: "s3cret", Expiry: time.Minute}
	a := start(t, account, loopback)
	pbx.respond(pbx.challenge("REGISTER"), 403)
	if err := next(t, a.registrations); err == nil || strings.Contains(err.Error(), "s3cret") || !strings.Contains(err.Error(), "password") {
		t.Errorf("refused: %v", err)
	}
	pbx.respond(pbx.challenge("REGISTER"), 423, "Min-Expires", "600")
	request, contact := pbx.challenge("REGISTER"), fmt.Sprintf("<sip:lab@%v>", a.Addr())
	contains(t, request, "REGISTER sip:pbx.test SIP", "To: <sip:lab@pbx.test>", contact, "Expires: 600", "CSeq: 6 ")
	pbx.respond(request, 200, "Contact", contact+";expires=2")
	if err := next(t, a.registrations); err != nil {
		t.Error(err)
	}
	pbx.respond(pbx.challenge("REGISTER"), 200) // the refresh

	a.Dial(account, "555\r\nX: y", "1 2\r\n>", a.notify)
	request = pbx.challenge("INVITE")
	contains(t, request, "INVITE sip:1%202%0D%0A%3E@pbx.test SIP", "From: <sip:lab@pbx.test>")
	pbx.respond(request, 486)
	a.expect(t, Event{Kind: Ended, Status: Busy})

	go a.Close()
	request = pbx.challenge("REGISTER")
	contains(t, request, "Expires: 0", contact)
	pbx.respond(request, 200)
}

func invite(from *socket, id, headers, formats string, rtpPort uint16) []byte {
	body := fmt.Sprintf("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio %d RTP/AVP %s\r\n", rtpPort, formats)
	return fmt.Appendf(nil, "INVITE sip:lab@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP %v;branch=z9hG4bK%s\r\nCall-ID: %[2]s\r\nCSeq: 1 INVITE\r\n"+
		"To: <sip:+1-555-0100@127.0.0.1>\r\nContact: <sip:x@%[1]v>\r\n%[3]sContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s",
		from.addr(), id, headers, len(body), body)
}

func TestOddInvitations(t *testing.T) {
	a, peer, sound := start(t, Account{User: "lab"}, loopback), newSocket(t), newSocket(t)
	send := func(datagram []byte) { _, _ = peer.WriteToUDPAddrPort(datagram, a.Addr()) }
	const from = "From: \"x\" <sip:200@127.0.0.1>;tag=1\r\n"
	send([]byte("\x00 junk"))
	send(invite(peer, "a", "", "0", sound.addr().Port()))
	peer.await("SIP/2.0 400")
	send(invite(peer, "b", from, "9", sound.addr().Port()))
	peer.await("SIP/2.0 488")

	// This one withholds its number, and takes only A-law, with no events.
	send(invite(peer, "c", from+"Privacy: id\r\n", "8", sound.addr().Port()))
	c := next(t, a.calls)
	if c.Caller != "" || c.Called != "15550100" {
		t.Errorf("%q calls %q", c.Caller, c.Called)
	}
	c.Answer()
	to := regexp.MustCompile("To: .*\n").FindString(peer.await("SIP/2.0 200"))
	send(fmt.Appendf(nil, "ACK sip:lab@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP %v;branch=z9hG4bKd\r\nCall-ID: c\r\nCSeq: 1 ACK\r\n%s%sContent-Length: 0\r\n\r\n", peer.addr(), from, to))
	c.Press('5')
	c.Send(new(evrc.Frame))
	var packet rtp.Packet
	if err := packet.Unmarshal([]byte(sound.await(""))); err != nil || packet.PayloadType != payloadALaw {
		t.Fatalf("%v, %v", packet, err)
	}
	r := receiver{speech: new(jitter.Buffer)}
	if r.takeSpeech(&packet); speechtest.SNR(tone.Key('5')[:160], r.samples) < 30 {
		t.Error("the key did not come as tones")
	}

	// A re-INVITE moves the sound, which then still flows both ways.
	moved := newSocket(t)
	again := regexp.MustCompile("To: .*\n").ReplaceAllString(string(invite(peer, "c", from, "0", moved.addr().Port())), to)
	send([]byte(strings.NewReplacer("CSeq: 1", "CSeq: 2", "z9hG4bKc", "z9hG4bKe").Replace(again)))
	peer.await("SIP/2.0 200")
	c.Send(new(evrc.Frame))
	if err := packet.Unmarshal([]byte(moved.await(""))); err != nil || packet.PayloadType != payloadMuLaw {
		t.Fatalf("%v, %v", packet, err)
	}
	var heard evrc.Frame
	for deadline := time.Now().Add(patience); speechtest.Energy(heard[:]) == 0; c.Receive(&heard) {
		packet.Timestamp += evrc.FrameSamples
		datagram, _ := packet.Marshal()
		_, _ = moved.WriteToUDPAddrPort(datagram, moved.from)
		if time.Sleep(5 * time.Millisecond); time.Now().After(deadline) {
			t.Fatal("nothing is heard after a re-INVITE")
		}
	}
	c.HangUp(OK)
	peer.respond(peer.await("BYE"), 200)
}

func TestAnAnswerWithNoUsableSoundIsHungUpOn(t *testing.T) {
	a, peer := start(t, Account{}, loopback), newSocket(t)
	a.Dial(Account{Server: peer.addr()}, "1", "2", a.notify)
	peer.respond(peer.await("INVITE"), 200, "Contact", fmt.Sprintf("<sip:2@%v>", peer.addr()))
	a.expect(t, Event{Kind: Ended, Status: NotAcceptable, Reason: "the SIP peer answered without G.711"})
	peer.await("ACK")
	peer.respond(peer.await("BYE"), 200)
}

func FuzzPeerText(f *testing.F) {
	f.Add("+1-555%2301;x=y")
	f.Add("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 4 RTP/AVP 0 101\r\na=rtpmap:101 telephone-event/8000\r\n")
	f.Add("OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP b;branch=z\r\nFrom: <sip:1@b>;tag=1\r\nTo: <sip:a@b>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n")
	f.Add("\x80\x65\x00\x01\x00\x00\x00\x02\x00\x00\x00\x03\x01\x0a\x00\x00")
	silence()
	f.Fuzz(func(t *testing.T, text string) {
		number := numberIn(text)
		if strings.Trim(number, tone.Keys) != "" || numberIn(escape(number)) != number || strings.ContainsAny(escape(text), "\r\n <>@;:\"") {
			t.Errorf("%q is the number %q, and is escaped as %q", text, number, escape(text))
		}
		forbidden([]byte(text))
		hasG711([]byte(text))
		_, _ = media.RTCPUnmarshal([]byte(text), make([]rtcp.Packet, 5))
		var packet rtp.Packet
		if media.RTPUnmarshal([]byte(text), &packet) == nil {
			r := receiver{speech: new(jitter.Buffer)}
			r.takeSpeech(&packet)
			r.takeEvent(&packet)
			if _, again := r.takeEvent(&packet); again {
				t.Error("one key was reported twice")
			}
		}
	})
}
