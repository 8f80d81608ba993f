package m3ua

import "github.com/cdma1x/cdma1x/msc/ansi41"

const (
	// ServiceSCCP is the service indicator of SCCP.
	ServiceSCCP     = 3
	nationalNetwork = 2
	labelOctets     = 12
)

// Transfer is the value of Protocol Data: a message of an MTP user, with its routing label.
type Transfer struct {
	From, To ansi41.PointCode
	Service  uint8
	Payload  []byte
}

// Parameter encodes t for the national network. Its link selector is always 0, which keeps segments in order.
func (t Transfer) Parameter() Parameter {
	value := appendPointCode(appendPointCode(make([]byte, 0, labelOctets+len(t.Payload)), t.From), t.To)
	return Parameter{ProtocolData, append(append(value, t.Service, nationalNetwork, 0, 0), t.Payload...)}
}

// Transfer returns the Protocol Data of a message.
func (m Message) Transfer() (t Transfer, ok bool) {
	b := m.Get(ProtocolData)
	if len(b) < labelOctets {
		return t, false
	}
	return Transfer{pointCode(b), pointCode(b[4:]), b[8], b[labelOctets:]}, true
}

// Affected returns the point codes that a message of network management is about.
func (m Message) Affected() (codes []ansi41.PointCode) {
	for b := m.Get(AffectedPointCode); len(b) >= 4; b = b[4:] {
		codes = append(codes, pointCode(b))
	}
	return codes
}

// Affecting returns the parameter that names these point codes.
func Affecting(codes ...ansi41.PointCode) Parameter {
	p := Parameter{Tag: AffectedPointCode}
	for _, code := range codes {
		p.Value = appendPointCode(p.Value, code)
	}
	return p
}

func appendPointCode(dst []byte, code ansi41.PointCode) []byte {
	return append(dst, 0, code.Network, code.Cluster, code.Member)
}

func pointCode(b []byte) ansi41.PointCode {
	return ansi41.PointCode{Network: b[1], Cluster: b[2], Member: b[3]}
}
