package decode

import (
	"encoding/hex"
	"fmt"
	"math"
	"strings"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Message is a message with a good CRC. Its JSON is a line of `cdma1x decode --json`.
type Message struct {
	Channel string `json:"channel"`
	// Time is the start of a probe's slot, of a sync capsule, or of the paging
	// half frame in which the message begins.
	Time systime.Chips `json:"time_chips"`
	Hex  string        `json:"hex"`
	*Probe
	explain.Message

	octets []byte
}

// Probe says how an access message arrived.
type Probe struct {
	DelayChips float64 `json:"delay_chips"`
	FreqHz     float64 `json:"freq_hz"`
	EbN0dB     float64 `json:"ebn0_db"`
}

func newMessage(channel message.Channel, start systime.Chips, octets []byte) Message {
	return Message{Channel: channel.String(), Time: start, Hex: hex.EncodeToString(octets), octets: append([]byte(nil), octets...)}
}

func newProbe(c *access.Capsule) *Probe {
	round := func(value, steps float64) float64 { return math.Round(value*steps)/steps + 0 } // adding 0 unsigns a zero
	return &Probe{DelayChips: round(c.DelayChips, 100), FreqHz: round(c.FreqHz, 10), EbN0dB: round(c.EbN0dB, 10)}
}

// explain reads the message as the cell would. One whose length its channel
// does not allow is kept raw.
func (m *Message) explain(cell lac.Cell) {
	var err error
	if m.Message, err = explain.Air(m.Channel, m.octets, cell); err != nil {
		m.Message = explain.Message{
			Name: "unknown", Summary: "Unreadable: " + err.Error(), Unknown: true, Fault: err.Error(),
			Fields: []explain.Field{}, Identities: []ident.Identity{},
		}
	}
}

// Table returns the message's fields, one to a line.
func (m Message) Table() string { return strings.TrimPrefix(m.Listing(), m.Summary+"\n\n") }

// Line returns the message for people: UTC, the channel, what it says, and its
// octets if not all were understood.
func (m Message) Line() string {
	line := fmt.Sprintf("%s  %-6s  %s", m.Time.Time().Format("15:04:05.000"), m.Channel, m.Summary)
	if m.Probe != nil {
		line += fmt.Sprintf("  [%.2f chips late, %+.0f Hz, Eb/N0 %.1f dB]", m.DelayChips, m.FreqHz, m.EbN0dB)
	}
	if m.Unknown {
		line += "  raw " + m.Hex
	}
	return line
}
