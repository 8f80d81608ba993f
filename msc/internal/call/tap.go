package call

import "github.com/cdma1x/cdma1x/msc/a1"

// Tap listens to a call from its answer to its end. Neither method may wait.
type Tap interface {
	Speech(fromCaller bool, p a1.Packet)
	Close()
}

// SetTapper has each call that is answered offered to tapper, which may return nil.
func (x *Control) SetTapper(tapper func(*Call) Tap) { x.tapper = tapper }
