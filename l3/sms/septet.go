package sms

import (
	"slices"
	"strings"
)

// bitOrder places the bits of septets in octets. ASCII goes high bit first, and GSM low bit first.
type bitOrder func(position, width int) (shift int)

func highBitFirst(position, width int) int { return width - 1 - position%width }
func lowBitFirst(position, width int) int  { return position % width }

func unpackSeptets(octets []byte, count int, shift bitOrder) []byte {
	septets := make([]byte, count)
	for i := range 7 * count {
		septets[i/7] |= octets[i/8] >> shift(i, 8) & 1 << shift(i, 7)
	}
	return septets
}

func packSeptets(septets []byte, shift bitOrder) []byte {
	octets := make([]byte, (7*len(septets)+7)/8)
	for i := range 7 * len(septets) {
		octets[i/8] |= septets[i/7] >> shift(i, 7) & 1 << shift(i, 8)
	}
	return octets
}

// The default alphabet of 3GPP TS 23.038, and what follows its escape.
var (
	gsmAlphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
		"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")
	gsmEscaped     = []rune("\f^{}\\[~]|€")
	gsmEscapedCode = []byte{0x0A, 0x14, 0x28, 0x29, 0x2F, 0x3C, 0x3D, 0x3E, 0x40, 0x65}
)

const gsmEscape = 0x1B

func fromGSM(septets []byte) string {
	var text strings.Builder
	escaped := false
	for _, septet := range septets {
		if i := slices.Index(gsmEscapedCode, septet); escaped && i >= 0 {
			text.WriteRune(gsmEscaped[i])
		} else if septet != gsmEscape {
			text.WriteRune(gsmAlphabet[septet])
		}
		escaped = septet == gsmEscape
	}
	return text.String()
}

// toGSM returns the septets of a character, or none if the alphabet lacks it.
func toGSM(r rune) []byte {
	if i := slices.Index(gsmAlphabet, r); i >= 0 && i != gsmEscape {
		return []byte{byte(i)}
	}
	if i := slices.Index(gsmEscaped, r); i >= 0 {
		return []byte{gsmEscape, gsmEscapedCode[i]}
	}
	return nil
}
