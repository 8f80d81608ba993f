package api

import (
	"cmp"
	"net/http"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// findDenied belongs to the loop.
func (s *Server) findDenied(id string) (a1.Handset, error) {
	for _, rejection := range s.backend.Network.Rejected() {
		if idOf(rejection.Handset) == id {
			return rejection.Handset, nil
		}
	}
	return a1.Handset{}, NotFound("no handset with that id is among those lately denied")
}

func (s *Server) orderRegistration(r *http.Request) (ident.Identity, error) {
	return onLoop(r.Context(), s, func(*task.Task) (ident.Identity, error) {
		if s.backend.RequestRegistration == nil {
			return ident.Identity{}, msc.ErrNoCell
		}
		handset, err := s.findDenied(r.PathValue("handset"))
		if err != nil {
			found, err := s.find(r.PathValue("handset"))
			if err != nil {
				return ident.Identity{}, err
			}
			handset = found.Handset
		}
		s.backend.RequestRegistration(handset)
		return handset.Identity, nil
	})
}

func (s *Server) enrol(r *http.Request, enrolment Enrolment) (Subscriber, error) {
	if !s.backend.HasHome {
		return Subscriber{}, Conflict("the HLR is at another site: add the subscriber there")
	}
	denied, err := onLoop(r.Context(), s, func(*task.Task) (a1.Handset, error) { return s.findDenied(r.PathValue("handset")) })
	if err != nil {
		return Subscriber{}, err
	}
	subscriber, err := s.provision(r, denied, enrolment)
	if err == nil {
		s.backend.Loop.Post(func() { s.backend.RequestRegistration(denied) })
	}
	return subscriber, err
}

func (s *Server) provision(r *http.Request, denied a1.Handset, enrolment Enrolment) (Subscriber, error) {
	change := SubscriberChange{MEID: new(denied.MEID.String()), ESN: new("")}
	if denied.MEID.IsZero() {
		change.ESN = new(denied.ESN.String())
	}
	if enrolment.MDN != "" {
		change.MDN = &enrolment.MDN
	}
	if enrolment.Name != "" {
		change.Name = &enrolment.Name
	}
	existing, err := s.subscriberOf(denied.Identity, "")
	switch {
	case err != nil:
		return Subscriber{}, err
	case existing != nil:
		return s.editSubscriber(existing.MDN, change)
	}
	change.IMSI, change.MDN = new(cmp.Or(denied.IMSI.String(), denied.MIN.String())), cmp.Or(change.MDN, new(denied.MIN.String()))
	return s.addSubscriber(r, change)
}
