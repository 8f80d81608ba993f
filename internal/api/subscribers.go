package api

import (
	"net/http"
	"strings"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// Subscriber is a record of the HLR. Its A-key is never shown.
type Subscriber struct {
	IMSI    string     `json:"imsi" doc:"Or a ten-digit MIN"`
	MDN     string     `json:"mdn"`
	MEID    ident.MEID `json:"meid"`
	ESN     ident.ESN  `json:"esn"`
	Name    string     `json:"name"`
	HasAKey bool       `json:"has_a_key"`
}

// SubscriberChange holds the fields to set, as people type them. An empty one is cleared.
type SubscriberChange struct {
	IMSI *string `json:"imsi,omitempty"`
	MDN  *string `json:"mdn,omitempty"`
	MEID *string `json:"meid,omitempty"`
	ESN  *string `json:"esn,omitempty"`
	Name *string `json:"name,omitempty"`
	AKey *string `json:"a_key,omitempty" doc:"16 hex digits, or the 26 digits typed on a handset"`
}

// Listing is part of a long list.
type Listing[T any] struct {
	Total int `json:"total" doc:"How many match"`
	Items []T `json:"items"`
}

// Subscribers is a Listing of subscribers.
type Subscribers Listing[Subscriber]

var listingParameters = []parameter{{"q", "Only those with this text in a field"}, {"offset", "Skip this many"}, limitParameter}

func (s *Server) subscriberRoutes() []route {
	return []route{
		costly(s, "GET /subscribers", "The subscribers, in the order in which they were added", s.listSubscribers).with(listingParameters...),
		send("POST /subscribers", "Add a subscriber, who needs an imsi and an mdn", s.addSubscriber),
		send("PATCH /subscribers/{mdn}", "Change a subscriber", func(r *http.Request, change SubscriberChange) (Subscriber, error) {
			return s.editSubscriber(r.PathValue("mdn"), change)
		}),
		get("DELETE /subscribers/{mdn}", "Remove a subscriber", func(r *http.Request) (Subscriber, error) {
			removed, err := s.backend.DB.RemoveSubscriber(store.Selector{MDN: r.PathValue("mdn")})
			return describeSubscriber(removed), err
		}),
	}
}

func describeSubscriber(s store.Subscriber) Subscriber {
	return Subscriber{IMSI: s.MSID(), MDN: s.MDN, MEID: s.MEID, ESN: s.ESN, Name: s.Name, HasAKey: !s.AKey.IsZero()}
}

// pager gathers the part of a list that a request asks for.
type pager[T any] struct {
	Listing[T]
	query         string
	offset, limit int64
}

func newPager[T any](r *http.Request) (p *pager[T], err error) {
	p = &pager[T]{Listing: Listing[T]{Items: []T{}}, query: strings.ToLower(strings.TrimSpace(r.URL.Query().Get("q")))}
	if p.offset, err = integer(r, "offset", 0, 1<<40); err == nil {
		p.limit, err = integer(r, "limit", 100, maxListed)
	}
	return p, err
}

func (p *pager[T]) offer(item T, fields ...string) {
	if p.query != "" && !strings.Contains(strings.ToLower(strings.Join(fields, "\n")), p.query) {
		return
	}
	if p.Total++; int64(p.Total) > p.offset && int64(len(p.Items)) < p.limit {
		p.Items = append(p.Items, item)
	}
}

func (s *Server) listSubscribers(r *http.Request) (Subscribers, error) {
	page, err := newPager[Subscriber](r)
	if err != nil {
		return Subscribers{}, err
	}
	all, err := s.backend.DB.Subscribers()
	for _, stored := range all {
		d := describeSubscriber(stored)
		page.offer(d, d.IMSI, d.MDN, d.MEID.String(), d.ESN.String(), d.Name)
	}
	return Subscribers(page.Listing), err
}

func (s *Server) addSubscriber(_ *http.Request, fields SubscriberChange) (Subscriber, error) {
	var added store.Subscriber
	if err := fields.apply(&added); err != nil {
		return Subscriber{}, err
	}
	return describeSubscriber(added), s.backend.DB.AddSubscribers(added)
}

func (s *Server) editSubscriber(mdn string, change SubscriberChange) (Subscriber, error) {
	changed, err := s.backend.DB.EditSubscriber(store.Selector{MDN: mdn}, change.apply)
	return describeSubscriber(changed), err
}

func (c SubscriberChange) apply(s *store.Subscriber) error {
	for _, field := range []struct {
		name  string
		value *string
		set   func(string) error
	}{
		{"imsi", c.IMSI, s.SetMSID},
		{"mdn", c.MDN, func(text string) (err error) { s.MDN, err = store.ParseMDN(text); return err }},
		{"meid", c.MEID, func(text string) error { return s.MEID.UnmarshalText([]byte(text)) }},
		{"esn", c.ESN, func(text string) error { return s.ESN.UnmarshalText([]byte(text)) }},
		{"name", c.Name, func(text string) error { s.Name = text; return nil }},
		{"a_key", c.AKey, func(text string) (err error) { // last, since its check digits depend on the ESN
			switch {
			case text == "":
				s.AKey = store.AKey{}
			case store.IsKeypadAKey(text):
				err = s.SetKeypadAKey(text)
			default:
				s.AKey, err = store.ParseAKey(text)
			}
			return err
		}},
	} {
		if field.value == nil {
			continue
		}
		if err := field.set(strings.TrimSpace(*field.value)); err != nil {
			return badRequest("%s: %v", field.name, err)
		}
	}
	return nil
}
