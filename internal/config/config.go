// Package config is the TOML file that describes a network.
package config

import (
	"math"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// File is a whole configuration. Start from Default: zero is not always the default.
type File struct {
	Cell    Cell    `toml:"cell"`
	Access  Access  `toml:"access"`
	Radio   Radio   `toml:"radio"`
	Checks  Checks  `toml:"checks"`
	Calls   Calls   `toml:"calls"`
	Voice   Voice   `toml:"voice"`
	API     API     `toml:"api"`
	Network Network `toml:"network"`
	Virtual Virtual `toml:"virtual"`
}

// Cell is what the cell says of itself.
type Cell struct {
	BandClass          int            `toml:"band_class"`
	Channel            int            `toml:"channel"`
	SID                int            `toml:"sid"`
	NID                int            `toml:"nid"`
	PilotPN            int            `toml:"pilot_pn"`
	BaseID             int            `toml:"base_id"`
	MCC                ident.MCC      `toml:"mcc"`
	IMSI1112           ident.IMSI1112 `toml:"imsi_11_12"`
	PRev               int            `toml:"p_rev"`
	PagingRate         int            `toml:"paging_rate"`
	Identity           Identity       `toml:"identity"`
	AssignTMSI         bool           `toml:"assign_tmsi"`
	MaxSlotCycle       Seconds        `toml:"max_slot_cycle_s"`
	RegistrationPeriod Seconds        `toml:"registration_period_s"`
	UTCOffsetHours     float64        `toml:"utc_offset_hours"`
	PhaseEqualiser     bool           `toml:"phase_equaliser"`
}

// Identity is how the cell asks handsets to name themselves on the access channel.
type Identity string

// The choices. Those with the MEID need P_REV 11; older handsets send IMSI and ESN.
const (
	Fullest     Identity = "auto" // all that the cell's P_REV allows
	MINAndESN   Identity = "min+esn"
	IMSIOnly    Identity = "imsi"
	IMSIAndESN  Identity = "imsi+esn"
	IMSIAndMEID Identity = "imsi+meid"
	IMSIESNMEID Identity = "imsi+esn+meid"
)

// The forms that no cell can ask for, but that a virtual handset can be made to send.
const (
	ESNOnly  Identity = "esn"
	MEIDOnly Identity = "meid"
)

// Access sets how handsets probe, and how far the cell searches for them.
type Access struct {
	WindowChips int     `toml:"window_chips"`
	PamSz       int     `toml:"pam_sz"`
	MaxCapSz    int     `toml:"max_cap_sz"`
	ProbePNRan  int     `toml:"probe_pn_ran"`
	NomPwrDB    int     `toml:"nom_pwr_db"`
	InitPwrDB   int     `toml:"init_pwr_db"`
	PwrStepDB   int     `toml:"pwr_step_db"`
	NumStep     int     `toml:"num_step"`
	Timeout     Seconds `toml:"timeout_s"`
}

// Virtual describes the virtual air.
type Virtual struct {
	Handsets []Handset `toml:"handset"`
}

// Handset is a virtual handset and its path to the cell.
type Handset struct {
	Name         string       `toml:"name"`
	Kind         Kind         `toml:"kind"`
	IMSI         ident.IMSI   `toml:"imsi"`
	MEID         ident.MEID   `toml:"meid"`
	ESN          ident.ESN    `toml:"esn"`
	Subscription Subscription `toml:"subscription"`
	SlotCycle    *Seconds     `toml:"slot_cycle_s"` // 0 listens always
	PowerOn      Seconds      `toml:"power_on_s"`
	PowerOff     Seconds      `toml:"power_off_s"` // 0 is never
	PageAt       Seconds      `toml:"page_at_s"`   // 0 is never

	Identity          Identity `toml:"identity"`
	SkipsRegistration bool     `toml:"skips_registration"`

	AKey         string   `toml:"a_key"`
	VoiceOption  int      `toml:"service_option"`
	AnswerAfter  *Seconds `toml:"answer_after_s"` // negative is never
	CallAt       Seconds  `toml:"call_at_s"`      // 0 is never
	CallTo       string   `toml:"call_to"`
	CallDuration Seconds  `toml:"call_duration_s"` // 0 leaves hanging up to the other end
	Speech       string   `toml:"speech"`
	Record       string   `toml:"record"`
	SMSAt        Seconds  `toml:"sms_at_s"` // 0 is never
	SMSTo        string   `toml:"sms_to"`
	SMSText      string   `toml:"sms_text"`

	PathLossDB   float64  `toml:"path_loss_db"`
	DelayChips   float64  `toml:"delay_chips"` // there and back
	FreqHz       float64  `toml:"freq_hz"`
	EbN0DB       *float64 `toml:"ebn0_db"`
	ForwardSNRDB *float64 `toml:"forward_snr_db"`
	DopplerHz    float64  `toml:"doppler_hz"`
	Paths        []Path   `toml:"paths"`
}

// Path is one of several between a handset and the cell.
type Path struct {
	DelayChips float64 `toml:"delay_chips"`
	GainDB     float64 `toml:"gain_db"`
}

// Kind is a model of virtual handset.
type Kind string

// The kinds.
const (
	ESNHandset      Kind = "esn"      // P_REV 3
	MEIDHandset     Kind = "meid"     // P_REV 6
	ExtendedHandset Kind = "extended" // P_REV 11
	RejectsStatus   Kind = "rejects-status"
	IgnoresStatus   Kind = "ignores-status"

	RejectsFirstStatus Kind = "rejects-first-status" // and answers those that follow
)

// Subscription says what the HLR is told of a virtual handset.
type Subscription string

// The subscriptions.
const (
	OwnSubscription Subscription = "own"
	OtherEquipment  Subscription = "other-equipment" // its IMSI, but another MEID or ESN
	NoSubscription  Subscription = "none"
)

// Seconds is a period or an instant of the run.
type Seconds float64

// Duration converts s.
func (s Seconds) Duration() time.Duration {
	return time.Duration(math.Round(float64(s) * float64(time.Second)))
}

const (
	slotSeconds  = 0.08
	cycleSeconds = 16 * slotSeconds
)

// SlotCycleIndex returns the index whose cycle is nearest to s.
func (s Seconds) SlotCycleIndex() int { return int(math.Round(math.Log2(float64(s) / cycleSeconds))) }

// RegPrd returns REG_PRD, the step nearest to the registration period.
func (c Cell) RegPrd() int {
	if c.RegistrationPeriod == 0 {
		return 0
	}
	return int(math.Round(4 * math.Log2(float64(c.RegistrationPeriod)/slotSeconds)))
}

// AccTmo returns ACC_TMO, the step nearest to the timeout.
func (a Access) AccTmo() int { return int(math.Round(float64(a.Timeout)/slotSeconds)) - 2 }
