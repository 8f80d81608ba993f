package config

import (
	"github.com/cdma1x/cdma1x/msc"
)

// Calls says what dialled numbers mean, and how traffic channels are run.
type Calls struct {
	EmergencyNumbers []string `toml:"emergency_numbers"`
	EmergencyRoute   string   `toml:"emergency_route"`
	EchoNumber       string   `toml:"echo_number"`
	EchoDelay        Seconds  `toml:"echo_delay_s"`
	RingTime         Seconds  `toml:"ring_time_s"`
	SMSValidity      Seconds  `toml:"sms_validity_s"`

	MaxCalls       int     `toml:"max_channels"`
	TargetFER      float64 `toml:"target_fer"`
	MEIDAssignment bool    `toml:"experimental_meid_assignment"`
}

// Switch returns the settings that the MSC takes.
func (calls Calls) Switch() msc.CallConfig {
	return msc.CallConfig{
		EmergencyNumbers: calls.EmergencyNumbers, EmergencyRoute: calls.EmergencyRoute,
		EchoNumber: calls.EchoNumber, EchoDelay: calls.EchoDelay.Duration(), RingTime: calls.RingTime.Duration(),
	}
}

func (calls Calls) check(c checker) {
	within(c, "sms_validity_s", calls.SMSValidity, 1, maxRunTime)
	within(c, "max_channels", calls.MaxCalls, 1, 61)
	within(c, "target_fer", calls.TargetFER, 0.001, 0.2)
	if len(calls.EmergencyNumbers) == 0 {
		c.fail("emergency_numbers", "needs at least one")
	}
	if within(c, "echo_delay_s", calls.EchoDelay, 0.02, 10) && within(c, "ring_time_s", calls.RingTime, 1, 65) {
		if err := calls.Switch().Check(); err != nil {
			*c.faults = append(*c.faults, err)
		}
	}
}

// Verdict is what becomes of a handset.
type Verdict string

// The verdicts.
const (
	Serve Verdict = "serve"
	Deny  Verdict = "deny"
)

// Checks says what is asked of a handset before it is served.
type Checks struct {
	Authenticate bool    `toml:"authenticate"`
	ValidateMEID bool    `toml:"validate_meid"`
	RequireMEID  bool    `toml:"require_meid"`
	Equipment    bool    `toml:"equipment"`
	Blocked      Verdict `toml:"blocked"`
	NoEntry      Verdict `toml:"no_entry"`
	WithoutEIR   Verdict `toml:"eir_unreachable"`

	DeniedPeriod        Seconds `toml:"denied_period_s"`
	RecheckPeriod       Seconds `toml:"recheck_period_s"`
	AuthorizationPeriod Seconds `toml:"authorization_period_s"`
}

// Registers returns the settings that the registers take.
func (f File) Registers() msc.RegisterConfig {
	checks := f.Checks
	return msc.RegisterConfig{
		SkipEquipmentCheck: !checks.Equipment, SkipMEIDValidation: !checks.ValidateMEID, RequireMEID: checks.RequireMEID,
		ServeBlocked: checks.Blocked == Serve, ServeNoEntry: checks.NoEntry == Serve, DenyWithoutEIR: checks.WithoutEIR == Deny,
		DeniedPeriod: checks.DeniedPeriod.Duration(), RecheckPeriod: checks.RecheckPeriod.Duration(),
		AuthorizationPeriod: checks.AuthorizationPeriod.Duration(), SMSValidity: f.Calls.SMSValidity.Duration(),
	}
}

func (checks Checks) check(c checker) {
	oneOf(c, "blocked", checks.Blocked, Serve, Deny)
	oneOf(c, "no_entry", checks.NoEntry, Serve, Deny)
	oneOf(c, "eir_unreachable", checks.WithoutEIR, Serve, Deny)
	within(c, "denied_period_s", checks.DeniedPeriod, 60, maxRunTime)
	within(c, "recheck_period_s", checks.RecheckPeriod, 1, maxRunTime)
	within(c, "authorization_period_s", checks.AuthorizationPeriod, 1, maxRunTime)
}

// API says where the dashboard and the HTTP API are served.
type API struct {
	Listen  string `toml:"listen"`
	Token   string `toml:"token"`
	TLSCert string `toml:"tls_cert"`
	TLSKey  string `toml:"tls_key"`
}
