package handset

// Sign is something that a handset shows or sounds for its user.
type Sign struct {
	Kind   SignKind
	Digits string // the caller, the sender or the keys
	Text   string
}

// SignKind tells the signs apart.
type SignKind string

// The signs.
const (
	Service   SignKind = "service"
	NoService SignKind = "no_service"
	Ringing   SignKind = "ringing"
	Keys      SignKind = "keys"
	NewText   SignKind = "sms"
)

// Witness is a Talker that also watches its handset.
type Witness interface {
	Talker
	See(Sign)
}

func (p *Phone) show(sign Sign) {
	if witness, ok := p.config.Talker.(Witness); ok {
		witness.See(sign)
	}
}
