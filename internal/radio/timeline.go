package radio

import "time"

// A gap can be longer than the time since the last read by what the radio had buffered.
const maxBuffered = 2 * time.Second

type verdict int

const (
	follows       verdict = iota
	suspect               // out of order: the next read will tell why
	afterGap              // samples were lost
	afterWild             // the suspect's stamp was false
	counterJumped         // backwards, or by more than can have passed
)

// timeline believes a jump in a device's timestamps only when the next read bears it out.
type timeline struct {
	rate   int64
	next   int64
	goodAt time.Time // by the host's clock; zero before the first good read

	doubting bool
	doubted  int64 // samples in suspect reads
	ifTrue   int64 // where the next read starts if the last suspect's stamp was true
}

func (t *timeline) judge(at, n int64, now time.Time) verdict {
	first := t.goodAt.IsZero()
	var v verdict
	switch {
	case !first && !t.doubting && at == t.next, first && t.doubting && at == t.ifTrue:
		v = follows
	case !first && t.doubting && at == t.next+t.doubted:
		v = afterWild
	case t.doubting && at == t.ifTrue:
		if gap := at - t.next; gap < t.doubted || float64(gap) > (now.Sub(t.goodAt)+maxBuffered).Seconds()*float64(t.rate) {
			return counterJumped
		}
		v = afterGap
	default:
		t.doubting, t.doubted, t.ifTrue = true, t.doubted+n, at+n
		return suspect
	}
	t.next, t.goodAt, t.doubting, t.doubted = at+n, now, false, 0
	return v
}
