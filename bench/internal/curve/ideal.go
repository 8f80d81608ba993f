package curve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// A frame is taken in steps of 256 chips: one Walsh symbol, or 16 symbols of RC3.
	steps      = 96
	walshBits  = 6
	walshCodes = 1 << walshBits
)

// format is a full-rate frame, as far as an ideal receiver cares.
type format struct {
	code           conv.Code
	bits, infoBits int
	order          interleave.Block
	copies         int     // of each code symbol
	frames         int     // that must all come through
	stepEnergy     float64 // of the data in one step, in Eb
	walsh          bool
}

var (
	pilotOverData = fromDB(-3.75)

	accessFormat = format{conv.Third, 96, 88, interleave.Access, 2, 3, 1, true}
	rc1Format    = format{conv.Third, 192, 172, interleave.ReverseRC1(1), 1, 1, 2, true}
	// The pilot has its share of Eb.
	rc3Format = format{conv.Quarter, 192, 172, interleave.ReverseRC3, 2, 1, 2 / (1 + pilotOverData), false}
)

// idealLink works on symbols, with each path's timing and frequency known. It has two ends.
//
// The textbook receiver adds the paths' energies and takes dual-max soft bits, or in
// RC3 weighs each path by its pilot over three groups. Then it runs the Viterbi decoder.
//
// The limit knows each path's gain, and loses a frame only when its symbols carry less
// information than it holds. That is about what the best code of that length could do.
type idealLink struct {
	*format
	random  *rand.Rand
	noise   *channel.Noise
	fading  []*channel.Channel
	gains   [][]complex64 // of each path, in each step of all the frames
	viterbi *conv.Decoder

	data, decoded, coded []byte
	soft                 []float32
	spectrum             [walshCodes]complex64
}

// Fading is made at twice the rate of steps, for the channel model wants that at 100 km/h.
const fadingRate, fadingPerStep = 9600, 2

func newIdealLink(f *format, w way) *idealLink {
	symbols := f.bits * f.code.SymbolsPerBit()
	l := &idealLink{
		format: f, random: rand.New(rand.NewPCG(1, 2)), noise: channel.NewNoise(1), viterbi: conv.NewDecoder(f.code),
		data: make([]byte, f.bits), decoded: make([]byte, f.bits), coded: make([]byte, symbols), soft: make([]float32, symbols),
	}
	var total float64
	for _, p := range w.paths {
		total += fromDB(p.GainDB)
	}
	for n, p := range w.paths {
		fading, err := channel.New(channel.Config{
			SampleRate: fadingRate, GainDB: p.GainDB - 10*math.Log10(total), DopplerHz: uplink.DopplerHz(w.kmh), Seed: uint64(n),
		})
		if err != nil {
			panic(err)
		}
		l.fading, l.gains = append(l.fading, fading), append(l.gains, make([]complex64, f.frames*steps*fadingPerStep))
	}
	return l
}

func fromDB(dB float64) float64 { return math.Pow(10, dB/10) }

// point stops early once it has errors enough.
func (l *idealLink) point(ctx context.Context, ebN0dB float64, trials int, lost func(ebN0 float64) bool) Point {
	p, carrier := Point{EbN0dB: ebN0dB}, slices.Repeat([]complex64{1}, len(l.gains[0]))
	for enough := trials / 20; p.Sent < trials && p.Errors < max(enough, 20) && ctx.Err() == nil; p.Sent++ {
		for n, fading := range l.fading {
			clear(l.gains[n])
			fading.Skip(fadingRate)
			fading.Add(l.gains[n], carrier)
		}
		if lost(fromDB(ebN0dB)) {
			p.Errors++
		}
	}
	return p
}

func (l *idealLink) gain(path, frame, step int) complex64 {
	return l.gains[path][(frame*steps+step)*fadingPerStep]
}

// power returns that of all the paths in one step.
func (l *idealLink) power(frame, step int) (sum float64) {
	for path := range l.gains {
		sum += float64(norm(l.gain(path, frame, step)))
	}
	return sum
}

func norm(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }

func (l *idealLink) source(sent int) int { return l.order.Source(sent) / l.copies }

func (l *idealLink) textbookLoses(ebN0 float64) bool {
	for frame := range l.frames {
		for n := range l.bits - conv.TailBits {
			l.data[n] = byte(l.random.Uint32() & 1)
		}
		conv.NewEncoder(l.code).Encode(l.coded, l.data)
		if l.walsh {
			l.dualMax(frame, ebN0*l.stepEnergy)
		} else {
			l.followPilot(frame, ebN0*l.stepEnergy)
		}
		if l.viterbi.Decode(l.decoded, l.soft); !slices.Equal(l.decoded, l.data) {
			return true
		}
	}
	return false
}

func (l *idealLink) dualMax(frame int, esN0 float64) {
	clear(l.soft)
	for step := range steps {
		sent := 0
		for bit := range walshBits {
			sent |= int(l.coded[l.source(step*walshBits+bit)]) << bit
		}
		var energies [walshCodes]float32
		for path := range l.gains {
			clear(l.spectrum[:])
			l.spectrum[sent] = l.gain(path, frame, step) * complex(float32(math.Sqrt(esN0)), 0)
			l.noise.Add(l.spectrum[:], 1)
			for code, z := range &l.spectrum {
				energies[code] += norm(z)
			}
		}
		// Energies are positive, so their bits order as they do. Each turn settles the top bit, and folds it away.
		var levels [walshCodes]uint32
		for code, energy := range &energies {
			levels[code] = math.Float32bits(energy)
		}
		for bit := walshBits - 1; bit >= 0; bit-- {
			var zero, one uint32
			for code := range 1 << bit {
				low, high := levels[code], levels[code|1<<bit]
				zero, one, levels[code] = max(zero, low), max(one, high), max(low, high)
			}
			l.soft[l.source(step*walshBits+bit)] += math.Float32frombits(zero) - math.Float32frombits(one)
		}
	}
}

func (l *idealLink) followPilot(frame int, esN0 float64) {
	const reach, perStep = 9, 16
	clear(l.soft)
	pilotLevel, dataLevel := complex(float32(math.Sqrt(esN0*pilotOverData)), 0), complex(float32(math.Sqrt(esN0/perStep)), 0)
	for path := range l.gains {
		var pilot [steps]complex64
		for step := range pilot {
			pilot[step] = pilotLevel * l.gain(path, frame, step)
		}
		l.noise.Add(pilot[:], 1)
		for step := range steps {
			var weight complex64
			near := pilot[max(step-reach, 0):min(step+reach, steps)]
			for _, z := range near {
				weight += z
			}
			weight *= complex(1/float32(len(near)), 0)
			noise, signal := l.spectrum[:perStep], dataLevel*l.gain(path, frame, step)
			clear(noise)
			l.noise.Add(noise, 1)
			for n, z := range noise {
				source := l.source(step*perStep + n)
				z += signal * complex(1-2*float32(l.coded[source]), 0)
				l.soft[source] += real(z)*real(weight) + imag(z)*imag(weight)
			}
		}
	}
}

// combine stores the log-likelihood ratio of each of RC3's code symbols, had it been 0.
func (l *idealLink) combine(frame int, esN0 float64) {
	clear(l.soft)
	perStep := l.order.Size() / steps
	for step := range steps {
		mean := float32(4 * esN0 / float64(perStep) * l.power(frame, step))
		for n := step * perStep; n < (step+1)*perStep; n++ {
			l.soft[l.source(n)] += mean
		}
	}
	for n, mean := range l.soft {
		l.soft[n] += float32(math.Sqrt(2*float64(mean)) * l.random.NormFloat64())
	}
}

func (l *idealLink) limitLoses(ebN0 float64) bool {
	for frame := range l.frames {
		if l.information(frame, ebN0*l.stepEnergy) < float64(l.infoBits)*math.Ln2 {
			return true
		}
	}
	return false
}

// information returns the natural log of how much likelier the symbols sent are than symbols at random.
func (l *idealLink) information(frame int, esN0 float64) (nats float64) {
	if !l.walsh {
		l.combine(frame, esN0)
		for _, ratio := range l.soft {
			nats += math.Ln2 - math.Log1p(math.Exp(-float64(ratio)))
		}
		return nats
	}
	// The repeats of an access frame are its whole second half.
	for step := range steps / l.copies {
		var snr float64
		for repeat := step; repeat < steps; repeat += steps / l.copies {
			snr += esN0 * l.power(frame, repeat)
		}
		noise := l.spectrum[:walshCodes/2]
		clear(noise)
		l.noise.Add(noise, 4*snr)
		metrics, odds := vec.Floats(noise), 1.0
		for _, rival := range metrics[1:] {
			odds += math.Exp(float64(rival-metrics[0]) - 2*snr)
		}
		nats += math.Log(walshCodes / odds)
	}
	return nats
}
