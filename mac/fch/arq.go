package fch

import (
	"errors"
	"slices"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	retryWait       = 20 * systime.Frame // T1m
	duplicateWindow = 16 * systime.Frame // T3m

	// MaxQueued is how many messages may wait for their first sending.
	MaxQueued = 64
)

// ErrFull means that MaxQueued messages already wait.
var ErrFull = errors.New("too many messages wait for the traffic channel")

type outgoing struct {
	message message.Message
	assured bool
	done    func(acknowledged bool)

	msgSeq  uint8
	sends   int
	retryAt systime.Chips
}

func (out *outgoing) finish(acknowledged bool) {
	if out.done != nil {
		out.done(acknowledged)
	}
}

// sender numbers messages, and chooses which goes next.
type sender struct {
	waiting, unacknowledged    []*outgoing
	nextAssured, nextUnassured uint8
	unassuredFree              [8]systime.Chips // when each number may be used again
}

func (s *sender) add(out *outgoing) error {
	if len(s.waiting) >= MaxQueued {
		return ErrFull
	}
	s.waiting = append(s.waiting, out)
	return nil
}

// next returns a retry if one is due, or else the oldest message that may have
// a number, or else a bare acknowledgement if one is owed.
func (s *sender) next(now systime.Chips, owesAck bool) *outgoing {
	for _, out := range s.unacknowledged {
		if out.retryAt <= now {
			return out
		}
	}
	for i, out := range s.waiting {
		if s.number(out, now) {
			s.waiting = slices.Delete(s.waiting, i, i+1)
			return out
		}
	}
	if !owesAck {
		return nil
	}
	if ack := (&outgoing{message: &message.Order{Code: message.OrderAcknowledgement}}); s.number(ack, now) {
		return ack
	}
	return nil
}

// number gives out its MSG_SEQ, unless the other end could mistake that.
func (s *sender) number(out *outgoing, now systime.Chips) bool {
	switch {
	case out.assured && s.find((s.nextAssured+4)%8) < 0:
		out.msgSeq, s.nextAssured = s.nextAssured, (s.nextAssured+1)%8
		s.unacknowledged = append(s.unacknowledged, out)
	case !out.assured && s.unassuredFree[s.nextUnassured] <= now:
		out.msgSeq, s.nextUnassured = s.nextUnassured, (s.nextUnassured+1)%8
	default:
		return false
	}
	return true
}

func (s *sender) find(msgSeq uint8) int {
	return slices.IndexFunc(s.unacknowledged, func(out *outgoing) bool { return out.msgSeq == msgSeq })
}

// sentUntil starts a message's timer from the end of its latest frame.
func (s *sender) sentUntil(out *outgoing, end systime.Chips) {
	if out.retryAt = end + retryWait; !out.assured {
		s.unassuredFree[out.msgSeq] = end + duplicateWindow
	}
}

func (s *sender) acknowledged(ackSeq uint8) {
	if i := s.find(ackSeq); i >= 0 {
		s.settle(i, true)
	}
}

func (s *sender) expire(now systime.Chips, maxSends int) {
	lost := func(out *outgoing) bool { return out.sends >= maxSends && out.retryAt <= now }
	for i := slices.IndexFunc(s.unacknowledged, lost); i >= 0; i = slices.IndexFunc(s.unacknowledged, lost) {
		s.settle(i, false)
	}
}

func (s *sender) settle(i int, acknowledged bool) {
	out := s.unacknowledged[i]
	s.unacknowledged = slices.Delete(s.unacknowledged, i, i+1)
	out.finish(acknowledged)
}

// receiver finds duplicates, and keeps what must be acknowledged.
type receiver struct {
	received    [8]bool          // by MSG_SEQ, of messages that ask for an acknowledgement
	repeatUntil [8]systime.Chips // of those that do not
	owed        []uint8
	lastAck     uint8
}

func (r *receiver) isDuplicate(now systime.Chips, pdu *lac.TrafficPDU) bool {
	n := pdu.MsgSeq
	if !pdu.AckReq {
		duplicate := now < r.repeatUntil[n]
		if !duplicate {
			r.repeatUntil[n] = now + duplicateWindow
		}
		return duplicate
	}
	if !slices.Contains(r.owed, n) {
		r.owed = append(r.owed, n)
	}
	duplicate := r.received[n]
	r.received[n], r.received[(n+4)%8] = true, false
	return duplicate
}

// takeAck returns the ACK_SEQ of the next message.
func (r *receiver) takeAck() uint8 {
	if len(r.owed) > 0 {
		r.lastAck = r.owed[0]
		r.owed = slices.Delete(r.owed, 0, 1)
	}
	return r.lastAck
}
