package gateway

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

// Destination is where a route leads.
type Destination string

// The destinations.
const (
	ToSubscriber   Destination = "subscriber"
	ToSIP          Destination = "sip"
	ToOperator     Destination = "operator"
	ToEcho         Destination = "echo"
	ToTone         Destination = "tone"
	ToAnnouncement Destination = "announcement"
)

var destinations = []Destination{ToSubscriber, ToSIP, ToOperator, ToEcho, ToTone, ToAnnouncement}

// Route is a line of the dial plan.
type Route struct {
	// Pattern is keys, with X for any digit. A dot at its end stands for one or more keys.
	Pattern string
	To      Destination
	// Strip keys are taken off the front of the number, and Prepend is put there.
	Strip   int
	Prepend string
	// Sound is the announcement, at 8000 Hz.
	Sound []int16
}

const maxKeys = 32

// Check says what is wrong with the route, if anything is.
func (r Route) Check() error {
	fixed := strings.TrimSuffix(r.Pattern, ".")
	switch {
	case r.Pattern == "" || len(r.Pattern) > maxKeys || strings.Trim(fixed, tone.Keys+"Xx") != "":
		return fmt.Errorf("%.40q is not a pattern: use up to %d of the keys 0 to 9, * and #, with X for any digit and a final dot for any more", r.Pattern, maxKeys)
	case !slices.Contains(destinations, r.To):
		return fmt.Errorf("%s goes to %.40q, which is not one of %v", r.Pattern, r.To, destinations)
	case r.Strip < 0 || r.Strip > len(fixed):
		return fmt.Errorf("%s cannot be stripped of %d keys (valid: 0 to %d)", r.Pattern, r.Strip, len(fixed))
	case len(r.Prepend) > maxKeys || strings.Trim(strings.TrimPrefix(r.Prepend, "+"), tone.Keys) != "":
		return fmt.Errorf("%.40q cannot be put before a number: use up to %d of the keys 0 to 9, * and #, after a + if you like", r.Prepend, maxKeys)
	}
	return nil
}

func (r Route) matches(number string) bool {
	fixed, open := strings.CutSuffix(r.Pattern, ".")
	if len(number) < len(fixed) || open != (len(number) > len(fixed)) {
		return false
	}
	for i, want := range []byte(fixed) {
		if anyDigit := want == 'X' || want == 'x'; number[i] != want && (!anyDigit || number[i] < '0' || number[i] > '9') {
			return false
		}
	}
	return true
}

// IsLocalSound reports whether the route ends here, in something that needs the vocoder.
func (r Route) IsLocalSound() bool {
	return r.To == ToOperator || r.To == ToTone || r.To == ToAnnouncement
}

// Lookup returns a number's route, and the number as that rewrites it. A call
// that came by SIP never takes a route to SIP, where it could run up a bill or loop.
func (g *Gateway) Lookup(number string, fromSIP bool) (Route, string) {
	keys := strings.TrimPrefix(number, "+")
	for _, r := range g.config.Routes {
		switch {
		case !r.matches(keys), fromSIP && r.To == ToSIP:
		case r.Strip == 0 && r.Prepend == "":
			return r, number
		default:
			return r, r.Prepend + keys[r.Strip:]
		}
	}
	return Route{To: ToSubscriber}, number
}
