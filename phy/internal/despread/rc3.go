package despread

// Parts is 256 chips of RC3, parted by their Walsh codes of length 16.
type Parts struct {
	// Re and Im are the 16 symbols of the fundamental channel.
	Re, Im [16]float32
	// Pilot is the sum of each half of the chips.
	Pilot [2]complex64
	// Unused is the energy in two codes that carry nothing.
	Unused float32
}

// Sum returns the sum of all the chips.
func (p *Parts) Sum() complex64 { return p.Pilot[0] + p.Pilot[1] }

// Noise estimates the power of the noise in Sum.
func (p *Parts) Noise() float32 { return p.Unused / 2 }

// Separate parts the Walsh chips that a finger stored.
func (p *Parts) Separate(chips *Block) { separate(p, chips) }

func separateGo(dst *Parts, src *Block) {
	var pilot [2][2]float32
	dst.Unused = 0
	for part, chips := range [2]*[64]float32{&src.Re, &src.Im} {
		traffic := [2]*[16]float32{&dst.Re, &dst.Im}[part]
		for n := range traffic {
			a, b, c, d := chips[4*n], chips[4*n+1], chips[4*n+2], chips[4*n+3]
			pilot[n/8][part] += a + b + c + d
			traffic[n] = a - b + c - d
			dst.Unused += (a+b-c-d)*(a+b-c-d) + (a-b-c+d)*(a-b-c+d)
		}
	}
	dst.Pilot = [2]complex64{complex(pilot[0][0], pilot[0][1]), complex(pilot[1][0], pilot[1][1])}
}

// Project adds to each soft symbol its part along a gain, times that gain's size.
func (p *Parts) Project(soft *[16]float32, gain complex64) {
	re, im := real(gain), imag(gain)
	for n := range soft {
		soft[n] += re*p.Re[n] + im*p.Im[n]
	}
}
