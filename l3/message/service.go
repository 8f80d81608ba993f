package message

import "github.com/cdma1x/cdma1x/internal/layout"

// RECORD_TYPE in the messages of service negotiation. A handset's configuration
// is sent as the second, and accepted as any.
const (
	cellConfiguration    = 0x07
	handsetConfiguration = 0x13
	nonNegotiable        = 0x13
)

// AllRates is FOR_RATES or REV_RATES with all four rates allowed.
const AllRates = 0xF0

// PrimaryTraffic is a value of FOR_TRAFFIC and REV_TRAFFIC.
const PrimaryTraffic = 1

// ServiceConfiguration is the Service Configuration record.
type ServiceConfiguration struct {
	ForMuxOption, RevMuxOption uint16
	ForRates, RevRates         uint8
	Connections                []Connection

	// From P_REV_IN_USE 6.
	FCHIncl, FCHFrameSize bool
	ForFCHRC, RevFCHRC    uint8
	Extra                 Raw // other channels, and later revisions
}

// Connection is a service option connection.
type Connection struct {
	ConRef                 uint8
	ServiceOption          uint16
	ForTraffic, RevTraffic uint8

	// From P_REV_IN_USE 6.
	UIEncryptMode, SRID uint8
	RLPBlob, QOSParms   []byte
}

// NewServiceConfiguration returns one service option as the primary traffic of
// a fundamental channel with that radio configuration in both directions.
func NewServiceConfiguration(option uint16, rc uint8) ServiceConfiguration {
	mux := uint16(1)
	if rc == 2 || rc == 5 {
		mux = 2
	}
	return ServiceConfiguration{
		ForMuxOption: mux, RevMuxOption: mux, ForRates: AllRates, RevRates: AllRates,
		Connections: []Connection{{ConRef: 1, ServiceOption: option, ForTraffic: PrimaryTraffic, RevTraffic: PrimaryTraffic, SRID: 1}},
		FCHIncl:     true, ForFCHRC: rc, RevFCHRC: rc,
	}
}

// Option returns the first connection's service option, or 0 if there is none.
func (m *ServiceConfiguration) Option() uint16 {
	if len(m.Connections) == 0 {
		return 0
	}
	return m.Connections[0].ServiceOption
}

// inRevision6 reports whether a record goes on. When decoding, its length tells.
func (c coder) inRevision6() bool { return c.Remaining() > 0 || !c.Decoding() && c.PRev >= 6 }

func (m *ServiceConfiguration) record(c coder) {
	recordType := uint64(cellConfiguration)
	if c.Channel.fromHandset() {
		recordType = handsetConfiguration
	}
	c.Uint("RECORD_TYPE", 8, recordType)
	c.Block(layout.Length{Name: "RECORD_LEN", Bits: 8}, &m.Extra, func() {
		c.U16("FOR_MUX_OPTION", 16, &m.ForMuxOption)
		c.U16("REV_MUX_OPTION", 16, &m.RevMuxOption)
		c.U8("FOR_RATES", 8, &m.ForRates)
		c.U8("REV_RATES", 8, &m.RevRates)
		layout.Counted(c.Coder, "NUM_CON_REC", 8, &m.Connections, func(connection *Connection) { connection.record(c) })
		if !c.inRevision6() {
			return
		}
		if c.Flag("FCH_CC_INCL", &m.FCHIncl) {
			c.Flag("FCH_FRAME_SIZE", &m.FCHFrameSize)
			c.U8("FOR_FCH_RC", 5, &m.ForFCHRC)
			c.U8("REV_FCH_RC", 5, &m.RevFCHRC)
		}
		if c.Remaining() < 8 && m.Extra.Bits == 0 {
			c.Uint("DCCH_CC_INCL", 1, 0)
			c.Uint("FOR_SCH_CC_INCL", 1, 0)
			c.Uint("REV_SCH_CC_INCL", 1, 0)
		}
	})
}

func (m *Connection) record(c coder) {
	c.Block(layout.Length{Name: "RECORD_LEN", Bits: 8, Inclusive: true}, nil, func() {
		c.U8("CON_REF", 8, &m.ConRef)
		c.U16("SERVICE_OPTION", 16, &m.ServiceOption)
		c.U8("FOR_TRAFFIC", 4, &m.ForTraffic)
		c.U8("REV_TRAFFIC", 4, &m.RevTraffic)
		if !c.inRevision6() {
			return
		}
		c.U8("UI_ENCRYPT_MODE", 3, &m.UIEncryptMode)
		c.U8("SR_ID", 3, &m.SRID)
		c.optionalOctets("RLP_INFO_INCL", "RLP_BLOB", 4, &m.RLPBlob)
		c.optionalOctets("QOS_PARMS_INCL", "QOS_PARMS", 5, &m.QOSParms)
	})
}

func (c coder) optionalOctets(flag, name string, lengthBits int, octets *[]byte) {
	if c.Uint(flag, 1, layout.Bit(len(*octets) > 0)) == 1 {
		c.Octets(name, c.Count(name+"_LEN", lengthBits, len(*octets)), octets)
	}
}

// Action says when a message takes effect. The zero value is at once.
type Action struct {
	UseTime    bool
	ActionTime uint8 // System Time in 80 ms units, modulo 64
}

func (m *Action) action(c coder) {
	c.Flag("USE_TIME", &m.UseTime)
	c.U8("ACTION_TIME", 6, &m.ActionTime)
}

// ServiceConnect is the Service Connect Message.
type ServiceConnect struct {
	Action
	ServConSeq    uint8
	Configuration ServiceConfiguration
	// NonNegotiable is the contents of that record, which exists from P_REV_IN_USE 6.
	NonNegotiable []byte
}

// Name returns "Service Connect".
func (*ServiceConnect) Name() string { return "Service Connect" }

func (m *ServiceConnect) fields(c coder) {
	m.action(c)
	c.U8("SERV_CON_SEQ", 3, &m.ServConSeq)
	c.Reserved(5)
	m.Configuration.record(c)
	if c.Remaining() < 16 && len(m.NonNegotiable) == 0 {
		return
	}
	c.Uint("RECORD_TYPE", 8, nonNegotiable)
	c.Octets("NON_NEGOTIABLE", c.Count("RECORD_LEN", 8, len(m.NonNegotiable)), &m.NonNegotiable)
	appended(c, m, func() { c.Reserved(2) })
}

// ServiceConnectCompletion is the Service Connect Completion Message.
type ServiceConnectCompletion struct{ ServConSeq uint8 }

// Name returns "Service Connect Completion".
func (*ServiceConnectCompletion) Name() string { return "Service Connect Completion" }

func (m *ServiceConnectCompletion) fields(c coder) {
	c.Reserved(1)
	c.U8("SERV_CON_SEQ", 3, &m.ServConSeq)
}

// Purpose is what a Service Request or Service Response does.
type Purpose uint8

// Values of REQ_PURPOSE and RESP_PURPOSE. A cell accepts by sending a Service Connect.
const (
	PurposeAccept Purpose = iota
	PurposeReject
	PurposePropose
)

// String returns "accept", "reject", "propose" or "reserved".
func (p Purpose) String() string {
	return [...]string{"accept", "reject", "propose", "reserved"}[min(p, 3)]
}

// ServiceRequest is the Service Request Message, in either direction.
type ServiceRequest struct {
	ServReqSeq    uint8
	Purpose       Purpose
	Configuration ServiceConfiguration // with PurposePropose
}

// Name returns "Service Request".
func (*ServiceRequest) Name() string { return "Service Request" }

func (m *ServiceRequest) fields(c coder) {
	c.U8("SERV_REQ_SEQ", 3, &m.ServReqSeq)
	if c.U8("PURPOSE", 4, (*uint8)(&m.Purpose)); m.Purpose == PurposePropose {
		m.Configuration.record(c)
	}
}

// ServiceResponse is the Service Response Message, in either direction. It has its request's number.
type ServiceResponse ServiceRequest

// Name returns "Service Response".
func (*ServiceResponse) Name() string { return "Service Response" }

func (m *ServiceResponse) fields(c coder) { (*ServiceRequest)(m).fields(c) }
