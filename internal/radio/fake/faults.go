package fake

import "time"

// Fault is something that a board can be made to do once.
type Fault string

// The faults.
const (
	Overflow     Fault = "overflow"      // 3 ms of received samples are lost
	LongOverflow Fault = "long overflow" // the host stops for 150 ms, and both directions run dry
	Stall        Fault = "stall"         // the host stops for 30 ms: nothing received is lost, and writes come late
	ShortWrite   Fault = "short write"
	LostPacket   Fault = "lost packet" // a USRP's: the rest of the burst moves up
	Timeout      Fault = "timeout"
	StampAhead   Fault = "stamp ahead" // one read's, by an amount that could be a gap
	StampBehind  Fault = "stamp behind"
	CounterJump  Fault = "counter jump" // by days, and for good
	Unplug       Fault = "unplug"       // the first attempt to reopen fails too

	refusedWrite Fault = "refused write"
)

type faults struct {
	next                Fault
	unplugged, unlocked bool
	written             bool // since the last read
	refusals            int
}

// Inject makes the fault happen at the next chance.
func (b *Board) Inject(fault Fault) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.next = fault
}

// SetLocked takes the reference away, or gives it back.
func (b *Board) SetLocked(locked bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.unlocked = !locked
}

func (b *Board) take(fault Fault) bool {
	due := b.next == fault
	if due {
		b.next = ""
	}
	return due
}

// stop holds the host up in real time too, since a driver may go by its clock.
func (b *Board) stop(d time.Duration) {
	b.pass(int(d.Seconds()*b.rate()) + 7)
	time.Sleep(d)
}

// misread acts out the faults that strike at a read.
func (b *Board) misread() (stampError, result int64) {
	fresh := b.written
	b.written = false
	switch {
	case b.take(Overflow):
		b.stop(3 * time.Millisecond)
		b.backlog, result = nil, errOverflow
	case b.take(LongOverflow):
		b.stop(150 * time.Millisecond)
		b.backlog, result = nil, errOverflow
	case b.take(Stall):
		b.stop(30 * time.Millisecond)
	case !fresh:
		// UHD joins reads, and tells only the first one's stamp or timeout.
	case b.take(Timeout):
		b.stop(20 * time.Millisecond)
		result = errTimeout
	case b.take(StampAhead):
		stampError = 1_000_003
	case b.take(StampBehind):
		stampError = -123_457
	case b.take(CounterJump):
		b.counter += 3*24*3600*int64(b.rate()) + 11
	case b.take(Unplug):
		b.unplugged, b.refusals, b.enabled, result = true, 1, [2]bool{}, errGone
	}
	return stampError, result
}
