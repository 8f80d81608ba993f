package kernel

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/bench/internal/job"
	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

const (
	frameBits = 192
	dataBits  = frameBits - conv.TailBits

	// Every decoder must read all frames at clearDB, and its errors are counted at noisyDB.
	clearDB, noisyDB = 6, 2
	// timedFrames take turns, so that no branch predictor learns one.
	timedFrames = 64
)

// decoder takes a frame's symbols, which are ±1 before the noise, and puts them in its own form, untimed.
// It returns a function that decodes them, and one that then gives the data bits.
type decoder func(soft []float32) (run func(), bits func() []byte)

func viterbiJobs() (jobs []job.Job[Result]) {
	for name, code := range []conv.Code{conv.Half, conv.Third, conv.Quarter} {
		jobs = append(jobs, newJob("viterbi-"+[]string{"half", "third", "quarter"}[name], func(p *peers, effort job.Effort) contest {
			entrants := append(ourDecoders(code), p.viterbi(code)...)
			for n := range entrants {
				entrants[n].run = takeTurns(code, entrants[n].decode)
			}
			return contest{"frame", 1, entrants, func(entrants []entrant, timings []Timing) error {
				for n, e := range entrants {
					if lost := frameErrors(code, e.decode, clearDB, timedFrames); lost > 0 {
						return fmt.Errorf("%s lost %d of %d frames at %d dB", e.name, lost, timedFrames, clearDB)
					}
					timings[n].Frames = effort.Choose(500, 10000)
					timings[n].FrameErrors = frameErrors(code, e.decode, noisyDB, timings[n].Frames)
				}
				return nil
			}}
		}))
	}
	return jobs
}

func ourDecoders(code conv.Code) (entrants []entrant) {
	for _, set := range isa.Available() {
		viterbi, bits := conv.NewDecoder(code), make([]byte, frameBits)
		entrants = append(entrants, entrant{name: set.String(), decode: func(soft []float32) (func(), func() []byte) {
			return func() {
				defer isa.Use(set)()
				viterbi.Decode(bits, soft)
			}, func() []byte { return bits[:dataBits] }
		}})
	}
	return entrants
}

func takeTurns(code conv.Code, decode decoder) stopwatch.Repeater {
	random, runs, next := rand.New(rand.NewPCG(1, 1)), make([]func(), timedFrames), 0
	for n := range runs {
		_, soft := noisyFrame(random, code, noisyDB)
		runs[n], _ = decode(soft)
	}
	return stopwatch.Loop(func() {
		runs[next%timedFrames]()
		next++
	})
}

func frameErrors(code conv.Code, decode decoder, ebN0dB float64, frames int) (lost int) {
	random := rand.New(rand.NewPCG(2, 2))
	for range frames {
		sent, soft := noisyFrame(random, code, ebN0dB)
		run, bits := decode(soft)
		if run(); !bytes.Equal(bits(), sent) {
			lost++
		}
	}
	return lost
}

func noisyFrame(random *rand.Rand, code conv.Code, ebN0dB float64) (data []byte, soft []float32) {
	bits, symbols := make([]byte, frameBits), make([]byte, frameBits*code.SymbolsPerBit())
	for n := range dataBits {
		bits[n] = byte(random.IntN(2))
	}
	conv.NewEncoder(code).Encode(symbols, bits)
	sigma := math.Sqrt(float64(code.SymbolsPerBit()) / 2 / math.Pow(10, ebN0dB/10))
	soft = make([]float32, len(symbols))
	for n, symbol := range symbols {
		soft[n] = float32(1 - 2*float64(symbol) + sigma*random.NormFloat64())
	}
	return bits[:dataBits], soft
}
