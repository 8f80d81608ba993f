package api

import (
	"context"
	"time"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc"
)

// Scope looks at a cell's samples. Its methods are called off both loops.
type Scope interface {
	Spectrum(context.Context) (Spectrum, error)
	CodeDomain(context.Context) (CodeDomain, error)
	DelayProfile(context.Context) (DelayProfile, error)
}

// Cell is the state of the process as a whole.
type Cell struct {
	TimeChips  int64  `json:"time_chips"`
	Started    int64  `json:"started_chips" doc:"When this run began"`
	HasHome    bool   `json:"has_home" doc:"The HLR and the message centre are in this process"`
	Registered int    `json:"registered"`
	Denied     int    `json:"denied"`
	Calls      int    `json:"calls"`
	Radio      *Radio `json:"radio,omitempty" doc:"Absent on a home network, which has no cell"`
}

// Radio is a cell's carrier and the loop that drives it.
type Radio struct {
	Driver       string  `json:"driver"`
	Name         string  `json:"name"`
	BandClass    int     `json:"band_class"`
	Channel      int     `json:"channel"`
	ForwardHz    int64   `json:"forward_hz"`
	ReverseHz    int64   `json:"reverse_hz"`
	SID          int     `json:"sid"`
	NID          int     `json:"nid"`
	PilotPN      int     `json:"pilot_pn"`
	PRev         int     `json:"p_rev"`
	Connected    bool    `json:"connected"`
	Transmitting bool    `json:"transmitting" doc:"A radio is sending; never so on the virtual air"`
	Clock        string  `json:"clock"`
	Locked       bool    `json:"locked"`
	Headroom     float64 `json:"cpu_headroom" doc:"The share of the last second that the radio loop had to spare"`
	Margin       float64 `json:"transmit_margin_s" doc:"The least by which a write was early in that second"`
	Accesses     int     `json:"accesses" doc:"Access messages with a good CRC"`
	Repeats      int     `json:"repeats" doc:"Of those, probes that repeated a message"`
	Faults       []Count `json:"faults" doc:"Of the radio"`
	Losses       []Count `json:"losses" doc:"What was late, shed or dropped"`
}

// Count is a total since the run began.
type Count struct {
	Key   string `json:"key"`
	What  string `json:"what"`
	Count int64  `json:"count"`
	Cure  string `json:"cure,omitempty"`
}

// Spectrum is both links as they are now, in bins from half the span below each carrier.
type Spectrum struct {
	SpanHz  float64   `json:"span_hz"`
	Forward []float64 `json:"forward_dbfs" doc:"As it is given to the radio"`
	Reverse []float64 `json:"reverse_dbfs"`
}

// CodeDomain is the forward link as it is given to the radio.
type CodeDomain struct {
	Power []float64 `json:"power_db" doc:"Each Walsh code's share of the whole"`
}

// DelayProfile is the preamble of the latest access probe, correlated at each delay.
type DelayProfile struct {
	ident.Identity
	TimeChips  int64     `json:"time_chips" doc:"Of its slot; 0 until a probe has been heard"`
	FirstChips float64   `json:"first_chips"`
	StepChips  float64   `json:"step_chips"`
	Power      []float64 `json:"power_db" doc:"Above the mean of the noise"`
}

func (s *Server) cellRoutes() []route {
	return []route{
		shared(s, newTurn(), "GET /cell", "The carrier, the radio's health and the totals", 0, s.cell), // never behind a long export
		shared(s, s.working, "GET /cell/spectrum", "The spectrum of both links, at most 0.5 s old", time.Second/2, scoped(s, Scope.Spectrum)),
		shared(s, s.working, "GET /cell/code-domain", "Forward power by Walsh code, at most 2 s old", 2*time.Second, scoped(s, Scope.CodeDomain)),
		shared(s, s.working, "GET /cell/delay-profile", "The paths of the latest access probe", 0, scoped(s, Scope.DelayProfile)),
	}
}

func scoped[T any](s *Server, look func(Scope, context.Context) (T, error)) func(context.Context) (T, error) {
	return func(ctx context.Context) (nothing T, _ error) {
		if s.backend.Scope == nil {
			return nothing, msc.ErrNoCell
		}
		return look(s.backend.Scope, ctx)
	}
}

func (s *Server) cell(ctx context.Context) (Cell, error) {
	return onLoop(ctx, s, func(*task.Task) (Cell, error) {
		network := s.backend.Network
		cell := Cell{
			TimeChips: chips(s.backend.Loop.Now()), Started: s.started, HasHome: s.backend.HasHome,
			Registered: len(network.Registered()), Denied: len(network.Rejected()), Calls: len(network.Calls()),
		}
		if s.backend.Radio != nil {
			cell.Radio = new(s.backend.Radio())
		}
		return cell, nil
	})
}
