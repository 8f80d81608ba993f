package forward

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/phy/internal/fft"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// lookout is a Sink that notes pilots.
type lookout struct{ pilots []Pilot }

func (l *lookout) PilotFound(pilot Pilot)         { l.pilots = append(l.pilots, pilot) }
func (*lookout) PilotLost()                       {}
func (*lookout) SyncFrame(systime.Chips, uint32)  {}
func (*lookout) PagingBits(systime.Chips, []byte) {}

func TestOneSearchFindsAWeakPilotAnywhere(t *testing.T) {
	const trials, ecN0DB = 40, -17
	random := rand.New(rand.NewPCG(3, 4))
	found := 0
	for trial := range trials {
		pilotPN, freqHz := random.IntN(512), (2*random.Float64()-1)*4000
		samples := make([]complex64, 6*groupChips*samplesPerChip)
		mustModulator(t, Config{PilotPN: pilotPN}, &script{}).Modulate(samples, today)
		samples = samples[random.IntN(256):]
		vec.NewRotator(freqHz/float64(systime.SampleRate)).Rotate(samples, samples)
		channel.NewNoise(uint64(trial)).Add(samples, pilotPower*samplesPerChip*math.Pow(10, -ecN0DB/10.0))
		var sink lookout
		NewReceiver(ReceiverConfig{}, &sink).Process(samples)
		for _, pilot := range sink.pilots {
			found++
			if math.Abs(pilot.FreqHz-freqHz) > 60 {
				t.Errorf("found %+v at %.0f Hz", pilot, freqHz)
			}
		}
	}
	if found < trials*9/10 {
		t.Errorf("found %d of %d", found, trials)
	}
}

func TestSearchFindsNoPilotInOtherSignals(t *testing.T) {
	noise := channel.NewNoise(5)
	for name, fill := range map[string]func([]complex64){
		"silence": func([]complex64) {},
		"noise":   func(samples []complex64) { noise.Add(samples, 1) },
		"a tone": func(samples []complex64) {
			for i := range samples {
				samples[i] = fft.Turn(float64(i) / 100)
			}
		},
		"a mirrored cell": func(samples []complex64) {
			mustModulator(t, Config{PilotPN: 301}, &script{}).Modulate(samples, today)
			for i, sample := range samples {
				samples[i] = conj(sample)
			}
		},
	} {
		samples := make([]complex64, 3*shortpn.Period*samplesPerChip)
		fill(samples)
		var sink lookout
		NewReceiver(ReceiverConfig{SearchPause: 1}, &sink).Process(samples)
		if len(sink.pilots) != 0 {
			t.Errorf("%s: found %+v", name, sink.pilots)
		}
	}
}

func TestSynchroniseRefusesTimingThatDoesNotFit(t *testing.T) {
	r := NewReceiver(ReceiverConfig{}, &lookout{})
	if r.Synchronise(Timing{}) == nil {
		t.Error("synchronised with no pilot")
	}
	samples := make([]complex64, 8*groupChips*samplesPerChip)
	mustModulator(t, Config{}, &script{}).Modulate(samples, today)
	r.Process(samples)
	if r.Synchronise(Timing{Correction: 64}) == nil || r.Synchronise(Timing{Cell: Config{PCN: 8}}) == nil {
		t.Error("took wrong timing")
	}
	if err := r.Synchronise(Timing{Cell: Config{PilotPN: 1}, Correction: 64}); err != nil {
		t.Error(err)
	}
}

func BenchmarkSearchThatFindsNothing(b *testing.B) {
	samples := make([]complex64, searchSamples)
	channel.NewNoise(1).Add(samples, 1)
	for b.Loop() {
		search(samples)
	}
}
