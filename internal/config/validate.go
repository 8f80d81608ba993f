package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/phy/band"
)

// Limits of the virtual air.
const (
	maxHandsets = 200
	maxPaths    = 6
	maxRunTime  = 30 * 24 * 3600 // seconds
)

// checker collects the faults of one table.
type checker struct {
	table  string
	faults *[]error
}

func (c checker) fail(key, format string, args ...any) {
	*c.faults = append(*c.faults, fmt.Errorf("%s%s: %s", c.table, key, fmt.Sprintf(format, args...)))
}

func within[T ~int | ~float64](c checker, key string, value, low, high T) bool {
	ok := value >= low && value <= high // false for NaN too
	if !ok {
		c.fail(key, "%v is not within %v to %v", value, low, high)
	}
	return ok
}

func oneOf[T comparable](c checker, key string, value T, choices ...T) {
	if !slices.Contains(choices, value) {
		c.fail(key, "%#v is not one of %v", value, choices)
	}
}

func (c checker) slotCycle(key string, cycle Seconds) {
	index := cycle.SlotCycleIndex()
	if index < 0 || index > 7 || !(math.Abs(float64(cycle)/math.Ldexp(cycleSeconds, index)-1) < 0.03) {
		c.fail(key, "%v is not a slot cycle (valid: 1.28, 2.56, 5.12, 10.24, 20.48, 40.96, 81.92, 163.84)", cycle)
	}
}

// Validate returns every fault of the configuration.
func (f File) Validate() error {
	var faults []error
	f.Cell.check(checker{"cell.", &faults})
	f.Access.check(checker{"access.", &faults})
	f.Radio.check(checker{"radio.", &faults}, f)
	f.Checks.check(checker{"checks.", &faults})
	f.Calls.check(checker{"calls.", &faults})
	f.Voice.check(checker{"voice.", &faults}, f)
	f.Network.check(checker{"network.", &faults}, f)
	if count := len(f.Virtual.Handsets); count > maxHandsets {
		return fmt.Errorf("virtual.handset: %d handsets are more than the limit of %d", count, maxHandsets)
	}
	for _, h := range f.Virtual.Handsets {
		h.check(checker{fmt.Sprintf("virtual.handset %q: ", h.Name), &faults})
	}
	return errors.Join(faults...)
}

func (cell Cell) check(c checker) {
	if within(c, "band_class", cell.BandClass, 0, 1) {
		if err := band.Class(cell.BandClass).Validate(cell.Channel); err != nil {
			c.fail("channel", "%v", err)
		}
	}
	within(c, "sid", cell.SID, 1, 32767)
	within(c, "nid", cell.NID, 0, 65535)
	within(c, "pilot_pn", cell.PilotPN, 0, 511)
	within(c, "base_id", cell.BaseID, 0, 65535)
	within(c, "p_rev", cell.PRev, 1, 11)
	oneOf(c, "paging_rate", cell.PagingRate, 9600, 4800)
	oneOf(c, "identity", cell.Identity, Fullest, MINAndESN, IMSIOnly, IMSIAndESN, IMSIAndMEID, IMSIESNMEID)
	if (cell.Identity == IMSIAndMEID || cell.Identity == IMSIESNMEID) && cell.PRev < 11 {
		c.fail("identity", "%q needs p_rev = 11", cell.Identity)
	}
	if cell.AssignTMSI && cell.Identity == MINAndESN {
		c.fail("assign_tmsi", "a TMSI cannot be used with identity = %q", MINAndESN)
	}
	c.slotCycle("max_slot_cycle_s", cell.MaxSlotCycle)
	if cell.RegistrationPeriod != 0 {
		within(c, "registration_period_s", cell.RegistrationPeriod, 12, 199000)
	}
	if within(c, "utc_offset_hours", cell.UTCOffsetHours, -16, 15.5) && math.Mod(cell.UTCOffsetHours, 0.5) != 0 {
		c.fail("utc_offset_hours", "%v is not a whole number of half hours", cell.UTCOffsetHours)
	}
}

func (a Access) check(c checker) {
	within(c, "pam_sz", a.PamSz, 0, 15)
	within(c, "max_cap_sz", a.MaxCapSz, 0, 7)
	within(c, "nom_pwr_db", a.NomPwrDB, -8, 7)
	within(c, "init_pwr_db", a.InitPwrDB, -16, 15)
	within(c, "pwr_step_db", a.PwrStepDB, 0, 7)
	within(c, "num_step", a.NumStep, 0, 15)
	within(c, "timeout_s", a.Timeout, 0.24, 1.36)
	if within(c, "window_chips", a.WindowChips, 8, 1024) && within(c, "probe_pn_ran", a.ProbePNRan, 0, 9) && 1<<a.ProbePNRan > a.WindowChips {
		c.fail("window_chips", "%d is less than the %d chips by which probe_pn_ran = %d delays probes", a.WindowChips, 1<<a.ProbePNRan, a.ProbePNRan)
	}
}

func (h Handset) check(c checker) {
	oneOf(c, "kind", h.Kind, ESNHandset, MEIDHandset, ExtendedHandset, RejectsStatus, RejectsFirstStatus, IgnoresStatus)
	oneOf(c, "identity", h.Identity, Fullest, ESNOnly, MEIDOnly)
	if h.Identity == MEIDOnly && h.Kind != ExtendedHandset {
		c.fail("identity", "%q needs kind = %q", h.Identity, ExtendedHandset)
	}
	oneOf(c, "subscription", h.Subscription, OwnSubscription, OtherEquipment, NoSubscription)
	switch {
	case h.IMSI.IsZero():
		c.fail("imsi", "is missing")
	case h.Kind == ESNHandset && !h.MEID.IsZero():
		c.fail("meid", "a handset of kind %q has none", h.Kind)
	case h.Kind == ESNHandset && h.ESN.IsZero():
		c.fail("esn", "is missing; give esn or meid")
	case h.Kind != ESNHandset && h.MEID.IsZero():
		c.fail("meid", "is missing")
	}
	if *h.SlotCycle != 0 {
		c.slotCycle("slot_cycle_s", *h.SlotCycle)
	}
	within(c, "power_on_s", h.PowerOn, 0, maxRunTime)
	if h.PowerOff != 0 {
		within(c, "power_off_s", h.PowerOff, h.PowerOn, maxRunTime)
	}
	within(c, "page_at_s", h.PageAt, 0, maxRunTime)
	h.checkActions(c)
	within(c, "path_loss_db", h.PathLossDB, -20, 100)
	within(c, "delay_chips", h.DelayChips, 0, 1024)
	within(c, "freq_hz", h.FreqHz, -3000, 3000)
	within(c, "ebn0_db", *h.EbN0DB, -30, 50)
	within(c, "forward_snr_db", *h.ForwardSNRDB, -30, 100)
	within(c, "doppler_hz", h.DopplerHz, 0, 500)
	if len(h.Paths) > maxPaths {
		c.fail("paths", "%d are more than the limit of %d", len(h.Paths), maxPaths)
	}
	for _, path := range h.Paths {
		within(c, "paths.delay_chips", path.DelayChips, 0, 64)
		within(c, "paths.gain_db", path.GainDB, -60, 20)
	}
}

func (h Handset) checkActions(c checker) {
	if _, err := store.ParseAKey(h.AKey); err != nil && h.AKey != "" {
		c.fail("a_key", "%v", err)
	}
	oneOf(c, "service_option", h.VoiceOption, 1, 3, 17, 32768)
	within(c, "answer_after_s", *h.AnswerAfter, -1, 65)
	within(c, "call_duration_s", h.CallDuration, 0, maxRunTime)
	isNumber := func(text string) bool {
		return text != "" && len(text) <= 32 && strings.Trim(text, "0123456789*#") == ""
	}
	if within(c, "call_at_s", h.CallAt, 0, maxRunTime) && h.CallAt > 0 && !isNumber(h.CallTo) {
		c.fail("call_to", "%q is not a number of up to 32 keys", h.CallTo)
	}
	if within(c, "sms_at_s", h.SMSAt, 0, maxRunTime) && h.SMSAt > 0 && !isNumber(h.SMSTo) {
		c.fail("sms_to", "%q is not a number of up to 32 keys", h.SMSTo)
	}
	if _, err := sms.Split(h.SMSText, sms.SplitOptions{}); err != nil {
		c.fail("sms_text", "%v", err)
	}
}
