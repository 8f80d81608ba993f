package msc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/internal/call"
	"github.com/cdma1x/cdma1x/msc/internal/exchange"
)

// CallConfig says what dialled numbers mean. Its zero value is the default.
type CallConfig struct {
	// EmergencyNumbers pass every check. With none, they are 911 and 112.
	EmergencyNumbers []string
	// EmergencyRoute is the number to which emergency calls are put through. With
	// none, they are released at once and the operator is warned.
	EmergencyRoute string
	// EchoNumber, 7000 by default, returns what is said after EchoDelay, 1 s by default and 10 s at most.
	EchoNumber string
	EchoDelay  time.Duration
	// RingTime is how long a handset may ring: a minute by default, and at most the 65 s of its own timer.
	RingTime time.Duration
}

func (c CallConfig) withDefaults() CallConfig {
	if c.EmergencyNumbers = slices.Clone(c.EmergencyNumbers); len(c.EmergencyNumbers) == 0 {
		c.EmergencyNumbers = []string{"911", "112"}
	}
	c.EchoNumber = cmp.Or(c.EchoNumber, "7000")
	c.EchoDelay = cmp.Or(c.EchoDelay, time.Second)
	c.RingTime = cmp.Or(c.RingTime, time.Minute)
	return c
}

// Check says what is wrong with the settings, if anything is.
func (c CallConfig) Check() error {
	const maxDigits, maxEchoDelay, maxRingTime = 15, 10 * time.Second, 65 * time.Second
	c = c.withDefaults()
	for _, number := range append([]string{c.EchoNumber, cmp.Or(c.EmergencyRoute, c.EchoNumber)}, c.EmergencyNumbers...) {
		if number == "" || len(number) > maxDigits || strings.Trim(number, "0123456789*#") != "" {
			return fmt.Errorf("%q cannot be dialled: use 1 to %d of the keys 0 to 9, * and #", number, maxDigits)
		}
	}
	switch {
	case slices.Contains(c.EmergencyNumbers, c.EchoNumber):
		return fmt.Errorf("the echo number %s is an emergency number: choose another", c.EchoNumber)
	case c.EchoDelay < 0 || c.EchoDelay > maxEchoDelay:
		return fmt.Errorf("the echo's delay is %v: make it positive, and %v at most", c.EchoDelay, maxEchoDelay)
	case c.RingTime < 0 || c.RingTime > maxRingTime:
		return fmt.Errorf("the ring time is %v: make it positive, and at most the %v after which a handset stops", c.RingTime, maxRingTime)
	}
	return nil
}

// CallRequest is a call from the network to a handset.
type CallRequest struct {
	To       ident.Identity // as for Page
	CallerID string         // the echo number by default
	// Option and RC are chosen to fit each other and the handset, where they are zero.
	Option a1.ServiceOption
	RC     uint8
	// Loopback measures frame errors, with no ringing. Options 2, 9 and 55 imply it.
	// Any other call is connected to the operator, tone or announcement whose number
	// is the CallerID, or else to the echo.
	Loopback bool
	// Duration ends the call that long after its answer. With zero, nothing does.
	Duration time.Duration
}

type (
	// Call is a store.CallRecord, with the call's State, the a1.CallStats of its
	// CallerChannel and CalleeChannel, and in a loopback call its Loopback.
	Call = call.Status
	// CallState is how far a call has come.
	CallState = call.State
	// Loopback is what a loopback call has measured: Forward and Reverse frame
	// counts, and once it has Locked, the handset's DelayFrames and ShiftBits.
	Loopback = call.Measurement
)

// The states of a call.
const (
	CallSettingUp = call.SettingUp
	CallRinging   = call.Ringing
	CallConnected = call.Connected
	CallEnded     = call.Over
)

// Why a request about a call failed.
var (
	ErrBadCall      = exchange.ErrBadRequest
	ErrNotConnected = errors.New("the call was not connected")
	ErrNoSuchCall   = errors.New("no such call is in progress, or among the last 100 to end")
)

// PlaceCall calls a handset, and gives way until that answers or the call fails.
// With ErrNotConnected, the Call that it returns has the cause.
func (n *Network) PlaceCall(t *task.Task, request CallRequest) (Call, error) {
	if n.exchange == nil {
		return Call{}, ErrNoCell
	}
	c, err := n.exchange.Place(exchange.Request(request))
	if err != nil {
		return Call{}, err
	}
	c.AwaitAnswer(t)
	status := c.Status()
	if status.Answered.IsZero() {
		return status, fmt.Errorf("%w: %s", ErrNotConnected, status.Reason)
	}
	return status, nil
}

// AwaitCall gives way until a call has ended, or for at most timeout, which may
// be task.Forever. It returns the call as it then is.
func (n *Network) AwaitCall(t *task.Task, id int64, timeout time.Duration) (Call, error) {
	c, err := n.call(id)
	if err != nil {
		return Call{}, err
	}
	c.AwaitEnd(t, timeout)
	return c.Status(), nil
}

// HangUp ends a call, unless it has just ended, and returns its outcome.
func (n *Network) HangUp(id int64) (Call, error) {
	c, err := n.call(id)
	if err != nil {
		return Call{}, err
	}
	c.Clear("the operator hung up")
	return c.Status(), nil
}

func (n *Network) call(id int64) (*call.Call, error) {
	if n.exchange == nil {
		return nil, ErrNoCell
	}
	if c := n.exchange.Calls().Find(id); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("call %d: %w", id, ErrNoSuchCall)
}

// Calls returns the calls in progress, the oldest first.
func (n *Network) Calls() (calls []Call) {
	if n.exchange != nil {
		for _, c := range n.exchange.Calls().Live() {
			calls = append(calls, c.Status())
		}
	}
	return calls
}

// CallRecords returns up to limit records of calls that have ended, the latest first.
func (n *Network) CallRecords(t *task.Task, limit int) ([]store.CallRecord, error) {
	if n.exchange == nil {
		return nil, nil
	}
	return n.exchange.CallRecords(t, limit)
}
