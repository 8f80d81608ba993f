package message

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// TMSIAssignment is the TMSI Assignment Message.
type TMSIAssignment struct {
	TMSI        ident.TMSI // with its zone
	TMSIExpTime uint32     // System Time, in units of 4096 x 80 ms
}

// Name returns "TMSI Assignment".
func (*TMSIAssignment) Name() string { return "TMSI Assignment" }

func (m *TMSIAssignment) fields(c coder) {
	zone, code := m.TMSI.Zone(), m.TMSI.Code()
	c.Reserved(5)
	c.tmsiZone(&zone)
	c.U32("TMSI_CODE", 32, &code)
	layout.Set(c.Coder, &m.TMSI, ident.NewTMSI(code, zone))
	c.U32("TMSI_EXP_TIME", 24, &m.TMSIExpTime)
}

func (c coder) tmsiZone(zone *[]byte) {
	octets := c.Count("TMSI_ZONE_LEN", 4, len(*zone))
	if octets > 8 || octets == 0 && !c.Decoding() {
		c.Fail("TMSI_ZONE has %d octets, not 1 to 8", octets)
	}
	c.Octets("TMSI_ZONE", octets, zone)
}

// TMSIAssignmentCompletion is the TMSI Assignment Completion Message.
type TMSIAssignmentCompletion struct{}

// Name returns "TMSI Assignment Completion".
func (*TMSIAssignmentCompletion) Name() string { return "TMSI Assignment Completion" }

func (*TMSIAssignmentCompletion) fields(coder) {}
