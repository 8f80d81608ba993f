package channel

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

const noiseLanes = 8

// noiseState is the four words of a xoshiro128+ generator for each vector lane.
type noiseState [4][noiseLanes]uint32

// Noise is a source of white, circular Gaussian noise. Every sample is drawn
// afresh by the Box-Muller method from generators of period 2^128 - 1, and the
// tail is true out to 21 times the mean power, which one sample in 10^9 exceeds.
type Noise struct {
	state noiseState
	block [512]complex64 // of power 1
	used  int
}

// NewNoise returns the noise of a seed. Different seeds give unrelated noise.
func NewNoise(seed uint64) *Noise {
	n := new(Noise)
	random := rand.NewChaCha8(expandSeed(seed, "noise"))
	for word := range n.state {
		for lane := range n.state[word] {
			n.state[word][lane] = uint32(random.Uint64())
		}
	}
	n.used = len(n.block)
	return n
}

// Add adds noise whose mean squared magnitude is power.
func (n *Noise) Add(dst []complex64, power float64) {
	amplitude := complex(float32(math.Sqrt(power)), 0)
	for len(dst) > 0 {
		if n.used == len(n.block) {
			n.state.fill(n.block[:])
			n.used = 0
		}
		count := min(len(dst), len(n.block)-n.used)
		vec.AddScaled(dst[:count], n.block[n.used:][:count], amplitude)
		n.used += count
		dst = dst[count:]
	}
}

// laneSample is where a vector interleave puts each lane's sample.
var laneSample = [noiseLanes]int{0, 1, 4, 5, 2, 3, 6, 7}

// fill takes a multiple of noiseLanes samples.
func (s *noiseState) fill(dst []complex64) {
	for i := gaussianFast(dst, s); i < len(dst); i += noiseLanes {
		for lane, sample := range laneSample {
			radius := float32(math.Sqrt(float64(exponential(s.next(lane)))))
			cos, sin := direction(s.next(lane))
			dst[i+sample] = complex(radius*cos, radius*sin)
		}
	}
}

func (s *noiseState) next(lane int) uint32 {
	a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
	result := a + d
	c, d = c^a, d^b
	s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
	return result
}

// exponential returns -ln(u) for u uniform in (0, 1]. It splits u into a power
// of two and a factor m near 1, whose logarithm is 2 artanh((m-1)/(m+1)).
func exponential(random uint32) float32 {
	const rootHalfBits = 0x3F3504F3
	u := int32(math.Float32bits(float32(int32(random>>1 | 1))))
	exponent := (u - rootHalfBits) >> 23
	m := math.Float32frombits(uint32(u - exponent<<23))
	t := (m - 1) / (m + 1)
	t2 := t * t
	return float32(31-exponent)*math.Ln2 - t*(2+t2*(2.0/3+t2*(2.0/5+t2*(2.0/7))))
}

// direction returns a uniform point on the unit circle, from the Taylor series
// of half its angle.
func direction(random uint32) (cos, sin float32) {
	h := float32(int32(random)) * (math.Pi / (1 << 32))
	h2 := h * h
	s := h * (1 + h2*(-1.0/6+h2*(1.0/120+h2*(-1.0/5040+h2*(1.0/362880)))))
	c := 1 + h2*(-1.0/2+h2*(1.0/24+h2*(-1.0/720+h2*(1.0/40320))))
	return 1 - 2*s*s, 2 * s * c
}

// expandSeed keeps apart the uses of one seed.
func expandSeed(seed uint64, use string) (key [32]byte) {
	binary.LittleEndian.PutUint64(key[:], seed)
	copy(key[8:], use)
	return key
}
