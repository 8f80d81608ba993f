package store_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

func openEquipment(t testing.TB, dir string) *store.DB {
	t.Helper()
	db, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func equipmentEntry(t *testing.T, list store.EquipmentList, id string) store.EquipmentEntry {
	t.Helper()
	entry := store.EquipmentEntry{List: list}
	if err := entry.SetID(id); err != nil {
		t.Fatal(err)
	}
	return entry
}

func TestEquipmentPrecedence(t *testing.T) {
	db := openEquipment(t, t.TempDir())
	for _, step := range []struct {
		list store.EquipmentList
		id   string
		want map[string]string
	}{
		{store.TrackList, "A0000000000010..A000000000002F", map[string]string{"A000000000000F": "normal", "A0000000000010": "track", "A000000000002F": "track", "A0000000000030": "normal"}},
		{store.BlockList, "a0 000000 000011", map[string]string{"A0000000000011": "block", "A0000000000012": "track"}},
		{store.BlockList, "3520990017614823", map[string]string{"35209900176148": "normal", "3520990017614823": "block", "3520990017614824": "normal"}},
		{store.AllowList, "A0000000000000..A000000000001F", map[string]string{
			"A000000000000F": "normal", "A0000000000011": "block", "A0000000000012": "track", "A0000000000020": "no-entry", "3520990017614823": "block", "35209900176148": "no-entry"}},
	} {
		if _, err := db.AddEquipment(equipmentEntry(t, step.list, step.id)); err != nil {
			t.Fatal(err)
		}
		for id, want := range step.want {
			asked := equipmentEntry(t, "", id)
			if got, err := db.CheckEquipmentVersion(asked.First, asked.Version); err != nil || got.String() != want {
				t.Errorf("after %s %s: %s is %v (%v), want %s", step.list, step.id, id, got, err, want)
			}
		}
	}
}

// statusByScan states the rules again, as plainly as can be.
func statusByScan(entries []store.EquipmentEntry, meid ident.MEID, version store.SoftwareVersion) store.EquipmentStatus {
	used, on := map[store.EquipmentList]bool{}, map[store.EquipmentList]bool{}
	for _, e := range entries {
		used[e.List] = true
		if e.First.Uint64() <= meid.Uint64() && meid.Uint64() <= e.Last.Uint64() && (e.Version.IsZero() || e.Version == version) {
			on[e.List] = true
		}
	}
	switch {
	case on[store.BlockList]:
		return store.EquipmentBlock
	case used[store.AllowList] && !on[store.AllowList]:
		return store.EquipmentNoEntry
	case on[store.TrackList]:
		return store.EquipmentTrack
	}
	return store.EquipmentNormal
}

var equipmentLists = []store.EquipmentList{store.AllowList, store.BlockList, store.TrackList}

func TestOverlappingRangesAgreeWithAScan(t *testing.T) {
	const base, width = 0xA0000000000000, 100
	db, random := openEquipment(t, t.TempDir()), rand.New(rand.NewPCG(5, 5))
	versions := []store.SoftwareVersion{{}, {}, store.NewSoftwareVersion(0)}
	var model []store.EquipmentEntry
	for step := range 150 {
		if random.IntN(25) < len(model) {
			i := random.IntN(len(model))
			if _, err := db.RemoveEquipment(model[i]); err != nil {
				t.Fatal(err)
			}
			model = slices.Delete(model, i, i+1)
		} else {
			var added []store.EquipmentEntry
			for range 1 + random.IntN(3) {
				first := base + random.Uint64N(width)
				entry := store.EquipmentEntry{List: equipmentLists[random.IntN(3)], First: ident.NewMEID(first), Last: ident.NewMEID(first + random.Uint64N(3)*random.Uint64N(15))}
				if entry.List != store.AllowList {
					entry.Version = versions[random.IntN(3)]
				}
				if added = append(added, entry); !slices.Contains(model, entry) {
					model = append(model, entry)
				}
			}
			if _, err := db.AddEquipment(added...); err != nil {
				t.Fatal(err)
			}
		}
		for offset := range uint64(width + 30) {
			meid, version := ident.NewMEID(base+offset), versions[step%3]
			if got, err := db.CheckEquipmentVersion(meid, version); err != nil || got != statusByScan(model, meid, version) {
				t.Fatalf("step %d: %v is %v (%v), with %v", step, meid, got, err, model)
			}
		}
	}
}

func TestAnotherConnectionSeesTheRevision(t *testing.T) {
	dir := t.TempDir()
	writer, watcher := openEquipment(t, dir), openEquipment(t, dir)
	entry := equipmentEntry(t, store.BlockList, "A0000000000001")
	expect := func(what string, err error, revision int64, inUse bool) {
		t.Helper()
		gotRevision, revisionErr := watcher.EquipmentRevision()
		gotInUse, useErr := watcher.HasEquipment()
		if err = errors.Join(err, revisionErr, useErr); err != nil || gotRevision != revision || gotInUse != inUse {
			t.Errorf("%s: revision %d, in use %v, %v", what, gotRevision, gotInUse, err)
		}
	}
	_, err := writer.TryEquipment(entry)
	expect("a dry run", err, 0, false)
	_, err = writer.AddEquipment(entry)
	expect("added", err, 1, true)
	_, err = writer.AddEquipment(entry)
	expect("added again", err, 1, true)
	entry.List = ""
	_, err = writer.RemoveEquipment(entry)
	expect("removed", err, 2, false)
	if _, err = writer.RemoveEquipment(entry); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("removed twice: %v", err)
	}
}

func TestBadEquipmentAddsNothing(t *testing.T) {
	db, good := openEquipment(t, t.TempDir()), equipmentEntry(t, store.BlockList, "A0000000000001")
	for _, bad := range []store.EquipmentEntry{
		{List: store.BlockList},
		equipmentEntry(t, "pink", "A0000000000001"),
		equipmentEntry(t, store.BlockList, "A0000000000002..A0000000000001"),
		equipmentEntry(t, store.AllowList, "3520990017614823"),
	} {
		_, err := db.AddEquipment(good, bad)
		if inUse, _ := db.HasEquipment(); !errors.Is(err, store.ErrInvalid) || inUse {
			t.Errorf("%+v: %v, in use %v", bad, err, inUse)
		}
	}
}

// BenchmarkCheckEquipment looks up identities among a million entries, half of
// them ranges. Most are on the allow list alone, so that every list is searched.
func BenchmarkCheckEquipment(b *testing.B) {
	const base, width = 0xA0000000000000, 1 << 36
	db, random := openEquipment(b, b.TempDir()), rand.New(rand.NewPCG(1, 2))
	entries := make([]store.EquipmentEntry, 1_000_000)
	for i := range entries {
		first := base + random.Uint64N(width)
		entries[i] = store.EquipmentEntry{List: equipmentLists[i%3], First: ident.NewMEID(first), Last: ident.NewMEID(first + uint64(i%2)*random.Uint64N(1<<16))}
	}
	if _, err := db.AddEquipment(entries...); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if status, err := db.CheckEquipment(entries[3*random.IntN(len(entries)/3)].Last); err != nil || status == store.EquipmentNoEntry {
			b.Fatal(status, err)
		}
	}
}
