package message

import "github.com/cdma1x/cdma1x/internal/layout"

// QualInfoType says what narrows a Status Request.
type QualInfoType uint8

// Values of QUAL_INFO_TYPE.
const (
	QualNone QualInfoType = iota
	QualBandClass
	QualBandClassAndMode
)

// Qualifier narrows a Status Request, and is echoed in the response. The zero value narrows nothing.
type Qualifier struct {
	Type      QualInfoType
	BandClass uint8
	OpMode    uint8
	Extra     Raw
}

func (m *Qualifier) fields(c coder) {
	c.U8("QUAL_INFO_TYPE", 8, (*uint8)(&m.Type))
	c.Block(layout.Length{Name: "QUAL_INFO_LEN", Bits: 3}, &m.Extra, func() {
		if m.Type == QualBandClass || m.Type == QualBandClassAndMode {
			c.U8("BAND_CLASS", 5, &m.BandClass)
		}
		if m.Type == QualBandClassAndMode {
			c.U8("OP_MODE", 8, &m.OpMode)
		}
	})
}

// StatusRequest is the Status Request Message, by which a cell asks for the MEID among other things.
type StatusRequest struct {
	Qualifier   Qualifier
	RecordTypes []RecordType
}

// Name returns "Status Request".
func (*StatusRequest) Name() string { return "Status Request" }

func (m *StatusRequest) fields(c coder) {
	if c.Channel != ForwardTrafficChannel {
		c.Reserved(4)
	}
	m.Qualifier.fields(c)
	layout.Counted(c.Coder, "NUM_FIELDS", 4, &m.RecordTypes, func(t *RecordType) { c.U8("RECORD_TYPE", 8, (*uint8)(t)) })
}

// StatusResponse is the Status Response Message, the answer on a traffic channel,
// and on the access channel at P_REV_IN_USE 3 and below.
type StatusResponse struct {
	Qualifier Qualifier
	Records   Records
}

// Name returns "Status Response".
func (*StatusResponse) Name() string { return "Status Response" }

func (m *StatusResponse) fields(c coder) {
	m.Qualifier.fields(c)
	c.recordsToEnd(&m.Records)
}

// ExtendedStatusResponse is the Extended Status Response Message, the answer from P_REV_IN_USE 4 on.
type ExtendedStatusResponse struct {
	Qualifier Qualifier
	Records   Records
}

// Name returns "Extended Status Response".
func (*ExtendedStatusResponse) Name() string { return "Extended Status Response" }

func (m *ExtendedStatusResponse) fields(c coder) {
	m.Qualifier.fields(c)
	layout.Counted(c.Coder, "NUM_INFO_RECORDS", 4, (*[]Record)(&m.Records), c.record)
}

// Status is the Status Message, which answers a Status Request Order.
type Status struct{ Record Record }

// Name returns "Status".
func (*Status) Name() string { return "Status" }

func (m *Status) fields(c coder) { c.record(&m.Record) }

// RecordsOf returns the information records of m, if it is of a kind that has them.
func RecordsOf(m Message) Records {
	switch m := m.(type) {
	case *StatusResponse:
		return m.Records
	case *ExtendedStatusResponse:
		return m.Records
	case *Status:
		return Records{m.Record}
	case *AlertWithInformation:
		return m.Records
	case *FlashWithInformation:
		return m.Records
	case *OriginationContinuation:
		return m.Records
	case *FeatureNotification:
		return m.Records
	}
	return nil
}
