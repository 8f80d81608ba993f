package cell

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	spectrumBins = 512
	// A radio that gives no block of samples within this has stopped.
	snapshotPatience = 3 * time.Second
)

// snapshot is a run of samples with no gap. The radio loop owns it until it is full.
type snapshot struct {
	samples []complex64
	first   int64
	full    chan struct{}
}

// sampler copies one link's samples out of the radio loop, for one caller at a time.
type sampler struct{ wanted atomic.Pointer[snapshot] }

func (s *sampler) tap(samples []complex64, at int64) {
	shot := s.wanted.Load()
	if shot == nil {
		return
	}
	if at != shot.first+int64(len(shot.samples)) {
		shot.samples, shot.first = shot.samples[:0], at
	}
	shot.samples = append(shot.samples, samples[:min(len(samples), cap(shot.samples)-len(shot.samples))]...)
	if len(shot.samples) == cap(shot.samples) && s.wanted.CompareAndSwap(shot, nil) {
		close(shot.full)
	}
}

func (s *sampler) take(ctx context.Context) (*snapshot, error) {
	shot := &snapshot{samples: make([]complex64, 0, waveform.BlockSamples), full: make(chan struct{})}
	s.wanted.Store(shot)
	defer s.wanted.CompareAndSwap(shot, nil)
	select {
	case <-shot.full:
		return shot, nil
	case <-ctx.Done():
	case <-time.After(snapshotPatience):
	}
	return nil, api.Conflict("no samples are coming from the radio")
}

// scope implements api.Scope.
type scope struct {
	cell           waveform.Cell
	sent, received sampler
	*preambles
}

func (s *scope) Spectrum(ctx context.Context) (api.Spectrum, error) {
	sent, err := s.sent.take(ctx)
	if err != nil {
		return api.Spectrum{}, err
	}
	received, err := s.received.take(ctx)
	if err != nil {
		return api.Spectrum{}, err
	}
	return api.Spectrum{
		SpanHz:  float64(systime.SampleRate),
		Forward: inTenths(waveform.Spectrum(sent.samples, spectrumBins)), Reverse: inTenths(waveform.Spectrum(received.samples, spectrumBins)),
	}, nil
}

func (s *scope) CodeDomain(ctx context.Context) (api.CodeDomain, error) {
	sent, err := s.sent.take(ctx)
	if err != nil {
		return api.CodeDomain{}, err
	}
	quality, err := waveform.Measure(sent.samples, sent.first, s.cell)
	return api.CodeDomain{Power: inTenths(quality.CodePowerDB[:])}, err
}

func inTenths(values []float64) []float64 {
	for i, value := range values {
		values[i] = math.Round(10*value) / 10
	}
	return values
}
