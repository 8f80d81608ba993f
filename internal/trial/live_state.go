package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// change is a request that alters the network's subscribers or lists.
type change struct {
	method, path string
	body         any
}

// alter makes a change, and remembers the one that takes it back. An interrupt cannot part the two.
func (l *liveStage) alter(ctx context.Context, do, undo change) error {
	err := l.call(context.WithoutCancel(ctx), do.method, do.path, do.body, nil)
	if err == nil {
		l.undo = append(l.undo, undo)
	}
	return err
}

func (l *liveStage) restore(ctx context.Context) (err error) {
	l.finishCalls(ctx)
	for _, c := range slices.Backward(l.undo) {
		if failed := l.call(ctx, c.method, c.path, c.body, nil); failed != nil {
			err = errors.Join(err, fmt.Errorf("the network is not as it was found, since %s %s failed: %w", c.method, c.path, failed))
		}
	}
	return err
}

// findCast learns who plays each handset, and returns the subscriber of each that has one.
func (l *liveStage) findCast(ctx context.Context) (subscribers []*api.Subscriber, err error) {
	l.record.cast = castOf(l.trial)
	for i := range l.record.cast {
		m := &l.record.cast[i]
		given := l.Handsets[m.name]
		if i == 0 {
			given = cmp.Or(given, l.Handsets[""])
		}
		if hadMEID := !m.MEID.IsZero(); given != "" {
			if m.Identity, err = l.findHandset(ctx, given); err != nil {
				return nil, err
			} else if hadMEID && m.MEID.IsZero() && l.trial.namesMEIDOf(m.name) {
				return nil, unsuited{fmt.Errorf("it needs the MEID of %s, and the network knows none for %s", m.name, given)}
			}
		}
		found, err := l.findSubscriber(ctx, m.MIN.String(), func(s store.Subscriber) bool { return s.MIN == m.MIN })
		if err != nil {
			return nil, err
		}
		if m.mdn = m.MIN.String(); found != nil {
			m.mdn = found.MDN
		}
		if found != nil && l.trial.handsets()[i].Subscription == config.NoSubscription {
			return nil, unsuited{fmt.Errorf("it needs %s to have no subscription, but that is subscriber %s", m.name, m.mdn)}
		}
		subscribers = append(subscribers, found)
	}
	return subscribers, nil
}

// namesMEIDOf reports whether any step needs to know a handset's MEID.
func (t *Trial) namesMEIDOf(name string) bool {
	names := func(p *pattern) bool {
		return slices.ContainsFunc(p.conditions, func(k condition) bool { return k.of == reference{name, partOfForm[meidForm]} })
	}
	return slices.ContainsFunc(t.never, names) || slices.ContainsFunc(t.steps, func(s *step) bool {
		return s.actor() == equipmentLists && s.Handset == name && s.MEID == "" || slices.ContainsFunc(slices.Concat(s.ladders...), names) || slices.ContainsFunc(s.never, names)
	})
}

// findHandset looks among those that the cell has heard, and then among its subscribers.
func (l *liveStage) findHandset(ctx context.Context, given string) (id ident.Identity, err error) {
	text := strings.ToUpper(strings.TrimSpace(given))
	has := func(id ident.Identity, mdn string) bool {
		return slices.Contains([]string{mdn, id.IMSI.String(), id.MIN.String(), id.MEID.String(), id.ESN.String()}, text)
	}
	var heard []api.Handset
	if err := l.get(ctx, "/handsets", &heard); err != nil {
		return id, err
	}
	if i := slices.IndexFunc(heard, func(h api.Handset) bool { return has(h.Identity, h.MDN) }); i >= 0 {
		if id = heard[i].Identity; heard[i].Subscriber != nil && heard[i].State == "registered" {
			id.MEID = cmp.Or(id.MEID, heard[i].Subscriber.MEID)
		}
		return id, nil
	}
	found, err := l.findSubscriber(ctx, text, func(s store.Subscriber) bool {
		id = ident.Identity{IMSI: s.IMSI, MIN: s.MIN, MEID: s.MEID, ESN: s.ESN}
		if s.ESN.IsZero() && !s.MEID.IsZero() {
			id.ESN = s.MEID.PseudoESN()
		}
		return has(id, s.MDN)
	})
	if err == nil && found == nil {
		err = fmt.Errorf("%.40q is no subscriber, and no handset that the cell has lately heard: switch it on once, or add it", given)
	}
	return id, err
}

func (l *liveStage) findSubscriber(ctx context.Context, text string, suits func(store.Subscriber) bool) (*api.Subscriber, error) {
	var listing api.Subscribers
	err := l.get(ctx, "/subscribers?limit=10000&q="+url.QueryEscape(text), &listing)
	for _, item := range listing.Items {
		if s := (store.Subscriber{MDN: item.MDN, MEID: item.MEID, ESN: item.ESN}); s.SetMSID(item.IMSI) == nil && suits(s) {
			return &item, err
		}
	}
	return nil, err
}

// provision gives a handset the subscription that the file asks for. One that it has already stands as its own.
func (l *liveStage) provision(ctx context.Context, index int, held *api.Subscriber) error {
	h, m := l.trial.handsets()[index], l.record.cast[index]
	shared := slices.ContainsFunc(l.record.cast[:index], func(other member) bool { return other.MIN == m.MIN })
	if shared || h.Subscription == config.NoSubscription || h.Subscription == config.OwnSubscription && held != nil {
		return nil
	}
	asWritten := h.IMSI == m.IMSI
	h.MEID, h.ESN = m.MEID, m.ESN
	wanted, path := cell.SubscriberOf(h), "/subscribers/"+url.PathEscape(m.mdn)
	fields := api.SubscriberChange{MEID: new(wanted.MEID.String()), ESN: new(wanted.ESN.String())}
	if held != nil {
		before := api.SubscriberChange{MEID: new(held.MEID.String()), ESN: new(held.ESN.String())}
		return l.alter(ctx, change{http.MethodPatch, path, fields}, change{http.MethodPatch, path, before})
	}
	fields.IMSI, fields.MDN, fields.Name = new(cmp.Or(m.IMSI.String(), m.MIN.String())), &m.mdn, &h.Name
	if asWritten {
		fields.AKey = &h.AKey
	}
	return l.alter(ctx, change{http.MethodPost, "/subscribers", fields}, change{http.MethodDelete, path, nil})
}

func (l *liveStage) list(ctx context.Context, s *step) error {
	var entry store.EquipmentEntry
	if err := entry.SetID(s.equipment(l.record.cast)); err != nil {
		return refusal{err}
	}
	var listing api.Equipment
	if err := l.get(ctx, "/equipment?limit=10000&q="+url.QueryEscape(entry.ID()), &listing); err != nil {
		return err
	}
	version := entry.Version.String()
	held := slices.DeleteFunc(listing.Items, func(e api.EquipmentEntry) bool { return e.ID != entry.ID() || e.Version != version })
	addition := func(e api.EquipmentEntry) change { return change{http.MethodPost, "/equipment", e} }
	removal := func(e api.EquipmentEntry) change {
		return change{http.MethodDelete, fmt.Sprintf("/equipment/%s/%s?software_version=%s", e.List, url.PathEscape(e.ID), url.QueryEscape(version)), nil}
	}
	if s.Do != unlist {
		added := api.EquipmentEntry{List: string(s.Do), ID: entry.ID(), Version: version, Note: "for a trial"}
		if slices.ContainsFunc(held, func(e api.EquipmentEntry) bool { return e.List == added.List }) {
			return nil
		}
		return asRefusal(l.alter(ctx, addition(added), removal(added)))
	}
	if len(held) == 0 {
		return refusal{fmt.Errorf("there is no entry for %s", entry.ID())}
	}
	for _, e := range held {
		if err := l.alter(ctx, removal(e), addition(e)); err != nil {
			return err
		}
	}
	return nil
}
