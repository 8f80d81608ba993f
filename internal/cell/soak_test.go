package cell

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/phy/systime"
)

var fullSoak = flag.Bool("soak", false, "run the soak tests at full length")

// crowd is handsets that call and text each other at random, and what came of it.
type crowd struct {
	*bench
	configs []handset.Config
	phones  []*handset.Phone
	random  *rand.Rand
	counts  map[event.Kind]int
	texts   int
	hangUps map[*handset.Phone]systime.Chips
}

func crowdOf(size int) (configs []handset.Config) {
	for i := range size {
		h := meidHandset(i, fmt.Sprintf("A000000000%04d", i))
		if i%4 == 3 {
			h = esnHandset(i, 0x12000000+uint32(i))
		}
		configs = append(configs, h)
	}
	return configs
}

func newCrowd(b *bench, configs []handset.Config, phones []*handset.Phone) *crowd {
	return &crowd{bench: b, configs: configs, phones: phones, random: rand.New(rand.NewPCG(1, 2)), counts: map[event.Kind]int{}, hangUps: map[*handset.Phone]systime.Chips{}}
}

// live runs for a while, at so many calls and as many texts a second.
func (c *crowd) live(seconds int, rate float64) {
	const stepsPerSecond = 5
	for range seconds * stepsPerSecond {
		for actions := 2*rate/stepsPerSecond + c.random.Float64(); actions >= 1; actions-- {
			from := c.random.IntN(len(c.phones))
			phone, to := c.phones[from], c.configs[(from+1+c.random.IntN(len(c.phones)-1))%len(c.phones)].IMSI.MIN().String()
			if c.random.IntN(2) == 0 {
				if phone.SendSMS(to, strings.Repeat("x", 1+c.random.IntN(150))) == nil {
					c.texts++
				}
			} else if phone.Dial(to) {
				c.hangUps[phone] = c.now + systime.Chips(6+c.random.IntN(10))*systime.Second
			}
		}
		c.run(1.0 / stepsPerSecond)
		for _, phone := range c.phones {
			if at, ok := c.hangUps[phone]; ok && at <= c.now {
				phone.HangUp()
				delete(c.hangUps, phone)
			}
		}
		c.tally()
	}
}

// tally counts the events so far, checks each page's slot, and forgets them.
func (c *crowd) tally() {
	for _, e := range c.story.events {
		c.counts[e.Kind]++
		if pgslot, ok := e.Values["pgslot"]; ok && e.Message != nil && e.Message.Name == "General Page" {
			if late := int(e.Values["slot_num"]-pgslot) & 15; late > 1 {
				c.t.Fatalf("a page went out %d slots after its handset's", late)
			}
		}
	}
	c.story.events, c.read = nil, 0
}

func footprint() (heap uint64, goroutines int) {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return memory.HeapAlloc, runtime.NumGoroutine()
}

// soak lives through two halves, and wants the second to leave no more behind than the first.
func (c *crowd) soak(seconds int, rate float64, settle int) {
	half := func() (uint64, int) {
		c.live(seconds/2, rate)
		c.live(settle, 0)
		return footprint()
	}
	heap, goroutines := half()
	laterHeap, laterGoroutines := half()
	counts := c.bsc.Counts()
	c.t.Logf("%d s: heap %d to %d kB, goroutines %d to %d, %d texts sent; %+v; %v", seconds, heap>>10, laterHeap>>10, goroutines, laterGoroutines, c.texts, counts, c.counts)
	if laterGoroutines > goroutines+2 || laterHeap > heap+heap/10+1<<20 {
		c.t.Error("memory or goroutines grew")
	}
	if counts.PutOff > 0 || counts.Shed > 0 || len(c.bsc.Channels()) > 0 || c.counts[event.Detached]+c.counts[event.Denied]+c.counts["network_fault"] > 0 {
		c.t.Error("a page missed its slot, a channel was left open, or a handset lost service")
	}
	if c.counts["sms_delivered"] != c.texts || c.counts["call_answered"] < c.counts["call_started"]/2 || c.counts["call_answered"] == 0 {
		c.t.Error("texts or calls did not get through")
	}
}

// longCodeWrap is the next time after 2026-12-01 at which the long code begins again.
func longCodeWrap() systime.Chips {
	return systime.FromTime(time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)).Ceil(1<<42 - 1)
}

func TestSoakAboveThePHY(t *testing.T) {
	seconds := 400 // slot numbers wrap every 164 s, and sequence numbers every 8 messages
	if *fullSoak {
		seconds = 7200
	}
	b, configs := newBench(t, "cell.registration_period_s = 120\nchecks.authenticate = true"), crowdOf(200)
	var phones []*handset.Phone
	for i, h := range configs {
		h.AKey = 1 + cave.AKey(i)
		b.subscribe(h)
		phones = append(phones, b.wire.Add(h))
		b.run(0.3)
	}
	b.run(15)
	newCrowd(b, configs, phones).soak(seconds, 0.3, 130)
}

func TestSoakOverIQAcrossTheLongCodeWrap(t *testing.T) {
	size, seconds, rate, settle := 4, 16, 0.3, 16
	if *fullSoak {
		size, seconds, rate, settle = 20, 600, 0.2, 40
	} else if testing.Short() {
		t.Skip("it takes a while")
	}
	configs := crowdOf(size)
	b := newNetworkAt(t, "", longCodeWrap()-systime.Chips(seconds/2)*systime.Second)
	phones := b.onTheAir(configs...)
	b.register(configs...)
	newCrowd(b, configs, phones).soak(seconds, rate, settle)
}
