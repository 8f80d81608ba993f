package fake

import (
	"slices"
	"time"
)

const (
	flagEnd   = 2
	flagTimed = 4
)

type packet struct {
	samples    []complex64
	at         int64
	timed, end bool
}

// fpga plays packets. A USRP reads a stamp only between bursts, takes an
// underflow to end one, and drops what is late. A bladeRF reads every stamp,
// plays what is late at once, and tells of nothing.
type fpga struct {
	playsLate bool
	now       int64 // samples since the board was made
	counter   int64 // a timestamp less now

	queue   []packet
	inBurst bool
	events  []int64
	backlog []complex64 // received up to now, and not yet read

	firstLead int64 // of the first packet
}

func (b *Board) setCounter(to int64) {
	b.counter = to + int64(b.config.Age/time.Second)*int64(b.rate()) - b.now
}

// FirstLead returns how far ahead the first samples were sent.
func (b *Board) FirstLead() time.Duration {
	b.mu.Lock()
	defer b.mu.Unlock()
	return time.Duration(float64(b.firstLead) / b.rate() * float64(time.Second))
}

func (b *Board) report(event int64) {
	if !b.playsLate {
		b.events = append(b.events, event)
	}
}

func (b *Board) event() (code int64) {
	switch {
	case b.quirk("no events"):
		return errUnsupported
	case len(b.events) == 0:
		return errTimeout
	}
	code, b.events = b.events[0], b.events[1:]
	return code
}

func (b *Board) write(samples []complex64, at, flags int64) int64 {
	b.keyed, b.written = true, true
	if b.firstLead == 0 {
		b.firstLead = at - b.counter - b.now
	}
	switch {
	case b.take(refusedWrite):
		return errTimeout
	case b.take(ShortWrite):
		samples, b.next = samples[:len(samples)/3], refusedWrite
	case b.take(LostPacket):
		b.report(errGone)
		return int64(len(samples))
	}
	b.queue = append(b.queue, packet{slices.Clone(samples), at, flags&flagTimed != 0, flags&flagEnd != 0})
	return int64(len(samples))
}

// play fills samples with what the transmitter sends from now on.
func (b *Board) play(samples []complex64) {
	clear(samples)
	for at := b.now + b.counter; len(samples) > 0; {
		if len(b.queue) == 0 {
			if b.inBurst {
				b.inBurst = false
				b.report(errUnderflow)
			}
			return
		}
		p, n := &b.queue[0], 0
		switch stamped := p.timed && !b.inBurst; {
		case stamped && p.at > at:
			n = int(min(p.at-at, int64(len(samples))))
		case stamped && p.at < at && !b.playsLate:
			b.queue = b.queue[1:]
			b.report(errLate)
		default:
			n = copy(samples, p.samples)
			p.samples, b.inBurst = p.samples[n:], true
			if len(p.samples) == 0 {
				b.inBurst, b.queue = !p.end && !b.playsLate, b.queue[1:]
			}
		}
		samples, at = samples[n:], at+int64(n)
	}
}

// pass lets n samples go by.
func (b *Board) pass(n int) {
	for n > 0 {
		step := min(n, len(b.sent))
		b.play(b.sent[:step])
		b.backlog = append(b.backlog, b.radiate(b.sent[:step])...)
		b.now, n = b.now+int64(step), n-step
	}
}

func (b *Board) read(samples []complex64) reply {
	if !b.enabled[RX] {
		return reply{Result: errTimeout}
	}
	stampError, result := b.misread()
	if result < 0 {
		return reply{Result: result}
	}
	b.pass(len(samples) - len(b.backlog))
	r := reply{N: b.now - int64(len(b.backlog)) + b.counter + stampError, Result: int64(copy(samples, b.backlog))}
	b.backlog, r.Bytes = b.backlog[:copy(b.backlog, b.backlog[r.Result:])], 8*r.Result
	if !b.quirk("no stamps") {
		r.Value = 1
	}
	return r
}

// pulses is a GPS receiver whose seconds last three polls.
type pulses struct {
	polls  int64
	armed  bool
	second int64 // of the pulse that set the counter
}

// FirstGPSSecond is the board's GPS time when it is made, in UTC since 1970.
const FirstGPSSecond = 1_800_000_007

func (b *Board) clockCall(name string, n int64) int64 {
	switch name {
	case "time":
		return b.now + b.counter
	case "set time":
		b.setCounter(n)
	case "time at pulse":
		b.armed = true
	case "last pulse":
		if b.polls++; b.polls%3 == 0 && b.armed {
			b.armed, b.counter, b.second = false, -b.now, FirstGPSSecond+b.polls/3
		}
		return b.polls / 3 * int64(b.rate())
	case "gps second":
		return FirstGPSSecond + b.polls/3
	case "locked":
		if !b.unlocked && (b.quirk("clock external") || b.quirk("clock gpsdo")) {
			return 1
		}
	default:
		b.t.Errorf("the board has no call %q", name)
	}
	return 0
}

// PulseTime returns the GPS time at which the counter was set to 0.
func (b *Board) PulseTime() time.Time {
	b.mu.Lock()
	defer b.mu.Unlock()
	return time.Unix(b.second, 0)
}
