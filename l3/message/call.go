package message

import (
	"strings"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// AlertWithInformation is the Alert With Information Message, which rings a handset or plays it a tone.
type AlertWithInformation struct{ Records Records }

// Name returns "Alert With Information".
func (*AlertWithInformation) Name() string { return "Alert With Information" }

func (m *AlertWithInformation) fields(c coder) { c.recordsToEnd(&m.Records) }

// FlashWithInformation is the Flash With Information Message. From a handset it is the SEND key.
type FlashWithInformation struct{ Records Records }

// Name returns "Flash With Information".
func (*FlashWithInformation) Name() string { return "Flash With Information" }

func (m *FlashWithInformation) fields(c coder) { c.recordsToEnd(&m.Records) }

// OriginationContinuation is the Origination Continuation Message: the digits that did not fit.
type OriginationContinuation struct {
	DigitMode bool
	Digits    string
	Records   Records
}

// Name returns "Origination Continuation".
func (*OriginationContinuation) Name() string { return "Origination Continuation" }

func (m *OriginationContinuation) fields(c coder) {
	c.digits(c.Flag("DIGIT_MODE", &m.DigitMode), &m.Digits)
	c.recordsToEnd(&m.Records)
}

// SendBurstDTMF is the Send Burst DTMF Message, in either direction.
type SendBurstDTMF struct {
	OnLength  uint8 // 0 to 5: 95, 150, 200, 250, 300 or 350 ms
	OffLength uint8 // 0 to 3: 60, 100, 150 or 200 ms
	Digits    string
}

// Name returns "Send Burst DTMF".
func (*SendBurstDTMF) Name() string { return "Send Burst DTMF" }

func (m *SendBurstDTMF) fields(c coder) {
	keys := []byte(m.Digits)
	count := c.Count("NUM_DIGITS", 8, len(keys))
	c.U8("DTMF_ON_LENGTH", 3, &m.OnLength)
	c.U8("DTMF_OFF_LENGTH", 3, &m.OffLength)
	layout.Each(c.Coder, count, &keys, c.key)
	layout.Set(c.Coder, &m.Digits, string(keys))
}

// DTMFCode returns the 4-bit code of 0 to 9, * or #. It is the ORDQ that starts a continuous tone.
func DTMFCode(key byte) (code uint8, ok bool) {
	i := strings.IndexByte(dtmfKeys, key)
	return uint8(max(i, 0)), i > 0
}

// DTMFKey is the inverse of DTMFCode.
func DTMFKey(code uint8) (key byte, ok bool) {
	key = dtmfKeys[min(code, 15)]
	return key, key != '?'
}

func (c coder) key(key *byte) {
	code, ok := DTMFCode(*key)
	if !c.Decoding() && !ok {
		c.Fail("%q has no 4-bit code: dial 0-9, * and #, or set DIGIT_MODE", *key)
	}
	*key, _ = DTMFKey(uint8(c.Uint("DIGIT", 4, uint64(code))))
}
