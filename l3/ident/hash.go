package ident

// hash spreads keys over 0 to n-1 (C.S0005 2.6.7.1). Each use has its own
// decorrelation, so that handsets which share one result differ in the others.
func hash(key uint32, n int, decorrelation uint32) int {
	mixed := uint16(key) ^ uint16(key>>16) ^ uint16(decorrelation*(key&0xFFF))
	return n * int(40503*mixed) >> 16
}

// PGSLOT returns the handset's paging slot, 0 to 2047.
func (m MIN) PGSLOT() int { return hash(uint32(m.imsiS), 2048, 6) }

// PagingChannel returns which of a cell's paging channels the handset listens to, from 1.
func (m MIN) PagingChannel(channels int) int { return hash(uint32(m.imsiS), channels, 2) + 1 }

// CarrierIndex returns the entry of the CDMA Channel List that the handset tunes to, from 0.
func (m MIN) CarrierIndex(carriers int) int { return hash(uint32(m.imsiS), carriers, 0) }

// NextSlot returns the first slot, from the given one on, in which a slotted
// handset listens. Slots count 80 ms from the start of System Time; the index is
// the lower of the handset's SLOT_CYCLE_INDEX and the cell's limit, 0 to 7.
func (m MIN) NextSlot(from int64, slotCycleIndex uint8) int64 {
	cycle := int64(16) << min(slotCycleIndex, 7)
	return from + (int64(m.PGSLOT())-from)&(cycle-1)
}

// ProbeDelayChips returns RN, by which the handset delays its access probes in
// a cell with that PROBE_PN_RAN (0 to 9).
func (e ESN) ProbeDelayChips(probePNRan uint8) int {
	return hash(e.Uint32(), 1<<min(probePNRan, 9), 14)
}
