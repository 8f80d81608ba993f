package message

// AuthenticationChallenge is the Authentication Challenge Message: the unique challenge.
type AuthenticationChallenge struct {
	RANDU      uint32
	GenCMEAKey bool
}

// Name returns "Authentication Challenge".
func (*AuthenticationChallenge) Name() string { return "Authentication Challenge" }

func (m *AuthenticationChallenge) fields(c coder) {
	c.U32("RANDU", 24, &m.RANDU)
	appended(c, m, func() { c.Flag("GEN_CMEAKEY", &m.GenCMEAKey) })
}

// AuthenticationChallengeResponse is the Authentication Challenge Response Message.
type AuthenticationChallengeResponse struct{ AUTHU uint32 }

// Name returns "Authentication Challenge Response".
func (*AuthenticationChallengeResponse) Name() string { return "Authentication Challenge Response" }

func (m *AuthenticationChallengeResponse) fields(c coder) { c.U32("AUTHU", 18, &m.AUTHU) }

// SSDUpdate is the SSD Update Message.
type SSDUpdate struct{ RANDSSD uint64 }

// Name returns "SSD Update".
func (*SSDUpdate) Name() string { return "SSD Update" }

func (m *SSDUpdate) fields(c coder) { c.U64("RANDSSD", 56, &m.RANDSSD) }
