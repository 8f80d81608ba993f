package message

import (
	"fmt"
	"reflect"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// RecordType is RECORD_TYPE. The two directions number their records apart.
type RecordType uint8

// Records that a cell sends.
const (
	RecordDisplay        RecordType = 0x01
	RecordCalledNumber   RecordType = 0x02
	RecordCallingNumber  RecordType = 0x03
	RecordSignal         RecordType = 0x05
	RecordMessageWaiting RecordType = 0x06
)

// Records that a handset sends.
const (
	RecordKeypad   RecordType = 0x03
	RecordDialled  RecordType = 0x04 // Called Party Number
	RecordTerminal RecordType = 0x08
	RecordIMSI     RecordType = 0x0C
	RecordESN      RecordType = 0x0D
	RecordIMSIM    RecordType = 0x18
	RecordIMSIT    RecordType = 0x19
	RecordUIMID    RecordType = 0x25
	RecordESNME    RecordType = 0x26 // the handset's own, when a card's identifier stands in for it
	RecordMEID     RecordType = 0x27
	RecordExtUIMID RecordType = 0x2B // left raw
	RecordMEIDME   RecordType = 0x2C // likewise the handset's own
)

// Record is an information record.
type Record struct {
	Type RecordType
	// Info is nil if the type is unknown or the contents do not fit it.
	Info Info
	// Extra is whatever Info does not cover.
	Extra Raw
}

// Info is a pointer to one of this package's structs whose names end in Info.
type Info interface{ contents(coder) }

// Records is the information records of one message.
type Records []Record

// Find returns the Info of the first record of that type that has one, or nil.
func (r Records) Find(recordType RecordType) Info {
	for _, record := range r {
		if record.Type == recordType && record.Info != nil {
			return record.Info
		}
	}
	return nil
}

type recordKind struct {
	name string
	make func() Info
}

func info[T any, P interface {
	*T
	Info
}]() Info {
	return P(new(T))
}

var (
	cellRecords = map[RecordType]recordKind{
		RecordDisplay:        {"Display", info[DisplayInfo]},
		RecordCalledNumber:   {"Called Party Number", info[CalledNumberInfo]},
		RecordCallingNumber:  {"Calling Party Number", info[CallingNumberInfo]},
		RecordSignal:         {"Signal", info[SignalInfo]},
		RecordMessageWaiting: {"Message Waiting", info[WaitingInfo]},
	}
	handsetRecords = map[RecordType]recordKind{
		RecordKeypad:   {"Keypad Facility", info[KeypadInfo]},
		RecordDialled:  {"Called Party Number", info[CalledNumberInfo]},
		RecordTerminal: {"Terminal Information", info[TerminalInfo]},
		RecordIMSI:     {"IMSI", info[IMSIInfo]},
		RecordESN:      {"ESN", info[ESNInfo]},
		RecordIMSIM:    {"IMSI_M", info[IMSIInfo]},
		RecordIMSIT:    {"IMSI_T", info[IMSIInfo]},
		RecordUIMID:    {"UIM_ID", info[UIMIDInfo]},
		RecordESNME:    {"ESN_ME", info[ESNMEInfo]},
		RecordMEID:     {"MEID", info[MEIDInfo]},
		RecordExtUIMID: {"EXT_UIM_ID", nil},
		RecordMEIDME:   {"MEID_ME", info[MEIDInfo]},
	}
)

func (t RecordType) kind(channel Channel) recordKind {
	if channel.fromHandset() {
		return handsetRecords[t]
	}
	return cellRecords[t]
}

// Describe names the record that has this type on that channel.
func (t RecordType) Describe(channel Channel) string {
	if name := t.kind(channel).name; name != "" {
		return name
	}
	return fmt.Sprintf("record type 0x%02X", uint8(t))
}

func (c coder) record(r *Record) {
	c.U8("RECORD_TYPE", 8, (*uint8)(&r.Type))
	c.Block(layout.Length{Name: "RECORD_LEN", Bits: 8}, &r.Extra, func() {
		kind := r.Type.kind(c.Channel)
		switch {
		case c.Decoding() && kind.make != nil:
			// A faulty record is kept raw, and does not cost the message its others.
			_ = layout.Try(c.Coder, r, func() {
				r.Info = kind.make()
				r.Info.contents(c)
			})
		case r.Info == nil:
		case kind.make == nil || reflect.TypeOf(kind.make()) != reflect.TypeOf(r.Info):
			c.Fail("%s on the %s channel cannot hold a %T", r.Type.Describe(c.Channel), c.Channel, r.Info)
		default:
			r.Info.contents(c)
		}
	})
}

func (c coder) recordsToEnd(records *Records) {
	layout.While(c.Coder, 16, (*[]Record)(records), c.record)
}
