package message

import "github.com/cdma1x/cdma1x/internal/layout"

// PowerMeasurementReport is the Power Measurement Report Message: the forward channel's errors.
type PowerMeasurementReport struct {
	ErrorsDetected uint8 // stops at 31
	PwrMeasFrames  uint16
	LastHDMSeq     uint8   // 3 before any handoff
	PilotStrengths []uint8 // -2 x Ec/Io in dB

	// From P_REV_IN_USE 6.
	DCCHIncl, SCHIncl    bool
	DCCHFrames           uint16
	DCCHErrors, SCHID    uint8
	SCHFrames, SCHErrors uint16
}

// Name returns "Power Measurement Report".
func (*PowerMeasurementReport) Name() string { return "Power Measurement Report" }

func (m *PowerMeasurementReport) fields(c coder) {
	c.U8("ERRORS_DETECTED", 5, &m.ErrorsDetected)
	c.U16("PWR_MEAS_FRAMES", 10, &m.PwrMeasFrames)
	c.U8("LAST_HDM_SEQ", 2, &m.LastHDMSeq)
	layout.Counted(c.Coder, "NUM_PILOTS", 4, &m.PilotStrengths, func(strength *uint8) { c.U8("PILOT_STRENGTH", 6, strength) })
	if c.PRev < 6 {
		return
	}
	appended(c, m, func() {
		if c.Flag("DCCH_PWR_MEAS_INCL", &m.DCCHIncl) {
			c.U16("DCCH_PWR_MEAS_FRAMES", 10, &m.DCCHFrames)
			c.U8("DCCH_ERRORS_DETECTED", 5, &m.DCCHErrors)
		}
		if c.Flag("SCH_PWR_MEAS_INCL", &m.SCHIncl) {
			c.U8("SCH_ID", 1, &m.SCHID)
			c.U16("SCH_PWR_MEAS_FRAMES", 16, &m.SCHFrames)
			c.U16("SCH_ERRORS_DETECTED", 10, &m.SCHErrors)
		}
	})
}

// PilotStrengthMeasurement is the Pilot Strength Measurement Message.
type PilotStrengthMeasurement struct {
	RefPN         uint16
	PilotStrength uint8 // -2 x Ec/Io in dB
	Keep          bool
	Others        []MeasuredPilot
}

// MeasuredPilot is a pilot other than the handset's time reference.
type MeasuredPilot struct {
	PNPhase  uint16 // in chips
	Strength uint8
	Keep     bool
}

// Name returns "Pilot Strength Measurement".
func (*PilotStrengthMeasurement) Name() string { return "Pilot Strength Measurement" }

func (m *PilotStrengthMeasurement) fields(c coder) {
	c.U16("REF_PN", 9, &m.RefPN)
	c.U8("PILOT_STRENGTH", 6, &m.PilotStrength)
	c.Flag("KEEP", &m.Keep)
	layout.While(c.Coder, 22, &m.Others, func(p *MeasuredPilot) {
		c.U16("PILOT_PN_PHASE", 15, &p.PNPhase)
		c.U8("PILOT_STRENGTH", 6, &p.Strength)
		c.Flag("KEEP", &p.Keep)
	})
}
