// Package load measures what the receivers cost, and how many calls a cell holds.
package load

import (
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
)

// Result is the cost of one load.
type Result struct {
	Name string `json:"name"`
	// CoreShare is the time taken, against the air time.
	CoreShare float64 `json:"core_share"`
	// LongestMs is the slowest of the blocks of BlockMs.
	LongestMs float64 `json:"longest_ms,omitempty"`
	BlockMs   float64 `json:"block_ms,omitempty"`
	Sent      int     `json:"sent"`
	Decoded   int     `json:"decoded"`
	Memory    *Memory `json:"memory,omitempty"`
}

// Memory is what a station holds, and what its radio loop asks for as it runs.
type Memory struct {
	HeapMB              float64 `json:"heap_mb"`
	AllocationsPerFrame float64 `json:"allocations_per_frame"`
}

// Jobs lists the timed loads. Run them alone.
func Jobs() []job.Job[Result] {
	return slices.Concat([]job.Job[Result]{{Name: decodeName, Run: decodeRecording}}, accessJobs(), cellJobs())
}

func runs(effort job.Effort) int { return effort.Choose(5, 25) }

func timed(name string, laps *stopwatch.Laps, air, block time.Duration) Result {
	r := Result{Name: name, CoreShare: laps.Total().Seconds() / air.Seconds()}
	if block != 0 {
		r.LongestMs, r.BlockMs = 1e3*laps.Longest().Seconds(), 1e3*block.Seconds()
	}
	return r
}
