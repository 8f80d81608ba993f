package api

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc"
)

// DefaultSender is the number from which the operator's messages come.
const DefaultSender = "1000"

// SMS is a message of the message centre, or one part of a long one.
type SMS struct {
	ID       int64              `json:"id"`
	From     string             `json:"from"`
	To       string             `json:"to"`
	Text     string             `json:"text"`
	Part     int                `json:"part"`
	Parts    int                `json:"parts"`
	Report   bool               `json:"report" doc:"It tells how an earlier message ended"`
	State    store.MessageState `json:"state" doc:"waiting, delivered, failed or expired"`
	Reason   string             `json:"reason,omitempty"`
	Accepted int64              `json:"accepted_chips"`
	Expires  int64              `json:"expires_chips"`
	Ended    int64              `json:"ended_chips,omitempty"`
}

// SMSRequest is a text to send.
type SMSRequest struct {
	To   string  `json:"to" doc:"A subscriber's MDN, or any identity of a registered handset"`
	Text string  `json:"text"`
	From string  `json:"from,omitempty" doc:"1000 by default"`
	Wait float64 `json:"wait_s,omitempty" doc:"Wait this long for delivery"`
}

// SentSMS is how far a text has got.
type SentSMS struct {
	To     string             `json:"to"`
	Parts  int                `json:"parts"`
	State  store.MessageState `json:"state" doc:"waiting, delivered or failed"`
	Reason string             `json:"reason,omitempty"`
}

func (s *Server) smsRoutes() []route {
	return []route{
		costly(s, "GET /sms", "The message centre's messages, the latest first", s.listSMS).with(limitParameter),
		send("POST /sms", "Give the message centre a text", s.sendSMS),
	}
}

func (s *Server) listSMS(r *http.Request) ([]SMS, error) {
	limit, err := integer(r, "limit", 100, maxListed)
	if err != nil {
		return nil, err
	}
	held, err := onLoop(r.Context(), s, func(t *task.Task) ([]msc.ShortMessage, error) { return s.backend.Network.ShortMessages(t, int(limit)) })
	messages := []SMS{}
	for _, m := range held {
		messages = append(messages, SMS{
			ID: m.ID, From: m.From, To: m.To, Text: m.Text, Part: m.Part, Parts: m.Parts, Report: m.IsReport, State: m.State, Reason: m.Reason,
			Accepted: chips(m.Accepted), Expires: chips(m.Expires), Ended: chips(m.Ended),
		})
	}
	return messages, err
}

func (s *Server) sendSMS(r *http.Request, request SMSRequest) (SentSMS, error) {
	wait, err := period("wait_s", request.Wait, maxWaitSeconds)
	if err != nil {
		return SentSMS{}, err
	}
	// A subscriber's number outranks another's MIN, whether or not that subscriber is here.
	_, isMDN, err := s.backend.DB.SubscriberWithMDN(request.To)
	if err != nil {
		return SentSMS{}, err
	}
	return onLoop(r.Context(), s, func(t *task.Task) (SentSMS, error) {
		outcome := SentSMS{To: request.To, State: store.MessageDelivered}
		if found, err := s.find(request.To); err == nil && !isMDN {
			outcome.To = found.MDN
		}
		sent, err := s.backend.Network.SendSMS(t, cmp.Or(request.From, DefaultSender), outcome.To, request.Text)
		if err != nil {
			return outcome, err
		}
		outcome.Parts = sent.Parts
		var ending error
		for step := range waitSteps(r.Context(), wait) {
			if ending = sent.Wait(t, step); !errors.Is(ending, msc.ErrSMSWaiting) {
				break
			}
		}
		if errors.Is(ending, msc.ErrSMSWaiting) {
			outcome.State = store.MessageWaiting
		} else if ending != nil {
			outcome.State, outcome.Reason = store.MessageFailed, ending.Error()
		}
		return outcome, nil
	})
}
