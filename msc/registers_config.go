package msc

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"time"
)

// RegisterConfig holds the policies of the registers. Its zero value is the default.
type RegisterConfig struct {
	// SkipEquipmentCheck keeps the VLR from ever asking the EIR.
	SkipEquipmentCheck bool
	// ServeBlocked and ServeNoEntry serve handsets that the EIR gives that status.
	ServeBlocked, ServeNoEntry bool
	// DenyWithoutEIR denies a handset whose MEID cannot be checked because the EIR does not answer.
	DenyWithoutEIR bool
	// RequireMEID denies a handset that has an MEID and withholds it.
	RequireMEID bool
	// DeniedPeriod is how long the VLR refuses a denied handset without asking
	// again, unless the lists change. Zero is DefaultDeniedPeriod.
	DeniedPeriod time.Duration
	// RecheckPeriod is how often a remote EIR is asked again about each handset. Zero is DefaultRecheckPeriod.
	RecheckPeriod time.Duration

	// SkipMEIDValidation makes the HLR one that knows nothing of MEIDs, as in X.S0008 2.7.
	SkipMEIDValidation bool
	// AuthorizationPeriod is how long a switch may serve a handset without asking
	// the HLR again. Zero is DefaultAuthorizationPeriod. It is rounded down to
	// hours or days, so with less than an hour the switch asks at every call.
	AuthorizationPeriod time.Duration

	// Random is where the AC's challenges come from. Nil is crypto/rand; give
	// another only to make a simulation repeat.
	Random io.Reader

	// SMSValidity is the longest that a short message waits for its handset. Zero is DefaultSMSValidity.
	SMSValidity time.Duration
}

// The periods that a RegisterConfig leaves at zero.
const (
	DefaultDeniedPeriod        = time.Hour
	DefaultRecheckPeriod       = 3 * time.Second
	DefaultAuthorizationPeriod = 24 * time.Hour
	DefaultSMSValidity         = 72 * time.Hour
)

// longestPeriod is the most days that a period of ANSI-41 can count.
const longestPeriod = 255 * 24 * time.Hour

// Validate reports a period that cannot be used.
func (c RegisterConfig) Validate() error {
	for _, period := range []struct {
		name  string
		value time.Duration
	}{
		{"denied period", c.DeniedPeriod}, {"recheck period", c.RecheckPeriod},
		{"authorization period", c.AuthorizationPeriod}, {"validity of short messages", c.SMSValidity},
	} {
		if period.value != 0 && (period.value < time.Second || period.value > longestPeriod) {
			return fmt.Errorf("the %s is %v: make it from 1 second to 255 days, or zero for the default", period.name, period.value)
		}
	}
	return nil
}

func (c RegisterConfig) withDefaults() RegisterConfig {
	c.DeniedPeriod = cmp.Or(c.DeniedPeriod, DefaultDeniedPeriod)
	c.RecheckPeriod = cmp.Or(c.RecheckPeriod, DefaultRecheckPeriod)
	c.AuthorizationPeriod = cmp.Or(c.AuthorizationPeriod, DefaultAuthorizationPeriod)
	c.SMSValidity = cmp.Or(c.SMSValidity, DefaultSMSValidity)
	if c.Random == nil {
		c.Random = rand.Reader
	}
	return c
}
