// Package fake acts out a radio for tests. The doubles in testdata sit under the
// drivers and pass each call to a Board, which follows the rules of a USRP's or a
// bladeRF's FPGA. Its time moves only as it is read, so no test has to keep real time.
package fake

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
	"unsafe"

	"github.com/cdma1x/cdma1x/phy/band"
)

// Config describes a board.
type Config struct {
	Carrier band.Carrier  // what the air at its antenna is tuned to
	Delay   int           // from transmitter to receiver, in its own samples
	Age     time.Duration // what its counter shows when it should show 0

	// Loop joins the transmitter to the receiver with this gain, in place of the air.
	Loop float32
	Leak float32 // the level of the transmitter's oscillator

	// Quirks may hold "half duplex", "no clock", "no stamps", "no events", "usb 2",
	// "no fpga", "new fpga", "lo unlocked" and "coarse rate".
	Quirks []string
}

// The directions, as settings are kept.
const (
	RX = 0
	TX = 1
)

// Results, as SoapySDR numbers them.
const (
	errTimeout     = -1
	errGone        = -2
	errOverflow    = -4
	errUnsupported = -5
	errLate        = -6
	errUnderflow   = -7
)

type setting struct {
	name string
	way  int64
}

// Board is safe for concurrent use.
type Board struct {
	config Config
	path   string
	t      testing.TB

	mu       sync.Mutex
	changed  *sync.Cond
	settings map[setting]float64
	open     bool
	enabled  [2]bool
	keyed    bool // the transmitter was ever enabled or written to

	fpga
	antenna
	faults
	pulses
}

// New returns a board that fails the test if a driver breaks its rules.
func New(t testing.TB, config Config) *Board {
	t.Helper()
	folder, err := os.MkdirTemp("", "board") // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	b := &Board{config: config, path: filepath.Join(folder, "socket"), t: t, settings: map[setting]float64{}}
	b.changed = sync.NewCond(&b.mu)
	for _, quirk := range config.Quirks {
		b.settings[setting{quirk, RX}] = 1
	}
	listener, err := net.Listen("unix", b.path)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go b.serve(conn)
		}
	}()
	t.Cleanup(func() {
		_, _ = listener.Close(), os.RemoveAll(folder)
		b.SetAir(nil)
	})
	return b
}

// Setting returns what a driver set: "rate", "RF", "BB", "gain", "bandwidth", "agc" or
// "trim"; or 1 for a choice such as "antenna RX2", "clock external" or "time gpsdo".
func (b *Board) Setting(name string, way int64) float64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.settings[setting{name, way}]
}

// State tells whether the transmitter ever ran and runs now, and whether the board is open.
func (b *Board) State() (keyed, transmitting, open bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.keyed, b.enabled[TX], b.open
}

func (b *Board) quirk(name string) bool { return b.settings[setting{name, RX}] != 0 }
func (b *Board) rate() float64          { return b.settings[setting{"rate", RX}] }

// The messages of testdata/board.h.
type (
	request struct {
		Name          [16]byte
		Way, N, Flags int64
		Value         float64
		Bytes         int64
	}
	reply struct {
		Result, N int64
		Value     float64
		Bytes     int64
	}
)

func bytesOf(samples []complex64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), 8*len(samples))
}

func (b *Board) serve(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	in, payload := bufio.NewReader(conn), make([]complex64, 1<<16)
	for {
		var q request
		if binary.Read(in, binary.NativeEndian, &q) != nil {
			return
		}
		if _, err := io.ReadFull(in, bytesOf(payload)[:q.Bytes]); err != nil {
			return
		}
		b.mu.Lock()
		r := b.answer(string(bytes.TrimRight(q.Name[:], "\x00")), q, payload)
		b.mu.Unlock()
		b.changed.Broadcast()
		head, _ := binary.Append(nil, binary.NativeEndian, r)
		if _, err := (&net.Buffers{head, bytesOf(payload)[:r.Bytes]}).WriteTo(conn); err != nil {
			return
		}
	}
}

func (b *Board) answer(name string, q request, payload []complex64) (r reply) {
	text := func() string { return string(bytesOf(payload)[:q.Bytes]) }
	switch {
	case name == "open":
		return b.plugIn(q.N == 1)
	case name == "close":
		b.open = false
		return r
	case name == "complain":
		b.t.Errorf("the driver broke a rule: %s", text())
		return r
	case b.unplugged:
		return reply{Result: errGone}
	}
	switch name {
	case "set":
		if text() == "rate" && b.quirk("coarse rate") {
			q.Value = 5e6
		}
		b.settings[setting{text(), q.Way}] = q.Value
	case "get":
		r.Value = b.settings[setting{text(), q.Way}]
	case "enable":
		b.enable(q.Way, q.N == 1)
	case "read":
		return b.read(payload[:q.N])
	case "write":
		r.Result = b.write(payload[:q.Bytes/8], q.N, q.Flags)
	case "event":
		r.Result = b.event()
	default:
		r.N = b.clockCall(name, q.N)
	}
	return r
}

func (b *Board) plugIn(bladeRF bool) reply {
	if b.refusals > 0 {
		b.refusals--
		return reply{Result: errGone}
	}
	b.open, b.unplugged, b.enabled = true, false, [2]bool{}
	b.fpga = fpga{playsLate: bladeRF, now: b.now}
	b.settings[setting{"rate", RX}], b.settings[setting{"rate", TX}] = 1e6, 1e6
	if bladeRF {
		b.settings[setting{"agc", RX}] = 1
	}
	return reply{}
}

func (b *Board) enable(way int64, on bool) {
	b.enabled[way] = on
	b.keyed = b.keyed || way == TX && on
	if way == RX && on {
		if b.playsLate {
			b.setCounter(0)
		}
		b.backlog = nil
		b.tune()
	}
}
