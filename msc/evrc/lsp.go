package evrc

import "math"

// lsps are line spectral frequencies, rising, in cycles a sample.
type lsps [order]float64

func startLSPs() (w lsps) {
	for i := range w {
		w[i] = 0.048 * float64(i+1)
	}
	return w
}

func (w *lsps) rising() bool {
	for i := 1; i < order; i++ {
		if w[i] <= w[i-1] {
			return false
		}
	}
	return true
}

// interpolate returns the predictor of subframe m, between two frames' LSPs.
func interpolate(previous, current *lsps, m int) (a predictor) {
	u := [...]float64{0.1667, 0.5, 0.8333}[m]
	// The even LSPs are the roots of one symmetric polynomial, and the odd of another.
	halves := [2][order + 1]float64{{1}, {1}}
	for i := range order {
		c := -2 * math.Cos(2*math.Pi*((1-u)*previous[i]+u*current[i]))
		p := &halves[i%2]
		for k := i/2*2 + 2; k >= 2; k-- {
			p[k] += c*p[k-1] + p[k-2]
		}
		p[1] += c
	}
	p, q := &halves[0], &halves[1]
	for k := range a {
		a[k] = (p[k+1] + p[k] + q[k+1] - q[k]) / 2
	}
	return a
}

// rootGrid holds the cosines between which roots are looked for, from 0 to 4000 Hz.
var rootGrid = func() (grid [161]float64) {
	for i := range grid {
		grid[i] = math.Cos(math.Pi * float64(i) / float64(len(grid)-1))
	}
	return grid
}()

// halfPolynomial is the first half of a symmetric polynomial of degree 10.
type halfPolynomial [order/2 + 1]float64

// at evaluates it on the unit circle where the cosine is x, by Clenshaw's recurrence.
func (p *halfPolynomial) at(x float64) float64 {
	var b1, b2 float64
	for _, c := range p[:order/2] {
		b1, b2 = 2*x*b1-b2+c, b1
	}
	return x*b1 - b2 + p[order/2]/2
}

// toLSPs fails if two roots of one polynomial are too close to tell apart.
func (a *predictor) toLSPs() (w lsps, ok bool) {
	halves := [2]halfPolynomial{{1}, {1}}
	for k := range order / 2 {
		halves[0][k+1] = a[k] + a[order-1-k] - halves[0][k]
		halves[1][k+1] = a[k] - a[order-1-k] + halves[1][k]
	}
	from, next := rootGrid[0], 1
	for i := range w {
		p := &halves[i%2]
		positive := p.at(from) > 0
		for ; next < len(rootGrid) && (p.at(rootGrid[next]) > 0) == positive; next++ {
			from = rootGrid[next]
		}
		if next == len(rootGrid) {
			return w, false
		}
		to := rootGrid[next]
		for range 10 {
			if middle := (from + to) / 2; (p.at(middle) > 0) == positive {
				from = middle
			} else {
				to = middle
			}
		}
		from = (from + to) / 2
		w[i] = math.Acos(from) / (2 * math.Pi)
	}
	return w, w.rising()
}

// minSplitGap is what some decoders demand between one split's LSPs and the
// next's, with a little to spare for their rounding.
const minSplitGap = 0.05/(2*math.Pi) + 1e-6

// split quantises a run of neighbouring LSPs.
type split struct {
	width   int
	rows    []float64
	ceiling float64 // a row must end below this, or the next split has no legal row
}

type codebook []split

func newCodebook(splits []split) codebook {
	ceiling := 0.5
	for i := len(splits) - 1; i >= 0; i-- {
		s := &splits[i]
		s.ceiling = ceiling
		highestStart := 0.0
		for at := 0; at < len(s.rows); at += s.width {
			if s.rows[at+s.width-1] < s.ceiling {
				highestStart = max(highestStart, s.rows[at])
			}
		}
		ceiling = highestStart - minSplitGap
	}
	return splits
}

func codebookOf(rate Rate) codebook {
	switch rate {
	case Full:
		return fullLSPs
	case Half:
		return halfLSPs
	}
	return eighthLSPs
}

func (c codebook) lookUp(indices [4]uint16) (w lsps) {
	at := 0
	for i, s := range c {
		at += copy(w[at:], s.rows[int(indices[i])*s.width:][:s.width])
	}
	return w
}

// quantise weighs most the LSPs that lie close together, since those make a formant.
func (c codebook) quantise(w *lsps) (indices [4]uint16) {
	var weights lsps
	for i := range w {
		gap := math.Inf(1)
		if i > 0 {
			gap = w[i] - w[i-1]
		}
		if i < order-1 {
			gap = min(gap, w[i+1]-w[i])
		}
		weights[i] = 1 + 0.5/(2*math.Pi*gap)
	}
	first, floor := 0, 0.0
	for i, s := range c {
		least, best := math.Inf(1), 0
		for at := 0; at < len(s.rows); at += s.width {
			row := s.rows[at:][:s.width]
			if row[0] <= floor || row[len(row)-1] >= s.ceiling {
				continue
			}
			sum := 0.0
			for k, v := range row {
				miss := v - w[first+k]
				sum += weights[first+k] * miss * miss
			}
			if sum < least {
				least, best = sum, at
			}
		}
		indices[i] = uint16(best / s.width)
		first, floor = first+s.width, s.rows[best+s.width-1]+minSplitGap
	}
	return indices
}
