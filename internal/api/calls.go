package api

import (
	"net/http"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

const (
	maxCallSeconds = 24 * 3600
	maxWaitSeconds = 3600
	maxListed      = 10000
)

var limitParameter = parameter{"limit", "At most this many; 100 by default, and up to 10000"}

// Call is a call in progress, or the record of one.
type Call struct {
	ID            int64            `json:"id"`
	State         string           `json:"state" doc:"setting_up, ringing, connected or ended"`
	Caller        Party            `json:"caller"`
	Callee        Party            `json:"callee"`
	ServiceOption a1.ServiceOption `json:"service_option"`
	Emergency     bool             `json:"emergency"`
	Started       int64            `json:"started_chips"`
	Answered      int64            `json:"answered_chips,omitempty"`
	Ended         int64            `json:"ended_chips,omitempty"`
	Duration      float64          `json:"duration_s" doc:"From the answer to the end; 0 until there are both"`
	Cause         store.CallCause  `json:"cause,omitempty"`
	Reason        string           `json:"reason,omitempty"`
	Loopback      *msc.Loopback    `json:"loopback,omitempty"`
}

// Party is one end of a call.
type Party struct {
	store.CallParty
	Channel *Channel `json:"channel,omitempty"`
}

// Channel is a handset's traffic channel as it is now.
type Channel struct {
	Walsh         uint8   `json:"walsh"`
	EbN0DB        float64 `json:"ebn0_db"`
	SetPointDB    float64 `json:"set_point_db"`
	ForwardGainDB float64 `json:"forward_gain_db"`
}

// CallRequest rings a handset and connects it to the echo, or makes a loopback call.
type CallRequest struct {
	To            string           `json:"to" doc:"A handset's id, MDN, IMSI, MIN, MEID or ESN"`
	CallerID      string           `json:"caller_id,omitempty"`
	ServiceOption a1.ServiceOption `json:"service_option,omitempty" doc:"By default one that suits the handset"`
	RC            uint8            `json:"rc,omitempty" doc:"1 to 3"`
	Loopback      bool             `json:"loopback,omitempty" doc:"Measure frame errors, with no ringing"`
	Duration      float64          `json:"duration_s,omitempty" doc:"End the call this long after its answer"`
}

func (s *Server) callRoutes() []route {
	return []route{
		get("GET /calls", "The calls in progress", s.listCalls),
		send("POST /calls", "Call a handset, and wait until it answers", s.placeCall),
		get("GET /calls/{id}", "A call in progress, or one of the last 100 to end", s.awaitCall).
			with(parameter{"wait_s", "First wait this long for it to end"}),
		costly(s, "GET /calls/{id}/quality", "Eb/N0 and frame errors twice a second, for the last ten minutes of each of the last 200 calls; else none", s.callQuality),
		get("DELETE /calls/{id}", "Hang up", s.hangUp),
		costly(s, "GET /call-records", "Calls that have ended, the latest first", s.listCallRecords).with(limitParameter),
	}
}

func describeChannel(stats a1.CallStats) Channel {
	return Channel{stats.Walsh, stats.EbN0DB, stats.SetPointDB, stats.ForwardGainDB}
}

func describeCall(c msc.Call) Call {
	party := func(p store.CallParty, stats a1.CallStats) Party {
		if stats.Walsh == 0 || c.State == msc.CallEnded {
			return Party{CallParty: p}
		}
		return Party{p, new(describeChannel(stats))}
	}
	return Call{
		ID: c.ID, State: string(c.State), Caller: party(c.Caller, c.CallerChannel), Callee: party(c.Callee, c.CalleeChannel),
		ServiceOption: c.Option, Emergency: c.Emergency, Started: chips(c.Started), Answered: chips(c.Answered), Ended: chips(c.Ended),
		Duration: c.Duration().Seconds(), Cause: c.Cause, Reason: c.Reason, Loopback: c.Loopback,
	}
}

func (s *Server) listCalls(r *http.Request) ([]Call, error) {
	return onLoop(r.Context(), s, func(*task.Task) (calls []Call, _ error) {
		for _, c := range s.backend.Network.Calls() {
			calls = append(calls, describeCall(c))
		}
		return list(calls), nil
	})
}

func (s *Server) placeCall(r *http.Request, request CallRequest) (Call, error) {
	duration, err := period("duration_s", request.Duration, maxCallSeconds)
	if err != nil {
		return Call{}, err
	}
	return onLoop(r.Context(), s, func(t *task.Task) (Call, error) {
		found, err := s.find(request.To)
		if err != nil {
			return Call{}, err
		}
		placed, err := s.backend.Network.PlaceCall(t, msc.CallRequest{
			To: found.Identity, CallerID: request.CallerID, Option: request.ServiceOption, RC: request.RC, Loopback: request.Loopback, Duration: duration,
		})
		if err == nil && r.Context().Err() != nil { // the client left while it rang, so nobody else would end it
			placed, err = s.backend.Network.HangUp(placed.ID)
		}
		return describeCall(placed), err
	})
}

// withCall runs act on the loop for the call that the path names.
func (s *Server) withCall(r *http.Request, act func(*task.Task, int64) (msc.Call, error)) (Call, error) {
	id, err := callID(r)
	if err != nil {
		return Call{}, err
	}
	return onLoop(r.Context(), s, func(t *task.Task) (Call, error) {
		call, err := act(t, id)
		return describeCall(call), err
	})
}

func (s *Server) awaitCall(r *http.Request) (Call, error) {
	seconds, err := integer(r, "wait_s", 0, maxWaitSeconds)
	if err != nil {
		return Call{}, err
	}
	return s.withCall(r, func(t *task.Task, id int64) (call msc.Call, err error) {
		for step := range waitSteps(r.Context(), time.Duration(seconds)*time.Second) {
			if call, err = s.backend.Network.AwaitCall(t, id, step); err != nil || call.State == msc.CallEnded {
				break
			}
		}
		return call, err
	})
}

func (s *Server) hangUp(r *http.Request) (Call, error) {
	return s.withCall(r, func(_ *task.Task, id int64) (msc.Call, error) { return s.backend.Network.HangUp(id) })
}

func (s *Server) listCallRecords(r *http.Request) ([]Call, error) {
	limit, err := integer(r, "limit", 100, maxListed)
	if err != nil {
		return nil, err
	}
	records, err := s.backend.DB.CallRecords(int(limit))
	calls := []Call{}
	for _, record := range records {
		calls = append(calls, describeCall(msc.Call{CallRecord: record, State: msc.CallEnded}))
	}
	return calls, err
}
