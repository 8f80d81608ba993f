package store_test

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func open(t testing.TB, dir string) *store.DB {
	db := must(store.Open(dir))
	t.Cleanup(func() { check(db.Close()) })
	return db
}

func subscriber(msid, mdn string, meid uint64) store.Subscriber {
	s := store.Subscriber{MDN: mdn}
	if meid != 0 {
		s.MEID = ident.NewMEID(meid)
	}
	check(s.SetMSID(msid))
	return s
}

func numbered(i int) store.Subscriber {
	return subscriber(fmt.Sprintf("00101202%07d", i), fmt.Sprint(1000000+i), 0xA0000000000000+uint64(i))
}

func Example() {
	dir, _ := os.MkdirTemp("", "state")
	defer func() { _ = os.RemoveAll(dir) }()
	db, _ := store.Open(dir)
	defer func() { _ = db.Close() }()

	s := store.Subscriber{MDN: "2025550145", MEID: ident.NewMEID(0xAF0123450ABCDE)}
	_ = s.SetMSID("001 01 202 555 0123")
	fmt.Println(db.AddSubscribers(s))
	fmt.Println(db.AddSubscribers(s))
	// Output:
	// <nil>
	// IMSI 001012025550123 is already a subscriber, with MDN 2025550145: change or remove that one
}

func TestEverythingSurvivesReopening(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd ?#% name", "state")
	s := subscriber("001012025550123", "0145", 0xAF0123450ABCDE)
	s.ESN, s.Name, s.AKey = ident.NewESN(0), "Zoë'); DROP TABLE subscriber; --", must(store.ParseAKey("0x0123 4567-89ab CDEF"))
	now := time.Date(2026, 12, 21, 1, 2, 3, 4e6, time.UTC)
	r := store.Registration{
		Handset:  a1.Handset{Identity: ident.Identity{MIN: s.MIN, ESN: s.ESN, MEID: s.MEID}, MobPRev: 6, HasMEID: true, Slotted: true, SlotCycleIndex: 2},
		HomeIMSI: s.IMSI, MDN: s.MDN, MEIDValidated: true, Registered: now, LastSeen: now,
	}
	location := store.Location{Key: r.Key(), SubscriberID: 1, Serving: ansi41.Switch{MarketID: 4000, Number: 1}, MEIDValidated: true, Registered: now}
	r.LastSeen = now.Add(time.Hour)
	db := must(store.Open(dir))
	check(errors.Join(db.AddSubscribers(s), db.SaveLocation(location), db.SaveLocation(location), db.SaveRegistration(r)))
	r.LastSeen = now.Add(2 * time.Hour)
	check(errors.Join(db.TouchRegistration(r.Key(), r.LastSeen), db.Close()))

	db = open(t, dir)
	got := must(db.SubscribersWithMIN(s.MIN))[0]
	if key := fmt.Sprintf("%X", got.AKey.Octets()); key != "0123456789ABCDEF" {
		t.Errorf("the A-key is %s", key)
	}
	s.ID, s.AKey, got.AKey = 1, store.AKey{}, store.AKey{}
	if !reflect.DeepEqual(got, s) {
		t.Errorf("got %+v, want %+v", got, s)
	}
	if got := must(db.Registrations()); len(got) != 1 || got[0] != r {
		t.Errorf("got %+v, want %+v", got, r)
	}
	if got := must(db.Locations()); len(got) != 1 || got[0] != location {
		t.Errorf("got %+v, want %+v", got, location)
	}

	must(db.RemoveSubscriber(store.Selector{MDN: "0145"}))
	if len(must(db.Registrations()))+len(must(db.Locations()))+len(must(db.Subscribers())) != 0 {
		t.Error("something of a removed subscriber is left")
	}
}

func TestStateIsPrivate(t *testing.T) {
	existing := t.TempDir()
	check(os.Chmod(existing, 0o755))
	for _, dir := range []string{existing, filepath.Join(t.TempDir(), "new")} {
		check(open(t, dir).AddSubscribers(numbered(1)))
		paths := append(must(filepath.Glob(filepath.Join(dir, "*"))), dir)
		if len(paths) != 4 {
			t.Errorf("want the file, its log, the log's index and the folder, got %v", paths)
		}
		for _, path := range paths {
			if mode := must(os.Stat(path)).Mode(); mode.Perm()&0o077 != 0 {
				t.Errorf("%s is %v", path, mode)
			}
		}
	}
}

func TestUnusableFilesAreRefusedUntouched(t *testing.T) {
	execute := func(statement string) func(string) {
		return func(path string) {
			db := must(sql.Open("sqlite", path))
			must(db.Exec(statement))
			check(db.Close())
		}
	}
	rewrite := func(change func([]byte) []byte) func(string) {
		return func(path string) { check(os.WriteFile(path, change(must(os.ReadFile(path))), 0o600)) }
	}
	for _, test := range []struct {
		says  string
		spoil func(path string)
	}{
		{"format version 99", execute("PRAGMA user_version = 99")},
		{"another program", execute("PRAGMA application_id = 7")},
		{"another program", execute("PRAGMA application_id = 0; PRAGMA user_version = 0; PRAGMA journal_mode = DELETE")},
		{"damaged", rewrite(func([]byte) []byte { return []byte("imsi,mdn\n001012025550123,1\n") })},
		{"damaged", rewrite(func(b []byte) []byte { return b[:len(b)/2] })},
		{"damaged", rewrite(func(b []byte) []byte { clear(b[4096:8192]); return b })},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, store.FileName)
		db := must(store.Open(dir))
		check(errors.Join(db.AddSubscribers(numbered(1)), db.Close()))
		test.spoil(path)
		before := must(os.ReadFile(path))

		_, err := store.Open(dir)
		if !errors.Is(err, store.ErrUnusable) || !strings.Contains(err.Error(), test.says) {
			t.Errorf("want %q, got %v", test.says, err)
		}
		if entries := must(os.ReadDir(dir)); len(entries) != 1 || !bytes.Equal(must(os.ReadFile(path)), before) {
			t.Errorf("%s: the folder was changed: %v", test.says, entries)
		}
	}
}

func TestManyOpenAndWriteAtOnce(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "state")
	var writers sync.WaitGroup
	for i := range 8 {
		writers.Go(func() {
			db, err := store.Open(dir)
			if err == nil {
				err = errors.Join(db.AddSubscribers(numbered(i)), db.Close())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if got := len(must(open(t, dir).Subscribers())); got != 8 {
		t.Errorf("%d subscribers", got)
	}
}

func TestClashesAreRefusedAndNothingIsAdded(t *testing.T) {
	db := open(t, t.TempDir())
	check(db.AddSubscribers(subscriber("001012025550123", "1", 0), subscriber("2025550123", "2", 0xA1), subscriber("2025550123", "3", 0xA2)))
	long := numbered(8)
	long.Name = strings.Repeat("é", 201)
	for says, s := range map[string]store.Subscriber{
		"IMSI 001012025550123 is already": subscriber("001012025550123", "4", 0xA3),
		"MDN 2 already belongs":           subscriber("2025550999", "2", 0),
		"an MEID or ESN of its own":       subscriber("2025550123", "4", 0xA2),
		"is not an MDN":                   subscriber("2025550999", "12x", 0),
		"needs an IMSI or a MIN":          {MDN: "4"},
		"the limit is 200":                long,
	} {
		if err := db.AddSubscribers(numbered(9), s); !errors.Is(err, store.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q, got %v", says, err)
		}
	}
	if _, err := db.ChangeSubscriber(store.Selector{MDN: "3"}, func(s *store.Subscriber) { s.MDN = "1" }); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("taking another's MDN: %v", err)
	}
	if _, err := db.RemoveSubscriber(store.Selector{MSID: "2025550123"}); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("removing by a shared MIN: %v", err)
	}
	if got := must(db.Subscribers()); len(got) != 3 || got[2].MDN != "3" {
		t.Errorf("left with %+v", got)
	}
}

func TestAKeyCannotBePrinted(t *testing.T) {
	s := numbered(1)
	s.AKey = must(store.ParseAKey("DEDEDEDEDEDEDEDE"))
	_, err := store.ParseAKey("DEDEDEDEDEDEDEDEDE")
	shown := strings.ToLower(fmt.Sprintf("%v %+v %#v %s %v", s, s, s, must(json.Marshal(s)), err))
	for _, form := range []string{"dedede", "222 222", "0xde, 0xde"} {
		if err == nil || strings.Contains(shown, form) {
			t.Errorf("the key shows in %s", shown)
		}
	}
}

func FuzzTypedText(f *testing.F) {
	for _, seed := range []string{"+1 (202) 555-0145", "001012025550123", "2025550123", "1234567", "0123456789abcdef"} {
		f.Add(seed)
	}
	db := open(f, f.TempDir())
	f.Fuzz(func(t *testing.T, text string) {
		s := numbered(1)
		if mdn, err := store.ParseMDN(text); err == nil {
			s.MDN = mdn
		}
		_ = s.SetMSID(text) // which leaves s alone if it fails
		s.AKey, _ = store.ParseAKey(text)
		if err := db.AddSubscribers(s); err != nil {
			t.Fatalf("%q was parsed, but not stored: %v", text, err)
		}
		if got := must(db.RemoveSubscriber(store.Selector{MSID: s.MSID()})); got.MDN != s.MDN || got.IMSI != s.IMSI || got.MIN != s.MIN {
			t.Fatalf("%+v came back as %+v", s, got)
		}
	})
}

func BenchmarkHundredThousand(b *testing.B) {
	all := make([]store.Subscriber, 100_000)
	for i := range all {
		all[i] = numbered(i)
	}
	b.Run("add", func(b *testing.B) {
		for b.Loop() {
			check(open(b, b.TempDir()).AddSubscribers(all...))
		}
	})
	dir := b.TempDir()
	db := open(b, dir)
	check(db.AddSubscribers(all...))
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			check(must(store.Open(dir)).Close())
		}
	})
	b.Run("find", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			must(db.SubscribersWithMIN(all[i*7919%len(all)].MIN))
		}
	})
}
