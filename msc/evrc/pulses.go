package evrc

// pulseSearch finds the pulses that come nearest a target once filtered: those
// with the greatest correlation squared over energy.
type pulseSearch struct {
	// Both are zero beyond the subframe, where a pulse is dropped.
	correlation [positions]float64            // of the target with the response to each position
	overlap     [positions][positions]float64 // of those responses with each other
}

// match is how well some pulses do.
type match struct{ correlation, energy float64 }

func (m match) beats(other match) bool {
	return m.correlation*m.correlation*other.energy > other.correlation*other.correlation*m.energy
}

// noMatch is beaten by anything that helps at all.
var noMatch = match{0, 1}

func (s *pulseSearch) prepare(target, response []float64) {
	length := len(target)
	s.correlation = [positions]float64{}
	for i := range length {
		s.correlation[i] = dot(target[i:], response)
	}
	for i := range positions {
		s.overlap[i][maxSubframe-1], s.overlap[maxSubframe-1][i] = 0, 0
	}
	for gap := range length {
		sum := 0.0
		for n := range length - gap {
			sum += response[n] * response[n+gap]
			i := length - 1 - n
			s.overlap[i][i-gap], s.overlap[i-gap][i] = sum, sum
		}
	}
}

// half tries every placing of three pulses.
func (s *pulseSearch) half() (shape [4]uint16, best match) {
	best = noMatch
	d, f := &s.correlation, &s.overlap
	for code := range halfPlaces * halfPlaces * halfPlaces {
		i, j, k := 7*(code>>6), 7*(code>>3&7)+2, 7*(code&7)+4
		m := match{d[i] - d[j] + d[k], f[i][i] + f[j][j] + f[k][k] + 2*(f[i][k]-f[i][j]-f[j][k])}
		if m.beats(best) {
			best, shape[0] = m, uint16(code)
		}
	}
	if best.correlation < 0 {
		best.correlation = -best.correlation
		shape[0] |= 1 << 9
	}
	return shape, best
}

// placing is four pairs of pulses, with their sum's overlap with each position.
type placing struct {
	match
	pairs   [4][2]int
	overlap [positions]float64
}

// full gives each position the sign of its correlation, and places eight pulses
// two at a time. It then lifts each pair of the best placing and tries it again.
func (s *pulseSearch) full() (shape [4]uint16, _ match) {
	negative := s.foldSigns()
	var best placing
	bestTrack := 0
	for firstTrack := range 4 {
		var p placing
		for j := range p.pairs {
			s.placePair(&p, firstTrack, j)
		}
		if firstTrack == 0 || p.beats(best.match) {
			best, bestTrack = p, firstTrack
		}
	}
	for j, pair := range best.pairs {
		s.add(&best, pair[0], -1)
		s.add(&best, pair[1], -1)
		s.placePair(&best, bestTrack, j)
	}

	for j, pair := range best.pairs[:3] {
		a, b := min(pair[0], pair[1]), max(pair[0], pair[1])
		sign := negative[b]
		if negative[a] != sign {
			a, b = b, a
		}
		shape[j] = sign<<7 | uint16(a/tracks*trackPlaces+b/tracks)
	}
	a, b := best.pairs[3][0], best.pairs[3][1]
	shape[3] = uint16(bestTrack)<<9 | negative[a]<<8 | negative[b]<<7 | uint16(a/tracks*trackPlaces+b/tracks)
	return shape, best.match
}

// foldSigns makes every correlation positive, and returns 1 for those that were not.
func (s *pulseSearch) foldSigns() (negative [positions]uint16) {
	var signs [maxSubframe]float64
	for i := range signs {
		if s.correlation[i] < 0 {
			negative[i] = 1
		}
		signs[i] = 1 - 2*float64(negative[i])
		s.correlation[i] *= signs[i]
	}
	for i, sign := range signs {
		row := &s.overlap[i]
		for j := range signs {
			row[j] *= sign * signs[j]
		}
	}
	return negative
}

// placePair adds pair j. The first three pairs have a track each, and the last has two.
func (s *pulseSearch) placePair(p *placing, firstTrack, j int) {
	trackA := (firstTrack + j) % tracks
	trackB := (trackA + j/3) % tracks
	best, pair := noMatch, [2]int{trackA, trackB}
	for a := trackA; a < tracks*trackPlaces; a += tracks {
		row := &s.overlap[a]
		correlation, energy := p.correlation+s.correlation[a], p.energy+2*p.overlap[a]+row[a]
		b := trackB
		if trackA == trackB {
			b = a
		}
		for ; b < tracks*trackPlaces; b += tracks {
			m := match{correlation + s.correlation[b], energy + 2*(p.overlap[b]+row[b]) + s.overlap[b][b]}
			if m.beats(best) {
				best, pair = m, [2]int{a, b}
			}
		}
	}
	p.pairs[j] = pair
	s.add(p, pair[0], 1)
	s.add(p, pair[1], 1)
}

// add puts a pulse in with weight 1, or takes it out with -1.
func (s *pulseSearch) add(p *placing, position int, weight float64) {
	row := &s.overlap[position]
	p.correlation += weight * s.correlation[position]
	p.energy += 2*weight*p.overlap[position] + row[position]
	for i := range row {
		p.overlap[i] += weight * row[i]
	}
}
