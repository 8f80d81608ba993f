package a1

import "github.com/cdma1x/cdma1x/msc/evrc"

// PacketOf returns an EVRC packet as a channel carries it.
func PacketOf(p evrc.Packet) Packet {
	packet := Packet{Rate: [...]Rate{evrc.Blank: Blank, evrc.Eighth: Eighth, evrc.Quarter: Quarter, evrc.Half: Half, evrc.Full: Full, evrc.Erased: Erased}[p.Rate]}
	copy(packet.Bits[:], p.Bits[:])
	return packet
}

// EVRC returns the packet for a decoder. Blank becomes null traffic, so that a long run of it is silent.
func (p Packet) EVRC() evrc.Packet {
	if p.Rate == Blank {
		return evrc.NullTraffic()
	}
	packet := evrc.Packet{Rate: [...]evrc.Rate{Erased: evrc.Erased, Eighth: evrc.Eighth, Quarter: evrc.Quarter, Half: evrc.Half, Full: evrc.Full}[p.Rate]}
	copy(packet.Bits[:], p.Bits[:])
	return packet
}
