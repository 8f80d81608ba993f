//go:build !peers

package kernel

import "github.com/cdma1x/cdma1x/phy/conv"

// HasPeers says whether this build has the other libraries.
const HasPeers = false

type peers struct{ err error }

func (*peers) close()                         {}
func (*peers) viterbi(conv.Code) []entrant    { return nil }
func (*peers) fir(vectors) []entrant          { return nil }
func (*peers) interpolate(vectors) []entrant  { return nil }
func (*peers) multiply(vectors) []entrant     { return nil }
func (*peers) dot(vectors) []entrant          { return nil }
func (*peers) fft(_, _ []complex64) []entrant { return nil }
