package listen

import (
	"encoding/hex"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// today starts a power group, in the middle of every kind of frame.
const today systime.Chips = 1_800_000_000_000_000 + 7*systime.PowerGroup

const (
	groupSamples = int(systime.PowerGroup) * systime.SamplesPerChip
	frameSamples = int(systime.Frame) * systime.SamplesPerChip
)

func (f field) put(octets []byte, value uint64) {
	for i := range f.bits {
		at := f.offset + i
		octets[at/8] = octets[at/8]&^(0x80>>(at%8)) | byte(value>>(f.bits-1-i)&1)<<(7-at%8)
	}
}

func seal(octets []byte) []byte {
	octets[0] = byte(len(octets))
	covered := 8*len(octets) - 30
	field{covered, 30}.put(octets, uint64(crc.Message30.Sum(octets, covered)))
	return octets
}

// cell sends sync messages, and at the start of each slot one paging message that
// depends on the slot.
type cell struct {
	forward.Config
	pageOctets int
	modulator  *forward.Modulator
	now        systime.Chips
}

func newCell(t testing.TB, config forward.Config, pageOctets int) *cell {
	t.Helper()
	c := &cell{Config: config, pageOctets: pageOctets, now: today}
	var err error
	if c.modulator, err = forward.NewModulator(config, c); err != nil {
		t.Fatal(err)
	}
	return c
}

func (c *cell) send(samples []complex64) []complex64 {
	c.modulator.Modulate(samples, c.now)
	c.now += systime.Chips(len(samples) / systime.SamplesPerChip)
	return samples
}

func (c *cell) syncMessage(start systime.Chips) []byte {
	message, _ := hex.DecodeString("1c010601000200032df0ee2aa1a5110d931708480046c8d8294c882d")
	described := start + capsule.SyncLead(len(message), c.PilotPN)
	pilotPN.put(message, uint64(c.PilotPN))
	sysTime.put(message, uint64(described/systime.Slot))
	lcState.put(message, uint64(longcode.StateAt(described)))
	if c.PagingRate == forward.Paging4800 {
		prat.put(message, 1)
	}
	return seal(message)
}

func (c *cell) SyncFrame(start systime.Chips) uint32 {
	into := (start - systime.Chips(c.PilotPN)*systime.WalshSymbol).Mod(3 * systime.Slot)
	return capsule.SyncFrames(c.syncMessage(start - into))[into/systime.PNPeriod]
}

func (c *cell) page(slot systime.Chips) []byte {
	random := rand.New(rand.NewPCG(uint64(slot), 1))
	message := make([]byte, c.pageOctets)
	for i := range message {
		message[i] = byte(random.Uint32())
	}
	return seal(message)
}

func (c *cell) PagingFrame(start systime.Chips, bits []byte) {
	slot := start.Floor(systime.Slot)
	message, half := c.page(slot), len(bits)/2
	for i := range bits {
		halfFrame := int((start-slot)/systime.HalfFrame) + i/half
		if at := halfFrame*(half-1) + i%half - 1; i%half != 0 && at < 8*len(message) {
			bits[i] = byte(field{at, 1}.in(message))
		}
	}
	if start == slot {
		bits[0] = 1
	}
}

// heard is a Handler that keeps everything.
type heard struct {
	found, lost int
	messages    map[message]bool
}

type message struct {
	channel string
	start   systime.Chips
	hex     string
}

func (h *heard) PilotFound(forward.Pilot) { h.found++ }
func (h *heard) PilotLost()               { h.lost++ }

func (h *heard) Sync(start systime.Chips, octets []byte) {
	h.messages[message{"sync", start, hex.EncodeToString(octets)}] = true
}

func (h *heard) Paging(start systime.Chips, octets []byte) {
	h.messages[message{"paging", start, hex.EncodeToString(octets)}] = true
}

func newListener(t testing.TB, config Config) (*Listener, *heard) {
	t.Helper()
	h := &heard{messages: map[message]bool{}}
	l, err := New(config, h)
	if err != nil {
		t.Fatal(err)
	}
	return l, h
}

// missed returns how many of the cell's pages in the slots from and up to were not heard.
func (h *heard) missed(c *cell, from, to systime.Chips) (missed, sent int) {
	for slot := from.Ceil(systime.Slot); slot+systime.Slot <= to; slot += systime.Slot {
		sent++
		if !h.messages[message{"paging", slot, hex.EncodeToString(c.page(slot))}] {
			missed++
		}
	}
	return missed, sent
}
