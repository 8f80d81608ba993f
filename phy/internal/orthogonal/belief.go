package orthogonal

// Belief is how likely each Walsh code is in one symbol. Reset it, add what each
// path received, and call Soft.
type Belief struct {
	metric  perCode // log-likelihoods
	weights perCode // in proportion to probabilities, the greatest being 1
	total   float32 // of the weights
}

// Reset forgets the paths added, but not the weights.
func (b *Belief) Reset() { clear(b.metric[:]) }

// AddEnergy adds the energy of each code, times weight.
func (b *Belief) AddEnergy(z *Spectrum, weight float32) {
	addMetric(&b.metric, z, &[3]float32{2: weight})
}

// AddCoherent adds a path whose gain has the given mean and variance.
func (b *Belief) AddCoherent(z *Spectrum, mean complex64, variance float32) {
	k := 1 / (1 + variance)
	addMetric(&b.metric, z, &[3]float32{2 * k * real(mean), 2 * k * imag(mean), k * variance})
}

// Summary returns the most that any code has been given, and the sum over all.
func (b *Belief) Summary() (most, sum float32) { return summarise(&b.metric) }

// Soft weighs the codes and stores a log-likelihood ratio, positive for 0, for
// each code symbol. prior holds the decoder's ratios, or zeros; a symbol's own is
// left out of its result.
func (b *Belief) Soft(dst, prior *[SymbolBits]float32) {
	var sums, priors square
	priors.low.setPenalties(prior[0], prior[1], prior[2])
	priors.high.setPenalties(prior[3], prior[4], prior[5])
	weigh(&b.weights, &sums, &b.metric, &priors)
	b.total = ratios(dst[:3], &sums.low, prior[:3])
	ratios(dst[3:], &sums.high, prior[3:])
}

// Expected returns the value that a path has in the code sent, as last weighed.
func (b *Belief) Expected(z *Spectrum) complex64 {
	return scale(complex(blend(&b.weights, z)), 1/b.total)
}

// Sureness returns the probability of the likeliest code, as last weighed.
func (b *Belief) Sureness() float32 { return 1 / b.total }
