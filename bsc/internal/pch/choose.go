package pch

import (
	"slices"

	"github.com/cdma1x/cdma1x/phy/systime"
)

// choose returns the message to begin at the present position, or nil to pad.
func (s *Scheduler[Record]) choose() []byte {
	slotEnd := (s.slot + 1) * s.slotBits
	if s.paged {
		// A message may run into the next slot, if that one's General Page still fits.
		next := s.pagesFitting(slices.Concat(s.woken, s.asleep[s.slot+1]), s.slotBits/2)
		return s.firstEndingBy(slotEnd + s.slotBits - s.roomFor(next))
	}
	pages := s.pagesWithin(slotEnd - s.position)
	room := slotEnd - s.roomFor(pages)
	if octets := s.directedEndingBy(room); octets != nil {
		return octets
	}
	return s.sendGeneralPage(pages)
}

// firstEndingBy also takes overhead that is merely due, when nothing else waits.
func (s *Scheduler[Record]) firstEndingBy(limit int64) []byte {
	if octets := s.directedEndingBy(limit); octets != nil {
		return octets
	}
	// Unhurried overhead stays inside the slot, where it delays no page.
	if due := s.oldestOverhead(overheadDue); due != nil && len(s.awake) == 0 {
		return s.takeOverhead(due, (s.slot+1)*s.slotBits)
	}
	return nil
}

// directedEndingBy takes the most pressing message if it ends by limit. Nothing
// overtakes one that does not, so a long message cannot be starved.
func (s *Scheduler[Record]) directedEndingBy(limit int64) []byte {
	if urgent := s.oldestOverhead(overheadUrgent); urgent != nil {
		return s.takeOverhead(urgent, limit)
	}
	if len(s.awake) > 0 && s.awake[0].Urgent {
		return s.take(&s.awake, 0, limit)
	}
	if i := slices.IndexFunc(s.woken, func(item *Item[Record]) bool { return !item.isPage() }); i >= 0 {
		// A handset kept up from the last slot stops listening when this one ends.
		heardUntil := (s.woken[i].slot + 2) * s.slotBits
		if octets := s.take(&s.woken, i, min(limit, heardUntil)); octets != nil || limit <= heardUntil {
			return octets
		}
	}
	if len(s.awake) > 0 {
		return s.take(&s.awake, 0, limit)
	}
	return nil
}

func (s *Scheduler[Record]) take(queue *[]*Item[Record], i int, limit int64) []byte {
	item := (*queue)[i]
	if s.position+bitsOf(item.Octets) > limit {
		return nil
	}
	*queue = slices.Delete(*queue, i, i+1)
	s.finish(item, s.sent(item.Octets))
	return item.Octets
}

func (s *Scheduler[Record]) oldestOverhead(age systime.Chips) *overhead {
	var oldest *overhead
	for i := range s.overhead {
		if o := &s.overhead[i]; s.timeOf(s.position)-o.sent >= age && (oldest == nil || o.sent < oldest.sent) {
			oldest = o
		}
	}
	return oldest
}

func (s *Scheduler[Record]) takeOverhead(o *overhead, limit int64) []byte {
	if s.position+bitsOf(o.octets) > limit {
		return nil
	}
	o.sent = s.timeOf(s.position)
	return o.octets
}

// pagesWithin returns the oldest pages whose General Page fits in room. Pages
// get at most half a slot while anything else waits, so they starve nothing.
func (s *Scheduler[Record]) pagesWithin(room int64) []*Item[Record] {
	if s.oldestOverhead(overheadUrgent) != nil || len(s.awake) > 0 {
		room = min(room, s.slotBits/2)
	}
	return s.pagesFitting(s.woken, room)
}

// roomFor returns the bits to keep free for a General Page, which may have to start a half frame.
func (s *Scheduler[Record]) roomFor(pages []*Item[Record]) int64 {
	if len(pages) == 0 {
		return s.wholeHalves(s.emptyPage)
	}
	return s.wholeHalves(bitsOf(s.generalPage(recordsOf(pages), 0)))
}

func (s *Scheduler[Record]) pagesFitting(items []*Item[Record], room int64) []*Item[Record] {
	var pages []*Item[Record]
	for _, item := range items {
		if !item.isPage() {
			continue
		}
		more := append(pages, item) //nolint:gocritic // pages is kept if the record does not fit
		if bitsOf(s.generalPage(recordsOf(more), 0)) > room {
			break
		}
		pages = more
	}
	return pages
}

func (s *Scheduler[Record]) sendGeneralPage(pages []*Item[Record]) []byte {
	s.woken = slices.DeleteFunc(s.woken, func(item *Item[Record]) bool { return slices.Contains(pages, item) })
	var pending Audience
	for _, item := range s.woken {
		pending |= item.Audience
	}
	octets := s.generalPage(recordsOf(pages), pending)
	for _, page := range pages {
		s.finish(page, s.sent(octets))
	}
	s.paged = true
	return octets
}

// sent describes a message that begins now.
func (s *Scheduler[Record]) sent(octets []byte) *Sent {
	return &Sent{Octets: octets, Start: s.timeOf(s.position), End: s.timeOf(s.wholeHalves(s.position + bitsOf(octets)))}
}

func recordsOf[Record any](pages []*Item[Record]) []Record {
	records := make([]Record, len(pages))
	for i, page := range pages {
		records[i] = page.Record
	}
	return records
}
