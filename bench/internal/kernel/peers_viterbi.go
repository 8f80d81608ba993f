//go:build peers

package kernel

/*
#cgo LDFLAGS: -lfec -losmocore
#include <stdlib.h>
#include <fec.h>
#include <osmocom/core/conv.h>

static void fec_decode(void *v, int rate, unsigned char *symbols, unsigned char *octets, int bits) {
	if (rate == 2) {
		init_viterbi29(v, 0);
		update_viterbi29_blk(v, symbols, bits + 8);
		chainback_viterbi29(v, octets, bits, 0);
	} else {
		init_viterbi39(v, 0);
		update_viterbi39_blk(v, symbols, bits + 8);
		chainback_viterbi39(v, octets, bits, 0);
	}
}

struct trellis {
	struct osmo_conv_code code;
	uint8_t output[256][2], state[256][2];
};

static void trellis_link(struct trellis *t, int rate, int bits) {
	t->code = (struct osmo_conv_code){.N = rate, .K = 9, .len = bits, .term = CONV_TERM_FLUSH,
		.next_output = t->output, .next_state = t->state};
}
*/
import "C"

import (
	"math"
	"unsafe"

	"github.com/cdma1x/cdma1x/phy/conv"
)

// quantise scales a noiseless symbol to 32, as our decoder about does.
func quantise(soft float32) int { return int(math.Round(min(max(32*float64(soft), -127), 127))) }

// libfec's polynomials are those of C.S0002 by default.
func (p *peers) libfec(code conv.Code) entrant {
	var state unsafe.Pointer
	if code == conv.Half {
		state = C.create_viterbi29(dataBits)
		p.later(func() { C.delete_viterbi29(state) })
	} else {
		state = C.create_viterbi39(dataBits)
		p.later(func() { C.delete_viterbi39(state) })
	}
	octets := make([]C.uchar, dataBits/8)
	bits := func() []byte {
		bits := make([]byte, dataBits)
		for n := range bits {
			bits[n] = byte(octets[n/8] >> (7 - n%8) & 1)
		}
		return bits
	}
	return entrant{name: "libfec", peer: true, note: "scalar on amd64 and arm64", decode: func(soft []float32) (func(), func() []byte) {
		symbols := make([]C.uchar, len(soft))
		for n, x := range soft {
			symbols[n] = C.uchar(min(max(math.Round(127.5-32*float64(x)), 0), 255))
		}
		return func() { C.fec_decode(state, C.int(code), &symbols[0], &octets[0], dataBits) }, bits
	}}
}

func (p *peers) osmocore(code conv.Code) entrant {
	trellis := (*C.struct_trellis)(C.calloc(1, C.sizeof_struct_trellis))
	p.later(func() { C.free(unsafe.Pointer(trellis)) })
	C.trellis_link(trellis, C.int(code), dataBits)
	for register := range 512 {
		state, bit := register>>1, register&1
		trellis.state[state][bit], trellis.output[state][bit] = C.uint8_t(register), C.uint8_t(outputOf(code, register))
	}
	description, bits := &trellis.code, make([]byte, dataBits)
	return entrant{name: "libosmocore", peer: true, note: "scalar at K=9", decode: func(soft []float32) (func(), func() []byte) {
		symbols := make([]C.sbit_t, len(soft))
		for n, x := range soft {
			symbols[n] = C.sbit_t(quantise(x))
		}
		return func() { C.osmo_conv_decode(description, &symbols[0], (*C.ubit_t)(&bits[0])) }, func() []byte { return bits }
	}}
}

// outputOf returns the symbols, the first at the top, that follow nine bits, the newest at the bottom.
func outputOf(code conv.Code, register int) (output byte) {
	var bits [conv.TailBits + 1]byte
	for n := range bits {
		bits[n] = byte(register >> (conv.TailBits - n) & 1)
	}
	symbols := make([]byte, len(bits)*code.SymbolsPerBit())
	conv.NewEncoder(code).Encode(symbols, bits[:])
	for _, symbol := range symbols[conv.TailBits*code.SymbolsPerBit():] {
		output = output<<1 | symbol
	}
	return output
}
