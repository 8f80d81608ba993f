package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	symbolChips = 256
	iqBytes     = 4
	codeVectors = 64 / lanes // hold a float32 for each Walsh code or Walsh chip
)

func split() {
	Kernel("split", "func(p0, p1, p2, p3, src *int16)", "deals 1024 samples out to four planes.", func() {
		planes, src := []R{Arg("p0"), Arg("p1"), Arg("p2"), Arg("p3")}, Arg("src")
		Repeat(symbolChips/(2*lanes), func() {
			first, second := src.Deal(len(planes), S4), src.Deal(len(planes), S4)
			for phase, plane := range planes {
				plane.Store(0, first[phase], second[phase])
			}
			Advance(2*VectorBytes, planes...)
		})
	})
}

func symbol() {
	Kernel("symbol", "func(dst *float32, i, q *int16, codeI, codeQ *byte, turn *float32)",
		"despreads 256 chips into 64 turned Walsh chips.", func() {
			dst, armI, armQ, codeI, codeQ, turn := Arg("dst"), Arg("i"), Arg("q"), Arg("codeI"), Arg("codeQ"), Arg("turn")
			chipBits, one := Constant[int16](128, 64, 32, 16, 8, 4, 2, 1), Constant[int16](1)
			signs := func(code R) V { return Orr.Of(Cmtst16.Of(code.Broadcast(B16), chipBits), one) }
			Repeat(codeVectors, func() {
				var re, im []V // the four terms of each Walsh chip
				for range 2 {
					i, q, signI, signQ := armI.Deal(2, H8), armQ.Deal(2, H8), signs(codeI), signs(codeQ)
					for half, multiply := range Smull {
						re = append(re, Smlsl[half].Into(multiply.Of(i[0], signI), q[1], signQ))
						im = append(im, Smlal[half].Into(multiply.Of(i[1], signI), q[0], signQ))
					}
				}
				chips := samples{Scvtf.Of(Addp32.Tree(re...)), Scvtf.Of(Addp32.Tree(im...))}
				turned := chips.times(samples{turn.Load(0), turn.Load(codeVectors)})
				dst.Store(0, turned.re)
				dst.Store(codeVectors, turned.im)
				Advance(VectorBytes, dst, turn)
			})
		})
}

func separate() {
	const trafficVectors = 16 / lanes
	Kernel("separate", "func(traffic *float32, pilot *[2]complex64, unused, src *float32)",
		"parts 64 Walsh chips into RC3's traffic, pilot and noise.", func() {
			traffic, src, unused := Arg("traffic"), Arg("src"), Zeros(2)
			var pilot [2][]V // of each part
			for part := range pilot {
				for v := range trafficVectors {
					x := src.Deal(4, S4)
					sums := [2]V{Fadd.Of(x[0], x[1]), Fadd.Of(x[2], x[3])}
					differences := [2]V{Fsub.Of(x[0], x[1]), Fsub.Of(x[2], x[3])}
					pilot[part] = append(pilot[part], Fadd.Of(sums[:]...))
					traffic.Store(part*trafficVectors+v, Fadd.Of(differences[:]...))
					for i, pair := range [][2]V{sums, differences} {
						noise := Fsub.Of(pair[:]...)
						Fmla.Into(unused[i], noise, noise)
					}
				}
			}
			re, im := pilot[0], pilot[1]
			Arg("pilot").Store(0, Faddp.Tree(Fadd.Of(re[:2]...), Fadd.Of(im[:2]...), Fadd.Of(re[2:]...), Fadd.Of(im[2:]...)))
			Arg("unused").StoreFloat(0, total(Fadd.Of(unused...)))
		})
}
