package decode

import (
	"cmp"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

// Keys are what it takes to find access probes. Each is nil when not given.
type Keys struct {
	SystemTimeChips                            *int64 // of the first sample
	PilotPN, BaseID, PCN, ACN, PamSz, MaxCapSz *int
}

// settle joins the keys with those of the recording, and names, as SigMF does
// after "cdma:", those that neither gives. PCN and ACN have defaults.
func (k Keys) settle(meta recording.Meta) (channel access.Config, start systime.Chips, missing []string) {
	if chips := cmp.Or(k.SystemTimeChips, meta.SystemTimeChips); chips != nil {
		start = systime.Chips(*chips)
	} else {
		missing = append(missing, "system_time_chips")
	}
	need := func(name string, given, recorded *int) int {
		if given == nil && recorded == nil {
			missing = append(missing, name)
		}
		return *cmp.Or(given, recorded, new(0))
	}
	channel = access.Config{
		PilotPN:  need("pilot_pn", k.PilotPN, meta.PilotPN),
		BaseID:   need("base_id", k.BaseID, meta.BaseID),
		PCN:      *cmp.Or(k.PCN, meta.PCN, new(1)),
		ACN:      *cmp.Or(k.ACN, meta.ACN, new(0)),
		PamSz:    need("pam_sz", k.PamSz, meta.PamSz),
		MaxCapSz: need("max_cap_sz", k.MaxCapSz, meta.MaxCapSz),
	}
	return channel, start, missing
}

// reverseEar listens for access probes with the spectrum one way round.
type reverseEar struct {
	decoder  *Decoder
	mirrored bool
	receiver *access.Receiver
}

func (d *Decoder) newReverseEar(mirrored bool) (*reverseEar, error) {
	receiver, err := access.NewReceiver(access.ReceiverConfig{Config: d.summary.Channel, WindowChips: d.summary.WindowChips})
	return &reverseEar{d, mirrored, receiver}, err
}

func (e *reverseEar) hear(block []complex64, position int64) {
	if e.mirrored {
		block = e.decoder.input.mirror(block)
	}
	e.receiver.Process(block, e.decoder.summary.Start.Samples()+position, e.found)
}

func (e *reverseEar) finish() { e.receiver.Flush(e.found) }

func (e *reverseEar) wantsRewind() bool { return false }

func (e *reverseEar) found(c *access.Capsule) {
	e.decoder.choose(e, Reverse, e.mirrored)
	m := newMessage(message.AccessChannel, c.SlotStart, c.Message)
	m.Probe = newProbe(c)
	e.decoder.report(m)
}
