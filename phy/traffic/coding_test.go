package traffic

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func levels(symbols []byte) []float32 {
	soft := make([]float32, len(symbols))
	for i, symbol := range symbols {
		soft[i] = 1 - 2*float32(symbol)
	}
	return soft
}

// bench joins an encoder to a decoder.
type bench struct {
	rc      RC
	random  *rand.Rand
	encoder *Encoder
	decoder *Decoder
	symbols []byte
}

func newBench(rc RC, direction Direction) *bench {
	return &bench{rc, rand.New(rand.NewPCG(1, 2)), NewEncoder(rc, direction), NewDecoder(rc, direction), make([]byte, rc.Symbols(direction))}
}

func eachLink(t *testing.T, test func(*testing.T, *bench)) {
	for rc := RC1; rc <= RC3; rc++ {
		for direction, name := range []string{"forward", "reverse"} {
			t.Run(fmt.Sprintf("RC%d/%s", rc, name), func(t *testing.T) { test(t, newBench(rc, Direction(direction))) })
		}
	}
}

func (b *bench) frame(rate Rate) Frame {
	frame := Frame{Rate: rate, ErasureIndicator: b.rc == RC2 && b.random.IntN(2) == 0}
	for i := range b.rc.InfoBits(rate) {
		frame.Bits[i/8] |= byte(b.random.IntN(2)) << (7 - i%8)
	}
	return frame
}

// send gives each bit the same energy at every rate. With fading, each of 16
// stretches has a Rayleigh gain, by which the receiver weights it.
func (b *bench) send(frame Frame, ebN0dB float64, fading bool) []float32 {
	b.encoder.Encode(b.symbols, &frame)
	bits := float64(b.rc.InfoBits(Full)+20) / float64(int(1)<<(Full-frame.Rate))
	level, gain := math.Sqrt(2*math.Pow(10, ebN0dB/10)*bits/float64(len(b.symbols))), 1.0
	soft := levels(b.symbols)
	for i := range soft {
		if fading && i%(len(soft)/16) == 0 {
			gain = math.Sqrt(b.random.ExpFloat64())
		}
		soft[i] = float32(gain * (gain*level*float64(soft[i]) + b.random.NormFloat64()))
	}
	return soft
}

func TestRatesAreFoundInNoiseAndFading(t *testing.T) {
	eachLink(t, func(t *testing.T, b *bench) {
		for fading, ebN0dB := range map[bool]float64{false: 4.5, true: 10} {
			b.random = rand.New(rand.NewPCG(3, 4))
			const frames = 800
			errors := 0
			for n := range frames {
				frame := b.frame(Eighth + Rate(n%4))
				if got, _ := b.decoder.Decode(b.send(frame, ebN0dB, fading)); got != frame {
					errors++
				}
			}
			t.Logf("%g dB: %d lost", ebN0dB, errors)
			if errors > frames/100 {
				t.Errorf("at %g dB, %d of %d frames were lost", ebN0dB, errors, frames)
			}
		}
	})
}

// Frames of one bit throughout look much like those of other rates.
func TestPlainFramesKeepTheirRate(t *testing.T) {
	eachLink(t, func(t *testing.T, b *bench) {
		frames := []Frame{b.rc.NullFrame(), {Rate: Eighth}, {Rate: Half}, {Rate: Full}, {Rate: Quarter}}
		if b.rc == RC1 {
			frames = frames[:4] // with no CRC, only power tells its two lowest rates of zeros apart
		}
		for range 200 {
			frame := frames[b.random.IntN(len(frames))]
			if got, _ := b.decoder.Decode(b.send(frame, 9, false)); got != frame {
				t.Fatalf("sent %+v, got %+v", frame, got)
			}
		}
	})
}

func TestNoiseIsNotAFrame(t *testing.T) {
	eachLink(t, func(t *testing.T, b *bench) {
		const frames = 3000
		passed := 0
		for n := range frames {
			if got, _ := b.decoder.Decode(b.send(b.rc.NullFrame(), math.Inf(-1), n%2 == 0)); got != (Frame{}) {
				passed++
			}
		}
		if passed > 1 {
			t.Errorf("%d of %d frames of noise passed", passed, frames)
		}
	})
}

// A signalling frame is mostly zeros, which every rate can match.
func TestASpoiltFrameIsNotTakenForASlowerOne(t *testing.T) {
	eachLink(t, func(t *testing.T, b *bench) {
		const frames = 500
		lost, wrong := 0, 0
		for range frames {
			frame := b.frame(Full)
			clear(frame.Bits[9:])
			switch got, _ := b.decoder.Decode(b.send(frame, 0.5, false)); got.Rate {
			case Erased:
				lost++
			case Full:
			default:
				wrong++
			}
		}
		t.Logf("%d lost, %d changed rate", lost, wrong)
		if lost < frames/10 || wrong > frames/100 {
			t.Errorf("of %d frames, %d were lost and %d changed rate", frames, lost, wrong)
		}
	})
}

func TestScaleDoesNotMatterAndErrorsAreCounted(t *testing.T) {
	b := newBench(RC1, Forward)
	frame := b.frame(Full)
	for _, scale := range []float32{1e-20, 1, 1e20} {
		b.encoder.Encode(b.symbols, &frame)
		soft := levels(b.symbols)
		for i := range soft {
			if soft[i] *= scale; i%32 == 5 {
				soft[i] /= -4
			}
		}
		soft[0] = float32(math.NaN())
		if got, quality := b.decoder.Decode(soft); got != frame || quality.SymbolErrors != 1.0/32 {
			t.Errorf("at scale %g: rate %d, %+v", scale, got.Rate, quality)
		}
	}
}

func TestCodingAllocatesNothing(t *testing.T) {
	eachLink(t, func(t *testing.T, b *bench) {
		frame := b.frame(Full)
		soft := b.send(frame, 5, false)
		if n := testing.AllocsPerRun(5, func() { b.encoder.Encode(b.symbols, &frame); b.decoder.Decode(soft) }); n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}

func TestChannel(t *testing.T) {
	for want, c := range map[string]Channel{
		"radio configuration 4": {RC: 4},
		"FRAME_OFFSET 16":       {RC: RC1, FrameOffset: 16},
		"42 bits":               {RC: RC1, Mask: 1 << 42},
		"code channel 64":       {RC: RC1, Walsh: 64},
	} {
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
	const start = 1720320000029184
	c := Channel{RC: RC3, FrameOffset: 3}
	if c.Validate() != nil || c.FrameStart(start) != start || c.FrameStart(start-1) != start-systime.Frame {
		t.Errorf("frames start at %d and %d", c.FrameStart(start-1), c.FrameStart(start))
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(uint8(0), []byte{0, 0, 0x80, 0x3F})
	f.Add(uint8(5), []byte{0, 0, 0x80, 0x7F, 0, 0, 0xC0, 0xFF, 1, 0, 0, 0})
	f.Fuzz(func(t *testing.T, link uint8, data []byte) {
		rc, direction := RC1+RC(link%3), Direction(link/3%2)
		soft := make([]float32, rc.Symbols(direction))
		for i := 0; i < len(soft) && len(data) >= 4; i++ {
			soft[i] = math.Float32frombits(binary.LittleEndian.Uint32(data[4*(i%(len(data)/4)):]))
		}
		frame, quality := NewDecoder(rc, direction).Decode(soft)
		for i := rc.InfoBits(frame.Rate); i < 8*len(frame.Bits); i++ {
			if frame.Bits[i/8]>>(7-i%8)&1 != 0 {
				t.Fatalf("bit %d is set at rate %d", i, frame.Rate)
			}
		}
		if !(quality.SymbolErrors >= 0 && quality.SymbolErrors <= 1) {
			t.Fatal(quality)
		}
	})
}

// BenchmarkDecode finds the rate of frames that change it every time.
func BenchmarkDecode(b *testing.B) {
	for rc := RC1; rc <= RC3; rc++ {
		b.Run(fmt.Sprintf("RC%d", rc), func(b *testing.B) {
			link := newBench(rc, Forward)
			full, eighth := link.send(link.frame(Full), 5, false), link.send(link.frame(Eighth), 5, false)
			isatest.Benchmark(b, 2, "frame", func() { link.decoder.Decode(full); link.decoder.Decode(eighth) })
		})
	}
}
