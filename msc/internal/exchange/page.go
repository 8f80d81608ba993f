package exchange

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
)

// Why a handset could not be found.
var (
	ErrNotRegistered = errors.New("no such handset is registered")
	ErrAmbiguous     = errors.New("several registered handsets have that identity: give another of the handset's")
)

// Page calls a registered handset. Its answer counts as a sign of life.
func (x *Exchange) Page(t *task.Task, who ident.Identity) error {
	v, err := x.reach(who)
	if err != nil {
		return err
	}
	if err := x.bsc.Page(t, v.Handset); err != nil {
		return err
	}
	if v = x.visitor(v.Key()); v != nil { // it may have left meanwhile
		x.seen(v)
	}
	return nil
}

// Status asks a registered handset for information records.
func (x *Exchange) Status(t *task.Task, who ident.Identity, types ...message.RecordType) (message.Records, error) {
	v, err := x.reach(who)
	if err != nil {
		return nil, err
	}
	if len(types) == 0 {
		types = []message.RecordType{message.RecordTerminal, message.RecordESN}
		if v.HasMEID {
			types = append(types, message.RecordMEID)
		}
	}
	records, err := x.bsc.RequestStatus(t, v.Handset, types...)
	if v = x.visitor(v.Key()); err == nil && v != nil {
		if terminal := records.Terminal(); terminal != nil {
			v.options = terminal.ServiceOptions
		}
		x.seen(v)
	}
	return records, err
}

// reach finds a handset for the operator.
func (x *Exchange) reach(who ident.Identity) (*visitor, error) {
	if x.closed {
		return nil, ErrClosed
	}
	return x.find(who)
}

// find returns the visitor that has the first of who's MIN, MEID and ESN to be given, and contradicts none.
func (x *Exchange) find(who ident.Identity) (*visitor, error) {
	if !who.IMSI.IsZero() {
		who.MIN = who.IMSI.MIN()
	}
	agrees := func(v *visitor) bool {
		return !differ(who.IMSI, v.FullIdentity().IMSI) && !differ(who.ESN, v.ESN) && !differ(who.MEID, v.MEID)
	}
	if !who.MIN.IsZero() {
		return only(x.visitors[who.MIN], agrees)
	}
	return x.search(func(v *visitor) bool {
		if who.MEID.IsZero() {
			return v.ESN == who.ESN
		}
		return v.MEID == who.MEID && agrees(v)
	})
}

func (x *Exchange) search(fits func(*visitor) bool) (*visitor, error) {
	var found []*visitor
	for _, sharing := range x.visitors {
		for _, v := range sharing {
			if fits(v) {
				found = append(found, v)
			}
		}
	}
	return only(found, fits)
}

func only(visitors []*visitor, fits func(*visitor) bool) (found *visitor, _ error) {
	for _, v := range visitors {
		if !fits(v) {
			continue
		}
		if found != nil {
			return nil, ErrAmbiguous
		}
		found = v
	}
	if found == nil {
		return nil, ErrNotRegistered
	}
	return found, nil
}

// Find returns the registered handset that has text as its MDN or, if none has, as its IMSI, MIN, MEID or ESN.
func (x *Exchange) Find(text string) (store.Registration, error) {
	mdn := strings.NewReplacer(" ", "", "-", "", ".", "", "(", "", ")", "", "+", "").Replace(strings.TrimSpace(text))
	v, err := x.withNumber(mdn)
	if errors.Is(err, ErrNotRegistered) {
		// What does not parse is absent, and an absent identity matches nothing.
		imsi, _ := ident.ParseIMSI(text)
		number, _ := ident.ParseMIN(text)
		meid, _ := ident.ParseMEID(text)
		esn, _ := ident.ParseESN(text)
		v, err = x.search(func(v *visitor) bool {
			return same(imsi, v.FullIdentity().IMSI) || same(number, v.MIN) || same(meid, v.MEID) || same(esn, v.ESN)
		})
	}
	if err != nil {
		return store.Registration{}, fmt.Errorf("%q: %w", text, err)
	}
	return v.Registration, nil
}

// withNumber returns the visitor whom the HLR would take a number to mean.
func (x *Exchange) withNumber(number string) (*visitor, error) {
	for _, mdn := range store.Spellings(number) {
		if v, err := x.search(func(v *visitor) bool { return mdn != "" && v.MDN == mdn }); !errors.Is(err, ErrNotRegistered) {
			return v, err
		}
	}
	return nil, ErrNotRegistered
}

func same[T comparable](a, b T) bool {
	var absent T
	return a != absent && a == b
}
