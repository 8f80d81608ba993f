//go:build peers

package kernel

/*
#cgo LDFLAGS: -lfftw3f
#include <fftw3.h>
*/
import "C"

import (
	"unsafe"

	dsp "github.com/mjibson/go-dsp/fft"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cdma1x/cdma1x/bench/internal/stopwatch"
)

func (p *peers) fft(out, in []complex64) []entrant {
	const wide = "scalar, complex128"
	source, spectrum := make([]complex128, len(in)), make([]complex128, len(in))
	for n, x := range in {
		source[n] = complex128(x)
	}
	narrow := func() {
		for n, z := range spectrum {
			out[n] = complex64(z)
		}
	}
	dsp.SetWorkerPoolSize(1)
	return []entrant{
		p.fftw(out, in),
		{name: "gonum", peer: true, note: wide + ", radix 2", finish: narrow, run: stopwatch.Loop(func() {
			copy(spectrum, source)
			fourier.CoefficientsRadix2(spectrum)
		})},
		{name: "go-dsp", peer: true, note: wide, finish: narrow, run: stopwatch.Loop(func() { spectrum = dsp.FFT(source) })},
	}
}

func (p *peers) fftw(out, in []complex64) entrant {
	source, spectrum := C.fftwf_alloc_complex(C.size_t(len(in))), C.fftwf_alloc_complex(C.size_t(len(in)))
	plan := C.fftwf_plan_dft_1d(C.int(len(in)), source, spectrum, C.FFTW_FORWARD, C.FFTW_MEASURE)
	p.later(func() {
		C.fftwf_destroy_plan(plan)
		C.fftwf_free(unsafe.Pointer(source))
		C.fftwf_free(unsafe.Pointer(spectrum))
	})
	view := func(buffer *C.fftwf_complex) []complex64 {
		return unsafe.Slice((*complex64)(unsafe.Pointer(buffer)), len(in))
	}
	copy(view(source), in)
	return entrant{
		name: "fftw", peer: true, note: "single precision, measured plan",
		run: stopwatch.Loop(func() { C.fftwf_execute(plan) }), finish: func() { copy(out, view(spectrum)) },
	}
}
