package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// virtualStart is fixed so that a seed gives the same run on any day.
var virtualStart = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

const (
	untilSwitchedOn config.Seconds = 365 * 24 * 3600
	readingPeriod                  = 200 * time.Millisecond
)

// RunAll runs trials on the virtual air, one to a core, and yields their results in order.
func RunAll(ctx context.Context, trials []*Trial, seed uint64) iter.Seq[*Result] {
	return func(yield func(*Result) bool) {
		ctx, stop := context.WithCancel(ctx)
		var workers sync.WaitGroup
		defer workers.Wait()
		defer stop()
		results := make([]chan *Result, len(trials))
		for i := range results {
			results[i] = make(chan *Result, 1)
		}
		var taken atomic.Int64
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for i := taken.Add(1) - 1; i < int64(len(trials)); i = taken.Add(1) - 1 {
					results[i] <- trials[i].Run(ctx, seed)
				}
			})
		}
		for _, result := range results {
			if !yield(<-result) {
				return
			}
		}
	}
}

// Run runs the trial on the virtual air, in a cell and a state of its own.
func (t *Trial) Run(ctx context.Context, seed uint64) *Result {
	return t.measure(ctx, func(result *Result) error {
		if result.Seed = &seed; ctx.Err() != nil {
			return ctx.Err()
		}
		v := newVirtualStage(t)
		return cell.Drive(ctx, v.options(seed), func(driven *cell.Driven) error {
			v.attach(driven)
			return (&run{record: v.record, trial: t, stage: v}).conclude(ctx, result)
		})
	})
}

// virtualStage is a cell on the virtual air, with users who do as they are told.
type virtualStage struct {
	*cell.Driven
	record   *record
	trial    *Trial
	handsets []config.Handset // with their channels as they are now
	users    []*listener
}

func newVirtualStage(t *Trial) *virtualStage {
	v := &virtualStage{record: &record{cast: castOf(t)}, trial: t, handsets: slices.Clone(t.handsets())}
	for i := range v.handsets {
		v.handsets[i].PowerOn, v.handsets[i].AnswerAfter = untilSwitchedOn, new(config.Seconds(-1))
		v.users = append(v.users, &listener{voice: uint8(i), cast: v.record.cast})
	}
	return v
}

func (v *virtualStage) options(seed uint64) cell.Options {
	file := v.trial.config
	file.Virtual.Handsets = slices.Clone(v.handsets)
	return cell.Options{Config: file, Seed: seed, Start: virtualStart, Talker: func(h config.Handset) handset.Talker { return v.users[v.trial.indexOf(h.Name)] }}
}

func (v *virtualStage) attach(driven *cell.Driven) {
	v.Driven, v.record.cell = driven, driven.Addressing()
	v.Events.Listen(v.record.add)
	v.readChannels()
}

func (v *virtualStage) now() systime.Chips { return v.Now() }

func (v *virtualStage) witness() *Operator { return nil }

// advance takes the smallest step, so that signs and events keep their order.
func (v *virtualStage) advance(context.Context) error {
	err := v.Advance(time.Millisecond)
	for i, u := range v.users {
		for _, sign := range u.signs {
			v.record.happenings = append(v.record.happenings, sighting(int64(v.Now()), v.record.cast[i], sign))
		}
		u.signs = u.signs[:0]
	}
	return err
}

func (v *virtualStage) readChannels() {
	v.Loop.After(readingPeriod, v.readChannels)
	read := func(call int64, party store.CallParty, stats a1.CallStats) {
		name, _ := v.record.cast.owner(party.Identity)
		if stats.Walsh == 0 || stats.ReverseFrames == 0 {
			return
		}
		i := slices.IndexFunc(v.record.traces, func(t trace) bool { return t.call == call && t.handset == name })
		if i < 0 {
			i, v.record.traces = len(v.record.traces), append(v.record.traces, trace{handset: name, call: call})
		}
		v.record.traces[i].readings = append(v.record.traces[i].readings, api.NewReading(int64(v.Now()), party, stats))
	}
	for _, c := range v.Network.Calls() {
		read(c.ID, c.Caller, c.CallerChannel)
		read(c.ID, c.Callee, c.CalleeChannel)
	}
}

func (v *virtualStage) act(ctx context.Context, s *step) (time.Duration, error) {
	switch index := v.trial.indexOf(s.Handset); s.actor() {
	case user:
		return 0, v.operate(ctx, index, s)
	case engineer:
		s.changeChannel(&v.handsets[index])
		return 0, v.SetChannel(index, v.handsets[index])
	case equipmentLists:
		return 0, v.list(s)
	default:
		return 0, v.command(ctx, s)
	}
}

// operate tries again until the handset is ready, as a person would.
func (v *virtualStage) operate(ctx context.Context, index int, s *step) error {
	if s.Do == powerOn || s.Do == powerOff {
		v.Air.Switch(index, s.Do == powerOn)
		return v.advance(ctx)
	}
	if s.Do == dial || s.Do == answer {
		clear(v.users[index].heard[:]) // an earlier call's packets do not count in this one
	}
	to, done, hindrance := v.record.cast.number(s.To), false, ""
	try := func(p *handset.Phone) {
		switch s.Do {
		case dial:
			done, hindrance = p.Dial(to), "was busy, or had no cell,"
		case answer:
			done, hindrance = p.Answer(), "did not ring"
		case press:
			done, hindrance = p.SendDigits(s.Keys), "was in no call"
		case sendSMS:
			done, hindrance = p.SendSMS(to, s.Text) == nil, "had a full outbox"
		default:
			p.HangUp()
			done = true
		}
	}
	for end := v.Now() + chipsOf(usualLimit); !done; {
		if v.Now() > end {
			return refusal{fmt.Errorf("%s %s for %g s", s.Handset, hindrance, usualLimit)}
		}
		v.Air.Do(index, try)
		if err := errors.Join(ctx.Err(), v.advance(ctx)); err != nil {
			return err
		}
	}
	return nil
}

func (v *virtualStage) list(s *step) error {
	var entry store.EquipmentEntry
	err := entry.SetID(s.equipment(v.record.cast))
	if err == nil && s.Do == unlist {
		_, err = v.DB.RemoveEquipment(entry)
	} else if entry.List = store.EquipmentList(s.Do); err == nil {
		_, err = v.DB.AddEquipment(entry)
	}
	if errors.Is(err, store.ErrInvalid) {
		return refusal{err}
	}
	return err
}

// command has the network act. Only a request that it turns down at once is a refusal.
func (v *virtualStage) command(ctx context.Context, s *step) error {
	var known []a1.Handset
	for _, r := range v.Network.Registered() {
		known = append(known, r.Handset)
	}
	if s.Do == requestRegistration {
		for _, r := range v.Network.Rejected() {
			known = append(known, r.Handset)
		}
	}
	var target a1.Handset
	if i := slices.IndexFunc(known, func(h a1.Handset) bool { name, _ := v.record.cast.owner(h.Identity); return name == s.Handset }); i >= 0 {
		target = known[i]
	} else if s.Do != deliverSMS {
		return notRegistered(s)
	}
	var outcome error
	v.Loop.Go(func(t *task.Task) {
		outcome = v.perform(t, s, target)
		v.record.noteOutcome(v.Now(), s, outcome)
	})
	if err := v.advance(ctx); err != nil || outcome == nil || errors.Is(outcome, msc.ErrNotConnected) {
		return err
	}
	return refusal{outcome}
}

func notRegistered(s *step) error { return refusal{fmt.Errorf("%s is not registered", s.Handset)} }

func (v *virtualStage) perform(t *task.Task, s *step, target a1.Handset) (err error) {
	switch who, from := target.Identity, v.record.cast.number(s.From); s.Do {
	case page:
		err = v.Page(t, who)
	case requestStatus:
		_, err = v.Network.Status(t, who)
	case requestRegistration:
		v.RequestRegistration(target)
	case challenge:
		err = v.Network.Challenge(t, who)
	case updateSSD:
		err = v.Network.UpdateSSD(t, who)
	case deliverSMS:
		_, err = v.Network.SendSMS(t, cmp.Or(from, api.DefaultSender), v.record.cast.number(s.Handset), s.Text)
	default:
		_, err = v.Network.PlaceCall(t, msc.CallRequest{
			To: who, CallerID: from, Option: a1.ServiceOption(s.ServiceOption), RC: uint8(s.RC), Loopback: s.Do == loopback, Duration: s.Duration.Duration(),
		})
	}
	return err
}
