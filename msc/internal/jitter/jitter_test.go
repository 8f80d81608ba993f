package jitter

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

// hum never pauses, and moves by at most 629 in a sample.
func hum(n int) int16 { return int16(8000 * math.Sin(2*math.Pi*float64(n)/80)) }

type path struct {
	packetSamples int
	drift         float64 // how much faster the sender's clock runs
	jitterSamples float64
	lost          func(packet int) bool
	sound         func(n int) int16
}

// play returns what was heard, and the buffer's level before each frame.
func (p path) play(frames int) (heard []int16, levels []int) {
	type arrival struct {
		at    float64
		first int
	}
	random := rand.New(rand.NewPCG(1, 2))
	var arrivals []arrival
	for i := 0; i*p.packetSamples < frames*frame*11/10; i++ {
		if p.lost == nil || !p.lost(i) {
			arrivals = append(arrivals, arrival{float64(i*p.packetSamples)/(1+p.drift) + random.Float64()*p.jitterSamples, i * p.packetSamples})
		}
	}
	slices.SortFunc(arrivals, func(a, b arrival) int { return cmp.Compare(a.at, b.at) })
	var b Buffer
	samples := make([]int16, p.packetSamples)
	for i := range frames {
		for ; len(arrivals) > 0 && arrivals[0].at <= float64(i*frame); arrivals = arrivals[1:] {
			for n := range samples {
				samples[n] = p.sound(arrivals[0].first + n)
			}
			b.Put(uint32(arrivals[0].first)-40000, samples) // timestamps wrap after 5 s
		}
		levels = append(levels, b.level())
		var f evrc.Frame
		b.Get(&f)
		heard = append(heard, f[:]...)
	}
	return heard, levels
}

func TestASteadyStreamIsUntouched(t *testing.T) {
	heard, _ := path{packetSamples: frame, sound: hum}.play(500)
	for n, v := range heard[margin:] {
		if v != hum(n) {
			t.Fatalf("sample %d is %d", n, v)
		}
	}
}

func TestDriftAndJitterLeaveNoGapAndNoBacklog(t *testing.T) {
	for _, p := range []path{
		{packetSamples: 160, drift: 0.003}, {packetSamples: 160, drift: -0.003}, {packetSamples: 240, drift: 1e-4, jitterSamples: 100},
		{packetSamples: 80, drift: -1e-4, jitterSamples: 400}, {packetSamples: 160, drift: 5e-4, jitterSamples: 480},
	} {
		p.sound = hum
		heard, levels := p.play(15000) // five minutes
		for n := 1000 * frame; n < len(heard); n += frame {
			if rms := math.Sqrt(speechtest.Energy(heard[n:n+frame]) / frame); math.Abs(rms/5657-1) > 0.02 {
				t.Fatalf("%+v: frame %d has a level of %.0f", p, n/frame, rms)
			}
		}
		if most := slices.Max(levels[1000:]); most > 4*frame+p.packetSamples+int(p.jitterSamples) {
			t.Errorf("%+v: %d samples were held", p, most)
		}
	}
}

func TestLossIsConcealedAndAddsNoDelay(t *testing.T) {
	heard, _ := path{packetSamples: frame, sound: hum, lost: func(i int) bool { return i == 20 || i >= 40 && i < 60 }}.play(90)
	for packet, leastDB := range map[int]float64{20: 10, 21: 60, 40: 10, 70: 60} {
		want := make([]int16, frame)
		for n := range want {
			want[n] = hum(n)
		}
		if snr := speechtest.SNR(want, heard[margin+packet*frame:]); snr < leastDB {
			t.Errorf("packet %d: %.1f dB", packet, snr)
		}
	}
	if silent := slices.IndexFunc(heard[45*frame:], func(v int16) bool { return v != 0 }); silent != 15*frame+margin+1 {
		t.Errorf("the sound came back after %d samples", silent)
	}
}

func TestABacklogIsCutFromPausesAlone(t *testing.T) {
	var b Buffer
	var f evrc.Frame
	sent, loud := 0, 0
	put := func() {
		b.Put(uint32(sent*frame), slices.Repeat([]int16{int16(sent / 25 % 2 * 1000)}, frame))
		sent++
	}
	for range 50 { // the reader has stalled for a second
		put()
	}
	for range 455 {
		put()
		b.Get(&f)
		loud += int(speechtest.Energy(f[:]) / 1e6)
	}
	// Up to one sample in a frame may also be slipped.
	if want := 250 * frame; b.level() > 2*frame || loud > want || loud < want-100 {
		t.Errorf("%d samples are held, and %d of %d were heard", b.level(), loud, want)
	}
}

func TestAnyTimestampsLeaveItWorking(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		var b Buffer
		var f evrc.Frame
		timestamp := random.Uint32()
		for range 300 {
			timestamp += uint32(random.NormFloat64() * math.Pow(10, float64(random.IntN(7))))
			b.Put(timestamp, make([]int16, random.IntN(1500)))
			if b.Get(&f); b.level() > capacity {
				t.Fatalf("%d samples are held", b.level())
			}
		}
		for i := range 300 {
			b.Put(timestamp+uint32(i*frame), slices.Repeat([]int16{1000}, frame))
			b.Get(&f)
		}
		if f[0] != 1000 {
			t.Fatal("a steady stream is not heard")
		}
	}
}
