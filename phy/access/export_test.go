package access

// MakeNonCoherent lets the receiver make only its first pass over each frame.
func (r *Receiver) MakeNonCoherent() { r.listener.slot.decoder.mostPasses = 1 }
