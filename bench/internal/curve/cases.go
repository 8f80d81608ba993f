package curve

import (
	"context"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Case is the access receiver's answer to so long of one thing.
type Case struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	Sent    int     `json:"sent"`
	Lost    int     `json:"lost"`
	False   int     `json:"false"` // reported twice, or never sent
}

// CaseJobs lists them. They may run side by side.
func CaseJobs() []job.Job[Case] {
	const batchSlots = 125 // ten seconds
	newCase := func(name string, draw uplink.Draw, thoroughBatches int) job.Job[Case] {
		name = "sensitivity/access/" + name
		return job.Job[Case]{Name: name, Run: func(ctx context.Context, effort job.Effort) (Case, error) {
			batches, t := effort.Choose(1, thoroughBatches), uplink.Tally{}
			for n := 0; n < batches && ctx.Err() == nil; n++ {
				t = t.Plus(uplink.SendProbes(uplink.NewListener(access.DefaultWindowChips), uint64(1+n), batchSlots, draw))
			}
			span := systime.Chips(batches*batchSlots) * uplink.ShortSlots.Slot()
			return Case{name, span.Duration().Seconds(), t.Sent, t.Lost, t.Wrong}, ctx.Err()
		}}
	}
	return []job.Job[Case]{newCase("four-probes", uplink.Crowd, 20), newCase("noise", uplink.Some(0, 0, nil, 0), 60)}
}
