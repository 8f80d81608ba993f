package transfer

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/table"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// msidKey is what no two subscribers share: an IMSI, or else a MIN with a handset.
type msidKey struct {
	imsi ident.IMSI
	min  ident.MIN
	meid ident.MEID
	esn  ident.ESN
}

func keyOf(s store.Subscriber) msidKey {
	if !s.IMSI.IsZero() {
		return msidKey{imsi: s.IMSI}
	}
	return msidKey{min: s.MIN, meid: s.MEID, esn: s.ESN}
}

func (s subscriberRow) String() string {
	if s.row == 0 {
		return fmt.Sprintf("subscriber %s (MDN %s)", s.MSID(), s.MDN)
	}
	return fmt.Sprintf("row %d", s.row)
}

// roll is every subscriber as the import would leave them. A number or an
// identity that one gives up stays taken until the next import.
type roll struct {
	all    []*subscriberRow
	byMSID map[msidKey]*subscriberRow
	byMDN  map[string]*subscriberRow
}

func (r *roll) index(s *subscriberRow) { r.byMSID[keyOf(s.Subscriber)], r.byMDN[s.MDN] = s, s }

// find returns the subscriber whom a row means, or nil.
func (r *roll) find(s store.Subscriber) *subscriberRow {
	if same := r.byMDN[s.MDN]; same != nil && same.IMSI == s.IMSI && same.MIN == s.MIN {
		return same
	}
	return r.byMSID[keyOf(s)]
}

// merge lays the rows over the subscribers who are present.
func (im *importer) merge(t *table.Table, present []store.Subscriber, rows []subscriberRow) (added, changed []store.Subscriber) {
	r := roll{byMSID: map[msidKey]*subscriberRow{}, byMDN: map[string]*subscriberRow{}}
	for _, s := range present {
		r.all = append(r.all, &subscriberRow{Subscriber: s})
		r.index(r.all[len(r.all)-1])
	}
	for i := range rows {
		s := &rows[i]
		im.row = s.row
		old := r.find(s.Subscriber)
		if old != nil {
			keepUnstated(t, &s.Subscriber, old.Subscriber)
		}
		numberOwner, msidOwner := r.byMDN[s.MDN], r.byMSID[keyOf(s.Subscriber)]
		switch {
		case old != nil && isSame(old.Subscriber, s.Subscriber):
			im.report.Unchanged++
			old.row = cmp.Or(old.row, s.row)
		case old != nil && old.row != 0:
			im.fail(fmt.Errorf("%s is in %v too, with other values: keep one of them", s.MSID(), old))
		case old != nil && !im.Update:
			im.fail(fmt.Errorf("%v is there already, with other values: to change it, import with --update", old))
		case numberOwner != nil && numberOwner != old:
			im.fail(fmt.Errorf("MDN %s already belongs to %v: choose another number", s.MDN, numberOwner))
		case msidOwner != nil && msidOwner != old:
			im.fail(fmt.Errorf("MIN %v with this handset already belongs to %v", s.MIN, msidOwner))
		case old != nil:
			*old = *s
			r.index(old)
			changed = append(changed, s.Subscriber)
		default:
			r.index(s)
			r.all, added = append(r.all, s), append(added, s.Subscriber)
		}
	}
	im.report.Added, im.report.Updated = len(added), len(changed)
	im.warnOfSharing(r.all)
	return added, changed
}

// keepUnstated keeps what the file has no column for. An empty A-key also keeps the old one, since none is ever exported.
func keepUnstated(t *table.Table, s *store.Subscriber, old store.Subscriber) {
	s.ID = old.ID
	if !t.Has(meidColumn) {
		s.MEID = old.MEID
	}
	if !t.Has(esnColumn) {
		s.ESN = old.ESN
	}
	if !t.Has(nameColumn) {
		s.Name = old.Name
	}
	if s.AKey.IsZero() {
		s.AKey = old.AKey
	}
}

func isSame(a, b store.Subscriber) bool {
	return a.MDN == b.MDN && a.MEID == b.MEID && a.ESN == b.ESN && a.Name == b.Name && bytes.Equal(a.AKey.Octets(), b.AKey.Octets())
}

// warnOfSharing tells of each row whose handset sends the same ESN or MIN as another's.
func (im *importer) warnOfSharing(all []*subscriberRow) {
	byESN, byMIN := map[ident.ESN]*subscriberRow{}, map[ident.MIN]*subscriberRow{}
	tell := func(s, other *subscriberRow, what, effect string) {
		if s.row == 0 {
			s, other = other, s
		}
		if im.row = s.row; s.row != 0 {
			im.warn("%s is shared with %v: %s", what, other, effect)
		}
	}
	for _, s := range all {
		esn := s.ESN
		if esn.IsZero() {
			esn = s.MEID.PseudoESN()
		}
		if other := byESN[esn]; other != nil && !esn.IsZero() {
			kind := "ESN "
			if esn.IsPseudo() {
				kind = "pESN "
			}
			tell(s, other, kind+esn.String(), "their handsets have the same long code mask")
		}
		if other := byMIN[s.MIN]; other != nil {
			tell(s, other, "MIN "+s.MIN.String(), "a page for one may wake both")
		}
		byESN[esn], byMIN[s.MIN] = s, s
	}
}
