package radio

import (
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/sdr"
)

// Fault is a thing that can go wrong with a radio.
type Fault int

// The faults.
const (
	Overflow Fault = iota
	Underflow
	LateWrite
	ShortWrite
	LostPacket
	Timeout
	WildTimestamp
	Outage
	LockLost
	ClippedTX
	ClippedRX
	faultKinds
)

var faultNames = [faultKinds]struct{ key, what, cure string }{
	Overflow:      {"overflows", "overflows", cureHost},
	Underflow:     {"underflows", "underflows", cureLead},
	LateWrite:     {"late_writes", "late writes", cureLead},
	ShortWrite:    {"short_writes", "short writes", cureCable},
	LostPacket:    {"lost_packets", "packets lost", cureCable},
	Timeout:       {"timeouts", "timeouts", cureCable},
	WildTimestamp: {"wild_timestamps", "wild timestamps", cureCable},
	Outage:        {"outages", "outages", cureCable},
	LockLost:      {"lock_losses", "losses of clock lock", "check the reference"},
	ClippedTX:     {"clipped_tx_samples", "samples clipped in sending", "raise radio.back_off_db"},
	ClippedRX:     {"clipped_rx_samples", "samples clipped in receiving", "lower radio.rx_gain_db, or add attenuation"},
}

const (
	cureHost  = "run cdma1x doctor"
	cureLead  = "raise radio.lead_s"
	cureCable = "check the link to the radio"
)

// Key names the fault's count in events.
func (f Fault) Key() string { return faultNames[f].key }

// String names several of the fault, for people.
func (f Fault) String() string { return faultNames[f].what }

// Cure says what to try.
func (f Fault) Cure() string { return faultNames[f].cure }

// Counts holds a total for each Fault.
type Counts [faultKinds]int64

// Status is a radio at one moment.
type Status struct {
	Driver, Name         string
	ForwardHz, ReverseHz int64
	Transmitting         bool
	Connected            bool
	Clock                string
	Locked               bool
	Faults               Counts
	Load
}

// Status is safe on any goroutine.
func (r *Radio) Status() Status {
	s := Status{
		Driver: string(r.config.Driver), Name: r.info.Name, ForwardHz: r.config.Carrier.ForwardHz, ReverseHz: r.config.Carrier.ReverseHz,
		Connected: r.connected.Load(), Clock: string(r.config.Clock), Faults: r.Counts(),
	}
	s.Transmitting, s.Locked = s.Connected && r.config.Transmit, s.Connected && !r.unlocked.Load()
	return s
}

// Counts is safe on any goroutine.
func (r *Radio) Counts() (counts Counts) {
	for fault := range counts {
		counts[fault] = r.counts[fault].Load()
	}
	return counts
}

// Load tells how the radio loop fared in the last whole second of air time.
type Load struct {
	// Busy is the share of that second which it spent outside Read.
	Busy float64
	// Margin is the least by which a write led the samples last received, less the time since they came.
	Margin time.Duration
}

// Meter measures the loop that drives a radio of any kind.
type Meter struct {
	sdr.Radio
	returned time.Time     // from the last Read
	received sdr.Timestamp // the end of its samples

	samples      int64
	busy, margin time.Duration
	wrote        bool

	lastBusy, lastMargin atomic.Int64 // nanoseconds in a second
}

func span(samples int64) time.Duration {
	return time.Duration(float64(samples) / float64(cellRate) * float64(time.Second))
}

func samplesIn(d time.Duration) int64 { return int64(d.Seconds() * float64(cellRate)) }

func (m *Meter) Read(samples []complex64) (int, sdr.Timestamp, error) {
	if !m.returned.IsZero() {
		m.busy += time.Since(m.returned)
	}
	if m.samples >= cellRate {
		m.lastBusy.Store(int64(float64(m.busy) / span(m.samples).Seconds()))
		m.lastMargin.Store(int64(m.margin))
		m.samples, m.busy, m.margin, m.wrote = 0, 0, 0, false
	}
	n, at, err := m.Radio.Read(samples)
	m.returned, m.received, m.samples = time.Now(), at+sdr.Timestamp(n), m.samples+int64(n)
	return n, at, err
}

func (m *Meter) Write(samples []complex64, at sdr.Timestamp) error {
	if margin := span(int64(at-m.received)) - time.Since(m.returned); !m.wrote || margin < m.margin {
		m.margin, m.wrote = margin, true
	}
	return m.Radio.Write(samples, at)
}

// Load is safe on any goroutine.
func (m *Meter) Load() Load {
	return Load{Busy: time.Duration(m.lastBusy.Load()).Seconds(), Margin: time.Duration(m.lastMargin.Load())}
}
