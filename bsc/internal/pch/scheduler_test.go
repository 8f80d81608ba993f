package pch_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cdma1x/cdma1x/bsc/internal/pch"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Test messages are MSG_LENGTH, a kind, and a number; a page lists its records' numbers.
const (
	kindOverhead = iota + 1
	kindPage
	kindDirected
)

const start = 18_520_000_000 * systime.Slot

func fake(octets, kind, number int) []byte {
	m := make([]byte, octets)
	m[0], m[1], m[2], m[3] = byte(octets), byte(kind), byte(number>>8), byte(number)
	return m
}

func fakePage(records []int, pending pch.Audience) []byte {
	m := fake(9+6*len(records), kindPage, int(pending))
	for i, r := range records {
		m[9+6*i], m[10+6*i] = byte(r>>8), byte(r)
	}
	return m
}

type heard struct {
	octets     []byte
	begin, end systime.Chips // half frames that hold its first and last bit
}

func (h heard) kind() int   { return int(h.octets[1]) }
func (h heard) number() int { return int(h.octets[2])<<8 | int(h.octets[3]) }
func (h heard) slot() int64 { return int64(h.begin / systime.Slot) }

func (h heard) carries() []int {
	var numbers []int
	switch h.kind() {
	case kindDirected:
		numbers = append(numbers, h.number())
	case kindPage:
		for i := 9; i < len(h.octets); i += 6 {
			numbers = append(numbers, int(h.octets[i])<<8|int(h.octets[i+1]))
		}
	}
	return numbers
}

// channel reads the scheduler's frames by the capsule rules, failing on any breach.
type channel struct {
	*pch.Scheduler[int]
	t        *testing.T
	rate     int
	now      systime.Chips
	heard    []heard
	bits     []byte
	begin    systime.Chips
	lastSlot int64
}

func newChannel(t *testing.T, rate int) *channel {
	var overhead [][]byte
	for i, octets := range []int{34, 23, 8, 9, 27} {
		overhead = append(overhead, fake(octets, kindOverhead, i))
	}
	return &channel{t: t, rate: rate, now: start,
		Scheduler: pch.New(pch.Config[int]{Rate: rate, Overhead: overhead, GeneralPage: fakePage}, start)}
}

func (c *channel) run(frames int) {
	bits := make([]byte, c.rate/50)
	for range frames {
		c.Frame(c.now, bits)
		c.readHalf(bits[:len(bits)/2])
		c.readHalf(bits[len(bits)/2:])
	}
}

func pack(bits []byte) []byte {
	octets := make([]byte, len(bits)/8)
	for i := range 8 * len(octets) {
		octets[i/8] |= bits[i] << (7 - i%8)
	}
	return octets
}

func (c *channel) readHalf(half []byte) {
	sci, mayBegin := half[0] == 1, half[0] == 1
	if sci && c.bits != nil {
		c.t.Fatal("SCI is 1 inside a message")
	}
	for i := 1; i < len(half); i++ {
		if c.bits == nil {
			if !mayBegin || len(half)-i < 8 || pack(half[i : i+8])[0] == 0 {
				if mayBegin = false; half[i] != 0 || sci && i == 1 {
					c.t.Fatal("bad padding")
				}
				continue
			}
			if slot := int64(c.now / systime.Slot); slot != c.lastSlot && i != 1 {
				c.t.Fatal("a slot's first message is unsynchronized")
			}
			c.begin, c.lastSlot = c.now, int64(c.now/systime.Slot)
		}
		c.bits = append(c.bits, half[i])
		if len(c.bits) > 8 && len(c.bits) == 8*int(pack(c.bits[:8])[0]) {
			if c.now/systime.Slot > c.begin/systime.Slot+1 {
				c.t.Fatal("a message runs over three slots")
			}
			c.heard = append(c.heard, heard{pack(c.bits), c.begin, c.now})
			c.bits, mayBegin = nil, true
		}
	}
	c.now += systime.HalfFrame
}

func everySixteenth(pgslot int64) func(int64) int64 {
	return func(from int64) int64 { return from + (pgslot-from)&15 }
}

// sleeperHears plays a slotted handset: up in its slot and the next, until told that all is done.
func (c *channel) sleeperHears(index int, pgslot int64, audience pch.Audience) bool {
	m := c.heard[index]
	woke := m.slot() - (m.slot()-pgslot)&15
	if int64(m.end/systime.Slot) > woke+1 {
		return false
	}
	for i := index - 1; i >= 0 && c.heard[i].slot() >= woke; i-- {
		if c.heard[i].kind() == kindPage && pch.Audience(c.heard[i].number())&audience == 0 {
			return false
		}
	}
	return true
}

func TestRulesHoldAtEveryLoad(t *testing.T) {
	for _, rate := range []int{9600, 4800} {
		for _, perSecond := range []float64{0, 3, 30, 300} {
			t.Run(fmt.Sprint(rate, " bit/s, ", perSecond, " items a second"), func(t *testing.T) {
				checkLoad(t, rate, perSecond)
			})
		}
	}
}

func checkLoad(t *testing.T, rate int, perSecond float64) {
	c, random := newChannel(t, rate), rand.New(rand.NewPCG(uint64(rate), uint64(perSecond)))
	type sent struct {
		item   *pch.Item[int]
		pgslot int64
		end    systime.Chips
	}
	var items []*sent
	const frames = 3000
	for frame := range frames {
		for frame < frames-350 && float64(len(items)) < perSecond*float64(frame)/50 {
			s := &sent{item: &pch.Item[int]{Record: len(items), Deadline: c.now + 5*systime.Second}}
			s.item.Done = func(sent *pch.Sent) {
				if sent != nil {
					s.end = sent.End
				}
			}
			kind := random.IntN(3)
			if kind > 0 {
				octets := 14 + random.IntN(8)
				if random.IntN(20) == 0 {
					octets = c.MaxOctets() - random.IntN(30)
				}
				s.item.Octets = fake(octets, kindDirected, len(items))
			}
			if kind < 2 {
				s.pgslot = random.Int64N(16)
				s.item.NextSlot, s.item.Audience = everySixteenth(s.pgslot), 1<<random.IntN(3)
			}
			if err := c.Submit(s.item); err != nil {
				t.Fatal(err)
			}
			items = append(items, s)
		}
		c.run(1)
	}

	pages, delivered := map[int64]int{}, 0
	last := []systime.Chips{start, start, start, start, start}
	for i, m := range c.heard {
		switch m.kind() {
		case kindOverhead:
			if gap := m.end - last[m.number()]; gap > 16*systime.Slot {
				t.Fatalf("overhead message %d repeats after %v", m.number(), gap.Duration())
			}
			last[m.number()] = m.end
		case kindPage:
			pages[m.slot()]++
		}
		for _, number := range m.carries() {
			s := items[number]
			delivered++
			if s.end != m.end+systime.HalfFrame {
				t.Fatalf("item %d was told %d, and ended at %d", number, s.end, m.end+systime.HalfFrame)
			}
			if s.item.NextSlot != nil && !c.sleeperHears(i, s.pgslot, s.item.Audience) {
				t.Fatalf("item %d went out while its handset slept", number)
			}
		}
	}
	for i, at := range last {
		if c.now-at > 16*systime.Slot {
			t.Errorf("overhead message %d stopped", i)
		}
	}
	if len(pages) != frames/4 {
		t.Errorf("%d of %d slots have a General Page", len(pages), frames/4)
	}
	counts := c.Counts()
	if delivered+counts.Expired != len(items) {
		t.Errorf("of %d items, %d were sent and %d expired", len(items), delivered, counts.Expired)
	}
	if perSecond <= 3 && counts.Expired > 0 || perSecond == 300 && delivered < rate/10 {
		t.Errorf("%d of %d sent; %+v", delivered, len(items), counts)
	}
}

func TestACrowdedSlotKeepsItsHandsetsUp(t *testing.T) {
	c := newChannel(t, 9600)
	c.run(64)
	c.heard = nil
	for number := range 20 {
		page := &pch.Item[int]{Record: number, NextSlot: everySixteenth(5), Audience: pch.Class1, Deadline: c.now + systime.Second}
		if err := c.Submit(page); err != nil {
			t.Fatal(err)
		}
	}
	c.run(64)
	var got []string
	for _, m := range c.heard {
		if m.kind() == kindPage && len(m.carries()) > 0 {
			got = append(got, fmt.Sprint("slot ", m.slot()%16, ": ", len(m.carries()), " pending ", m.number()))
		}
	}
	if want := "[slot 5: 14 pending 2 slot 6: 6 pending 0]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLimitsAndCancel(t *testing.T) {
	c := newChannel(t, 4800)
	if err := c.Submit(&pch.Item[int]{Octets: fake(c.MaxOctets()+1, kindDirected, 0)}); err == nil {
		t.Error("an overlong message was taken")
	}
	var items []*pch.Item[int]
	for i := range pch.MaxQueued + 1 {
		item := &pch.Item[int]{Record: i, NextSlot: everySixteenth(3), Audience: pch.Class0, Deadline: start + 9*systime.Second}
		if err := c.Submit(item); errors.Is(err, pch.ErrFull) != (i == pch.MaxQueued) {
			t.Fatalf("item %d: %v", i, err)
		}
		items = append(items, item)
	}
	for _, item := range items[1:] {
		c.Cancel(item)
	}
	c.run(128)
	var got []int
	for _, m := range c.heard {
		got = append(got, m.carries()...)
	}
	if fmt.Sprint(got) != "[0]" || c.Counts().Refused != 1 {
		t.Errorf("sent %v; %+v", got, c.Counts())
	}
}

func TestItemsSurviveAGapInTime(t *testing.T) {
	c := newChannel(t, 9600)
	if err := c.Submit(&pch.Item[int]{Record: 7, NextSlot: everySixteenth(3), Audience: pch.Class0, Deadline: start + 9*systime.Second}); err != nil {
		t.Fatal(err)
	}
	c.now += 21*systime.Slot + systime.Frame
	c.run(128)
	for i, m := range c.heard {
		if len(m.carries()) == 1 && c.sleeperHears(i, 3, pch.Class0) {
			return
		}
	}
	t.Error("the page was lost")
}
