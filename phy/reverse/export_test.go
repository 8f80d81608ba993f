package reverse

import "math"

// Starve leaves no credit for further passes, so that the receiver is the non-coherent one.
func (r *Receiver) Starve() { r.bank.credit = math.MinInt32 }
