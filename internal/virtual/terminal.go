package virtual

import (
	"math"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/listen"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
)

const accessBitRate = 4800

// terminal is a handset with its receiver, its transmitter and both its channels.
type terminal struct {
	config     Handset
	phone      *handset.Phone
	listener   *listen.Listener
	down, up   *channel.Channel
	noise      *channel.Noise
	noisePower float64

	clock   int64 // the handset's System Time in samples, less the air's timestamp
	probe   *access.Probe
	probeAt int64 // timestamp of the probe's next sample
}

func newTerminal(config Handset, air Config) (*terminal, error) {
	t := &terminal{
		config: config, noise: channel.NewNoise(config.Seed + 1),
		noisePower: air.ForwardPower * systime.SamplesPerChip / math.Pow(10, config.ForwardSNRDB/10),
	}
	t.phone = handset.New(config.Config, t, air.Notify)
	oneWay := channel.Config{
		SampleRate: float64(systime.SampleRate), DelaySamples: config.DelayChips * systime.SamplesPerChip / 2,
		Paths: config.Paths, DopplerHz: config.DopplerHz, Seed: config.Seed + 2,
	}
	var err error
	if t.down, err = channel.New(oneWay); err != nil {
		return nil, err
	}
	oneWay.FreqHz, oneWay.Seed = config.FreqHz, config.Seed+3 // the two bands fade apart
	if t.up, err = channel.New(oneWay); err != nil {
		return nil, err
	}
	t.listener, err = listen.New(listen.Config{}, t)
	return t, err
}

// step hears one block of the forward link, and adds to reverse what the handset sends meanwhile.
func (t *terminal) step(now int64, forward, reverse, scratch []complex64) {
	if off := t.config.PowerOff; off > 0 && now >= off.Samples() {
		t.phone.PowerOff()
	}
	on := now >= t.config.PowerOn.Samples() && !t.phone.Off()
	if on && t.phone.Awake(t.heardTime(now)) {
		clear(scratch)
		t.down.Add(scratch, forward)
		t.noise.Add(scratch, t.noisePower)
		t.listener.Process(scratch)
	} else {
		t.down.Skip(len(forward))
		t.listener.Skip(int64(len(forward)))
	}
	end := now + int64(len(forward))
	if heard, ok := t.listener.Clock(); ok {
		t.clock = heard - end
		t.phone.Advance(t.heardTime(end))
	}
	t.transmit(now, reverse, scratch)
}

func (t *terminal) heardTime(timestamp int64) systime.Chips {
	return systime.Chips((timestamp + t.clock) / systime.SamplesPerChip)
}

func (t *terminal) transmit(now int64, reverse, scratch []complex64) {
	wait := t.probeAt - now
	if t.probe == nil || wait >= int64(len(reverse)) {
		t.up.Drain(reverse)
		return
	}
	clear(scratch)
	n, _ := t.probe.Read(scratch[wait:]) // its only error is its end
	if t.probeAt += int64(n); int(wait)+n < len(scratch) {
		t.probe = nil
	}
	t.up.Add(reverse, scratch)
}

// SendProbe implements handset.Modem.
func (t *terminal) SendProbe(p handset.Probe) {
	probe, err := access.NewProbe(p.Channel, p.Message, p.SlotStart)
	if err != nil {
		return // the overhead was not usable, so the handset will hear no acknowledgement
	}
	t.probe, t.probeAt = probe, probe.FirstSample()+systime.Chips(p.DelayChips).Samples()-t.clock
	// Power rises from probe to probe, but not into the cell's clipping.
	gainDB := t.config.EbN0DB + p.GainDB + 10*math.Log10(noisePower*accessBitRate/float64(systime.SampleRate))
	t.up.SetGainDB(min(gainDB, -12))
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

// Tune implements handset.Modem.
func (t *terminal) Tune(handset.Tuning) {}

// Leave implements handset.Modem.
func (t *terminal) Leave() {}
