package vec

import "math"

// Rotator shifts a stream in frequency: sample n is multiplied by
// exp(2πj * cyclesPerSample * n). The phase is counted in integers, so neither
// it nor the amplitude drifts however long the stream is.
type Rotator struct {
	phase, step uint64         // 2^64 is one cycle
	table       [512]complex64 // the rotation within a chunk
	chunkTurn   complex128     // the rotation from one chunk to the next
}

// NewRotator starts at phase 0. The frequency is in hertz over the sample rate.
func NewRotator(cyclesPerSample float64) *Rotator {
	r := new(Rotator)
	r.SetFrequency(cyclesPerSample)
	return r
}

// SetFrequency changes the frequency with no jump in phase.
func (r *Rotator) SetFrequency(cyclesPerSample float64) {
	r.step = fixedPhase(cyclesPerSample)
	turn, at := phasor(r.step), complex128(1)
	for i := range r.table {
		r.table[i] = complex64(at)
		at *= turn
	}
	r.chunkTurn = at
}

// SetPhase sets the phase of the next sample.
func (r *Rotator) SetPhase(cycles float64) { r.phase = fixedPhase(cycles) }

// Skip advances the phase by n samples.
func (r *Rotator) Skip(n int) { r.phase += uint64(n) * r.step }

// Rotate stores the shifted samples. The slices have one length.
func (r *Rotator) Rotate(dst, src []complex64) {
	mustMatch(len(dst), len(src))
	at := phasor(r.phase)
	r.Skip(len(src))
	for len(src) > 0 {
		n := min(len(src), len(r.table))
		table, gain := r.table[:n], complex64(at)
		for i := rotateFast(dst[:n], src, table, gain); i < n; i++ {
			dst[i] = mul(mul(src[i], table[i]), gain)
		}
		at *= r.chunkTurn
		dst, src = dst[n:], src[n:]
	}
}

// Add adds the shifted samples to dst, sample i times gain + i*slope. The
// slices have one length.
func (r *Rotator) Add(dst, src []complex64, gain, slope complex64) {
	mustMatch(len(dst), len(src))
	at := phasor(r.phase)
	r.Skip(len(src))
	for start := 0; start < len(src); start += len(r.table) {
		n := min(len(src)-start, len(r.table))
		out, in, table := dst[start:][:n], src[start:][:n], r.table[:n]
		first := mul(gain+weigh(slope, float32(start)), complex64(at))
		step := mul(slope, complex64(at))
		for i := rotateAddFast(out, in, table, first, step); i < n; i++ {
			out[i] += mul(mul(in[i], table[i]), first+weigh(step, float32(i)))
		}
		at *= r.chunkTurn
	}
}

func fixedPhase(cycles float64) uint64 {
	return uint64(int64(math.Round(math.Remainder(cycles, 1)*(1<<63)))) << 1
}

func phasor(phase uint64) complex128 {
	sin, cos := math.Sincos(float64(int64(phase)) * (math.Pi / (1 << 63)))
	return complex(cos, sin)
}
