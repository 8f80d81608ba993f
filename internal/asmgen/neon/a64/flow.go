package a64

import "fmt"

func newLabel(name string) string {
	kernel.labels++
	return fmt.Sprint(name, kernel.labels)
}

// While repeats body as long as it can take stride from count, and leaves the rest there.
func While(count R, stride int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	Scalar("CMP $%d, %v", stride, count)
	Scalar("BLT %s", done)
	start := len(kernel.lines)
	emit(loop + ":")
	body()
	Scalar("SUB $%d, %v", stride, count)
	Scalar("CMP $%d, %v", stride, count)
	Scalar("BGE %s", loop)
	keepThroughLoop(start)
	emit(done + ":")
}

// Repeat runs body in a loop so many times.
func Repeat(times int, body func()) { While(Number(times), 1, body) }

// IfMultiple runs body if count is a multiple of n, a power of two.
func IfMultiple(count R, n int, body func()) {
	skip := newLabel("skip")
	Scalar("TST $%d, %v", n-1, count)
	Scalar("BNE %s", skip)
	body()
	emit(skip + ":")
}

// Number returns a new register that holds n.
func Number(n int) R {
	r := NewR()
	Scalar("MOVD $%d, %v", n, r)
	return r
}

// Plus returns a new register that holds r + n.
func (r R) Plus(n int) R {
	sum := NewR()
	Scalar("ADD $%d, %v, %v", n, r, sum)
	return sum
}

// Advance moves addresses on.
func Advance(bytes int, addresses ...R) {
	for _, r := range addresses {
		Scalar("ADD $%d, %v", bytes, r)
	}
}

// Swap exchanges two registers.
func Swap(a, b R) {
	for _, move := range [][2]R{{a, scratch}, {b, a}, {scratch, b}} {
		Scalar("MOVD %v, %v", move[0], move[1])
	}
}
