package load

import (
	"context"
	"fmt"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/internal/capacity"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
)

// Held is what became of so many calls under power control, at 40% voice activity.
type Held struct {
	Name  string `json:"name"`
	Calls int    `json:"calls"`
	// Frames were sent each way.
	Frames         int     `json:"frames"`
	ReverseErrors  int     `json:"reverse_errors"`
	ForwardErrors  int     `json:"forward_errors"`
	WorstErrorRate float64 `json:"worst_error_rate"` // of any call's reverse frames
	EbNtDB         float64 `json:"ebnt_db"`
	NoiseRiseDB    float64 `json:"noise_rise_db"`
}

// HeldJobs lists the loads that are not timed, and so may run side by side.
func HeldJobs() (jobs []job.Job[Held]) {
	for n, config := range []capacity.Config{
		{RC: traffic.RC1, Calls: 50}, {RC: traffic.RC3, Calls: 45}, {RC: traffic.RC1, Calls: 61}, {RC: traffic.RC3, Calls: 55},
	} {
		name := fmt.Sprintf("capacity/held/rc%d/%d", config.RC, config.Calls)
		jobs = append(jobs, job.Job[Held]{Name: name, Extra: n >= 2, Run: func(ctx context.Context, effort job.Effort) (Held, error) {
			config.Activity, config.Seed, config.Interrupt = 0.4, 1, ctx.Err
			r, err := capacity.Run(config, systime.Chips(effort.Choose(1, 10))*systime.Second)
			return Held{name, config.Calls, r.Reverse.Frames, r.Reverse.Errors, r.Forward.Errors, r.WorstFER(), r.EbNtDB, r.NoiseRiseDB}, err
		}})
	}
	return jobs
}
