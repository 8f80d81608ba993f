package msc

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	airTime     = 100 * time.Millisecond // that the scripted BSC takes for most things
	pagingRoom  = 130                    // octets
	currentRAND = 0x34A2B05F
)

// phone is a handset behind the scripted BSC. On the ladder it goes by its name.
type phone struct {
	lab *lab
	a1.Handset
	name string
	meid ident.MEID

	signs bool // the cell broadcasts a RAND
	aKey  cave.AKey
	ssd   cave.SSD
	count uint8

	options    []uint16          // in its Terminal Information
	prefers    *a1.ServiceOption // in its Page Response
	unheard    error             // the outcome of anything that needs it to answer
	connectErr error
	ringErr    error
	smsCause   *sms.Cause // nil: it acknowledges no message

	dialled string
	party   a1.Party // while it has a channel
	stats   a1.CallStats
	heard   []a1.Packet
	texts   []string
}

// subscribe provisions and returns handset n, whose number is 10n and whose MEID must be asked for.
func (l *lab) subscribe(n int, changes ...func(*store.Subscriber)) *phone {
	p := l.newPhone(n)
	s := store.Subscriber{IMSI: p.IMSI, MIN: p.MIN, MDN: p.name, MEID: p.meid}
	for _, change := range changes {
		change(&s)
	}
	check(l.db.AddSubscribers(s))
	return p
}

func (l *lab) newPhone(n int) *phone {
	meid := fmt.Sprintf("A000000000000%X", n)
	p := &phone{
		lab: l, Handset: meidHandset(fmt.Sprintf("202555010%d", n), meid), name: fmt.Sprint(100 + n),
		meid: must(ident.ParseMEID(meid)), smsCause: &sms.Cause{},
	}
	l.phones[p.Key()] = p
	return p
}

// attached subscribes handset n and registers it.
func (l *lab) attached(n int) *phone {
	l.t.Helper()
	p := l.subscribe(n)
	l.attach(p.Handset)
	return p
}

func (p *phone) signed(access a1.Access, digits string) a1.Access {
	access.Handset = p.Handset
	if p.signs {
		authr := p.ssd.Sign(p.ESN, currentRAND, cave.AuthData(p.MIN, digits))
		access.Signature = a1.Signature{Asked: true, Given: true, RAND: currentRAND, AUTHR: authr, COUNT: p.count}
	}
	return access
}

func (p *phone) register() {
	p.lab.Access(p.signed(a1.Access{Kind: a1.TimerRegistration}, ""))
	p.lab.wait(20 * time.Second)
}

func (p *phone) originate(digits string, option a1.ServiceOption) {
	p.dialled = digits
	p.lab.Access(p.signed(a1.Access{Kind: a1.Origination, Digits: digits, Option: option}, digits))
}

// dial makes a voice call, and waits until the other end could be ringing.
func (p *phone) dial(digits string) {
	p.originate(digits, a1.EVRC)
	p.lab.wait(3 * time.Second)
}

func (p *phone) end(cause error) {
	party := p.party
	p.party = nil
	party.Ended(cause)
	p.lab.wait(0)
}

// send gives the switch a Data Burst, on the handset's channel if it has one.
func (p *phone) send(transport sms.Transport) {
	octets, digits := must(transport.Encode()), ""
	if transport.Destination != nil {
		digits = transport.Destination.Digits
	}
	if p.party != nil {
		p.party.Burst(octets)
	} else {
		p.lab.Access(p.signed(a1.Access{Kind: a1.DataBurst, Burst: string(octets)}, digits))
	}
}

// fakeBSC is a1.Controller, as a script.
type fakeBSC struct{ *lab }

func (b fakeBSC) phone(h a1.Handset) *phone {
	if p := b.phones[h.Key()]; p != nil {
		return p
	}
	return &phone{lab: b.lab, Handset: h, name: "MS", meid: b.meid}
}

// ask notes a request, and waits for the handset.
func (b fakeBSC) ask(t *task.Task, h a1.Handset, format string, args ...any) (*phone, error) {
	p := b.phone(h)
	b.note("MSC>"+p.name+" "+format, args...)
	t.Sleep(airTime)
	return p, p.unheard
}

func (b fakeBSC) RequestMEID(t *task.Task, h a1.Handset) (ident.MEID, error) {
	b.note("MSC>BSC RequestMEID")
	t.Sleep(time.Second)
	if b.statusErr != nil {
		return ident.MEID{}, b.statusErr
	}
	return b.phone(h).meid, nil
}

func (b fakeBSC) Accept(a1.Handset)     { b.note("MSC>BSC Accept") }
func (b fakeBSC) Reject(a1.Handset)     { b.note("MSC>BSC Reject") }
func (b fakeBSC) RefuseCall(a1.Handset) { b.note("MSC>BSC RefuseCall") }
func (b fakeBSC) Dismiss(a1.Handset)    { b.note("MSC>BSC Dismiss") }

func (b fakeBSC) Page(t *task.Task, h a1.Handset) error {
	b.lastPaged = h
	t.Sleep(time.Second)
	return b.pageErr
}

func (b fakeBSC) RequestStatus(t *task.Task, h a1.Handset, types ...message.RecordType) (records message.Records, _ error) {
	p, err := b.ask(t, h, "RequestStatus %X", types)
	for _, wanted := range types {
		records = append(records, map[message.RecordType]message.Record{
			message.RecordTerminal: message.TerminalRecord(message.TerminalInfo{ServiceOptions: p.options}),
			message.RecordESN:      message.ESNRecord(p.ESN),
			message.RecordMEID:     message.MEIDRecord(p.meid),
		}[wanted])
	}
	if err != nil {
		return nil, err
	}
	return records, nil
}

func (b fakeBSC) SendBurst(t *task.Task, h a1.Handset, octets []byte) error {
	transport := must(sms.DecodeTransport(octets))
	if transport.Type == sms.Acknowledge {
		_, err := b.ask(t, h, "SMS acknowledge %+v", *transport.Cause)
		return err
	}
	if b.phone(h).party == nil && len(octets) > pagingRoom {
		return a1.ErrTooLong
	}
	text, _ := must(sms.DecodeBearer(transport.BearerData)).Text()
	p, err := b.ask(t, h, "SMS from %s %.60q", transport.Origin.Digits, text)
	if err != nil {
		return err
	}
	if p.texts = append(p.texts, text); transport.ReplySeq != nil && p.smsCause != nil {
		cause := *p.smsCause
		cause.ReplySeq = *transport.ReplySeq
		b.loop.After(airTime, func() { p.send(sms.Transport{Type: sms.Acknowledge, Destination: transport.Origin, Cause: &cause}) })
	}
	return nil
}

func (b fakeBSC) Challenge(t *task.Task, h a1.Handset, randu uint32) (uint32, error) {
	p, err := b.ask(t, h, "Challenge")
	return p.ssd.SignUnique(p.ESN, p.MIN, randu), err
}

func (b fakeBSC) UpdateSSD(t *task.Task, h a1.Handset, randssd uint64, sign func(uint32) (uint32, error)) error {
	const randbs = 0x5375DF99
	p, err := b.ask(t, h, "UpdateSSD")
	if err != nil {
		return err
	}
	ssd := p.aKey.NewSSD(p.ESN, randssd)
	authbs, err := sign(randbs)
	if err == nil && authbs != ssd.Sign(p.ESN, randbs, cave.AuthData(p.MIN, "")) {
		err = a1.ErrRefused
	}
	if err == nil {
		p.ssd = ssd
	}
	return err
}

func (b fakeBSC) UpdateCount(t *task.Task, h a1.Handset) error {
	p, err := b.ask(t, h, "UpdateCount")
	p.count++
	return err
}

func (b fakeBSC) Summon(t *task.Task, h a1.Handset, option a1.ServiceOption) (a1.Access, error) {
	p, err := b.ask(t, h, "Summon %d", option)
	return p.signed(a1.Access{Kind: a1.PageResponse, Option: *cmp.Or(p.prefers, &option)}, ""), err
}

func (b fakeBSC) Connect(t *task.Task, h a1.Handset, setup a1.Setup, party a1.Party) (a1.Call, error) {
	flags := map[bool]string{true: " at once"}[setup.AutoAnswer] + map[bool]string{true: " for an emergency"}[setup.Emergency]
	p, _ := b.ask(t, h, "Connect %d%s", setup.Option, flags)
	if p.connectErr != nil {
		return nil, p.connectErr
	}
	p.party, p.stats = party, a1.CallStats{Option: setup.Option, RC: cmp.Or(setup.RC, 1), Walsh: 10}
	if setup.Option.RateSet2() {
		p.stats.RC = 2
	}
	return fakeCall{p, party}, nil
}

// fakeCall is a1.Call.
type fakeCall struct {
	p     *phone
	party a1.Party
}

func (c fakeCall) do(format string, args ...any) {
	if c.p.party == c.party {
		c.p.lab.note("MSC>%s %s", c.p.name, strings.TrimSpace(fmt.Sprintf(format, args...)))
	}
}

func (c fakeCall) Digits() string         { return c.p.dialled }
func (c fakeCall) SendDigits(keys string) { c.do("SendDigits %s", keys) }
func (c fakeCall) Speak(p a1.Packet)      { c.p.heard = append(c.p.heard, p) }
func (c fakeCall) Stats() a1.CallStats    { return c.p.stats }

func (c fakeCall) Play(tone a1.Tone) {
	c.do("Play %s", [...]string{"nothing", "ringback", "busy", "reorder"}[tone])
}

func (c fakeCall) Ring(t *task.Task, caller string) error {
	c.do("Ring %s", caller)
	t.Sleep(airTime)
	return c.p.ringErr
}

func (c fakeCall) Release() {
	if c.do("Release"); c.p.party == c.party {
		c.p.party = nil
	}
}
