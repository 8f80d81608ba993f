package main

import . "github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"

const (
	runLags      = 64
	energyLags   = 16
	dwellSymbols = 24
)

func correlateLags() {
	Kernel("correlate", "func(withI, withQ, src *int16, counts *[4]int64, chips *uint8)",
		"correlates 64 lags with both codes.", func() {
			withI, withQ, src, counts, chips := Arg("withI"), Arg("withQ"), Arg("src"), Arg("counts"), Arg("chips")
			count, next, from := NewR(), NewR(), NewR()
			// sum adds the chips of one class, and subtracts those of the next.
			sum := func(first int) []V {
				sums := Zeros(runLags * iqBytes / VectorBytes)
				for n, op := range []Op{Add16, Sub16} {
					Scalar("MOVD %d(%v), %v", 8*(first+n), counts, count)
					Scalar("ADD $%d, %v, %v", symbolChips*(first+n), chips, next)
					While(count, 1, func() {
						Scalar("MOVBU.P 1(%v), %v", next, from)
						Scalar("ADD %v<<2, %v, %v", from, src, from)
						for v := 0; v < len(sums); v += 2 {
							for i, x := range from.LoadMany(v, 2) {
								op.Update(sums[v+i], x)
							}
						}
					})
				}
				return sums
			}
			withI.Store(0, sum(0)...)
			for v, unlike := range sum(2) {
				alike := withI.Load(v)
				withI.Store(v, Add16.Of(alike, unlike))
				withQ.Store(v, Sub16.Of(alike, unlike))
			}
		})
}

func join() {
	Kernel("join", "func(dst *[64]complex64, i, q *int16)", "sets dst to i + j q.", func() {
		dst, armI, armQ := Arg("dst"), Arg("i"), Arg("q")
		Repeat(runLags/(2*lanes), func() {
			i, q := armI.Deal(2, H8), armQ.Deal(2, H8)
			for half := range 2 {
				z := newSamples()
				Scvtf.Into(z.re, Ssubl[half].Of(i[0], q[1]))
				Scvtf.Into(z.im, Saddl[half].Of(i[1], q[0]))
				z.put(dst)
			}
		})
	})
}

func addEnergy() {
	Kernel("addEnergy", "func(energy *[16]float32, rows []complex64, stride int, weights *[24]complex64)",
		"adds the energy of the weighted sum of 24 rows.", func() {
			energy, rows, stride, weights := Arg("energy"), Base("rows"), Arg("stride"), Arg("weights")
			re, im := Zeros(energyLags/lanes), Zeros(energyLags/lanes)
			Repeat(dwellSymbols, func() {
				weight, row := samples{weights.Broadcast(S4), weights.Broadcast(S4)}, rows.Plus(0)
				for v := range re {
					samples{re[v], im[v]}.addProduct(nextSamples(row), weight)
				}
				Scalar("ADD %v<<3, %v", stride, rows)
			})
			for v := range re {
				energy.Store(v, Fadd.Of(energy.Load(v), Fmla.Into(Fmul.Of(re[v], re[v]), im[v], im[v])))
			}
		})
}
