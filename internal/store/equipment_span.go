package store

import (
	"cmp"
	"database/sql"
	"slices"
	"strings"
)

// span is a range of identities, as the columns hold them.
type span struct{ first, last string }

func (s *span) fields() []any { return []any{&s.first, &s.last} }

// spanSet names the entries whose ranges are joined into spans.
type spanSet struct {
	list    EquipmentList
	version int64
}

// equipmentGroup is the new entries of one spanSet, in the order of the table.
type equipmentGroup struct {
	spanSet
	rows   []equipmentRow
	ranges []span
}

type equipmentRow struct {
	span
	note string
}

func groupEquipment(entries []EquipmentEntry) []equipmentGroup {
	// Keys that lie together in memory sort much faster than the entries.
	type key struct {
		set, first, last uint64
		place            int
	}
	order := make([]key, len(entries))
	for i, e := range entries {
		order[i] = key{uint64(e.List[0])<<8 | uint64(e.Version.marked), e.First.Uint64(), e.Last.Uint64(), i}
	}
	slices.SortFunc(order, func(a, b key) int {
		return cmp.Or(cmp.Compare(a.set, b.set), cmp.Compare(a.first, b.first), cmp.Compare(a.last, b.last), a.place-b.place)
	})
	var groups []equipmentGroup
	for _, k := range order {
		entry := &entries[k.place]
		if set := (spanSet{entry.List, entry.Version.column()}); len(groups) == 0 || groups[len(groups)-1].spanSet != set {
			groups = append(groups, equipmentGroup{spanSet: set})
		}
		group, first := &groups[len(groups)-1], entry.First.String()
		row := equipmentRow{span{first, first}, entry.Note}
		if entry.Last != entry.First {
			row.last = entry.Last.String()
			group.ranges = append(group.ranges, row.span)
		}
		group.rows = append(group.rows, row)
	}
	return groups
}

// joinSpans sorts spans and joins those that overlap, in place.
func joinSpans(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return strings.Compare(a.first, b.first) })
	joined := spans[:0]
	for _, next := range spans {
		if n := len(joined); n > 0 && next.first <= joined[n-1].last {
			joined[n-1].last = max(joined[n-1].last, next.last)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// takeSpans deletes and returns the spans that start within a range, and the one before them.
func (set spanSet) takeSpans(tx *sql.Tx, within span) ([]span, error) {
	return collect(tx, (*span).fields, `DELETE FROM equipment_span WHERE list = ?1 AND version = ?2 AND first <= ?4
		AND first >= coalesce((SELECT max(first) FROM equipment_span WHERE list = ?1 AND version = ?2 AND first <= ?3), ?3)
		RETURNING first, last`, string(set.list), set.version, within.first, within.last)
}

func (set spanSet) putSpans(tx *sql.Tx, spans []span) error {
	_, err := insertRows(tx, "equipment_span", 4, len(spans), func(args []any, i int) []any {
		return append(args, string(set.list), set.version, spans[i].first, spans[i].last)
	}, "")
	return err
}

func (set spanSet) addSpans(tx *sql.Tx, ranges []span) error {
	if ranges = joinSpans(ranges); len(ranges) == 0 {
		return nil
	}
	near, err := set.takeSpans(tx, span{ranges[0].first, ranges[len(ranges)-1].last})
	if err != nil {
		return err
	}
	return set.putSpans(tx, joinSpans(append(ranges, near...)))
}

// rebuildAround makes the span that holds an identity again, from the ranges that are left in it.
func (set spanSet) rebuildAround(tx *sql.Tx, identity string) error {
	old, err := set.takeSpans(tx, span{identity, identity})
	if err != nil || len(old) == 0 {
		return err
	}
	ranges, err := collect(tx, (*span).fields, "SELECT first, last FROM equipment WHERE list = ? AND version = ? AND first BETWEEN ? AND ? AND last > first",
		string(set.list), set.version, old[0].first, old[0].last)
	if err != nil {
		return err
	}
	return set.putSpans(tx, joinSpans(ranges))
}
