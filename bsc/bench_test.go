package bsc_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/abis"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

const (
	alice, bob, carol = "001012025550101", "001012025550102", "001012025550103"

	probePNRan = 6
	goodAUTHBS = 0x2ABCD
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// bench is a controller between a station with no radio and a switch that only takes notes.
type bench struct {
	t        *testing.T
	now      systime.Chips
	loop     *task.Loop
	bsc      *bsc.Controller
	cell     lac.Cell
	capsules capsule.PagingReassembler
	phones   []*phone
	elements []*element
	openErr  error

	accesses   []a1.Access
	events     []event.Event
	parameters *message.AccessParameters
	page       *message.GeneralPage
}

func newBench(t *testing.T, change func(*bsc.Config)) *bench {
	b := &bench{t: t, now: systime.FromTime(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)).Floor(systime.Frame), cell: lac.DefaultCell()}
	b.loop = task.NewLoop(b.now.Time(), task.Lockstep)
	t.Cleanup(b.loop.Close)
	config := bsc.Config{
		Channel: 384, SID: 1, NID: 1, PilotPN: 44, MCC: b.cell.MCC, IMSI1112: b.cell.IMSI1112, PRev: 6, PagingRate: forward.Paging9600,
		PrefMSIDType: message.PreferIMSIAndESN, MaxCapSz: 4, AccTmo: 3, ProbePNRan: probePNRan, RegPrd: 32, Random: rand.NewChaCha8([32]byte{7}),
	}
	if change != nil {
		change(&config)
	}
	events := event.NewStream(func() int64 { return int64(b.now) })
	events.Listen(func(e event.Event) { b.events = append(b.events, e) })
	b.cell.PRev, b.bsc = config.PRev, must(bsc.New(b.loop, events, b, config))
	b.bsc.Attach(b)
	return b
}

func (b *bench) Access(access a1.Access) { b.accesses = append(b.accesses, access) }

type element struct {
	abis.Assignment
	link   abis.Link
	gainDB float64
	closed bool
}

func (e *element) SetForwardGainDB(gainDB float64) { e.gainDB = gainDB }
func (e *element) Close()                          { e.closed = true }

func (b *bench) Open(assignment abis.Assignment, link abis.Link) (abis.Element, error) {
	if err := cmp.Or(b.openErr, assignment.Validate()); err != nil {
		return nil, err
	}
	for _, e := range b.elements {
		if !e.closed && (e.Walsh == assignment.Walsh || e.Mask == assignment.Mask) {
			b.t.Errorf("%+v is opened beside %+v", assignment.Channel, e.Channel)
		}
	}
	b.elements = append(b.elements, &element{Assignment: assignment, link: link})
	return b.elements[len(b.elements)-1], nil
}

func (b *bench) frame() {
	b.loop.Advance(b.now.Time())
	var bits [192]byte
	var heard []lac.PagingPDU
	b.bsc.PagingFrame(b.now, bits[:])
	b.capsules.Add(b.now, forward.Paging9600, bits[:], func(m capsule.Message) { heard = append(heard, must(lac.DecodePaging(m.Octets, b.cell))) })
	for _, pdu := range heard {
		switch m := pdu.Message.(type) {
		case *message.AccessParameters:
			b.parameters = m
		case *message.GeneralPage:
			b.page = m
		}
		for _, p := range b.phones {
			if p.link == nil && !p.deaf {
				p.onPaging(&pdu)
			}
		}
	}
	b.elements = slices.DeleteFunc(b.elements, func(e *element) bool { return e.closed })
	for _, p := range b.phones {
		if !slices.ContainsFunc(b.elements, func(e *element) bool { return e.Channel == p.tuned }) {
			p.link = nil
		}
	}
	for _, e := range b.elements {
		b.carry(e)
	}
	b.now += systime.Frame
}

func (b *bench) carry(e *element) {
	forward, reverse := e.link.ForwardFrame(b.now), traffic.Frame{}
	for _, p := range b.phones {
		if p.link == nil || p.tuned != e.Channel {
			continue
		}
		if !p.acquired {
			p.acquired = true
			e.link.Acquired()
		}
		heard := p.link.Receive(b.now, forward)
		if heard.Primary.Rate != traffic.Erased {
			p.hears = append(p.hears, heard.Primary)
		}
		if heard.Signal != nil && !heard.Signal.Repeat {
			p.take(heard.Signal.Message)
		}
		if !p.mute {
			reverse, _ = p.link.Frame(b.now, p.says)
			reverse.ErasureIndicator = p.erasures
		}
	}
	if !e.closed {
		e.link.ReverseFrame(b.now, reverse, abis.Quality{EbN0DB: 7, SetPointDB: 6})
	}
}

func (b *bench) run(seconds float64) {
	for range int(50 * seconds) {
		b.frame()
	}
}

// do runs a procedure of the switch to its end.
func (b *bench) do(procedure func(*task.Task) error) (err error) {
	b.t.Helper()
	done := false
	b.loop.Go(func(t *task.Task) { err, done = procedure(t), true })
	for limit := b.now + 60*systime.Second; !done; b.frame() {
		if b.now > limit {
			b.t.Fatal("the procedure hangs")
		}
	}
	return err
}

func (p *phone) connect(t *task.Task, setup a1.Setup) error {
	p.call, p.err = p.bsc.Connect(t, p.handset(), setup, p)
	return p.err
}

// originate asks for one option, and has the switch connect another or the same.
func (p *phone) originate(asked a1.ServiceOption, setup a1.Setup) error {
	p.t.Helper()
	p.dial(asked, "5550142")
	return p.do(func(t *task.Task) error { return p.connect(t, setup) })
}

// inCall returns a handset whose call is up, with the ladder so far forgotten.
func (b *bench) inCall(imsi string, mobPRev uint8, option a1.ServiceOption) *phone {
	p := b.phone(imsi, mobPRev)
	check(p.originate(option, a1.Setup{Option: option}))
	b.run(0.1)
	b.events = nil
	return p
}

// expect checks how each message since the last check begins, but for those of Detail level.
func (b *bench) expect(want ...string) {
	b.t.Helper()
	var got []string
	for _, e := range b.events {
		if e.Kind == event.Signalled && e.Level != event.Detail {
			got = append(got, fmt.Sprintf("%s %s", map[string]string{"access": "ach <", "paging": "pch >", "forward-traffic": "tch >", "reverse-traffic": "tch <"}[e.Message.Protocol], e.Text))
		}
	}
	if b.events = nil; !slices.EqualFunc(got, want, strings.HasPrefix) {
		b.t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}

func (b *bench) fails(err error, want string) {
	b.t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		b.t.Errorf("got %v, want %q", err, want)
	}
}

func (b *bench) expectNoChannel() {
	b.t.Helper()
	if b.run(2.2); len(b.elements)+len(b.bsc.Channels()) > 0 {
		b.t.Errorf("still on the air: %+v", b.bsc.Channels())
	}
}

func (p *phone) expectTold(want ...string) {
	p.t.Helper()
	if !slices.Equal(p.told, want) {
		p.t.Errorf("the switch was told %q, want %q", p.told, want)
	}
}

// on makes a script for one kind of message.
func on[M message.Message](act func(M)) func(message.Message) bool {
	return func(m message.Message) bool {
		wanted, ok := m.(M)
		if ok {
			act(wanted)
		}
		return ok
	}
}

func ignore[M message.Message]() func(message.Message) bool { return on(func(M) {}) }
