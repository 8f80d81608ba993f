package forward

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	today        systime.Chips = 1_800_000_000_000_000
	frameSamples               = int(systime.Frame) * samplesPerChip
)

// script is a Source of given paging bits, or else of random frames.
type script struct {
	paging []byte
	random rand.PCG
	asked  func(channel string, start systime.Chips)
}

func (s *script) SyncFrame(start systime.Chips) uint32 {
	if s.asked != nil {
		s.asked("sync", start)
	}
	return uint32(s.random.Uint64())
}

func (s *script) PagingFrame(start systime.Chips, bits []byte) {
	if s.asked != nil {
		s.asked("paging", start)
	}
	if s.paging != nil {
		s.paging = s.paging[copy(bits, s.paging):]
		return
	}
	for i := range bits {
		bits[i] = byte(s.random.Uint64() & 1)
	}
}

func mustModulator(t testing.TB, config Config, source Source) *Modulator {
	t.Helper()
	m, err := NewModulator(config, source)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func bitsOf(t *testing.T, text string) (bits []byte) {
	t.Helper()
	octets, err := hex.DecodeString(text)
	if err != nil || len(octets) == 0 {
		t.Fatalf("%q: %v", text, err)
	}
	for i := range 8 * len(octets) {
		bits = append(bits, octets[i/8]>>(7-i%8)&1)
	}
	return bits
}

func TestSyncSymbolVectors(t *testing.T) {
	var vectors struct {
		Capsule struct{ Frames, Symbols []string } `json:"sync_capsule"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	encoder := newFrameEncoder(interleave.Sync)
	var got []byte
	for _, text := range vectors.Capsule.Frames {
		frame, _ := strconv.ParseUint(text, 16, 32)
		encoder.encodeSync(0, uint32(frame))
		got = append(got, encoder.symbols...)
	}
	if want := bitsOf(t, strings.Join(vectors.Capsule.Symbols, "")); !bytes.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestPagingVectors(t *testing.T) {
	var vectors struct {
		Paging []struct {
			Rate                   PagingRate
			PCN                    int
			PilotPN                int           `json:"pilot_pn"`
			Start                  systime.Chips `json:"start_time"`
			HalfFrames             []string      `json:"half_frames"`
			Interleaved, Scrambled []string
			FirstI                 string `json:"first_i_chips"`
			FirstQ                 string `json:"first_q_chips"`
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Paging) < 2 {
		t.Fatal("vectors are missing")
	}
	for _, v := range vectors.Paging {
		config := Config{PilotPN: v.PilotPN, PCN: v.PCN, PagingRate: v.Rate}
		bits := bitsOf(t, strings.Join(v.HalfFrames, ""))
		encoder, m := newFrameEncoder(interleave.Paging), mustModulator(t, config, &script{paging: bits})
		for i, frame := range slices.Collect(slices.Chunk(bits, v.Rate.FrameBits())) {
			encoder.encode(0, frame)
			m.pagingSymbol(v.Start + systime.Chips(i)*systime.Frame)
			if !bytes.Equal(encoder.symbols, bitsOf(t, v.Interleaved[i])) || !bytes.Equal(m.paging.symbols, bitsOf(t, v.Scrambled[i])) {
				t.Errorf("%d bit/s: frame %d differs", v.Rate, i)
			}
		}
		if v.FirstI == "" {
			continue
		}
		// With the paging channel's bits all inverted, nothing else changes, so
		// the difference is that channel alone.
		var chips, inverted [2 * symbolChips]complex64
		m = mustModulator(t, config, &script{paging: bits})
		m.spread(chips[:], v.Start)
		m.paging.symbols[0] ^= 1
		m.paging.symbols[1] ^= 1
		m.spread(inverted[:], v.Start)
		wantI, wantQ := bitsOf(t, v.FirstI), bitsOf(t, v.FirstQ)
		for n := range chips {
			if chip := chips[n] - inverted[n]; (real(chip) < 0) != (wantI[n] == 1) || (imag(chip) > 0) != (wantQ[n] == 1) {
				t.Fatalf("chip %d is %v, want bits %d and %d", n, chip, wantI[n], wantQ[n])
			}
		}
	}
}

func TestPowerAndPeak(t *testing.T) {
	for _, equaliser := range []bool{false, true} {
		samples := make([]complex64, 20*frameSamples)
		mustModulator(t, Config{PilotPN: 301, Equaliser: equaliser}, &script{}).Modulate(samples, today)
		power := vec.Energy(samples) / float64(len(samples))
		peak := max(slices.Max(vec.Floats(samples)), -slices.Min(vec.Floats(samples)))
		if math.Abs(power/CommonPower-1) > 0.01 || peak > 1.5 {
			t.Errorf("equaliser %v: power %v, peak %v", equaliser, power, peak)
		}
	}
}

func TestFramesAreAskedForOnceAndJustInTime(t *testing.T) {
	const first = today + 5*systime.PowerGroup
	now := first
	asked := map[string][]systime.Chips{}
	m := mustModulator(t, Config{PilotPN: 301}, &script{asked: func(channel string, start systime.Chips) {
		asked[channel] = append(asked[channel], start)
		if start > now+systime.PowerGroup || start < now && now != first {
			t.Errorf("%s frame %d asked for at %d", channel, start, now)
		}
	}})
	for samples := make([]complex64, groupChips*samplesPerChip); now < first+systime.Slot; now += systime.PowerGroup {
		m.Modulate(samples, now)
	}
	const sync = today + 301*64 - systime.PNPeriod
	if want := []systime.Chips{sync, sync + 32768, sync + 2*32768, sync + 3*32768}; !slices.Equal(asked["sync"], want) {
		t.Errorf("sync frames %v, want %v", asked["sync"], want)
	}
	if want := []systime.Chips{today, today + 24576, today + 2*24576, today + 3*24576, today + 4*24576}; !slices.Equal(asked["paging"], want) {
		t.Errorf("paging frames %v, want %v", asked["paging"], want)
	}
}

// idle is a Source whose frames do not depend on those before.
type idle struct{}

func (idle) SyncFrame(systime.Chips) uint32    { return 0 }
func (idle) PagingFrame(systime.Chips, []byte) {}

func TestResumesAtTheTruePhaseAfterAJump(t *testing.T) {
	const groupSamples, settling = groupChips * samplesPerChip, 10 * samplesPerChip
	config := Config{PilotPN: 301, Equaliser: true}
	whole := make([]complex64, 4*frameSamples)
	mustModulator(t, config, idle{}).Modulate(whole, today)
	m, piece := mustModulator(t, config, idle{}), make([]complex64, 2*groupSamples)
	for _, group := range []int{0, 2, 15, 47, 20} {
		m.Modulate(piece, today+systime.Chips(group)*systime.PowerGroup)
		if !slices.Equal(piece[settling:], whole[group*groupSamples:][settling:len(piece)]) {
			t.Errorf("power group %d differs", group)
		}
	}
}

func TestModulateAllocatesNothing(t *testing.T) {
	m, samples, now := mustModulator(t, Config{PilotPN: 301}, &script{}), make([]complex64, frameSamples), today
	if n := testing.AllocsPerRun(8, func() { m.Modulate(samples, now); now += systime.Frame }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestInvalidSettingsAreNamed(t *testing.T) {
	for want, config := range map[string]Config{
		"PILOT_PN 512": {PilotPN: 512}, "PILOT_PN -1": {PilotPN: -1}, "paging channel 8": {PCN: 8}, "paging rate 2400": {PagingRate: 2400},
	} {
		if _, err := NewModulator(config, idle{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", config, err)
		}
	}
}

// BenchmarkModulate times one 20 ms frame, so 200 µs is 1% of a core.
func BenchmarkModulate(b *testing.B) {
	m, samples := mustModulator(b, Config{PilotPN: 301}, &script{}), make([]complex64, frameSamples)
	for now := today; b.Loop(); now += systime.Frame {
		m.Modulate(samples, now)
	}
}
