package cave

import "encoding/binary"

const (
	algorithmVersion = 0xC7
	rounds           = 8
	maxMatches       = 32
)

// state is CAVE's registers.
type state struct {
	r       [16]byte
	lfsr    uint32
	offsets [2]byte
}

// run loads the registers and takes them through every round.
func run(key uint64, data, esn, lfsr, lfsrIfZero uint32) *state {
	s := &state{lfsr: lfsr, offsets: [2]byte{128, 128}}
	if lfsr == 0 {
		s.lfsr = lfsrIfZero
	}
	binary.BigEndian.PutUint64(s.r[0:], key)
	binary.BigEndian.PutUint32(s.r[8:], algorithmVersion<<24|data&0xFFFFFF)
	binary.BigEndian.PutUint32(s.r[12:], esn)
	for round := rounds - 1; round >= 0; round-- {
		s.round(round)
	}
	return s
}

func (s *state) round(number int) {
	var mixed [16]byte
	for i, value := range s.r {
		low := s.draw(0, 0x0F, value)
		high := s.draw(1, 0xF0, value)
		mixed[i] = s.r[(i+1)%16] ^ (high | low)
		s.clock()
	}
	for i := range mixed { // rotate right by a bit, and shuffle
		s.r[table[16*number+i]&0x0F] = mixed[(i+15)%16]<<7 | mixed[i]>>1
	}
}

// draw returns a nibble of the table that differs from that of value, if it can find one.
func (s *state) draw(which int, mask, value byte) byte {
	for matches := 1; ; matches++ {
		s.offsets[which] += byte(s.lfsr>>(24-8*which)) ^ value
		nibble := table[s.offsets[which]] & mask
		if nibble != value&mask {
			return nibble
		}
		s.clock()
		if matches == maxMatches {
			s.lfsr = s.lfsr&^0xFF | (s.lfsr+1)&0xFF
			return nibble
		}
	}
}

func (s *state) clock() {
	l := s.lfsr
	s.lfsr = l>>1 | (l>>22^l>>2^l>>1^l)<<31
}

func (s *state) signature() uint32 {
	return uint32((s.r[0]^s.r[13])&3)<<16 | uint32(s.r[1]^s.r[14])<<8 | uint32(s.r[2]^s.r[15])
}

func fold(key uint64) uint32 { return uint32(key>>32) ^ uint32(key) }
