package message

import "github.com/cdma1x/cdma1x/internal/layout"

// DisplayInfo is the contents of a Display record.
type DisplayInfo struct{ Text string }

func (m *DisplayInfo) contents(c coder) { c.textToEnd(&m.Text) }

// CalledNumberInfo is the contents of a Called Party Number record.
type CalledNumberInfo struct {
	NumberType, NumberPlan uint8
	Number                 string
}

func (m *CalledNumberInfo) contents(c coder) {
	c.U8("NUMBER_TYPE", 3, &m.NumberType)
	c.U8("NUMBER_PLAN", 4, &m.NumberPlan)
	c.textToEnd(&m.Number)
}

// CallingNumberInfo is the contents of a Calling Party Number record.
type CallingNumberInfo struct {
	NumberType, NumberPlan uint8
	PI, SI                 uint8 // the presentation and screening indicators
	Number                 string
}

func (m *CallingNumberInfo) contents(c coder) {
	c.U8("NUMBER_TYPE", 3, &m.NumberType)
	c.U8("NUMBER_PLAN", 4, &m.NumberPlan)
	c.U8("PI", 2, &m.PI)
	c.U8("SI", 2, &m.SI)
	c.textToEnd(&m.Number)
}

// Values of SIGNAL_TYPE.
const (
	SignalTypeTone  = 0
	SignalTypeISDN  = 1
	SignalTypeIS54B = 2
)

// Values of SIGNAL: tones, and IS-54B's usual ring.
const (
	ToneRingback = 1
	ToneReorder  = 4
	ToneBusy     = 6
	TonesOff     = 63
	RingLong     = 1
)

// SignalInfo is the contents of a Signal record.
type SignalInfo struct{ SignalType, AlertPitch, Signal uint8 }

func (m *SignalInfo) contents(c coder) {
	c.U8("SIGNAL_TYPE", 2, &m.SignalType)
	c.U8("ALERT_PITCH", 2, &m.AlertPitch)
	c.U8("SIGNAL", 6, &m.Signal)
}

// WaitingInfo is the contents of a Message Waiting record.
type WaitingInfo struct{ MsgCount uint8 }

func (m *WaitingInfo) contents(c coder) { c.U8("MSG_COUNT", 8, &m.MsgCount) }

// textToEnd codes ASCII that fills the rest of a record.
func (c coder) textToEnd(text *string) {
	octets := []byte(*text)
	c.Octets("CHARi", c.Remaining()/8, &octets)
	layout.Set(c.Coder, text, string(octets))
}
