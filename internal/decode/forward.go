package decode

import (
	"github.com/cdma1x/cdma1x/internal/listen"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// lookBack is how far before the finding of a pilot its messages are sought.
	lookBack = int64(calmPause+systime.Second/10) * systime.SamplesPerChip
	// overheadWait covers the 1.28 s within which a cell repeats its overhead.
	overheadWait = 2 * int64(systime.SampleRate)
)

// forwardEar listens for a forward link with its spectrum one way round.
type forwardEar struct {
	decoder  *Decoder
	mirrored bool
	config   listen.Config
	listener *listen.Listener
	loudest  float64 // the power at which the search was last brought forward
	rose     bool

	foundAt  int64 // where the pilot was last found
	sawPilot bool
	sawSync  bool
	goBack   bool  // it knows more now than when the start went by
	from     int64 // it needs no samples before this

	// Messages wait for the cell to announce its MCC, on which addresses depend.
	held     []Message
	overhead bool
}

func (d *Decoder) newForwardEar(mirrored bool, pause systime.Chips) (*forwardEar, error) {
	e := &forwardEar{decoder: d, mirrored: mirrored, config: listen.Config{PCN: d.summary.Channel.PCN, SearchPause: pause}}
	var err error
	e.listener, err = listen.New(e.config, e)
	return e, err
}

func (e *forwardEar) hear(block []complex64, position int64) {
	if position+int64(len(block)) <= e.from {
		return
	}
	if !e.sawPilot && e.config.SearchPause != searchOnce {
		e.searchIfLouder(block)
	}
	if e.mirrored {
		block = e.decoder.input.mirror(block)
	}
	e.listener.Skip(position - e.listener.Position())
	e.listener.Process(block)
}

// searchIfLouder cuts a pause short when a signal seems to have come on, so
// that a brief one is not missed. Only a new high counts, which bounds the cost.
func (e *forwardEar) searchIfLouder(block []complex64) {
	if e.rose { // during the last block, so this one is wholly the new signal
		e.listener, _ = listen.New(e.config, e) // the same config has passed once
	}
	power := vec.Energy(block) / float64(len(block))
	if e.rose = power > 1.3*e.loudest; e.rose {
		e.loudest = power
	}
}

func (e *forwardEar) finish() {
	e.listener.Flush()
	e.release()
	if e.sawSync {
		sync, paging := e.listener.BadCRCs()
		e.decoder.summary.BadCRCs = sync + paging
	}
}

func (e *forwardEar) wantsRewind() bool {
	wanted := e.goBack
	if e.goBack = false; wanted {
		e.from = e.foundAt - lookBack
	}
	return wanted
}

func (e *forwardEar) PilotFound(pilot forward.Pilot) {
	if !e.sawSync {
		e.decoder.summary.Pilot = &pilot
		e.foundAt = e.listener.Position()
	}
	if !e.sawPilot {
		e.sawPilot, e.goBack = true, !e.decoder.input.piped
		e.decoder.summary.Mirrored = e.mirrored
	}
}

func (e *forwardEar) PilotLost() {
	e.goBack = false
	if e.sawSync {
		e.decoder.summary.PilotLosses++
	}
}

func (e *forwardEar) Sync(start systime.Chips, octets []byte) {
	first := !e.sawSync
	if first {
		e.sawSync, e.goBack = true, !e.decoder.input.piped
		e.decoder.choose(e, Forward, e.mirrored)
	}
	if pilot, _ := e.listener.Pilot(); first || pilot.EcIoDB > e.decoder.summary.Pilot.EcIoDB {
		e.decoder.summary.Pilot = &pilot
	}
	if pdu, err := lac.DecodeSync(octets, e.decoder.cell); err == nil {
		e.decoder.cell.Learn(pdu.Message)
		if sync, ok := pdu.Message.(*message.Sync); ok {
			e.decoder.summary.Sync = sync
		}
	}
	e.take(message.SyncChannel, start, octets)
}

func (e *forwardEar) Paging(start systime.Chips, octets []byte) {
	if pdu, err := lac.DecodePaging(octets, e.decoder.cell); err == nil {
		e.decoder.cell.Learn(pdu.Message)
		if _, ok := pdu.Message.(*message.ExtendedSystemParameters); ok {
			e.overhead = true
		}
	}
	e.take(message.PagingChannel, start, octets)
}

func (e *forwardEar) take(channel message.Channel, start systime.Chips, octets []byte) {
	if e.goBack {
		return // it will come again
	}
	if now, ok := e.listener.Clock(); ok && (start+systime.WalshSymbol).Samples() < now-e.listener.Position() {
		return // it began before the recording
	}
	e.held = append(e.held, newMessage(channel, start, octets))
	if e.overhead || e.listener.Position() > e.foundAt+overheadWait {
		e.release()
	}
}

func (e *forwardEar) release() {
	for _, m := range e.held {
		e.decoder.report(m)
	}
	e.held = e.held[:0]
}
