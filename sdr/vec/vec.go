// Package vec holds the vector kernels that work on complex samples.
//
// Each kernel is a plain Go loop with faster variants that package isa selects.
// Nothing allocates after construction. A function panics when its slices do
// not have the lengths that it states. A destination may be the very same
// slice as a source of its type and length, unless the function says
// otherwise, but may not overlap one in any other way. The streaming types are
// not safe for concurrent use.
package vec

import "unsafe"

// Mul sets dst[i] = a[i] * b[i]. All three have one length.
func Mul(dst, a, b []complex64) {
	mustMatch(len(dst), len(a))
	mustMatch(len(dst), len(b))
	for i := mulFast(dst, a, b); i < len(dst); i++ {
		dst[i] = mul(a[i], b[i])
	}
}

// MulConj sets dst[i] = a[i] * conj(b[i]). All three have one length.
func MulConj(dst, a, b []complex64) {
	mustMatch(len(dst), len(a))
	mustMatch(len(dst), len(b))
	for i := mulConjFast(dst, a, b); i < len(dst); i++ {
		dst[i] = mul(a[i], conj(b[i]))
	}
}

// Dot returns the sum of a[i] * b[i] over slices of one length.
func Dot(a, b []complex64) complex64 {
	p := sumProducts(a, b)
	return complex(p.reRe-p.imIm, p.imRe+p.reIm)
}

// DotConj returns the sum of a[i] * conj(b[i]): the correlation of a with b.
func DotConj(a, b []complex64) complex64 {
	p := sumProducts(a, b)
	return complex(p.reRe+p.imIm, p.imRe-p.reIm)
}

// products are the four real sums behind a dot product, in the kernels' order.
type products struct{ reRe, imIm, reIm, imRe float32 }

func sumProducts(a, b []complex64) products {
	mustMatch(len(a), len(b))
	var fast products
	i := productsFast(&fast, a, b)
	p := fast
	for ; i < len(a); i++ {
		p.reRe += real(a[i]) * real(b[i])
		p.imIm += imag(a[i]) * imag(b[i])
		p.reIm += real(a[i]) * imag(b[i])
		p.imRe += imag(a[i]) * real(b[i])
	}
	return p
}

// Energy returns the sum of the squared magnitudes of the samples.
func Energy(samples []complex64) float64 {
	const chunk = 1024 // short enough for a float32 sum to keep its precision
	var total float64
	for len(samples) > 0 {
		part := samples[:min(chunk, len(samples))]
		sum, done := energyFast(part)
		for _, x := range part[done:] {
			sum += real(x)*real(x) + imag(x)*imag(x)
		}
		total += float64(sum)
		samples = samples[len(part):]
	}
	return total
}

// Scale sets dst[i] = gain * src[i] over slices of one length.
func Scale(dst, src []complex64, gain complex64) {
	mustMatch(len(dst), len(src))
	for i := scaleFast(dst, src, gain); i < len(dst); i++ {
		dst[i] = mul(src[i], gain)
	}
}

// AddScaled adds gain * src[i] to dst[i] over slices of one length.
func AddScaled(dst, src []complex64, gain complex64) {
	mustMatch(len(dst), len(src))
	for i := addScaledFast(dst, src, gain); i < len(dst); i++ {
		dst[i] += mul(src[i], gain)
	}
}

// Floats returns the samples' own memory as real and imaginary parts in turn.
func Floats(samples []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(samples))), 2*len(samples))
}

// mul stays in float32, where Go's own product widens to float64 and back.
func mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func conj(x complex64) complex64 { return complex(real(x), -imag(x)) }

// mustMatch guards the assembly, which checks no bounds.
func mustMatch(got, want int) {
	if got != want {
		panic("vec: the lengths of the slices do not match")
	}
}
