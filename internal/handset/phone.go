// Package handset is a virtual handset's signalling. It knows of the cell only
// what the sync and paging channels say, and hears nothing outside its slots.
package handset

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Observed is the kind of event in which a virtual handset says what it sees.
const Observed event.Kind = "virtual_handset"

// StatusPolicy is what a handset does with a Status Request.
type StatusPolicy int

// The policies.
const (
	AnswersStatus StatusPolicy = iota
	RejectsStatus
	IgnoresStatus
	RejectsFirstStatus // and answers those that follow
)

// Config describes a handset.
type Config struct {
	Name           string
	IMSI           ident.IMSI
	ESN            ident.ESN
	MEID           ident.MEID
	MobPRev        uint8
	Slotted        bool
	SlotCycleIndex uint8
	Status         StatusPolicy
	Seed           uint64
	// SkipsRegistration leaves out the one at power-up, so that a call can be the first access.
	SkipsRegistration bool
	// OnlyESN and, from P_REV_IN_USE 11, OnlyMEID are the MSID that it sends, whatever the cell prefers.
	OnlyESN, OnlyMEID bool

	Talker      Talker           // nil sends null traffic
	VoiceOption a1.ServiceOption // that it asks for; 0 is EVRC
	AnswerAfter time.Duration    // of ringing; negative is never
	AKey        cave.AKey
	Memory      *Memory // nil is a new handset's
}

// Phone is one handset, from power-up on. It is not safe for concurrent use.
type Phone struct {
	config Config
	modem  Modem
	notify func(event.Event)
	random *rand.Rand
	id     ident.Identity

	loop     *task.Loop // nil until a sync message sets the clock
	cell     lac.Cell
	sync     *message.Sync
	overhead overhead

	attempts  *task.Mailbox[attempt]
	accessing int // attempts queued or in hand
	nextSeq   uint8
	awaited   *awaitedAck
	heardSeq  map[sequenceKey]time.Time

	probeGainDB float64 // of the last probe

	requested request
	channel   *channel
	memory    *Memory
	update    *ssdUpdate
	inbox     inbox
	outbox    outbox

	upUntil  systime.Chips // waiting for a channel
	doneSlot int64         // the last of its slots in which it was told to sleep

	registered   bool // a registration is under way or acknowledged
	rejected     bool
	registration *task.Timer
	off          bool
}

// New returns a handset that has just been switched on.
func New(config Config, modem Modem, notify func(event.Event)) *Phone {
	return &Phone{
		config: config, modem: modem, notify: notify, random: rand.New(rand.NewPCG(config.Seed, 0)),
		memory: cmp.Or(config.Memory, &Memory{}),
		id:     ident.Identity{IMSI: config.IMSI, MIN: config.IMSI.MIN(), ESN: config.ESN, MEID: config.MEID},
	}
}

// Sync takes a Sync Channel Message, by which the handset's clock stands at now.
func (p *Phone) Sync(now systime.Chips, octets []byte) {
	pdu, err := lac.DecodeSync(octets, p.cell)
	sync, ok := pdu.Message.(*message.Sync)
	if err != nil || !ok || p.loop != nil || p.off || sync.MinPRev > p.config.MobPRev {
		return
	}
	p.sync = sync
	p.cell.Learn(sync)
	p.loop = task.NewLoop(now.Time(), task.Lockstep)
	p.attempts, p.heardSeq = new(task.Mailbox[attempt]), map[sequenceKey]time.Time{}
	p.outbox.news = new(task.Mailbox[*sms.Cause])
	p.loop.Go(p.runAttempts)
	p.loop.Go(p.runOutbox)
	p.observe(event.Info, "found the cell: pilot PN %d, SID %d, NID %d, P_REV %d", sync.PilotPN, sync.SID, sync.NID, sync.PRev)
}

// Advance moves the handset's clock.
func (p *Phone) Advance(now systime.Chips) {
	if p.loop != nil {
		p.loop.Advance(now.Time())
	}
}

// Lost makes the handset start again from the sync channel, and register anew.
func (p *Phone) Lost() {
	if p.loop != nil {
		p.observe(event.Info, "lost the cell")
	}
	p.Close()
}

// Close drops every procedure in hand.
func (p *Phone) Close() {
	if p.channel != nil {
		p.leave("")
	}
	if p.loop != nil {
		p.loop.Close()
	}
	p.outbox.news = nil
	p.loop, p.overhead, p.awaited, p.registration = nil, overhead{}, nil, nil
	p.accessing, p.upUntil, p.registered = 0, 0, false
}

// Off reports whether the handset has finished powering down.
func (p *Phone) Off() bool { return p.off && p.accessing == 0 && p.channel == nil }

func (p *Phone) now() systime.Chips { return systime.FromTime(p.loop.Now()) }

// revision returns P_REV_IN_USE.
func (p *Phone) revision() uint8 { return min(p.cell.PRev, p.config.MobPRev) }

func (p *Phone) observe(level event.Level, format string, args ...any) {
	p.notify(event.Event{Kind: Observed, Level: level, Node: event.Handset, Identity: p.id,
		Text: fmt.Sprintf("%q ", p.config.Name) + fmt.Sprintf(format, args...)})
}
