package evrc

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/speechtest"
)

func packetOf(t testing.TB, text string) Packet {
	bits, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	p := Packet{Rate: map[int]Rate{22: Full, 10: Half, 2: Eighth}[len(bits)]}
	copy(p.Bits[:], bits)
	return p
}

func decodeAll(packets []Packet, config DecoderConfig) (speech []int16, erased int) {
	d := NewDecoder(config)
	var frame Frame
	for _, p := range packets {
		if !d.Decode(&frame, p) {
			erased++
		}
		speech = append(speech, frame[:]...)
	}
	return speech, erased
}

// vowel is a buzz with a gliding pitch through two resonances.
func vowel(frames int) []int16 {
	speech := make([]int16, frames*FrameSamples)
	phase := 0.0
	for n := range speech {
		pitch := 130 + 20*math.Sin(float64(n)/1500)
		phase += 2 * math.Pi * pitch / SampleRate
		sum := 0.0
		for k := 1.0; k*pitch < 3400; k++ {
			sum += math.Sin(k*phase) * (1/(1+math.Abs(k*pitch-600)/80) + 0.4/(1+math.Abs(k*pitch-1700)/120))
		}
		speech[n] = int16(3000 * sum)
	}
	return speech
}

func hiss(frames int, amplitude float64) []int16 {
	random := rand.New(rand.NewPCG(1, 2))
	speech := make([]int16, frames*FrameSamples)
	for n := range speech {
		speech[n] = int16(saturate(amplitude*random.NormFloat64(), -32768, 32767))
	}
	return speech
}

func levelDB(x []int16) float64 { return 10 * math.Log10(speechtest.Energy(x)/float64(len(x))+1e-9) }

var knownPackets = []string{
	"0babbb3b00097010bf05bb2f2e0a2372c8cfe9a5e600", "7c68973af7b634ac98816a9b2ebea52d6a6b21807540", "5a0eb45483ef6db6ddca",
}

func TestKnownAnswers(t *testing.T) {
	for config, want := range map[DecoderConfig][3][4]float64{
		{NoPostfilter: true}: {{89.7, 739.1, 795.0, 337.7}, {520.3, 313.3, -134.4, -5.8}, {259.0, 14.5, -89.1, -65.9}},
		{}:                   {{242.8, 802.2, 654.5, 201.2}, {507.6, 256.5, -207.9, -49.6}, {183.3, -63.0, -95.8, -45.3}},
	} {
		d := NewDecoder(config)
		for i, text := range knownPackets {
			var frame Frame
			d.Decode(&frame, packetOf(t, text))
			for n, got := range frame[156:] {
				if math.Abs(float64(got)-want[i][n]) > 0.7 { // 0.2, and rounding
					t.Errorf("%+v, frame %d ends %v, want %v", config, i, frame[156:], want[i])
					break
				}
			}
		}
	}
}

func TestPacketsThatAreErased(t *testing.T) {
	good := packetOf(t, knownPackets[1])
	altered := func(alter func(*fields)) Packet {
		f := unpack(good)
		alter(&f)
		return f.pack(Full)
	}
	if altered(func(*fields) {}) != good {
		t.Fatal("fields do not pack as they were")
	}
	crossed := altered(func(f *fields) {
		for w := fullLSPs.lookUp(f.lsp); w.rising(); w = fullLSPs.lookUp(f.lsp) {
			f.lsp[0], f.lsp[1] = (f.lsp[0]+1)%64, (f.lsp[1]+5)%64
		}
	})
	for name, p := range map[string]Packet{
		"blank": {}, "erased": {Rate: Erased}, "quarter": {Rate: Quarter, Bits: good.Bits}, "no such rate": {Rate: 200},
		"zeros": {Rate: Half}, "null": NullTraffic(), "eighth after full": packetOf(t, "1234"), "crossed LSPs": crossed,
		"TTY":           altered(func(f *fields) { f.delay = 101 }),
		"step from 19":  altered(func(f *fields) { f.delay, f.delayStep = 0, 17 }),
		"step from 121": altered(func(f *fields) { f.delay, f.delayStep = 100, 15 }),
	} {
		if _, erased := decodeAll([]Packet{good, p, good}, DecoderConfig{}); erased != 1 {
			t.Errorf("%s: %d frames erased", name, erased)
		}
	}
}

func TestConcealmentBridgesALossAndThenFades(t *testing.T) {
	packets := EncodeAll(vowel(60), Limits{Min: Full})
	clean, _ := decodeAll(packets, DecoderConfig{})
	frame := func(x []int16, n int) []int16 { return x[n*FrameSamples:][:FrameSamples] }
	var bridged, level float64
	for lost := 10; lost < 60; lost++ {
		heard, _ := decodeAll(append(slices.Clone(packets[:lost]), Packet{Rate: Erased}), DecoderConfig{})
		bridged += speechtest.SNR(frame(clean, lost), frame(heard, lost)) / 50
		level += (levelDB(frame(heard, lost)) - levelDB(frame(clean, lost))) / 50
	}
	// Silence would score 0 dB, and the right sound at a random phase -3 dB.
	if bridged < 1 || math.Abs(level) > 3 {
		t.Errorf("a lost frame is followed to %.1f dB, and its level is off by %.1f dB", bridged, level)
	}
	clear(packets[45:])
	heard, _ := decodeAll(packets, DecoderConfig{})
	if drop := levelDB(frame(clean, 59)) - levelDB(frame(heard, 59)); drop < 12 {
		t.Errorf("a long loss fades by %.1f dB", drop)
	}
}

func TestRepairLearnsTheLostDelay(t *testing.T) {
	packets := EncodeAll(vowel(60), Limits{Min: Full})
	clean, _ := decodeAll(packets, DecoderConfig{})
	var gain float64
	for lost := 10; lost < 58; lost++ {
		after := func(packets []Packet) float64 {
			heard, _ := decodeAll(packets[:lost+2], DecoderConfig{})
			at := (lost + 1) * FrameSamples
			return speechtest.SNR(clean[at:at+FrameSamples], heard[at:])
		}
		lossy := slices.Clone(packets)
		lossy[lost] = Packet{}
		gain += after(lossy)
		f := unpack(lossy[lost+1])
		f.delayStep = 0
		lossy[lost+1] = f.pack(Full)
		gain -= after(lossy)
	}
	if gain/48 < 0.5 {
		t.Errorf("repair gains %.2f dB", gain/48)
	}
}

func TestNullTrafficMutesUntilAGoodPacket(t *testing.T) {
	good, null := packetOf(t, knownPackets[1]), NullTraffic()
	heard, _ := decodeAll([]Packet{good, null, null, null, {}, good}, DecoderConfig{})
	for i, silent := range []bool{false, false, false, true, true, false} {
		if (speechtest.Energy(heard[i*FrameSamples:][:FrameSamples]) == 0) != silent {
			t.Errorf("frame %d: silent should be %v", i, silent)
		}
	}
}

func TestRateFollowsSpeechAndNoiseKeepsItsLevel(t *testing.T) {
	background := hiss(40, 30)
	packets := EncodeAll(slices.Concat(background, vowel(20), background), Limits{})
	var rates strings.Builder
	for _, p := range packets {
		rates.WriteByte("-8q21"[p.Rate])
	}
	if want := strings.Repeat("8", 39) + strings.Repeat("1", 24) + "2" + strings.Repeat("8", 36); rates.String() != want {
		t.Errorf("rates\n%s, want\n%s", &rates, want)
	}
	packets[30] = Packet{} // a lost frame of noise is noise too
	heard, _ := decodeAll(packets, DecoderConfig{})
	for _, part := range [][]int16{heard[800:4800], heard[4800:4960]} {
		if miss := levelDB(part) - levelDB(background); math.Abs(miss) > 2.5 {
			t.Errorf("comfort noise is off by %.1f dB", miss)
		}
	}
}

func TestEncoderNeverSendsWhatIsErased(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	speech := slices.Concat(make([]int16, 1600), hiss(20, 1e5), vowel(20), hiss(20, 1), slices.Repeat([]int16{32767}, 1600),
		slices.Repeat([]int16{32767, -32768}, 1600), slices.Repeat([]int16{0, 20000, 0, -20000}, 800), make([]int16, 1600))
	for range 10 {
		e, d := NewEncoder(), NewDecoder(DecoderConfig{})
		for frame := range slices.Chunk(speech, FrameSamples) {
			limits := Limits{Min: Rate(random.IntN(6)), Max: Rate(random.IntN(6))}
			p := e.Encode((*Frame)(frame), limits)
			if !d.Decode(new(Frame), p) || limits.Max != Blank && p.Rate > max(limits.Max, Half) {
				t.Fatalf("%+v gave %x", limits, p)
			}
		}
	}
}

func TestNoFrameAllocates(t *testing.T) {
	e, d, speech := NewEncoder(), NewDecoder(DecoderConfig{}), (*Frame)(vowel(1))
	var heard Frame
	if allocations := testing.AllocsPerRun(10, func() {
		for _, rate := range []Rate{Full, Half, Eighth} {
			d.Decode(&heard, e.Encode(speech, Limits{rate, rate}))
		}
		d.Decode(&heard, Packet{})
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestDecoderRecoversFromARunawayPitchGain(t *testing.T) {
	f := unpack(packetOf(t, knownPackets[1]))
	f.delay, f.delayStep = 0, 0
	for m := range f.subframes {
		f.subframes[m].pitchGain = 7
	}
	tail := EncodeAll(slices.Concat(hiss(20, 30), vowel(30)), Limits{})
	want, _ := decodeAll(tail, DecoderConfig{})
	got, _ := decodeAll(append(slices.Repeat([]Packet{f.pack(Full)}, 8000), tail...), DecoderConfig{})
	if snr := speechtest.SNR(want[len(want)-800:], got[len(got)-800:]); snr < 20 {
		t.Errorf("%.1f dB", snr)
	}
}

func TestQCP(t *testing.T) {
	packets := append(EncodeAll(slices.Concat(vowel(5), hiss(9, 3)), Limits{}), Packet{Rate: Quarter})
	file := MarshalQCP(packets)
	if got, err := ParseQCP(file); err != nil || !slices.Equal(got, packets) || string(file[186:190]) != "data" {
		t.Fatalf("%x, %v", got, err)
	}
	if got, err := ParseQCP(file[:194+2*23+5]); len(got) != 2 || err == nil || !strings.Contains(err.Error(), "packet 3") {
		t.Errorf("cut short: %d packets, %v", len(got), err)
	}
	file[22]++
	if _, err := ParseQCP(file); err == nil || !strings.Contains(err.Error(), "only EVRC") {
		t.Errorf("another codec: %v", err)
	}
}

func FuzzQCP(f *testing.F) {
	f.Add(MarshalQCP(EncodeAll(slices.Concat(vowel(3), hiss(6, 3)), Limits{})))
	f.Fuzz(func(t *testing.T, file []byte) {
		packets, _ := ParseQCP(file)
		decodeAll(packets, DecoderConfig{})
		if again, err := ParseQCP(MarshalQCP(packets)); err != nil || len(again) != len(packets) {
			t.Errorf("%d packets became %d: %v", len(packets), len(again), err)
		}
	})
}

func TestRandomPacketsLeaveTheDecoderFinite(t *testing.T) {
	random, d := rand.New(rand.NewPCG(7, 8)), NewDecoder(DecoderConfig{})
	for range 20000 {
		p := Packet{Rate: Rate(random.IntN(6))}
		for i := range p.Bits {
			p.Bits[i] = byte(random.Uint32())
		}
		d.Decode(new(Frame), p)
		if sum := dot(d.synthesis[:], d.postfilter.poles[:]); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("after %x", p)
		}
	}
}

// BenchmarkCall is the worst case: every frame is at full rate.
func BenchmarkCall(b *testing.B) {
	e, d, speech := NewEncoder(), NewDecoder(DecoderConfig{}), vowel(100)
	var heard Frame
	for n := 0; b.Loop(); n++ {
		d.Decode(&heard, e.Encode((*Frame)(speech[n%100*FrameSamples:]), Limits{Min: Full}))
	}
	b.ReportMetric(100*b.Elapsed().Seconds()/(0.02*float64(b.N)), "%core")
}
