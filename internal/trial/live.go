package trial

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	pollPeriod = 100 * time.Millisecond
	// A request that the network has not turned down by then has been taken up.
	refusalWait = 500 * time.Millisecond
	// A cell that is silent for this long, or whose clock stands still, has stopped.
	silenceLimit = 30 * time.Second
)

// Lab is a running network, and the real handsets at it.
type Lab struct {
	Client   *api.Client
	Operator *Operator
	// Handsets gives the number, IMSI, MIN, MEID or ESN of the handset that plays each of
	// a trial's. The key "" is for a trial's first. One with no entry is as the file says.
	Handsets map[string]string
	// Patience is added to a step's limits when it waits for a person or a real handset.
	Patience time.Duration
}

// Run runs a trial, and leaves the network's subscribers and lists as it found them.
func (lab Lab) Run(ctx context.Context, t *Trial) *Result {
	return t.measure(ctx, func(result *Result) error {
		l := &liveStage{Lab: lab, trial: t, record: &record{}}
		asking, stop := context.WithCancel(ctx)
		err := l.prepare(asking)
		if err == nil {
			err = (&run{record: l.record, trial: t, stage: l}).conclude(asking, result)
		}
		stop()
		l.requests.Wait()
		if unrestored := l.restore(context.WithoutCancel(ctx)); unrestored != nil {
			return errors.Join(err, unrestored)
		}
		return err
	})
}

// liveStage is a running network, reached through its API.
type liveStage struct {
	Lab
	trial  *Trial
	record *record
	undo   []change

	clock systime.Chips
	moved time.Time // when it last did
	seq   int64     // of the latest event

	requests sync.WaitGroup
	pending  []request
}

// request is an action that the network may still be carrying out.
type request struct {
	step    *step
	outcome chan error
}

func (l *liveStage) call(ctx context.Context, method, path string, in, out any) error {
	ctx, cancel := context.WithTimeout(ctx, silenceLimit)
	defer cancel()
	if out == nil {
		out = new(any)
	}
	return l.Client.Call(ctx, method, path, in, out)
}

func (l *liveStage) get(ctx context.Context, path string, out any) error {
	return l.call(ctx, http.MethodGet, path, nil, out)
}

func (l *liveStage) prepare(ctx context.Context) error {
	var cell api.Cell
	if err := l.get(ctx, "/cell", &cell); err != nil {
		return err
	}
	if cell.Radio == nil {
		return errors.New("that network is a home, and has no cell")
	}
	l.record.cell = lac.DefaultCell()
	l.record.cell.PRev = uint8(cell.Radio.PRev)
	subscribers, err := l.findCast(ctx)
	if err != nil {
		return err
	}
	l.Operator.say(fmt.Sprintf("%s: %s", l.trial.Name, l.trial.Title))
	if err := l.confirmNeeds(ctx); err != nil {
		return err
	}
	for i, m := range l.record.cast {
		if err := l.Operator.instruct(ctx, fmt.Sprintf("See that %s (%s) is off", m.name, m.mdn)); err != nil {
			return err
		}
		if !cell.HasHome {
			continue
		}
		if err := l.provision(ctx, i, subscribers[i]); err != nil {
			return err
		}
	}
	var latest []api.Event
	if err := l.get(ctx, "/events?limit=1", &latest); err != nil {
		return err
	}
	for _, e := range latest {
		l.seq = e.Seq
	}
	return l.poll(ctx)
}

func (l *liveStage) confirmNeeds(ctx context.Context) error {
	if len(l.trial.needs) == 0 {
		return nil
	}
	l.Operator.say("It was written for these settings, which it cannot make:")
	for _, need := range l.trial.needs {
		l.Operator.say("    " + need)
	}
	suits, err := l.Operator.ask(ctx, "Do the cell and the handsets suit it?")
	if err == nil && !suits {
		return unsuited{errors.New("the operator said that the cell or the handsets do not suit it")}
	}
	return err
}

func (l *liveStage) now() systime.Chips { return l.clock }

func (l *liveStage) witness() *Operator { return l.Operator }

func (l *liveStage) advance(ctx context.Context) error {
	time.Sleep(pollPeriod)
	return l.poll(ctx)
}

// poll reads the clock first, so that no event before it can be missing.
func (l *liveStage) poll(ctx context.Context) error {
	const batch = 1000
	var health api.Health
	if err := l.get(ctx, "/health", &health); err != nil {
		return err
	}
	if now := systime.Chips(health.TimeChips); now != l.clock {
		l.clock, l.moved = now, time.Now()
	} else if time.Since(l.moved) > silenceLimit {
		return errors.New("the cell's clock stands still: see whether its radio is connected")
	}
	for more := true; more; {
		var events []api.Event
		if err := l.get(ctx, fmt.Sprintf("/events?after=%d&limit=%d", l.seq, batch), &events); err != nil {
			return err
		}
		for _, e := range events {
			if l.seq++; e.Seq != l.seq {
				return errors.New("the cell no longer holds all the events of this trial")
			}
			l.record.add(e.Event)
		}
		more = len(events) == batch
	}
	l.pending = slices.DeleteFunc(l.pending, func(r request) bool {
		select {
		case err := <-r.outcome:
			l.record.noteOutcome(l.clock, r.step, err)
			return true
		default:
			return false
		}
	})
	return nil
}

func (l *liveStage) act(ctx context.Context, s *step) (grace time.Duration, err error) {
	switch s.actor() {
	case user, engineer:
		if s.Do == dial && slices.Contains(l.trial.config.Calls.EmergencyNumbers, s.To) {
			l.Operator.say("CAUTION: a handset makes an emergency call on any network that it hears. Go on only if it is shielded from all others.")
		}
		grace, err = l.Patience, l.Operator.instruct(ctx, s.describe(l.record.cast))
	case equipmentLists:
		err = l.list(ctx, s)
	default:
		err = l.command(ctx, s)
	}
	if err != nil {
		return 0, err
	}
	return grace, l.poll(ctx)
}

// asRefusal marks the answers that say that a request itself was wrong.
func asRefusal(err error) error {
	if answer, ok := errors.AsType[*api.Refusal](err); ok && (answer.Status == http.StatusBadRequest || answer.Status == http.StatusNotFound) {
		return refusal{err}
	}
	return err
}

func (l *liveStage) command(ctx context.Context, s *step) error {
	var handsets []api.Handset
	if err := l.get(ctx, "/handsets", &handsets); err != nil {
		return err
	}
	var id string
	if i := slices.IndexFunc(handsets, func(h api.Handset) bool {
		name, _ := l.record.cast.owner(h.Identity)
		return name == s.Handset && (h.State == "registered" || s.Do == requestRegistration)
	}); i >= 0 {
		id = handsets[i].ID
	} else if s.Do != deliverSMS {
		return notRegistered(s)
	}
	path, body := l.requestFor(s, id)
	r := request{s, make(chan error, 1)}
	l.requests.Go(func() { r.outcome <- l.Client.Call(ctx, http.MethodPost, path, body, new(any)) })
	select {
	case err := <-r.outcome:
		if refused, ok := errors.AsType[refusal](asRefusal(err)); ok {
			return refused
		}
		l.record.noteOutcome(l.clock, s, err)
	case <-time.After(refusalWait):
		l.pending = append(l.pending, r)
	}
	return nil
}

func (l *liveStage) requestFor(s *step, id string) (path string, body any) {
	switch from := l.record.cast.number(s.From); s.Do {
	case deliverSMS:
		return "/sms", api.SMSRequest{To: l.record.cast.number(s.Handset), From: from, Text: s.Text}
	case call, loopback:
		return "/calls", api.CallRequest{
			To: id, CallerID: from, ServiceOption: a1.ServiceOption(s.ServiceOption), RC: uint8(s.RC), Loopback: s.Do == loopback, Duration: float64(s.Duration),
		}
	default:
		routes := map[verb]string{page: "page", requestStatus: "status", requestRegistration: "register", challenge: "challenge", updateSSD: "ssd-update"}
		return "/handsets/" + url.PathEscape(id) + "/" + routes[s.Do], nil
	}
}

// finishCalls takes the readings of the trial's calls, and ends those that it left up.
// An emergency call is left to whoever made it.
func (l *liveStage) finishCalls(ctx context.Context) {
	var done []float64
	for _, h := range l.record.happenings {
		id, inCall := h.Values["call"]
		if !inCall || h.handset == "" || slices.Contains(done, id) {
			continue
		}
		done = append(done, id)
		var c api.Call
		var quality api.Quality
		path := fmt.Sprintf("/calls/%.0f", id)
		if l.get(ctx, path, &c) != nil || l.get(ctx, path+"/quality", &quality) != nil {
			return // they cost only a plot
		}
		for i, party := range []api.Party{c.Caller, c.Callee} {
			readings := [][]api.Reading{quality.Caller, quality.Callee}[i]
			if name, _ := l.record.cast.owner(party.Identity); name != "" && len(readings) > 0 {
				l.record.traces = append(l.record.traces, trace{name, c.ID, readings})
			}
		}
		if c.State != "ended" && !c.Emergency {
			_ = l.call(ctx, http.MethodDelete, path, nil, nil) // the operator can hang up too
		}
	}
}
