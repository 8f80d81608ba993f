package sip

import (
	"slices"

	"github.com/emiago/diago"
	"github.com/emiago/diago/media"
	"github.com/emiago/diago/media/sdp"
)

// serve runs a call that came in.
func (a *Agent) serve(d *diago.DialogServerSession) {
	refuse := func(status Status) { _ = d.Respond(int(status), status.phrase(), nil) }
	if !a.admit() {
		refuse(ServiceUnavailable)
		return
	}
	defer a.leave()
	offered := d.InviteRequest.Body()
	if len(offered) > 0 && !offersG711(offered) {
		refuse(NotAcceptable)
		return
	}
	_ = d.Trying()
	c := a.newCall(a.parties(d.InviteRequest))
	c.notify = a.config.Incoming(c)
	for {
		select {
		case <-c.ring:
			_ = d.Ringing()
		case <-d.Context().Done():
			c.end(Cancelled, "")
			return
		case <-c.wanted.Done():
			refuse(c.refusal())
			return
		case <-c.answer:
			c.accept(d, len(offered) > 0)
			return
		}
	}
}

func (c *Call) accept(d *diago.DialogServerSession, offered bool) {
	answer := d.AnswerLate
	if offered {
		answer = func() (*diago.DialogMedia, error) { return d.Answer(diago.AnswerOptions{}) }
	}
	m, err := answer()
	switch {
	case err == nil:
		c.talk(d, m)
		return
	case d.Context().Err() != nil:
		c.end(Cancelled, "")
	default:
		c.end(NotAcceptable, "the SIP caller did not take our answer")
	}
	if m != nil {
		_ = m.Close()
	}
}

// offersG711 is asked before any handset is made to ring.
func offersG711(offer []byte) bool {
	trial := media.MediaSession{Codecs: slices.Clone(codecs), Mode: sdp.ModeSendrecv}
	if trial.RemoteSDP(offer, false) != nil {
		return false
	}
	_, ok := media.CodecAudioFromList(trial.CommonCodecs())
	return ok
}
