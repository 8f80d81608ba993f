package call

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
)

// Kinds of event. Each call has Started, and then either Ended or Refused.
const (
	Started  event.Kind = "call_started"
	Answered event.Kind = "call_answered"
	Ended    event.Kind = "call_ended"
	Refused  event.Kind = "call_refused" // it was not put through
	DTMF     event.Kind = "dtmf"
)

// maxRetired is how many calls can still be asked about after they have ended.
const maxRetired = 100

// Control holds the calls of one switch.
type Control struct {
	loop    *task.Loop
	emit    func(event.Event)
	save    func(store.CallRecord)
	tapper  func(*Call) Tap
	lastID  int64
	live    map[int64]*Call
	retired []*Call // the oldest first
}

// NewControl returns a control whose first call follows lastID. Neither function may wait.
func NewControl(loop *task.Loop, lastID int64, emit func(event.Event), save func(store.CallRecord)) *Control {
	return &Control{loop: loop, emit: emit, save: save, lastID: lastID, live: map[int64]*Call{}}
}

// Begin starts a call that has the parties and the option of record, and no legs yet.
func (x *Control) Begin(record store.CallRecord) *Call {
	x.lastID++
	record.ID, record.Started = x.lastID, x.loop.Now()
	c := &Call{control: x, status: Status{CallRecord: record, State: SettingUp}}
	c.caller = End{Call: c, Party: &c.status.Caller, stats: &c.status.CallerChannel, other: &c.callee}
	c.callee = End{Call: c, Party: &c.status.Callee, stats: &c.status.CalleeChannel, other: &c.caller}
	x.live[c.ID()] = c
	c.announce(Started, "started", "")
	return c
}

func (x *Control) retire(c *Call) {
	delete(x.live, c.ID())
	if len(x.retired) == maxRetired {
		x.retired = slices.Delete(x.retired, 0, 1)
	}
	x.retired = append(x.retired, c)
}

// Find returns a call that is live or has lately ended, or nil.
func (x *Control) Find(id int64) *Call {
	if i := slices.IndexFunc(x.retired, func(c *Call) bool { return c.ID() == id }); i >= 0 {
		return x.retired[i]
	}
	return x.live[id]
}

// Live returns the calls that have not ended, the oldest first.
func (x *Control) Live() []*Call {
	return slices.SortedFunc(maps.Values(x.live), func(a, b *Call) int { return cmp.Compare(a.ID(), b.ID()) })
}

// announce tells of the call as a whole, under the identity of its first handset.
func (c *Call) announce(kind event.Kind, what, reason string) {
	s := c.status
	handset := s.Caller
	if handset.MIN.IsZero() {
		handset = s.Callee
	}
	text := "call "
	if s.Emergency {
		text = "emergency call "
	}
	if s.Caller.Number != "" {
		text += "from " + s.Caller.Number + " "
	}
	if s.Callee.Number != "" {
		text += "to " + s.Callee.Number + " "
	}
	values := map[string]float64{"service_option": float64(s.Option)}
	if kind == Ended {
		values["duration_s"] = s.Duration().Seconds()
		values["forward_frames"], values["forward_errors"] = float64(handset.Forward.Frames), float64(handset.Forward.Errors)
		values["reverse_frames"], values["reverse_errors"] = float64(handset.Reverse.Frames), float64(handset.Reverse.Errors)
	}
	level := event.Info
	if s.Emergency && s.State == Over && s.Answered.IsZero() && s.Cause != store.CallCancelled {
		level = event.Warning // someone wanted help, and reached nobody
	}
	c.emit(event.Event{Kind: kind, Level: level, Identity: handset.Identity, Text: text + what, Reason: reason, Values: values})
}

func (c *Call) emit(e event.Event) {
	if e.Values == nil {
		e.Values = map[string]float64{}
	}
	e.Values["call"] = float64(c.ID())
	c.control.emit(e)
}
