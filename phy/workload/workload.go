// Package workload hands the physical layer's inner loops to a benchmark, each
// with input of its usual size. The list may change between releases.
package workload

import (
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/internal/despread"
	"github.com/cdma1x/cdma1x/phy/internal/fft"
	"github.com/cdma1x/cdma1x/phy/internal/frontend"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/internal/search"
	"github.com/cdma1x/cdma1x/phy/internal/siso"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// Kernel is one loop, ready to run.
type Kernel struct {
	Name string
	// Run does Count of Unit.
	Run   func()
	Count int
	Unit  string
	// In and Out are set where another library can do the same work.
	In, Out []complex64
}

// Kernels returns them all. No two may run at once.
func Kernels() []Kernel {
	const symbols, frameBits, searchChips = 6, 96, 512
	noise, spoilt, spectrum := new(fft.Period), new(fft.Period), new(fft.Period)
	channel.NewNoise(1).Add(noise[:], 1)

	searcher := search.New(0, searchChips-2, 1000)
	front := frontend.New(int(systime.Frame), searcher.SpanChips())
	front.Restart(0)
	write := func(samples []complex64) {
		for len(samples) > 0 {
			samples, _ = front.Write(samples)
		}
	}
	for range 4 {
		write(noise[:])
	}
	var codes [search.DwellSymbols]despread.Code
	despread.Codes(codes[:], traffic.ESNMask(1), 0)
	var finger despread.Finger
	finger.Tune(100)
	var chips, spectra [symbols]despread.Block
	finger.Despread(spectra[:], front, codes[:symbols], 0)
	orthogonal.Transform(spectra[:])

	var belief orthogonal.Belief
	var ratios, hints [orthogonal.SymbolBits]float32
	decoder, extrinsic := siso.NewDecoder(conv.Third, frameBits), make([]float32, 3*frameBits)
	return []Kernel{
		{Name: "front-end", Count: symbols * frontend.BlockSamples, Unit: "sample", Run: func() { write(noise[:symbols*frontend.BlockSamples]) }},
		{Name: "search", Count: len(codes) * 2 * searchChips, Unit: "lag", Run: func() {
			searcher.Reset()
			for n := range codes {
				searcher.Add(front, &codes[n], systime.Chips(n*despread.SymbolChips))
			}
		}},
		{Name: "despread", Count: symbols, Unit: "symbol", Run: func() { finger.Despread(chips[:], front, codes[:symbols], 0) }},
		{Name: "soft-walsh", Count: symbols, Unit: "symbol", Run: func() {
			for n := range spectra {
				belief.Reset()
				belief.AddCoherent(&spectra[n], 1, 0.1)
				belief.Soft(&ratios, &hints)
			}
		}},
		{Name: "bcjr", Count: 1, Unit: "frame", Run: func() { decoder.Decode(extrinsic, vec.Floats(noise[:])[:len(extrinsic)]) }},
		{Name: "fft", Count: 1, Unit: "transform", In: noise[:], Out: spectrum[:], Run: func() {
			*spoilt = *noise
			fft.Transform(spectrum, spoilt)
		}},
	}
}
