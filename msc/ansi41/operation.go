package ansi41

import (
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Operation is an operation specifier of the ANSI-41 family.
type Operation uint8

// The operations.
const (
	QualificationRequest       Operation = 6
	QualificationDirective     Operation = 7
	RegistrationNotification   Operation = 13
	RegistrationCancellation   Operation = 14
	LocationRequest            Operation = 15
	RoutingRequest             Operation = 16
	MSInactive                 Operation = 22
	AuthenticationDirective    Operation = 27
	AuthenticationRequest      Operation = 28
	BaseStationChallenge       Operation = 29
	AuthenticationStatusReport Operation = 40
	SMSDeliveryPointToPoint    Operation = 53
	SMSNotification            Operation = 54
	SMSRequest                 Operation = 55
	CheckMEID                  Operation = 104
	StatusRequest              Operation = 107
)

const family = 9

// choice is a mandatory parameter: any one of these tags will do.
type choice []uint32

// contents lists the parameters of an invoke or a result, by tag.
type contents struct {
	mandatory   []choice
	conditional choice // as mandatory, but its absence is an error and not a reject
	optional    []uint32
}

type operation struct {
	name, short    string
	timer          time.Duration
	invoke, result contents
}

// msid stands in the table for the choice of MIN or IMSI.
const msid = 0

func needs(tags ...uint32) contents {
	var c contents
	for _, tag := range tags {
		if tag == msid {
			c.mandatory = append(c.mandatory, choice{MIN.tag, IMSI.tag})
		} else {
			c.mandatory = append(c.mandatory, choice{tag})
		}
	}
	return c
}

func may(tags ...uint32) contents { return contents{optional: tags} }

func (c contents) may(tags ...uint32) contents {
	c.optional = tags
	return c
}

func (c contents) andProfile() contents {
	return c.may(slices.Concat(c.optional, []uint32{78, 25, 93, 23, 24, 115, 117})...)
}

// Only the timers of CheckMEID and StatusRequest are from X.S0008. The rest are
// recalled, but for that of SMSDeliveryPointToPoint, which is chosen to outlast paging.
var operations = map[Operation]operation{
	RegistrationNotification: {"RegistrationNotification", "REGNOT", 12 * time.Second,
		needs(9, msid, 21, 17, 22).may(390, 34, 47, 49, 123, 32, 33, 104),
		needs(22).may(14, 21, 401, 118, 13, 167, 8, 242).andProfile()},
	RegistrationCancellation: {"RegistrationCancellation", "REGCANC", 6 * time.Second,
		needs(9, msid).may(85),
		may(57, 38, 118)},
	QualificationRequest: {"QualificationRequest", "QUALREQ", 6 * time.Second,
		needs(9, msid, 17, 22).may(21, 34, 123, 390),
		needs(22).may(14, 21, 13, 167).andProfile()},
	QualificationDirective: {"QualificationDirective", "QUALDIR", 6 * time.Second,
		needs(9, msid, 17, 22).may(14, 13, 167).andProfile(),
		may()},
	AuthenticationRequest: {"AuthenticationRequest", "AUTHREQ", 6 * time.Second,
		needs(9, msid, 21, 34, 49).may(40, 35, 38, 161, 4, 47, 390),
		may(50, 46, 42, 43, 37)},
	AuthenticationDirective: {"AuthenticationDirective", "AUTHDIR", 6 * time.Second,
		needs(9, msid).may(42, 43, 37, 51),
		may(38)},
	BaseStationChallenge: {"BaseStationChallenge", "BSCHALL", 3 * time.Second,
		needs(9, msid, 41).may(390),
		needs(36)},
	AuthenticationStatusReport: {"AuthenticationStatusReport", "ASREPORT", 6 * time.Second,
		needs(9, msid, 49).may(390, 124, 156, 138),
		may(50)},
	MSInactive: {"MSInactive", "MSINACT", 6 * time.Second,
		needs(9, msid).may(73, 38, 118, 390),
		may()},
	CheckMEID: {"CheckMEID", "CHECKMEID", 6 * time.Second,
		needs(390),
		needs(391)},
	StatusRequest: {"StatusRequest", "STATREQ", 10 * time.Second,
		needs(msid, 392),
		may(389)},
	LocationRequest: {"LocationRequest", "LOCREQ", 16 * time.Second,
		needs(1, 4, 21, 22).may(80, 32, 123),
		needs(9, 8, 21).may(4, 93, 32, 390, 20)},
	RoutingRequest: {"RoutingRequest", "ROUTREQ", 10 * time.Second,
		needs(1, 9, msid, 21, 22).may(93, 80, 32, 33),
		needs(21).may(4, 1, 32, 20)},
	SMSDeliveryPointToPoint: {"SMSDeliveryPointToPoint", "SMDPP", time.Minute,
		needs(105, 116).may(8, 242, 9, 112, 110, 109, 108),
		may(153, 105)},
	SMSRequest: {"SMSRequest", "SMSREQ", 6 * time.Second,
		contents{conditional: choice{8, 242, 93}}.may(9, 109, 116),
		may(104, 9, 8, 242, 152, 153)},
	SMSNotification: {"SMSNotification", "SMSNOT", 6 * time.Second,
		needs(9, msid).may(104, 152, 93, 116, 390),
		may(108)},

	// Known only so that captures of them can be read.
	23: {name: "TransferToNumberRequest", short: "TRANUMREQ"},
	64: {name: "AnalyzedInformation", short: "ANLYZD"},
	85: {name: "TAnswer", short: "TANSWER"},
	86: {name: "TDisconnect", short: "TDISCONNECT"},
}

// OperationOf returns what an invoke asks for. It reports false for any other
// component, and for an invoke of another family than ANSI-41.
func OperationOf(c tcap.Component) (Operation, bool) {
	if !c.Type.IsInvoke() || c.National || c.Family != family {
		return 0, false
	}
	return Operation(c.Specifier), true
}

// Known reports whether this package has a name for the operation.
func (o Operation) Known() bool { return operations[o].name != "" }

func (o Operation) String() string {
	if o.Known() {
		return operations[o].name
	}
	return fmt.Sprintf("operation %d", uint8(o))
}

// Timer returns how long an invoker usually waits for the answer, or zero if that is not known.
func (o Operation) Timer() time.Duration { return operations[o].timer }

// Parameters names those that this package knows in the operation's invoke, and in its result.
func (o Operation) Parameters() (invoke, result []string) {
	return operations[o].invoke.names(), operations[o].result.names()
}

func (c contents) names() (names []string) {
	for tag, d := range definitions {
		if c.uses(tag) {
			names = append(names, d.name)
		}
	}
	slices.Sort(names)
	return names
}

// Invoke returns the component that asks for the operation.
func (o Operation) Invoke(id uint8, set Set) tcap.Component {
	return tcap.Component{
		Type: tcap.InvokeLast, ID: tcap.ID{Value: id, Valid: true},
		Family: family, Specifier: uint8(o), Parameters: set,
	}
}

// CheckInvoke returns nil if set has what the operation needs, and if those of
// its parameters that the operation uses are well formed. Otherwise it returns
// the *Failure to answer with.
func (o Operation) CheckInvoke(set Set) error {
	return operations[o].invoke.check(set, tcap.IncorrectInvokeParameter)
}

// CheckResult is CheckInvoke for the operation's result.
func (o Operation) CheckResult(set Set) error {
	return operations[o].result.check(set, tcap.IncorrectResultParameter)
}

func (c contents) check(set Set, incorrect tcap.Problem) error {
	for _, tags := range c.mandatory {
		if !tags.in(set) { // that this is a reject and not an error is recalled
			return &Failure{Problem: incorrect, Detail: definitions[tags[0]].name + " is missing"}
		}
	}
	if len(c.conditional) > 0 && !c.conditional.in(set) {
		missing := tcap.Parameter{Tag: c.conditional[0]}
		return &Failure{Code: MissingParameter, Faulty: missing.Identifier(), Detail: definitionOf(missing).name + " is missing"}
	}
	for _, p := range set {
		d := definitionOf(p)
		if d == nil || d.isEmpty(p) || !c.uses(p.Tag) {
			continue
		}
		if _, _, err := d.explain(p.Contents); err != nil {
			return &Failure{Code: ParameterError, Faulty: p.Identifier(), Detail: d.name + ": " + err.Error()}
		}
	}
	return nil
}

func (c contents) uses(tag uint32) bool {
	return slices.Contains(c.optional, tag) || slices.Contains(c.conditional, tag) ||
		slices.ContainsFunc(c.mandatory, func(tags choice) bool { return slices.Contains(tags, tag) })
}

func (tags choice) in(set Set) bool {
	return slices.ContainsFunc(set, func(p tcap.Parameter) bool {
		d := definitionOf(p)
		return d != nil && slices.Contains(tags, p.Tag) && (!d.isEmpty(p) || d.mayBeNil)
	})
}
