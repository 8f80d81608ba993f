package explain

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Listing returns the summary, and then a table of the fields with what their values mean.
func (m Message) Listing() string {
	nameWidth := len("field")
	for _, field := range m.Fields {
		nameWidth = max(nameWidth, len(field.Name))
	}
	var text strings.Builder
	row := func(name, bits, value, meaning string) {
		line := fmt.Sprintf("  %-*s  %4s  %-14s  %s", nameWidth, name, bits, value, meaning)
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	text.WriteString(m.Summary + "\n\n")
	row("field", "bits", "value", "meaning")
	for _, field := range m.Fields {
		value := cmp.Or(field.Hex, strconv.FormatUint(field.Value, 10))
		row(field.Name, strconv.Itoa(field.Bits), value, m.Meaning(field))
	}
	return text.String()
}

// valueNames holds what each value of a field means, from 0.
var valueNames = map[string][]string{
	"PD":                 {"P_REV_IN_USE 5 or below", "P_REV_IN_USE 6 or above", "P_REV_IN_USE above 6", "reserved"},
	"MSID_TYPE":          {"IMSI_S and ESN", "ESN", "IMSI", "IMSI and ESN", "extended", "TMSI", "reserved", "reserved"},
	"EXT_MSID_TYPE":      {"MEID", "IMSI and MEID", "IMSI, ESN and MEID"},
	"ADDR_TYPE":          {"IMSI_S", "ESN", "IMSI", "TMSI", "extended", "broadcast", "reserved", "reserved"},
	"PREF_MSID_TYPE":     {"IMSI_S and ESN", "reserved", "IMSI", "IMSI and ESN"},
	"EXT_PREF_MSID_TYPE": {"no MEID", "MEID in place of the ESN", "reserved", "MEID and ESN"},
	"IMSI_CLASS":         {"15 digits", "fewer than 15 digits"},
	"IMSI_CLASS_0_TYPE":  {"MCC and IMSI_11_12 are the cell's", "MCC is the cell's", "IMSI_11_12 is the cell's", "whole"},
	"IMSI_CLASS_1_TYPE":  {"MCC is the cell's", "whole"},
	"PAGE_CLASS":         {"class 0 IMSI", "class 1 IMSI", "TMSI"},
	"PRAT":               {"9600 bit/s", "4800 bit/s"},
	"DIGIT_MODE":         {"4-bit codes", "ASCII"},
	"PURPOSE":            {"accept", "reject", "propose"},
	"DEFAULT_CONFIG":     {"RC1", "RC2", "RC1 forward, RC2 reverse", "RC2 forward, RC1 reverse", "as FOR_RC and REV_RC say"},
	"GRANTED_MODE":       {"start on DEFAULT_CONFIG", "start as the service option asked for", "the same, and wait for Service Connect"},
	"PLCM_TYPE":          {"from the ESN", "PLCM_39", "from IMSI_M", "from IMSI_T", "from the MEID"},
	"DTMF_ON_LENGTH":     {"95 ms", "150 ms", "200 ms", "250 ms", "300 ms", "350 ms"},
	"DTMF_OFF_LENGTH":    {"60 ms", "100 ms", "150 ms", "200 ms"},
	"BURST_TYPE":         {message.BurstSMS: "SMS", message.BurstProvisioning: "provisioning"},
	"REQUEST_MODE":       {message.RequestCDMAOnly: "CDMA only", message.RequestCDMAOrAnalog: "CDMA or analog"},
}

// Meaning says what the value of one of its fields means, if that is more than the number.
func (m Message) Meaning(f Field) string {
	if f.Name == "PD" && m.channel != message.AccessChannel {
		return ""
	}
	if names := valueNames[f.Name]; f.Value < uint64(len(names)) {
		return names[f.Value]
	}
	signed := int64(f.Value<<(64-min(f.Bits, 64))) >> (64 - min(f.Bits, 64))
	switch f.Name {
	case layout.UnknownName:
		return "not decoded; hex, from the first bit"
	case "MSG_ID", "MSG_TYPE":
		return m.Name
	case "REJECTED_TYPE":
		return m.channel.Opposite().New(uint8(f.Value)).Name()
	case "REG_TYPE":
		return message.RegType(f.Value).String()
	case "RECORD_TYPE":
		if strings.HasPrefix(m.Name, "Service ") {
			if f.Value != 7 && m.channel == message.ForwardTrafficChannel {
				return "Non-Negotiable Service Configuration"
			}
			return "Service Configuration"
		}
		if m.Name == new(message.StatusRequest).Name() {
			return message.RecordType(f.Value).Describe(message.AccessChannel)
		}
		return message.RecordType(f.Value).Describe(m.channel)
	case "ESN", "ESN_ME", "TMSI_CODE", "TMSI_CODE_ADDR", "RAND", "RANDBS", "RANDU", "RANDSSD", "AUTHU", "CRC":
		return fmt.Sprintf("hex %0*X", (f.Bits+3)/4, f.Value)
	case "MCC":
		return ident.MCC(f.Value).String()
	case "IMSI_11_12":
		return ident.IMSI1112(f.Value).String()
	case "IMSI_S":
		if digits, err := ident.NewMIN(f.Value); err == nil {
			return fmt.Sprintf("%s, PGSLOT %d", digits, digits.PGSLOT())
		}
		return "codes no digits"
	case "SCM":
		return classMark(message.SCM(f.Value))
	case "SLOT_CYCLE_INDEX", "MAX_SLOT_CYCLE_INDEX":
		return (16 * systime.Slot << f.Value).Duration().String()
	case "SYS_TIME":
		return (systime.Chips(f.Value) * systime.Slot).Time().Add(systime.LeapSeconds*time.Second).Format("2006-01-02 15:04:05.00") + " GPS time"
	case "ACTIVE_PILOT_STRENGTH", "PILOT_STRENGTH":
		return fmt.Sprintf("Ec/Io %.1f dB", float64(-int(f.Value))/2)
	case "NOM_PWR", "INIT_PWR", "RLGAIN_ADJ":
		return fmt.Sprintf("%+d dB", signed)
	case "LTM_OFF":
		return fmt.Sprintf("UTC%+g h", float64(signed)/2)
	case "BASE_LAT", "BASE_LONG":
		return fmt.Sprintf("%+.4f degrees", float64(signed)/(4*3600))
	}
	return ""
}

func classMark(scm message.SCM) string {
	parts := []string{fmt.Sprintf("hex %02X", uint8(scm))}
	for _, bit := range []struct {
		mask message.SCM
		name string
	}{
		{message.SCMExtended, "band class 1, 4 or 14"},
		{message.SCMDualMode, "dual mode"},
		{message.SCMSlotted, "slotted"},
		{message.SCMHasMEID, "has an MEID (from MOB_P_REV 6)"},
		{message.SCMDiscontinuous, "discontinuous transmission"},
	} {
		if scm&bit.mask != 0 {
			parts = append(parts, bit.name)
		}
	}
	return strings.Join(parts, "; ")
}
