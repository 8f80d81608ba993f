package store_test

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

var newFixture = flag.String("new-fixture", "", "write a database of the present format to testdata/`name`/, which must be new")

// fill puts a row or more in every table.
func fill(db *store.DB) {
	at := time.Date(2026, 12, 1, 9, 30, 0, 0, time.UTC)
	keyed, plain := subscriber("001012025550123", "2025550145", 0xAF0123450ABCDE), subscriber("2025550124", "2025550146", 0)
	keyed.Name, keyed.AKey = "Bänk 1", must(store.ParseAKey("C442F56BE9E17158"))
	plain.ESN = ident.NewESN(0x12345678)
	check(db.AddSubscribers(keyed, plain))
	keyed = must(db.Subscribers())[0]

	who := ident.Identity{IMSI: keyed.IMSI, MIN: keyed.MIN, ESN: keyed.MEID.PseudoESN(), MEID: keyed.MEID}
	vlr := ansi41.Address{PointCode: ansi41.PointCode{Network: 1, Cluster: 1, Member: 3}, Subsystem: 7}
	check(db.SaveLocation(store.Location{
		Key: a1.Key{MIN: who.MIN, ESN: who.ESN}, IMSI: who.IMSI, MEID: who.MEID, SubscriberID: keyed.ID, VLR: vlr, MEIDValidated: true, Registered: at,
		SMSAddress: ansi41.Number{Plan: ansi41.PlanPointCode, Encoding: ansi41.EncodingOctets, Address: vlr},
	}))
	check(db.SaveRegistration(store.Registration{
		Handset: a1.Handset{Identity: who, MobPRev: 6, HasMEID: true}, MDN: keyed.MDN, MEIDValidated: true, Registered: at, LastSeen: at.Add(time.Minute),
	}))
	keyed = must(db.ChangeSubscriber(store.Selector{MDN: keyed.MDN}, func(s *store.Subscriber) { s.MDN = "2025550147" }))
	check(db.SaveSharedSecret(keyed, who.ESN, store.SharedSecret{SSD: cave.SSD{A: 1, B: 2}, Count: 5, CountKnown: true}))
	check(db.SetSMSPending(keyed.ID, vlr))
	check(db.AddTrackedAccess(store.TrackedAccess{Identity: who, Time: at, Access: ansi41.AccessOrigination}))
	for list, id := range map[store.EquipmentList]string{"allow": "A0000000000000..AFFFFFFFFFFFFF", "block": "A0000000002329", "track": "AF0123450ABCDE"} {
		entry := store.EquipmentEntry{List: list, Note: "noted"}
		check(entry.SetID(id))
		must(db.AddEquipment(entry))
	}
	check(db.AddShortMessages([]store.ShortMessage{{
		From: store.Recipient{Number: "1000"}, To: store.Recipient{Number: plain.MDN}, Teleservice: 4098, Bearer: []byte{0, 3, 0x10, 0, 0x10},
		Accepted: at, Expires: at.Add(time.Hour),
	}}))
	check(db.AddCallRecord(store.CallRecord{
		ID: 1, Caller: store.CallParty{Number: keyed.MDN, Identity: who, RC: 3, Reverse: store.FrameCount{Frames: 500, Errors: 2}}, Callee: store.CallParty{Number: "7000"},
		Option: a1.EVRC, Started: at, Answered: at.Add(time.Second), Ended: at.Add(11 * time.Second), Cause: store.CallNormal,
	}))
}

// contents reads all that fill stores.
func contents(db *store.DB) map[string]any {
	subscribers := must(db.Subscribers())
	first := subscribers[0]
	secret, _, err := db.SharedSecret(first.ID, first.MEID.PseudoESN())
	check(err)
	centre, _, err := db.TakeSMSPending(first.ID)
	check(err)
	var equipment []store.EquipmentEntry
	for entry, err := range db.Equipment() {
		equipment = append(equipment, must(entry, err))
	}
	return map[string]any{
		"subscribers": subscribers, "key": first.AKey.Octets(), "secret": secret, "ssd": []uint64{secret.SSD.A, secret.SSD.B}, "pending": centre,
		"locations": must(db.Locations()), "registrations": must(db.Registrations()), "requalifications": must(db.Requalifications(0, 9)),
		"equipment": equipment, "status": must(db.CheckEquipment(ident.NewMEID(0xA1000000000000))), "unlisted": must(db.CheckEquipment(ident.NewMEID(0xB1000000000000))),
		"tracked": must(db.TrackedAccesses(9)), "messages": must(db.ShortMessages(9)), "calls": must(db.CallRecords(9)),
	}
}

// Each released format keeps its database in testdata for good.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	fresh := open(t, t.TempDir())
	fill(fresh)
	if *newFixture != "" {
		check(fresh.Backup(filepath.Join("testdata", *newFixture)))
	}
	want, fixtures := contents(fresh), must(filepath.Glob("testdata/format-*"))
	if formats := must(filepath.Glob("migrations/*.sql")); len(fixtures) != len(formats) {
		t.Errorf("%d formats have %d fixtures: make one with -new-fixture format-%[1]d", len(formats), len(fixtures))
	}
	for _, fixture := range fixtures {
		dir := t.TempDir()
		check(os.CopyFS(dir, os.DirFS(fixture)))
		for name, value := range contents(open(t, dir)) {
			got, want := string(must(json.Marshal(value))), string(must(json.Marshal(want[name])))
			if got != want || strings.Trim(got, "[]{}") == "" || got == "null" {
				t.Errorf("%s has %s\n\t%s, not\n\t%s", fixture, name, got, want)
			}
		}
	}
}
