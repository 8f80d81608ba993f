package despread

import (
	"encoding/binary"

	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Sequence yields the spreading codes of one reverse channel. A copy carries on
// from the same place.
type Sequence struct {
	long     longcode.Generator
	next     systime.Chips
	previous uint64 // the long code's last 64 chips
	hpsk     bool
}

// NewSequence starts at a multiple of 64 chips. With hpsk it gives RC3's cI and
// cQ, and otherwise the long code times each short code.
func NewSequence(mask longcode.Mask, start systime.Chips, hpsk bool) Sequence {
	s := Sequence{long: longcode.NewGenerator(longcode.StateAt(start-64), mask), next: start, hpsk: hpsk}
	s.previous = s.long.Next()
	return s
}

// Words returns the next 64 chips of each arm, the first in the top bit.
func (s *Sequence) Words() (i, q uint64) {
	const evenChips = 0xAAAAAAAAAAAAAAAA
	long := s.long.Next()
	i, q = shortpn.Words(s.next, 0)
	i ^= long
	if s.hpsk {
		// PN_Q times the long code of one chip before, held over each pair of
		// chips, with the second of the pair inverted.
		held := (q ^ (s.previous<<63 | long>>1)) & evenChips
		q = i ^ (held | held>>1) ^ evenChips>>1
	} else {
		q ^= long
	}
	s.previous, s.next = long, s.next+64
	return i, q
}

// Fill stores the codes of the next symbols.
func (s *Sequence) Fill(dst []Code) {
	for n := range dst {
		for at := 0; at < SymbolChips/8; at += 8 {
			i, q := s.Words()
			binary.BigEndian.PutUint64(dst[n].I[at:], i)
			binary.BigEndian.PutUint64(dst[n].Q[at:], q)
		}
	}
}
