// Package hw says what the radio drivers beside it have in common. They report
// what the device did and repair nothing but their own bursts: checking
// timestamps and reopening a lost device are left to the caller.
package hw

import (
	"errors"
	"time"

	"github.com/cdma1x/cdma1x/sdr"
)

// Errors that a caller may act on.
var (
	// ErrTimeout is a Read that found no samples in time. The device may still be there.
	ErrTimeout = errors.New("the radio gave no samples in time")
	// ErrNoLibrary means that the vendor's library is not installed.
	ErrNoLibrary = errors.New("not installed")
	// ErrUntimed refuses a device that cannot send at a given time while it receives.
	ErrUntimed = errors.New("a cell needs a full-duplex radio with timed transmission")
)

// Clock is the source of a radio's frequency.
type Clock string

// The clocks.
const (
	Internal Clock = "internal"
	External Clock = "external" // 10 MHz
	GPS      Clock = "gps"      // which also gives the time
)

// Config describes a radio. A driver ignores what its devices have no use for.
type Config struct {
	Device  string // the vendor's device string
	Library string // the file of the vendor's library; empty for the installed one

	SampleRate int // a second, each way
	RX, TX     Chain
	// Transmit enables the transmitter. Without it Write sends nothing.
	Transmit bool

	Clock       Clock         // empty is Internal
	PPS         bool          // with External: count from a pulse a second, which the host's clock names
	LockTimeout time.Duration // how long to wait for the clock to lock

	FPGAImage string // bladeRF: loaded if the FPGA is empty
	TrimDAC   uint16 // bladeRF: 0 leaves the factory's value

	TXEndpoint, RXEndpoint string // ZeroMQ
}

// Chain is one direction's settings.
type Chain struct {
	CentreHz    float64 // the frequency of the samples' 0 Hz
	LOOffsetHz  float64 // UHD: the oscillator's distance from there, which the FPGA makes up
	BandwidthHz float64 // of the analogue filter; 0 leaves it alone
	GainDB      float64
	Antenna     string // empty leaves it alone
}

// Info describes an open radio.
type Info struct {
	Name               string  // model and versions, for people
	USBVersion         int     // 2 or 3; 0 if unknown or not on USB
	RXGainDB, TXGainDB float64 // as read back
	// Epoch is the time of timestamp 0, if a pulse a second set it.
	Epoch time.Time
	// Lockstep says that the device has no clock, and waits for the host.
	Lockstep bool
}

// Faults counts what went wrong in sending. Faults in receiving show in the timestamps.
type Faults struct {
	Underflows  int64 // the radio ran out of samples
	Late        int64 // writes or packets dropped because their time had passed
	ShortWrites int64 // writes that the radio did not take whole
	LostPackets int64 // on the way to the radio
}

// Device is an open radio, which starts to stream at the first Read. A Read may
// be short or empty. Any error but ErrTimeout means that the device is lost.
type Device interface {
	sdr.Radio
	Info() Info
	// Faults returns the totals since the device was opened.
	Faults() Faults
	// Locked reports whether the clock follows its reference. It alone may be
	// called during a Read or a Write.
	Locked() (bool, error)
}
