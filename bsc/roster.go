package bsc

import (
	"container/list"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// maxHandsets bounds the roster. Beyond it the handset that has been silent for
// longest is forgotten, which costs it only its TMSI.
const maxHandsets = 20000

// roster finds handsets by any identity that they may send.
type roster struct {
	recent *list.List // of *handset, the latest heard first
	byMIN  map[ident.MIN][]*handset
	byESN  map[ident.ESN][]*handset
	byTMSI map[uint32]*handset
}

func newRoster() *roster {
	return &roster{
		recent: list.New(),
		byMIN:  map[ident.MIN][]*handset{}, byESN: map[ident.ESN][]*handset{}, byTMSI: map[uint32]*handset{},
	}
}

// find returns the handset that has the MIN and the ESN of id. Given only one
// of them, it returns the latest heard of those that have it.
func (r *roster) find(id ident.Identity) *handset {
	candidates := r.byMIN[id.MIN]
	switch {
	case id.MIN.IsZero() && id.ESN.IsZero():
		if h := r.byTMSI[id.TMSI.Code()]; h != nil && !id.TMSI.IsZero() {
			return h
		}
		return nil
	case id.MIN.IsZero():
		candidates = r.byESN[id.ESN]
	}
	var latest *handset
	for _, h := range candidates {
		if (id.ESN.IsZero() || id.ESN == h.ESN) && (latest == nil || h.heard.After(latest.heard)) {
			latest = h
		}
	}
	return latest
}

func (r *roster) add(h *handset) {
	if r.recent.Len() >= maxHandsets {
		r.remove(r.recent.Back().Value.(*handset))
	}
	h.place = r.recent.PushFront(h)
	if !h.MIN.IsZero() {
		r.byMIN[h.MIN] = append(r.byMIN[h.MIN], h)
	}
	if !h.ESN.IsZero() {
		r.byESN[h.ESN] = append(r.byESN[h.ESN], h)
	}
	// A stranger from another zone may bring a code that one of ours holds.
	if holder := r.byTMSI[h.TMSI.Code()]; !h.TMSI.IsZero() && (holder == nil || !holder.identified()) {
		r.byTMSI[h.TMSI.Code()] = h
	}
}

func (r *roster) remove(h *handset) {
	if h.place == nil {
		return
	}
	r.recent.Remove(h.place)
	h.place = nil
	removeFrom(r.byMIN, h.MIN, h)
	removeFrom(r.byESN, h.ESN, h)
	if r.byTMSI[h.TMSI.Code()] == h {
		delete(r.byTMSI, h.TMSI.Code())
	}
}

func removeFrom[K comparable](index map[K][]*handset, key K, h *handset) {
	if rest := slices.DeleteFunc(index[key], func(other *handset) bool { return other == h }); len(rest) > 0 {
		index[key] = rest
	} else {
		delete(index, key)
	}
}

// rename gives h a new identity, in place of any other handset that had it.
func (r *roster) rename(h *handset, id ident.Identity) {
	r.remove(h)
	h.Identity = id
	if other := r.find(id); other != nil && h.identified() {
		r.remove(other)
	}
	r.add(h)
}

func (r *roster) touch(h *handset, now time.Time) {
	h.heard = now
	r.recent.MoveToFront(h.place)
}

func (r *roster) forgetSilentSince(since time.Time) {
	for last := r.recent.Back(); last != nil && last.Value.(*handset).heard.Before(since); last = r.recent.Back() {
		r.remove(last.Value.(*handset))
	}
}

// twinByMIN returns another handset that answers to the MIN of h, if there is one.
func (r *roster) twinByMIN(h *handset) *handset { return twin(r.byMIN[h.MIN], h) }

// twinByESN is twinByMIN for the ESN.
func (r *roster) twinByESN(h *handset) *handset { return twin(r.byESN[h.ESN], h) }

func twin(sharers []*handset, h *handset) *handset {
	for _, other := range sharers {
		if other.Key() != h.Key() && other.identified() {
			return other
		}
	}
	return nil
}
