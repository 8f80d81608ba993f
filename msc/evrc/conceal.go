package evrc

// conceal carries on from the last good frame, ever more faintly. The LSPs stay
// as they were, as in the speech published with the standard, whose text differs.
func (d *Decoder) conceal(dst *Frame) {
	good := &d.lastGood
	if d.erased {
		good.pitchGain *= 0.75
	}
	a := interpolate(&d.lsps, &d.lsps, 0)
	for m := range subframes {
		start, end := subframe(m)
		if good.rate == Eighth {
			d.exciteWithNoise(good.noiseAmplitude, end-start)
			d.sound(dst[start:end], Eighth, &a, 0, 0)
			continue
		}
		c := contour{float32(d.delay), float32(d.delay)}
		if good.pitchGain < 0.3 {
			// A steady pitch would buzz.
			wandering := [...]float32{55, 80, 39, 71}
			c = contour{wandering[m], wandering[m+1]}
		}
		scale(d.excitation.predict(c, end-start), d.fade*good.pitchGain)
		d.fade = max(0, d.fade-0.05)
		hiss := 0.0
		if good.pitchGain < 0.4 {
			hiss = 0.1 * good.pulseGain
		}
		d.sound(dst[start:end], Full, &a, c.lag(), hiss)
	}
}

// repair makes the lost frame's excitation again, now that its delay is known.
func (d *Decoder) repair(lostDelay int) {
	d.excitation = d.lastGood.excitation
	for m := range subframes {
		start, end := subframe(m)
		scale(d.excitation.predict(glide(d.delay, lostDelay, m), end-start), d.lastGood.pitchGain)
		d.excitation.advance(end - start)
	}
	d.delay = lostDelay
}

func scale(x []float64, gain float64) {
	for n := range x {
		x[n] *= gain
	}
}
