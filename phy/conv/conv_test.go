package conv

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/sdr/isa"
)

var codes = []Code{Half, Third, Quarter}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func unpack(t *testing.T, text string) (bits []byte) {
	octets, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 8 * len(octets) {
		bits = append(bits, octets[i/8]>>(7-i%8)&1)
	}
	return bits
}

// frame returns n bits that end with the tail.
func frame(random *rand.Rand, n int) []byte {
	bits := make([]byte, n)
	for i := range n - TailBits {
		bits[i] = byte(random.Uint32() & 1)
	}
	return bits
}

func encode(code Code, bits []byte) []byte {
	symbols := make([]byte, len(bits)*code.SymbolsPerBit())
	NewEncoder(code).Encode(symbols, bits)
	return symbols
}

func send(random *rand.Rand, code Code, bits []byte, ebN0DB float64) []float32 {
	sigma := math.Sqrt(float64(code.SymbolsPerBit()) / 2 / math.Pow(10, ebN0DB/10))
	var soft []float32
	for _, symbol := range encode(code, bits) {
		soft = append(soft, float32(1-2*float64(symbol)+sigma*random.NormFloat64()))
	}
	return soft
}

func correlate(code Code, bits []byte, soft []float32) (sum float32) {
	for i, symbol := range encode(code, bits) {
		sum += soft[i] * (1 - 2*float32(symbol))
	}
	return sum
}

func checkKnownAnswer(t *testing.T, rate, input, output string) {
	t.Helper()
	code := codes[slices.IndexFunc(codes, func(c Code) bool { return c.String() == rate })]
	bits, want := unpack(t, input), unpack(t, output)
	got, encoder, n := make([]byte, len(want)), NewEncoder(code), code.SymbolsPerBit()
	encoder.Encode(got[:n], []byte{1})
	encoder.Reset()
	encoder.Encode(got[:5*n], bits[:5])
	encoder.Encode(got[5*n:], bits[5:])
	if !slices.Equal(got, want) {
		t.Errorf("rate %s of %s:\n got %v\nwant %v", rate, input, got, want)
	}
}

func TestEncoderKnownAnswers(t *testing.T) {
	checkKnownAnswer(t, "1/2", "c5a3f100", "d482f4a27e556a8b")
	checkKnownAnswer(t, "1/3", "c5a3f100", "f338106cb8384507a563db37")
	checkKnownAnswer(t, "1/4", "b50e00", "fc5ebf4c1c6ab4a4a72c4cf0")
}

func TestEncoderVectors(t *testing.T) {
	for _, name := range []string{"phy-common.json", "phy-traffic.json"} {
		var vectors struct {
			Encoder []struct {
				Rate, Input, Output string
				InHex               string `json:"in_hex"`
				OutHex              string `json:"out_hex"`
			}
		}
		if testenv.Vectors(t, name, &vectors); len(vectors.Encoder) == 0 {
			t.Fatalf("%s has no encoder vectors", name)
		}
		for _, v := range vectors.Encoder {
			checkKnownAnswer(t, v.Rate, v.Input+v.InHex, v.Output+v.OutHex)
		}
	}
}

func TestDecoderFindsWhatExhaustiveSearchFinds(t *testing.T) {
	const free = 9
	isatest.Each(t, func(t *testing.T) {
		random := newRandom()
		for _, code := range codes {
			for range 20 {
				soft := send(random, code, frame(random, free+TailBits), -6)
				bits, best := make([]byte, free+TailBits), float32(math.Inf(-1))
				for candidate := range 1 << free {
					for i := range free {
						bits[i] = byte(candidate >> i & 1)
					}
					best = max(best, correlate(code, bits, soft))
				}
				metric := NewDecoder(code).Decode(bits, soft)
				slack := best / 100 // for quantisation
				if got := correlate(code, bits, soft); got < best-slack || metric < got-slack || metric > got+slack {
					t.Fatalf("rate %v: the frame scores %v and its metric is %v; the best scores %v", code, got, metric, best)
				}
			}
		}
	})
}

// Symbols at the limit, both random and in agreement, stretch the int16 metrics furthest.
func TestEveryInstructionSetMatchesThePlainTrellis(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random := newRandom()
		for _, code := range codes {
			for _, steps := range []int{0, 1, 7, 8, 9, 33, 96, 1001} {
				for style := range 3 {
					soft := make([]int16, 1+steps*code.SymbolsPerBit())[1:]
					for i, symbol := range encode(code, frame(random, steps)) {
						soft[i] = int16([]int{random.IntN(7) - 3, softLimit * (1 - 2*random.IntN(2)), softLimit * (1 - 2*int(symbol))}[style])
					}
					got, want := zeroStart, zeroStart
					gotPath, wantPath := make([]decisions, steps+1), make([]decisions, steps+1)
					gotRemoved := got.advance(code, gotPath[:steps], soft)
					restore := isa.Use(isa.Go)
					wantRemoved := want.advance(code, wantPath[:steps], soft)
					restore()
					if got != want || gotRemoved != wantRemoved || !slices.Equal(gotPath, wantPath) {
						t.Fatalf("rate %v, %d steps, style %d: the trellises differ", code, steps, style)
					}
					if total := gotRemoved + int(got[0]); style == 2 && total != softLimit*len(soft) {
						t.Fatalf("rate %v, %d steps: metric %d, want %d", code, steps, total, softLimit*len(soft))
					}
				}
			}
		}
	})
}

// At 2 dB libosmocore's decoder loses 3.3% and 2.1% of 192-bit frames at rates 1/2 and 1/3.
func TestFrameErrorRate(t *testing.T) {
	const frames = 2000
	for code, limit := range map[Code]float64{Half: 0.045, Third: 0.03, Quarter: 0.025} {
		random, decoder, got, lost := newRandom(), NewDecoder(code), make([]byte, 192), 0
		for range frames {
			bits := frame(random, len(got))
			if decoder.Decode(got, send(random, code, bits, 2)); !slices.Equal(got, bits) {
				lost++
			}
		}
		t.Logf("rate %v: %d of %d frames lost", code, lost, frames)
		if rate := float64(lost) / frames; rate > limit || rate < limit/5 {
			t.Errorf("rate %v: frame error rate %v, want a little under %v", code, rate, limit)
		}
	}
}

func TestDecoderTakesAnyScaleAndDamage(t *testing.T) {
	isatest.Each(t, func(t *testing.T) {
		random, decoder := newRandom(), NewDecoder(Half)
		for _, scale := range []float32{1e-30, 1, 1e37} {
			bits, got := frame(random, 384), make([]byte, 384)
			soft := send(random, Half, bits, 7)
			for i := range soft {
				soft[i] *= scale
			}
			soft[10], soft[200], soft[300] = float32(math.NaN()), float32(math.Inf(int(math.Copysign(1, float64(soft[200]))))), 0
			if decoder.Decode(got, soft); !slices.Equal(got, bits) {
				t.Errorf("lost a frame at scale %v", scale)
			}
		}
		if metric := decoder.Decode(make([]byte, 96), make([]float32, 192)); metric != 0 {
			t.Errorf("an erased frame has metric %v", metric)
		}
	})
}

func TestStreamJoinsAnywhereAndFollowsTheLevel(t *testing.T) {
	const delay, missed = 48, 101
	isatest.Each(t, func(t *testing.T) {
		for _, code := range codes {
			random, n := newRandom(), code.SymbolsPerBit()
			bits := frame(random, 3000)[:2900]
			soft := send(random, code, bits, 9)
			decoder := NewStreamDecoder(code, delay)
			decoder.Decode(nil, soft[:70*n])
			decoder.Reset()
			var got []byte
			for from := missed; from < len(bits); {
				to := min(len(bits), from+random.IntN(200))
				piece := slices.Clone(soft[from*n : to*n])
				for i := range piece {
					piece[i] *= []float32{1, 1000, 0.001}[from/1000]
				}
				if got = decoder.Decode(got, piece); len(got) != max(0, to-missed-delay) {
					t.Fatalf("%d bits out for %d in", len(got), to-missed)
				}
				from = to
			}
			if got = decoder.Pending(got); !slices.Equal(got, bits[missed:]) {
				t.Errorf("rate %v: the stream was not decoded", code)
			}
		}
	})
}

func TestStreamWithShortDelayIsNearlyAsGoodAsAFrame(t *testing.T) {
	random := newRandom()
	bits := frame(random, 192*1000)
	soft := send(random, Half, bits, 2)
	errorsIn := func(got []byte) (count int) {
		for i, bit := range got {
			count += int(bit ^ bits[i])
		}
		return count
	}
	whole := make([]byte, len(bits))
	NewDecoder(Half).Decode(whole, soft)
	var streamed []byte
	decoder := NewStreamDecoder(Half, 48)
	for piece := range slices.Chunk(soft, 384) {
		streamed = decoder.Decode(streamed, piece)
	}
	if got, best := errorsIn(streamed), errorsIn(whole); best == 0 || got > best*5/4 {
		t.Errorf("%d bit errors, against %d with no limit on delay", got, best)
	}
}

func TestNoAllocations(t *testing.T) {
	bits, symbols := frame(newRandom(), 192), make([]byte, 384)
	soft := send(newRandom(), Half, bits, 3)
	encoder, decoder, stream := NewEncoder(Half), NewDecoder(Half), NewStreamDecoder(Half, 48)
	isatest.Each(t, func(t *testing.T) {
		if n := testing.AllocsPerRun(1, func() {
			encoder.Encode(symbols, bits)
			decoder.Decode(bits, soft)
			stream.Decode(bits[:0], soft)
			stream.Pending(bits[:0])
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}
