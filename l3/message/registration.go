package message

import "fmt"

// RegType is why a handset registers.
type RegType uint8

// Values of REG_TYPE.
const (
	RegTimer RegType = iota
	RegPowerUp
	RegZone
	RegPowerDown
	RegParameterChange
	RegOrdered
	RegDistance
	RegUserZone
)

// String returns a word or two, such as "power-up".
func (t RegType) String() string {
	names := [...]string{"timer", "power-up", "zone", "power-down", "parameter change", "ordered", "distance", "user zone"}
	if int(t) < len(names) {
		return names[t]
	}
	return fmt.Sprintf("type %d", uint8(t))
}

// Registration is the Registration Message.
type Registration struct {
	RegType RegType
	Station

	ReturnCause uint8 // from P_REV_IN_USE 4

	// From P_REV_IN_USE 6.
	QPCHSupported, EnhancedRC bool
	UZIDIncl                  bool
	UZID                      uint16
}

// Name returns "Registration".
func (*Registration) Name() string { return "Registration" }

func (m *Registration) fields(c coder) {
	c.U8("REG_TYPE", 4, (*uint8)(&m.RegType))
	revision := m.class(c)
	c.Flag("MOB_TERM", &m.MobTerm)
	if revision < 4 || !appended(c, m, func() { c.U8("RETURN_CAUSE", 4, &m.ReturnCause) }) || revision < 6 {
		return
	}
	appended(c, m, func() {
		c.Flag("QPCH_SUPPORTED", &m.QPCHSupported)
		c.Flag("ENHANCED_RC", &m.EnhancedRC)
		if c.Flag("UZID_INCL", &m.UZIDIncl) {
			c.U16("UZID", 16, &m.UZID)
		}
	})
}
