package capsule_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const today systime.Chips = 1_800_000_000_000_000

func Example() {
	message, _ := hex.DecodeString("08aabbcc0cf35ccd")
	var reassembler capsule.SyncReassembler
	for i, frame := range capsule.SyncFrames(message) {
		fmt.Printf("%08x\n", frame)
		if got, ok := reassembler.Add(systime.Chips(i)*systime.PNPeriod, frame); ok {
			fmt.Printf("%x\n", got.Octets)
		}
	}
	// Output:
	// 84555de6
	// 033cd733
	// 20000000
	// 08aabbcc0cf35ccd
}

func unhex(text string) []byte {
	octets, _ := hex.DecodeString(text)
	return octets
}

func bitsOf(octets []byte) (bits []byte) {
	for i := range 8 * len(octets) {
		bits = append(bits, octets[i/8]>>(7-i%8)&1)
	}
	return bits
}

func randomMessage(random *rand.Rand, length int) []byte {
	message := make([]byte, length)
	for i := range message {
		message[i] = byte(random.Uint32())
	}
	message[0] = byte(length)
	sum := crc.Message30.Sum(message, 8*length-30)
	copy(message[length-4:], []byte{message[length-4]&0xC0 | byte(sum>>24), byte(sum >> 16), byte(sum >> 8), byte(sum)})
	return message
}

func TestVectors(t *testing.T) {
	var vectors struct {
		Sync struct {
			Message string
			Frames  []string
		} `json:"sync_capsule"`
		Paging []struct {
			Rate       forward.PagingRate
			Start      systime.Chips `json:"start_time"`
			Messages   []string
			HalfFrames []string `json:"half_frames"`
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if got := fmt.Sprintf("%08x", capsule.SyncFrames(unhex(vectors.Sync.Message))); got != fmt.Sprint(vectors.Sync.Frames) {
		t.Errorf("sync frames %s", got)
	}
	if len(vectors.Paging) == 0 || len(vectors.Sync.Frames) == 0 {
		t.Fatal("vectors are missing")
	}
	for _, v := range vectors.Paging {
		var got []string
		new(capsule.PagingReassembler).Add(v.Start, v.Rate, bitsOf(unhex(strings.Join(v.HalfFrames, ""))), func(m capsule.Message) {
			got = append(got, hex.EncodeToString(m.Octets))
		})
		if !slices.Equal(got, v.Messages) {
			t.Errorf("%d bit/s: got %v", v.Rate, got)
		}
	}
}

func TestSyncMessagesOfEveryLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var reassembler capsule.SyncReassembler
	now := today
	send := func(frames []uint32) (got capsule.Message) {
		for _, frame := range frames {
			if message, ok := reassembler.Add(now, frame); ok {
				got = message
			}
			now += systime.PNPeriod
		}
		return got
	}
	for length := 5; length <= 255; length++ {
		message, start := randomMessage(random, length), now
		frames := capsule.SyncFrames(message)
		if got := send(frames); got.Start != start || !bytes.Equal(got.Octets, message) || len(frames)%3 != 0 || 31*len(frames)-8*length >= 93 {
			t.Fatalf("%x came as %+v in %d frames", message, got, len(frames))
		}
		send(frames[:1])
		now += systime.Slot
		if got := send(frames[1:]); got.Octets != nil {
			t.Fatalf("joined %x across a gap", message)
		}
		frames[0] ^= 1
		if got := send(frames); got.Octets != nil || reassembler.BadCRCs() != length-4 {
			t.Fatalf("took a damaged %x; %d bad CRCs", message, reassembler.BadCRCs())
		}
	}
}

func TestPagingMessagesHoweverTheyArePacked(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, rate := range []forward.PagingRate{forward.Paging9600, forward.Paging4800} {
		half := rate.FrameBits() / 2
		var bits []byte
		var want, got []string
		damaged := 0
		for range 2000 {
			if left := (half - len(bits)%half) % half; left < 8 || random.IntN(3) == 0 {
				bits = append(append(bits, make([]byte, left+half*random.IntN(2))...), 1)
			}
			message := randomMessage(random, 5+random.IntN(144))
			if random.IntN(10) == 0 {
				message[2] ^= 4
				damaged++
			} else {
				want = append(want, fmt.Sprintf("%d %x", today+systime.Chips(len(bits)/half)*systime.HalfFrame, message))
			}
			for _, bit := range bitsOf(message) {
				if len(bits)%half == 0 {
					bits = append(bits, 0)
				}
				bits = append(bits, bit)
			}
		}
		var reassembler capsule.PagingReassembler
		for at := 0; at < len(bits); {
			n := min(len(bits)-at, random.IntN(300))
			reassembler.Add(today+systime.Chips(at)*rate.BitChips(), rate, bits[at:at+n], func(m capsule.Message) {
				got = append(got, fmt.Sprintf("%d %x", m.Start, m.Octets))
			})
			at += n
		}
		if !slices.Equal(got, want) || reassembler.BadCRCs() != damaged {
			t.Errorf("%d bit/s: %d of %d messages, %d of %d bad CRCs", rate, len(got), len(want), reassembler.BadCRCs(), damaged)
		}
	}
}

func FuzzReassemblers(f *testing.F) {
	f.Add(unhex("84555de6033cd73320000000"))
	f.Fuzz(func(t *testing.T, data []byte) {
		check := func(m capsule.Message) {
			if int(m.Octets[0]) != len(m.Octets) || !crc.Message30.Valid(m.Octets) {
				t.Errorf("gave %x", m.Octets)
			}
		}
		new(capsule.PagingReassembler).Add(today, forward.Paging4800, bitsOf(data), check)
		var sync capsule.SyncReassembler
		for i := range len(data) / 4 {
			frame := uint32(data[4*i])<<24 | uint32(data[4*i+1])<<16 | uint32(data[4*i+2])<<8 | uint32(data[4*i+3])
			if m, ok := sync.Add(systime.Chips(i)*systime.PNPeriod, frame); ok {
				check(m)
			}
		}
	})
}
