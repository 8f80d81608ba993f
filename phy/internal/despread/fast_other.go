//go:build !amd64 && !arm64

package despread

func symbol(dst *Block, i, q *arm, code *Code, turn *Block) {
	symbolGo(dst, i, q, code, turn)
}

func separate(dst *Parts, src *Block) { separateGo(dst, src) }
