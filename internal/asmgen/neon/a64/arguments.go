package a64

import "github.com/mmcloughlin/avo/gotypes"

func param(name string) gotypes.Component { return kernel.signature.Params().Lookup(name) }

func address(part gotypes.Component) string {
	basic, err := part.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr.Asm()
}

func loadWord(part gotypes.Component) R {
	r := NewR()
	Scalar("MOVD %s, %v", address(part), r)
	return r
}

func broadcastFloat(part gotypes.Component) V {
	v := NewV()
	emit("\tFMOVS "+address(part)+", F%d", v)
	return Dup(0).Of(v)
}

// Arg loads an argument that is a pointer or a 64-bit integer.
func Arg(name string) R { return loadWord(param(name)) }

// Base loads the address of a slice argument's first element.
func Base(name string) R { return loadWord(param(name).Base()) }

// Len loads the length of a slice argument.
func Len(name string) R { return loadWord(param(name).Len()) }

// FloatArg fills a vector with a float32 argument.
func FloatArg(name string) V { return broadcastFloat(param(name)) }

// ComplexArg fills a vector with each part of a complex64 argument.
func ComplexArg(name string) (re, im V) {
	return broadcastFloat(param(name).Real()), broadcastFloat(param(name).Imag())
}

// ReturnInt stores the nth result.
func ReturnInt(n int, r R) { Scalar("MOVD %v, %s", r, address(kernel.signature.Results().At(n))) }

// ReturnFloat stores the first lane of v as the nth result.
func ReturnFloat(n int, v V) { emit("\tFMOVS F%d, "+address(kernel.signature.Results().At(n)), v) }

// Local returns the address of new space in the kernel's frame.
func Local(bytes int) R {
	r := NewR()
	kernel.frameBytes += bytes
	Scalar("MOVD $local-%d(SP), %v", kernel.frameBytes, r)
	return r
}
