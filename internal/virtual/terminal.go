package virtual

import (
	"math"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/listen"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// terminal is a handset with its receiver, its transmitter and its path to the cell.
type terminal struct {
	config       Handset
	forwardPower float64
	phone        Signalling
	listener     *listen.Listener
	path         path
	noise        *channel.Noise

	switchedOff bool // the phone has been told to power down
	restart     bool // once it has

	clock       int64 // the handset's System Time in samples, less the air's timestamp
	probe       *access.Probe
	probeAt     int64 // timestamp of the probe's next sample
	probeGainDB float64
	call        *call

	scratch  []complex64
	arriving []complex64 // at the cell in the last block; empty for silence
	ringing  int         // samples until all that was sent has arrived
	events   []event.Event
}

func newTerminal(config Handset, forwardPower float64) (*terminal, error) {
	t := &terminal{config: config, forwardPower: forwardPower, noise: channel.NewNoise(config.Seed + 1)}
	var err error
	if t.path, err = newPath(config, forwardPower); err != nil {
		return nil, err
	}
	t.boot()
	return t, nil
}

// boot makes a handset that knows nothing of the cell.
func (t *terminal) boot() {
	if t.config.Script != nil {
		t.phone = t.config.Script(t)
	} else {
		t.phone = handset.New(t.config.Config, t, func(e event.Event) { t.events = append(t.events, e) })
	}
	t.listener, _ = listen.New(listen.Config{}, t) // the defaults are valid
	t.probe, t.call, t.switchedOff, t.restart = nil, nil, false, false
}

func (t *terminal) turn(on bool) {
	t.config.PowerOn, t.config.PowerOff = 0, 0
	t.restart = on && t.switchedOff
	if !on {
		t.powerOff()
	}
}

func (t *terminal) powerOff() {
	t.switchedOff = true
	t.phone.PowerOff()
}

func (t *terminal) tell(notify func(event.Event)) {
	for _, e := range t.events {
		notify(e)
	}
	t.events = t.events[:0]
}

// step hears one block of the forward link, and leaves in arriving what the handset sends meanwhile.
func (t *terminal) step(now int64, forward []complex64) {
	if off := t.config.PowerOff; off > 0 && now >= off.Samples() {
		t.powerOff()
	}
	if t.restart && t.phone.Off() {
		t.phone.Close()
		t.boot()
	}
	on := now >= t.config.PowerOn.Samples() && !t.phone.Off()
	if !on {
		t.Leave()
	}
	t.scratch = silence(t.scratch, len(forward))
	if on && t.phone.Awake(t.heardTime(now)) {
		t.path.down.Add(t.scratch, forward)
		t.noise.Add(t.scratch, t.path.noisePower)
		t.listener.Process(t.scratch)
	} else {
		t.path.down.Skip(len(forward))
		t.listener.Skip(int64(len(forward)))
	}
	end := now + int64(len(forward))
	if heard, ok := t.listener.Clock(); ok {
		t.clock = heard - end
		t.phone.Advance(t.heardTime(end))
	}
	t.transmit(now)
}

func silence(buffer []complex64, n int) []complex64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

func (t *terminal) heardTime(timestamp int64) systime.Chips {
	return systime.Chips((timestamp + t.clock) / systime.SamplesPerChip)
}

func (t *terminal) transmit(now int64) {
	n, up := len(t.scratch), t.path.up
	probing := t.probe != nil && t.probeAt-now < int64(n)
	switch {
	case probing || t.call != nil:
		clear(t.scratch)
		if probing {
			t.sendProbe(t.scratch[max(t.probeAt-now, 0):])
		} else {
			t.call.send(t.scratch, now)
		}
		t.arriving, t.ringing = silence(t.arriving, n), up.Tail()
		up.Add(t.arriving, t.scratch)
	case t.ringing > 0:
		t.arriving, t.ringing = silence(t.arriving, n), t.ringing-n
		up.Drain(t.arriving)
	default:
		t.arriving = t.arriving[:0]
		up.Skip(n)
	}
}

func (t *terminal) sendProbe(dst []complex64) {
	n, _ := t.probe.Read(dst) // its only error is its end
	vec.Scale(dst[:n], dst[:n], complex(float32(math.Pow(10, t.path.levelDB(t.probeGainDB)/20)), 0))
	if t.probeAt += int64(n); n < len(dst) {
		t.probe = nil
	}
}

// SendProbe implements handset.Modem.
func (t *terminal) SendProbe(p handset.Probe) {
	probe, err := access.NewProbe(p.Channel, p.Message, p.SlotStart)
	if err != nil {
		return // the overhead was not usable, so the handset will hear no acknowledgement
	}
	t.probe, t.probeGainDB = probe, p.GainDB
	t.probeAt = probe.FirstSample() + systime.Chips(p.DelayChips).Samples() - t.clock
}

// Tune implements handset.Modem. On a channel that cannot be, the handset hears no frames.
func (t *terminal) Tune(tuning handset.Tuning) {
	t.Leave()
	t.probe = nil
	c := newCall(t, tuning)
	if t.listener.Tune(forward.TrafficConfig{Channel: tuning.Channel, SubchannelGainDB: tuning.SubchannelGainDB}, c) == nil {
		t.call = c
	}
}

// Leave implements handset.Modem.
func (t *terminal) Leave() {
	t.call = nil
	t.listener.Leave()
}

// PilotFound implements listen.Handler.
func (t *terminal) PilotFound(forward.Pilot) {}

// PilotLost implements listen.Handler.
func (t *terminal) PilotLost() {
	t.probe = nil
	t.phone.Lost()
}

// Sync implements listen.Handler.
func (t *terminal) Sync(start systime.Chips, octets []byte) { t.phone.Sync(start, octets) }

// Paging implements listen.Handler.
func (t *terminal) Paging(start systime.Chips, octets []byte) { t.phone.Paging(start, octets) }
