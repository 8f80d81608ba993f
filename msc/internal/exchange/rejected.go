package exchange

import (
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/msc/a1"
)

// MaxRejections is how many rejected handsets are remembered.
const MaxRejections = 100

// Rejection is a handset that was denied service. It is kept only in memory, for enrolment.
type Rejection struct {
	a1.Handset
	Reason   string
	Time     time.Time // of the latest attempt
	Attempts int
}

func (x *Exchange) noteRejection(handset a1.Handset, reason string) (attempts int) {
	attempts = x.forgetRejection(handset) + 1
	if len(x.rejected) == MaxRejections {
		x.rejected = slices.Delete(x.rejected, 0, 1)
	}
	x.rejected = append(x.rejected, Rejection{handset, reason, x.node.Loop.Now(), attempts})
	return attempts
}

// forgetRejection takes a handset off the list, and returns how many attempts it had made.
func (x *Exchange) forgetRejection(handset a1.Handset) (attempts int) {
	x.rejected = slices.DeleteFunc(x.rejected, func(r Rejection) bool {
		same := r.Key() == handset.Key() && !differ(r.MEID, handset.MEID) && !differ(r.IMSI, handset.IMSI)
		if same {
			attempts += r.Attempts
		}
		return same
	})
	return attempts
}

// Rejected returns the handsets that were last denied service, the latest first.
func (x *Exchange) Rejected() []Rejection {
	latestFirst := slices.Clone(x.rejected)
	slices.Reverse(latestFirst)
	return latestFirst
}
