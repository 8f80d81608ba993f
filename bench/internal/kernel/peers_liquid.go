//go:build peers

package kernel

/*
#cgo LDFLAGS: -lliquid -lm
#include <complex.h>
#include <liquid/liquid.h>

typedef float complex sample;

static void fir(int times, firfilt_crcf f, sample *x, sample *out, int n) {
	while (times--) firfilt_crcf_execute_block(f, x, n, out);
}
static void fft_filter(int times, fftfilt_crcf f, sample *x, sample *out, int n, int block) {
	while (times--)
		for (int i = 0; i < n; i += block) fftfilt_crcf_execute(f, x + i, out + i);
}
static void interpolate(int times, firinterp_crcf f, sample *x, sample *out, int n) {
	while (times--) firinterp_crcf_execute_block(f, x, n, out);
}
static void multiply(int times, sample *x, sample *y, sample *out, int n) {
	while (times--) liquid_vectorcf_mul(x, y, n, out);
}
static void dot(int times, dotprod_cccf d, sample *x, sample *out) {
	while (times--) dotprod_cccf_execute(d, x, out);
}
*/
import "C"

import "fmt"

func liquid(note string, run func(times C.int)) entrant {
	return entrant{name: "liquid-dsp", peer: true, note: note, run: func(times int) { run(C.int(times)) }}
}

func liquidSamples(samples []complex64) *C.sample { return (*C.sample)(&samples[0]) }

func (p *peers) liquidFIR(v vectors) entrant {
	f := C.firfilt_crcf_create((*C.float)(&v.taps[0]), C.uint(len(v.taps)))
	p.later(func() { C.firfilt_crcf_destroy(f) })
	return liquid("firfilt; portable C in Debian's build", func(times C.int) { C.fir(times, f, liquidSamples(v.x), liquidSamples(v.out), length) })
}

func (p *peers) liquidFFTFilter(v vectors) entrant {
	var choices []entrant
	for block := 64; block <= length; block *= 2 {
		f := C.fftfilt_crcf_create((*C.float)(&v.taps[0]), C.uint(len(v.taps)), C.uint(block))
		p.later(func() { C.fftfilt_crcf_destroy(f) })
		choices = append(choices, liquid(fmt.Sprintf("fftfilt, blocks of %d", block), func(times C.int) {
			C.fft_filter(times, f, liquidSamples(v.x), liquidSamples(v.out), length, C.int(block))
		}))
	}
	best := fastest(choices)
	best.name += "-fft"
	return best
}

func (p *peers) liquidInterpolator(v vectors) entrant {
	f := C.firinterp_crcf_create(4, (*C.float)(&v.taps[0]), C.uint(len(v.taps)))
	p.later(func() { C.firinterp_crcf_destroy(f) })
	return liquid("firinterp; portable C in Debian's build", func(times C.int) { C.interpolate(times, f, liquidSamples(v.x), liquidSamples(v.out), length/4) })
}

func liquidMultiply(v vectors) entrant {
	return liquid("scalar", func(times C.int) {
		C.multiply(times, liquidSamples(v.x), liquidSamples(v.y), liquidSamples(v.out), length)
	})
}

func (p *peers) liquidDot(v vectors) entrant {
	d := C.dotprod_cccf_create((*C.liquid_float_complex)(&v.y[0]), length)
	p.later(func() { C.dotprod_cccf_destroy(d) })
	return liquid("dotprod; scalar in Debian's build", func(times C.int) { C.dot(times, d, liquidSamples(v.x), liquidSamples(v.out)) })
}
