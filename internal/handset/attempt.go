package handset

import (
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// A probe is handed to the modem at least this long before its slot.
const probeNotice = systime.Frame

// The pilot is reported at an Ec/Io of -7 dB.
const pilotStrength = 14

// attempt is one message for the access channel.
type attempt struct {
	message message.Message
	ack     *acknowledgement // set in a response
	done    func(acknowledged bool)
}

// acknowledgement names the cell's message that a response answers.
type acknowledgement struct {
	msgSeq   uint8
	addrType lac.AddrType
}

type awaitedAck struct {
	msgSeq uint8
	acked  task.Mailbox[struct{}]
}

func (p *Phone) access(a attempt) {
	p.accessing++
	p.attempts.Put(a)
}

// stopProbing ends the attempt in hand as acknowledged.
func (p *Phone) stopProbing() {
	if awaited := p.awaited; awaited != nil {
		p.awaited = nil
		awaited.acked.Put(struct{}{})
	}
}

// fits reports whether a message is short enough for the access channel.
func (p *Phone) fits(m message.Message) bool {
	octets, err := p.encode(attempt{message: m}, 0)
	return err == nil && len(octets) <= access.Config{MaxCapSz: int(p.overhead.access.MaxCapSz)}.MaxMessageOctets()
}

func (p *Phone) runAttempts(t *task.Task) {
	for {
		a, _ := p.attempts.Wait(t, task.Forever)
		for !p.overhead.complete() || p.channel != nil {
			t.Sleep(systime.Slot.Duration())
		}
		acknowledged := p.probeUntilAcknowledged(t, a)
		p.accessing--
		if a.done != nil {
			a.done(acknowledged)
		}
	}
}

// probeUntilAcknowledged is the access attempt of C.S0003: sequences of probes that rise in power.
func (p *Phone) probeUntilAcknowledged(t *task.Task, a attempt) bool {
	parameters := p.overhead.access
	probe := Probe{DelayChips: p.id.ESN.ProbeDelayChips(parameters.ProbePNRan), Channel: access.Config{
		PilotPN: int(p.sync.PilotPN), BaseID: int(p.overhead.system.BaseID), PCN: 1,
		PamSz: int(parameters.PamSz), MaxCapSz: int(parameters.MaxCapSz),
	}}
	awaited := &awaitedAck{msgSeq: p.nextSeq}
	p.nextSeq = (p.nextSeq + 1) % 8
	var err error
	if probe.Message, err = p.encode(a, awaited.msgSeq); err != nil {
		p.observe(event.Warning, "cannot send its %s: %v", a.message.Name(), err)
		return false
	}
	if len(probe.Message) > probe.Channel.MaxMessageOctets() {
		p.observe(event.Warning, "cannot send its %s: %d octets need a larger max_cap_sz", a.message.Name(), len(probe.Message))
		return false
	}

	sequences, slot, backoff := parameters.MaxReqSeq, probe.Channel.Slot(), 0
	if a.ack != nil {
		sequences = parameters.MaxRspSeq
	}
	defer func() { p.awaited = nil }()
	for range sequences {
		for step := range int(parameters.NumStep) + 1 {
			probe.SlotStart = (p.now() + probeNotice).Ceil(slot) + systime.Chips(backoff)*slot
			probe.GainDB = float64(step * int(parameters.PwrStep))
			if _, ok := awaited.acked.Until(t, (probe.SlotStart - probeNotice).Time()); ok {
				return true // late, for an earlier probe
			}
			p.modem.SendProbe(probe)
			p.awaited, p.probeGainDB = awaited, probe.GainDB
			timeout := probe.SlotStart + slot + systime.Chips(2+parameters.AccTmo)*systime.Slot
			if _, ok := awaited.acked.Until(t, timeout.Time()); ok {
				return true
			}
			backoff = p.random.IntN(int(parameters.ProbeBkoff) + 1)
		}
		backoff = p.random.IntN(int(parameters.Bkoff) + 1)
	}
	p.observe(event.Warning, "got no acknowledgement of its %s", a.message.Name())
	return false
}

func (p *Phone) msid() lac.MSID {
	const firstPRevWithMEID = 11
	switch {
	case p.config.OnlyESN:
		return lac.NewMSID(lac.MSIDESN, p.id, p.cell)
	case p.config.OnlyMEID && p.revision() >= firstPRevWithMEID:
		return lac.NewMSID(lac.MSIDMEID, p.id, p.cell)
	}
	return lac.PreferredMSID(p.id, p.config.MobPRev, p.overhead.extended)
}

func (p *Phone) encode(a attempt, msgSeq uint8) ([]byte, error) {
	const noAckSeq = 7
	pdu := lac.AccessPDU{
		PRevInUse: p.revision(),
		ARQ:       lac.ARQ{AckSeq: noAckSeq, MsgSeq: msgSeq, AckReq: true},
		MSID:      p.msid(),
		Pilots:    lac.PilotReport{ActivePilotStrength: pilotStrength, FirstIsActive: true},
		Security:  p.sign(a.message),
		Message:   a.message,
	}
	if a.ack != nil {
		pdu.ValidAck, pdu.AckSeq, pdu.AckType = true, a.ack.msgSeq, a.ack.addrType
	}
	return lac.EncodeAccess(pdu, p.cell)
}
