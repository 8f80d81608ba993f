// Package fft is the Fourier transform of one period of the short PN codes.
package fft

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sync"

	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Period holds one value for each chip of the short PN codes, or their spectrum.
type Period [shortpn.Period]complex64

// The Fourier transform views a period as a matrix. Each butterfly then spans a
// whole row, which is what the vector kernels are fast at.
const (
	matrixRows    = 128
	matrixColumns = shortpn.Period / matrixRows
)

// twiddles are the factors between the two passes of the transform.
var twiddles = sync.OnceValue(func() *Period {
	var factors Period
	for i := range factors {
		factors[i] = Turn(-float64(i/matrixColumns*(i%matrixColumns)) / float64(shortpn.Period))
	}
	return &factors
})

// roots[k] is k/matrixColumns of a turn backwards.
var roots = func() (r [matrixColumns / 2]complex64) {
	for k := range r {
		r[k] = Turn(-float64(k) / float64(matrixColumns))
	}
	return r
}()

// Turn returns the phasor of so many cycles.
func Turn(cycles float64) complex64 { return complex64(cmplx.Rect(1, 2*math.Pi*cycles)) }

// Transform stores the discrete Fourier transform of src in dst, and spoils src.
func Transform(dst, src *Period) {
	transformColumns(src[:], matrixColumns, 0, 1)
	factors := twiddles()
	// Moving eight rows at a time fills a cache line with each visit to dst.
	const tile = 8
	for first := 0; first < matrixRows; first += tile {
		var rows [tile]*[matrixColumns]complex64
		for i := range rows {
			row := src[reversed(first+i, matrixRows)*matrixColumns:][:matrixColumns]
			vec.Mul(row, row, factors[(first+i)*matrixColumns:][:matrixColumns])
			rows[i] = (*[matrixColumns]complex64)(row)
		}
		for c := range matrixColumns {
			line := dst[c*matrixRows+first:][:tile]
			line[0], line[1], line[2], line[3] = rows[0][c], rows[1][c], rows[2][c], rows[3][c]
			line[4], line[5], line[6], line[7] = rows[4][c], rows[5][c], rows[6][c], rows[7][c]
		}
	}
	transformColumns(dst[:], matrixRows, 0, 1)
	for row := range matrixColumns {
		if other := reversed(row, matrixColumns); row < other {
			a, b := (*[matrixRows]complex64)(dst[row*matrixRows:]), (*[matrixRows]complex64)(dst[other*matrixRows:])
			*a, *b = *b, *a
		}
	}
}

// transformColumns transforms every column of a matrix whose rows have the given
// width, and leaves the rows in bit-reversed order. Halving depth first keeps
// most of the work in the cache; block numbers a part among those of its size.
// The factor that a part is owed waits until it is a single row.
func transformColumns(rows []complex64, width, block int, owed complex64) {
	if len(rows) == width {
		vec.Scale(rows, rows, owed)
		return
	}
	a, b := rows[:len(rows)/2], rows[len(rows)/2:]
	root := roots[reversed(block, len(roots))]
	vec.AddScaled(a, b, root)                                  // a + root b
	vec.AddScaled(b, a, complex(real(root), -imag(root))*-0.5) // (a - root b) / (-2 root)
	transformColumns(a, width, 2*block, owed)
	transformColumns(b, width, 2*block+1, owed*root*-2)
}

// reversed returns i with its bits in reverse order, among size values.
func reversed(i, size int) int {
	return int(bits.Reverse32(uint32(i)) >> (bits.LeadingZeros32(uint32(size)) + 1))
}
