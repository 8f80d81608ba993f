//go:build !amd64 && !arm64

package frontend

func split(dst *[4]*[BlockChips]IQ, src *[BlockSamples]IQ) {
	splitGo(dst, src)
}
