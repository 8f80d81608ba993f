package msc

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/link"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// The handsets of the registers' tests.
var (
	phoneA = phoneWith("2025550123", "AF0123450ABCDE") // pESN 8016B128
	phoneB = phoneWith("2025550124", "A0000000002329")

	phoneNames = strings.NewReplacer("MIN 2025550123 ESN 8016B128", "A", "MIN 2025550124 ESN "+phoneB.ESN.String(), "B")
)

func phoneWith(number, meid string) ident.Identity {
	who := ident.Identity{MIN: must(ident.ParseMIN(number)), MEID: must(ident.ParseMEID(meid))}
	who.ESN = who.MEID.PseudoESN()
	return who
}

func lessMEID(who ident.Identity) ident.Identity {
	who.MEID = ident.MEID{}
	return who
}

// rig is the registers with scripted switches, and the ladder of what has passed.
// Its first cell shares the home network's process; any other is remote.
type rig struct {
	*scriptedCell
	t         testing.TB
	dir       string
	policy    RegisterConfig
	loop      *task.Loop
	shared    node.Shared
	databases []*store.DB

	ladder  []string
	events  []event.Event
	records []trace.Record
}

// scriptedCell is a VLR, and a switch that answers as it is told to.
type scriptedCell struct {
	*Network
	rig  *rig
	db   *store.DB
	plan plan
	msc  *node.Node
	// inbox holds the short messages that the switch has delivered.
	inbox []sms.Bearer
}

func newRig(t testing.TB, policy RegisterConfig) *rig {
	r := rigIn(t, t.TempDir(), task.Lockstep, policy)
	r.subscribe(phoneA, "145")
	r.subscribe(phoneB, "146")
	return r
}

func rigIn(t testing.TB, dir string, mode task.Mode, policy RegisterConfig) *rig {
	if policy.Random == nil {
		policy.Random = rand.NewChaCha8([32]byte{1})
	}
	r := &rig{t: t, dir: dir, policy: policy, loop: task.NewLoop(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC), mode)}
	t.Cleanup(r.stop)
	r.shared = node.Shared{Loop: r.loop, Events: event.NewStream(func() int64 { return 0 })}
	r.shared.Transport = link.NewLocal(r.loop, func(record trace.Record) { r.records = append(r.records, record) })
	r.shared.Events.Listen(r.listen)
	r.scriptedCell = r.startCell(dir, Topology{}.plan())
	return r
}

// remoteCell adds a cell with a database of its own, which holds no subscribers.
func (r *rig) remoteCell() *scriptedCell {
	p := r.plan
	p.home, p.switchNumber = false, uint8(10+len(r.databases))
	p.msc.PointCode = ansi41.PointCode{Network: 2, Cluster: 2, Member: p.switchNumber}
	p.vlr.PointCode = p.msc.PointCode
	return r.startCell(r.t.TempDir(), p)
}

func (r *rig) startCell(dir string, p plan) *scriptedCell {
	c := &scriptedCell{rig: r, db: r.open(dir), plan: p, msc: node.New(r.shared, p.msc)}
	c.Network = &Network{registers: must(serveRegisters(r.shared, p, c.db, Config{SID: 1, Registers: r.policy}, must(c.db.Registrations())))}
	for _, operation := range []ansi41.Operation{
		ansi41.StatusRequest, ansi41.QualificationDirective, ansi41.RegistrationCancellation, ansi41.AuthenticationDirective,
	} {
		c.answer(operation)
	}
	c.deliverSMS()
	return c
}

// open opens a database, as another process would.
func (r *rig) open(dir string) *store.DB {
	r.databases = append(r.databases, must(store.Open(dir)))
	return r.databases[len(r.databases)-1]
}

func (r *rig) stop() {
	r.loop.Close()
	for _, db := range r.databases {
		check(db.Close())
	}
}

func (r *rig) listen(e event.Event) {
	r.events = append(r.events, e)
	switch {
	case e.Level == event.Detail:
	case e.Message == nil:
		r.ladder = append(r.ladder, fmt.Sprintf("%s %s: %s", e.Node, e.Kind, strings.TrimSuffix(e.Text+": "+e.Reason, ": ")))
	default:
		r.ladder = append(r.ladder, fmt.Sprintf("%s>%s %s", e.Node, e.Message.To, phoneNames.Replace(e.Text)))
	}
}

func (r *rig) pass(d time.Duration) { r.loop.Advance(r.loop.Now().Add(d)) }

// do runs a procedure to its end.
func (r *rig) do(procedure func(*task.Task)) {
	done := false
	r.loop.Go(func(t *task.Task) {
		procedure(t)
		done = true
	})
	for r.pass(0); !done; {
		r.pass(100 * time.Millisecond)
	}
}

// expect checks the whole ladder since the last check. A and B stand for the MIN and ESN of phoneA and phoneB.
func (r *rig) expect(ladder string) {
	r.t.Helper()
	want := strings.TrimSpace(strings.ReplaceAll(ladder, "\t", ""))
	if got := strings.Join(r.ladder, "\n"); got != want {
		r.t.Errorf("got:\n%s\n\nwant:\n%s", got, want)
	}
	r.ladder = nil
}

// expectOf is expect for the lines that hold any of the words.
func (r *rig) expectOf(words, ladder string) {
	r.t.Helper()
	r.ladder = slices.DeleteFunc(r.ladder, func(line string) bool {
		return !slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(line, word) })
	})
	r.expect(ladder)
}

func (r *rig) expectLocations(want int) {
	r.t.Helper()
	if got := must(r.db.Locations()); len(got) != want {
		r.t.Errorf("the HLR has %+v, want %d locations", got, want)
	}
}

func (r *rig) subscribe(who ident.Identity, mdn string) {
	check(r.db.AddSubscribers(store.Subscriber{IMSI: who.IMSI, MIN: who.MIN, MEID: who.MEID, MDN: mdn}))
}

func (r *rig) change(mdn string, edit func(*store.Subscriber)) {
	must(r.open(r.dir).ChangeSubscriber(store.Selector{MDN: mdn}, edit))
}

func entryFor(list store.EquipmentList, who ident.Identity) store.EquipmentEntry {
	return store.EquipmentEntry{List: list, First: who.MEID, Last: who.MEID}
}

func (r *rig) list(list store.EquipmentList, who ident.Identity) {
	must(r.open(r.dir).AddEquipment(entryFor(list, who)))
}

func (r *rig) unlist(list store.EquipmentList, who ident.Identity) {
	must(r.open(r.dir).RemoveEquipment(entryFor(list, who)))
}

// silence puts in a node's place one that never answers.
func (r *rig) silence(at ansi41.Address) {
	r.shared.Transport.Bind(at, func(ansi41.Address, []byte) {})
}

// failing puts in a node's place one that answers an operation with a failure.
func (r *rig) failing(at ansi41.Address, operation ansi41.Operation, failure *ansi41.Failure) {
	node.New(r.shared, at).Handle(operation, func(*task.Task, node.Request) (ansi41.Set, error) { return nil, failure })
}

func (c *scriptedCell) answer(operation ansi41.Operation, result ...tcap.Parameter) {
	c.msc.Handle(operation, func(*task.Task, node.Request) (ansi41.Set, error) { return result, nil })
}

func (c *scriptedCell) neverAnswer(operation ansi41.Operation) {
	c.msc.Handle(operation, func(t *task.Task, _ node.Request) (ansi41.Set, error) {
		new(task.Mailbox[int]).Wait(t, task.Forever)
		return nil, nil
	})
}

func (c *scriptedCell) deliverSMS() {
	c.msc.Handle(ansi41.SMSDeliveryPointToPoint, func(_ *task.Task, request node.Request) (ansi41.Set, error) {
		octets, _ := ansi41.SMSBearerData.Get(request.Set)
		c.inbox = append(c.inbox, must(sms.DecodeBearer(octets)))
		return nil, nil
	})
}

// ask invokes an operation at the VLR, unless another node is named. A failure is on the ladder.
func (c *scriptedCell) ask(operation ansi41.Operation, set ansi41.Set, at ...ansi41.Address) (result ansi41.Set) {
	c.rig.do(func(t *task.Task) {
		var err error
		if result, err = c.msc.Invoke(t, cmp.Or(append(at, c.plan.vlr)...), operation, set); err != nil && strings.Contains(err.Error(), "did not answer") {
			c.rig.ladder = append(c.rig.ladder, "MSC: "+err.Error())
		}
	})
	return result
}

func (c *scriptedCell) id() tcap.Parameter {
	return ansi41.MSCID.Of(ansi41.Switch{MarketID: 1, Number: c.plan.switchNumber})
}

func (c *scriptedCell) access(who ident.Identity, kind ansi41.Access) ansi41.Set {
	return node.WithMEID(node.Naming(who, c.id(), ansi41.SystemAccessType.Of(kind),
		ansi41.QualificationInformationCode.Of(ansi41.ValidationAndProfile), ansi41.SystemMyTypeCode.Of(node.NoVendor)), who.MEID)
}

func (c *scriptedCell) regnot(who ident.Identity) ansi41.Set {
	return append(c.access(who, ansi41.AccessRegistration),
		ansi41.SMSAddress.Of(ansi41.Number{Plan: ansi41.PlanPointCode, Encoding: ansi41.EncodingOctets, Address: c.plan.msc}))
}

func (c *scriptedCell) register(who ident.Identity) ansi41.Set {
	return c.ask(ansi41.RegistrationNotification, c.regnot(who))
}

func (c *scriptedCell) qualify(who ident.Identity) ansi41.Set {
	return c.ask(ansi41.QualificationRequest, c.access(who, ansi41.AccessOrigination))
}

func (c *scriptedCell) powerDown(who ident.Identity) {
	c.ask(ansi41.MSInactive, node.Naming(who, ansi41.DeregistrationType.Of(ansi41.DeregisterPowerDown)))
}

// attach registers a handset, leaving nothing on the ladder.
func (c *scriptedCell) attach(who ident.Identity) {
	c.rig.t.Helper()
	if !ansi41.AuthorizationPeriod.In(c.register(who)) {
		c.rig.t.Fatalf("not registered:\n%s", strings.Join(c.rig.ladder, "\n"))
	}
	c.rig.ladder = nil
}

func (c *scriptedCell) expectStatus(who ident.Identity, want string) {
	c.rig.t.Helper()
	got := "unknown"
	if status, known := c.EquipmentStatus(node.KeyOf(who)); known {
		got = status.String()
	}
	if got != want {
		c.rig.t.Errorf("the VLR holds %s, want %s", got, want)
	}
}

func valueOf[T any](p ansi41.Param[T], set ansi41.Set) T {
	value, _ := p.Get(set)
	return value
}
