package forward

import (
	"errors"
	"math"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/phy/walsh"
)

// TrafficSink takes what a Receiver hears on a traffic channel. It may call
// what a [Sink] may.
type TrafficSink interface {
	// TrafficFrame gives each frame, erasures too, 50 chips after its end.
	TrafficFrame(start systime.Chips, frame traffic.Frame)
	// PowerControl gives each group in which the pilot is there, 50 chips after its end.
	PowerControl(Group)
}

// Group is what a Receiver heard in one power control group.
type Group struct {
	Start   systime.Chips
	Command PowerCommand
	// EbNt is the ratio that a full-rate frame would have, not in dB. It comes
	// from the power control bit alone, so it is noisy, and may be below 0.
	EbNt float64
}

var errNotSynchronised = errors.New("a traffic channel needs System Time: wait for the sync channel")

// Tune leaves the sync and paging channels, or another traffic channel, for
// this one. The receiver then holds on to its pilot however long that fades.
func (r *Receiver) Tune(config TrafficConfig, sink TrafficSink) error {
	config, err := config.complete()
	if err != nil {
		return err
	}
	if !r.synchronised {
		return errNotSynchronised
	}
	bits := float64(systime.Frame / Paging9600.BitChips())
	if config.RC == traffic.RC2 {
		bits *= 1.5
	}
	r.traffic = &trafficDecoder{
		config: config, sink: sink, decoder: traffic.NewDecoder(config.RC, traffic.Forward),
		epoch: r.epochState, frame: never, code: groupCode{start: never},
		bitSymbols: float64(pagingSymbols*config.arms()) / bits / math.Pow(10, config.SubchannelGainDB/10),
	}
	return nil
}

// Leave returns from a traffic channel to the sync and paging channels.
func (r *Receiver) Leave() {
	if r.traffic != nil {
		r.traffic = nil
		r.sync.reset()
		r.restartPaging()
	}
}

// trafficDecoder undoes Traffic. Symbols that were not heard count as erased.
type trafficDecoder struct {
	config     TrafficConfig
	sink       TrafficSink
	decoder    *traffic.Decoder
	epoch      longcode.State
	bitSymbols float64 // a full-rate bit's energy, in code symbols of the power control bit

	frame systime.Chips
	soft  [maxTrafficSymbols]float32
	heard int // Walsh symbols of the frame

	code  groupCode
	group groupSums
}

// groupSums gathers the Walsh symbols of one power control group.
type groupSums struct {
	heard               int
	command             float64
	pilot, pilotSquared float64
}

// add takes the Walsh symbol at t, on every code of the standard's I and Q arms.
func (d *trafficDecoder) add(t systime.Chips, i, q []float32) {
	if group := t.Floor(systime.PowerGroup); group != d.code.start {
		d.code.moveTo(group, d.epoch, d.config.Channel)
		d.group = groupSums{}
		if frame := d.config.FrameStart(t); frame != d.frame {
			d.frame, d.heard = frame, 0
			clear(d.soft[:])
		}
	}
	if pilot := float64(i[walsh.Pilot]); pilot != 0 {
		d.heard++
		d.group.heard++
		d.group.pilot += pilot
		d.group.pilotSquared += pilot * pilot
	}
	n, arms := int((t-d.code.start)/systime.WalshSymbol), d.config.arms()
	into, soft := n-d.code.position, d.soft[int((t-d.frame)/systime.WalshSymbol)*arms:]
	values := [2]float32{i[d.config.Walsh], q[d.config.Walsh]}
	for arm, value := range values[:arms] {
		if into >= 0 && into < d.config.commandSymbols() {
			d.group.command += float64(value)
		} else {
			soft[arm] = value * level(d.code.scrambling[n][arm])
		}
	}
	if d.group.heard == groupSymbols {
		d.endGroup()
	}
}

// endGroup takes the noise from the spread of the pilot's symbols, which like
// the channel's own are orthogonal to the other calls.
func (d *trafficDecoder) endGroup() {
	const count = float64(groupSymbols)
	sums, symbols := d.group, float64(d.config.commandSymbols()*d.config.arms())
	noise := max((sums.pilotSquared-sums.pilot*sums.pilot/count)/(count-1), 1e-6*sums.pilotSquared)
	mean := sums.command / symbols
	// The reciprocal of a variance taken from so few values is too high by this much.
	const bias = (count - 1) / (count - 3)
	group := Group{Start: d.code.start, Command: Raise, EbNt: (mean*mean/noise/bias - 1/symbols) / 2 * d.bitSymbols}
	if mean < 0 {
		group.Command = Lower
	}
	d.sink.PowerControl(group)
}

func (d *trafficDecoder) endFrame() {
	var frame traffic.Frame
	// With less than two thirds of a frame, the result would be a guess.
	if 3*d.heard >= 2*pagingSymbols {
		frame, _ = d.decoder.Decode(d.soft[:pagingSymbols*d.config.arms()])
	}
	d.sink.TrafficFrame(d.frame, frame)
}
