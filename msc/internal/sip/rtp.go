package sip

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"strings"

	"github.com/emiago/diago"
	"github.com/emiago/diago/media"
	"github.com/pion/rtp"
	"github.com/zaf/g711"

	"github.com/cdma1x/cdma1x/msc/evrc"
	"github.com/cdma1x/cdma1x/msc/internal/jitter"
	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

const (
	payloadMuLaw, payloadALaw = 0, 8

	// A key is held for keyFrames, and its end is sent three times (RFC 4733 2.5.1.4).
	keyFrames, keyEndFrames, keyPauseFrames = 5, 3, 3
	eventEnd, eventVolume                   = 0x80, 10
)

// eventCodec returns the telephone events that both sides have agreed on.
func eventCodec(session *media.MediaSession) (media.Codec, bool) {
	common := session.CommonCodecs()
	if i := slices.IndexFunc(common, media.CodecTelephoneEvent8000.Matches); i >= 0 {
		return common[i], true
	}
	return media.Codec{}, false
}

// listen reads RTP until the socket is closed.
func (c *Call) listen(m *diago.DialogMedia, heard chan struct{}) {
	r := receiver{speech: &c.incoming}
	buffer := make([]byte, media.RTPBufSize)
	for {
		var packet rtp.Packet
		session := m.RTPSession() // a re-INVITE replaces it, and wakes us with a deadline
		n, err := session.ReadRTP(buffer, &packet)
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			const reading = 1
			_ = session.Sess.StartRTP(reading)
		case err == nil && n > 0 && c.agent.maySendMedia(session.Sess):
			offer(heard, struct{}{})
			events, agreed := eventCodec(session.Sess)
			if !agreed || packet.PayloadType != events.PayloadTypeRecv() {
				r.takeSpeech(&packet)
			} else if key, ok := r.takeEvent(&packet); ok {
				c.notify(Event{Kind: Pressed, Key: key})
			}
		}
	}
}

// maySendMedia checks that the last packet came from the host in the SDP, or from a peer's.
func (a *Agent) maySendMedia(session *media.MediaSession) bool {
	from, ok := session.ReadRTPFromAddr.(*net.UDPAddr)
	return ok && (from.IP.Equal(session.Raddr.IP) ||
		slices.ContainsFunc(a.config.Peers, func(p Peer) bool { return p.Hosts.Contains(unmapped(from.AddrPort()).Addr()) }))
}

// receiver takes a call's packets apart.
type receiver struct {
	speech  *jitter.Buffer
	source  uint32
	samples []int16
	events  []eventID // the latest few
}

// eventID is the same in every packet of one key press.
type eventID struct {
	source, timestamp uint32
	event             byte
}

func (r *receiver) takeSpeech(p *rtp.Packet) {
	expand := g711.DecodeUlawFrame
	if p.PayloadType == payloadALaw {
		expand = g711.DecodeAlawFrame
	} else if p.PayloadType != payloadMuLaw {
		return
	}
	if p.SSRC != r.source {
		r.source = p.SSRC
		r.speech.Restart()
	}
	r.samples = r.samples[:0]
	for _, code := range p.Payload {
		r.samples = append(r.samples, expand(code))
	}
	r.speech.Put(p.Timestamp, r.samples)
}

// takeEvent reports a key at whichever of its packets comes first. diago's
// reader would miss one that starts with a duration of 0.
func (r *receiver) takeEvent(p *rtp.Packet) (key byte, pressed bool) {
	if len(p.Payload) < 4 || int(p.Payload[0]) >= len(tone.Keys) {
		return 0, false
	}
	id := eventID{p.SSRC, p.Timestamp, p.Payload[0]}
	if slices.Contains(r.events, id) {
		return 0, false
	}
	const remembered = 4
	r.events = append(r.events[max(len(r.events)-remembered, 0):], id)
	return tone.Keys[id.event], true
}

// sender makes a packet of each frame. Those frames are its clock.
type sender struct {
	keys      <-chan byte
	packet    rtp.Packet
	timestamp uint32
	payload   [evrc.FrameSamples]byte

	event     byte
	eventAge  int     // in frames; 0 when no key is being sent
	eventTime uint32  // when it began
	tones     []int16 // for a peer that takes no events
}

func newSender(keys <-chan byte) *sender {
	header := rtp.Header{Version: 2, Marker: true, SSRC: rand.Uint32(), SequenceNumber: uint16(rand.N(1 << 15))}
	return &sender{keys: keys, packet: rtp.Packet{Header: header}, timestamp: rand.Uint32()}
}

func (s *sender) send(session *media.RTPSession, frame *evrc.Frame) {
	events, agreed := eventCodec(session.Sess)
	if s.eventAge == 0 && len(s.tones) == 0 && len(s.keys) > 0 {
		key := <-s.keys
		if event := strings.IndexByte(tone.Keys, key); agreed && event >= 0 {
			s.event, s.eventAge, s.eventTime, s.packet.Marker = byte(event), 1, s.timestamp, true
		} else {
			s.tones = tone.Key(key)
		}
	}
	s.tones = s.tones[copy(frame[:], s.tones):]
	if s.eventAge > 0 && s.eventAge < keyFrames+keyEndFrames {
		s.putEvent(events.PayloadType)
	} else {
		s.putSpeech(media.CodecAudioFromSession(session.Sess).PayloadType, frame)
	}
	if s.eventAge > 0 {
		s.eventAge = (s.eventAge + 1) % (keyFrames + keyEndFrames + keyPauseFrames)
	}
	_ = session.WriteRTP(&s.packet) // it fails while a peer holds the call with no address
	s.packet.SequenceNumber++
	s.packet.Marker = false
	s.timestamp += evrc.FrameSamples
}

func (s *sender) putEvent(payloadType uint8) {
	flags := byte(eventVolume)
	if s.eventAge >= keyFrames {
		flags |= eventEnd
	}
	s.packet.PayloadType, s.packet.Timestamp = payloadType, s.eventTime
	s.packet.Payload = binary.BigEndian.AppendUint16(append(s.payload[:0], s.event, flags), uint16(min(s.eventAge, keyFrames)*evrc.FrameSamples))
}

func (s *sender) putSpeech(payloadType uint8, frame *evrc.Frame) {
	compress := g711.EncodeUlawFrame
	if payloadType == payloadALaw {
		compress = g711.EncodeAlawFrame
	}
	for n, sample := range frame {
		s.payload[n] = compress(max(sample, -32767))
	}
	s.packet.PayloadType, s.packet.Timestamp, s.packet.Payload = payloadType, s.timestamp, s.payload[:]
}
