package forward

import (
	"math"
	"sync"

	"github.com/cdma1x/cdma1x/phy/internal/fft"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// MaxFreqHz is the carrier error, either way, over which a Receiver searches.
const MaxFreqHz = 4200

// The search correlates a short dwell with every PN phase at once, at each half
// chip and frequency step, and confirms a likely peak over a longer one.
// Thresholds are in units of the mean energy of a correlation with noise.
const (
	dwellChips       = 2048
	confirmChips     = 8192
	searchSamples    = confirmChips * samplesPerChip
	likelyThreshold  = 13 // noise passes once in 14 transforms
	confirmThreshold = 28

	binHz    = float64(systime.Second) / float64(shortpn.Period)
	stepBins = 12 // 450 Hz, which loses 2 dB at worst
	steps    = 9  // either side of zero
)

// sighting is where a search found a pilot.
type sighting struct {
	sample int // a chip peaks on this sample of the search,
	index  int // and it is this chip of the PN codes
	freqHz float64
	ecIo   float32
}

// searcher is the working memory of a search, which receivers share.
type searcher struct {
	chips           [2][confirmChips]complex64 // on and between the chips
	spectra         [2]fft.Period
	product, result fft.Period
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

// pilotSpectrum is laid out twice, so that a frequency shift is a slice of it.
var pilotSpectrum = sync.OnceValue(func() []complex64 {
	var spectrum, code fft.Period
	copy(code[:], shortpn.Spreading(0, 0, shortpn.Period))
	fft.Transform(&spectrum, &code)
	vec.Scale(spectrum[:], spectrum[:], complex(1/float32(shortpn.Period), 0))
	return append(spectrum[:], spectrum[:]...)
})

// search looks for a pilot in searchSamples samples from the matched filter.
// It works outwards from the nominal frequency and stops at the first.
func search(filtered []complex64) (sighting, bool) {
	s := searchers.Get().(*searcher)
	defer searchers.Put(s)
	for half := range s.chips {
		chips := s.chips[half][:]
		for i := range chips {
			chips[i] = filtered[i*samplesPerChip+half*samplesPerChip/2]
		}
		if !normalise(chips) {
			return sighting{}, false
		}
		clear(s.product[copy(s.product[:], chips[:dwellChips]):])
		if !normalise(s.product[:dwellChips]) {
			return sighting{}, false
		}
		fft.Transform(&s.spectra[half], &s.product)
	}
	for i := range 2*steps + 1 {
		step := (i + 1) / 2 * (1 - i%2*2) // 0, -1, 1, -2, 2, ...
		half, index, peak := s.strongest(step * stepBins)
		if peak < likelyThreshold {
			continue
		}
		if freqHz, peak := confirm(s.chips[half][:], index); peak >= confirmThreshold {
			return sighting{sample: half * samplesPerChip / 2, index: index, freqHz: freqHz, ecIo: peak / confirmChips}, true
		}
	}
	return sighting{}, false
}

// normalise scales chips so that noise correlates with the PN codes to an
// energy of 1. It reports false for silence, and for values that are no numbers.
func normalise(chips []complex64) bool {
	gain, ok := noiseGain(chips)
	vec.Scale(chips, chips, complex(gain, 0))
	return ok
}

func noiseGain(chips []complex64) (gain float32, ok bool) {
	total := vec.Energy(chips)
	if !(total > 1e-30 && total < 1e36) {
		return 0, false
	}
	return float32(1 / math.Sqrt(2*total)), true
}

// strongest returns the best PN phase for a carrier that is off by so many bins.
func (s *searcher) strongest(bins int) (half, index int, peak float32) {
	code := pilotSpectrum()[(shortpn.Period-bins)%shortpn.Period:][:shortpn.Period]
	for h := range s.spectra {
		vec.MulConj(s.product[:], s.spectra[h][:], code)
		fft.Transform(&s.result, &s.product)
		for i, c := range &s.result {
			if e := energy(c); e > peak {
				half, index, peak = h, i, e
			}
		}
	}
	return half, index, peak
}

// confirm tests one PN phase at every frequency, since a strong pilot also shows
// in steps far from its own.
func confirm(chips []complex64, index int) (freqHz float64, peak float32) {
	const pieceChips, stepHz = 64, 40
	var pieces [confirmChips / pieceChips]complex64
	code := shortpn.Despreading(systime.Chips(index), 0, confirmChips)
	for i := range pieces {
		pieces[i] = vec.Dot(chips[i*pieceChips:][:pieceChips], code[i*pieceChips:][:pieceChips])
	}
	for step := -MaxFreqHz / stepHz; step <= MaxFreqHz/stepHz; step++ {
		hz := float64(step * stepHz)
		rotation := fft.Turn(hz * pieceChips / float64(systime.Second))
		var sum complex64
		for _, piece := range pieces {
			sum = sum*rotation + piece
		}
		if e := energy(sum); e > peak {
			freqHz, peak = hz, e
		}
	}
	return freqHz, peak
}

func energy(c complex64) float32 { return real(c)*real(c) + imag(c)*imag(c) }

func conj(c complex64) complex64 { return complex(real(c), -imag(c)) }
