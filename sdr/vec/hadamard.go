package vec

// Hadamard64 transforms each block of 64 values, in natural order and unscaled:
// dst[k] is the sum over n of src[n], negated where k&n has odd parity. The
// slices have one length, a multiple of 64.
func Hadamard64(dst, src []float32) {
	mustMatch(len(dst), len(src))
	mustMatch(len(src)%64, 0)
	for i := hadamard64Fast(dst, src); i < len(src); i += 64 {
		out, in := (*[64]float32)(dst[i:]), (*[64]float32)(src[i:])
		for n := 0; n < 64; n += 4 {
			out[n], out[n+1], out[n+2], out[n+3] = hadamard4(in[n], in[n+1], in[n+2], in[n+3])
		}
		for m := range 16 {
			n := m>>2<<4&48 | m&3
			out[n], out[n+4], out[n+8], out[n+12] = hadamard4(out[n], out[n+4], out[n+8], out[n+12])
		}
		for n := range 16 {
			out[n], out[n+16], out[n+32], out[n+48] = hadamard4(out[n], out[n+16], out[n+32], out[n+48])
		}
	}
}

func hadamard4(a, b, c, d float32) (w0, w1, w2, w3 float32) {
	a, b, c, d = a+b, a-b, c+d, c-d
	return a + c, b + d, a - c, b - d
}
