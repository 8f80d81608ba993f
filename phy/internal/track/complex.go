package track

// Go multiplies complex64 values by way of float64, which these spare.

// Norm returns |z|².
func Norm(z complex64) float32 { return Dot(z, z) }

// Dot returns the real part of a times the conjugate of b.
func Dot(a, b complex64) float32 { return real(a)*real(b) + imag(a)*imag(b) }

// Scale returns k times z.
func Scale(z complex64, k float32) complex64 { return complex(k*real(z), k*imag(z)) }

// Turn returns a times b.
func Turn(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

// Unturn returns a times the conjugate of b.
func Unturn(a, b complex64) complex64 { return complex(Dot(a, b), imag(a)*real(b)-real(a)*imag(b)) }
