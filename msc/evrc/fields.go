package evrc

// fields are the numbers in a packet.
type fields struct {
	transition uint16 // the spectrum has changed sharply
	lsp        [4]uint16
	delay      uint16 // less minDelay
	delayStep  uint16 // since the last frame, plus delayStepBias; 0 for a jump
	subframes  [subframes]subframeFields
	energy     uint16
}

type subframeFields struct {
	pitchGain uint16
	shape     [4]uint16
	pulseGain uint16
}

const delayStepBias = 16

// layout visits the fields of a rate in sending order (4.15). A full-rate
// packet ends with a TTY bit, which stays 0.
func (f *fields) layout(rate Rate, b *bitCursor) {
	switch rate {
	case Full:
		b.field(&f.transition, 1)
		b.fields(f.lsp[:], 6, 6, 9, 7)
		b.field(&f.delay, 7)
		b.field(&f.delayStep, 5)
		for m := range f.subframes {
			s := &f.subframes[m]
			b.field(&s.pitchGain, 3)
			b.fields(s.shape[:], 8, 8, 8, 11)
			b.field(&s.pulseGain, 5)
		}
	case Half:
		b.fields(f.lsp[:], 7, 7, 8)
		b.field(&f.delay, 7)
		for m := range f.subframes {
			s := &f.subframes[m]
			b.field(&s.pitchGain, 3)
			b.fields(s.shape[:], 10)
			b.field(&s.pulseGain, 4)
		}
	default:
		b.fields(f.lsp[:], 4, 4)
		b.field(&f.energy, 8)
	}
}

func (f *fields) pack(rate Rate) Packet {
	b := bitCursor{writing: true}
	f.layout(rate, &b)
	return Packet{rate, b.bits}
}

func unpack(p Packet) (f fields) {
	f.layout(p.Rate, &bitCursor{bits: p.Bits})
	return f
}

// bitCursor moves fields into zeroed bits, or bits into zeroed fields.
type bitCursor struct {
	bits    [22]byte
	at      int
	writing bool
}

func (b *bitCursor) field(value *uint16, width int) {
	for i := width - 1; i >= 0; i-- {
		octet, shift := &b.bits[b.at/8], 7-b.at%8
		if b.writing {
			*octet |= byte(*value>>i&1) << shift
		} else {
			*value |= uint16(*octet>>shift&1) << i
		}
		b.at++
	}
}

func (b *bitCursor) fields(values []uint16, widths ...int) {
	for i, width := range widths {
		b.field(&values[i], width)
	}
}
