package reverse

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/isatest"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/internal/orthogonal"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const groupSamples = int(systime.PowerGroup) * systime.SamplesPerChip

// The scene of the known answers.
const (
	sceneStart     systime.Chips = 1720320000029184
	sceneInfo                    = "3584D32271C00F5EADFC4B9AE93887D62574C31261B0FF4E9DEC3B8AD92877C61564"
	scenePowerBits               = "0110100011110010"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sceneModulator(rc traffic.RC, rate traffic.Rate, sending Sending, trafficGainDB float64) *Modulator {
	frame := traffic.Frame{Rate: rate, Bits: [34]byte(must(hex.DecodeString(sceneInfo)))}
	return must(NewModulator(ModulatorConfig{
		Channel:       traffic.Channel{RC: rc, Mask: traffic.ESNMask(0x12345678), FrameOffset: 3},
		Source:        func(systime.Chips) (traffic.Frame, Sending) { return frame, sending },
		TrafficGainDB: trafficGainDB,
	}, sceneStart))
}

// arms returns a frame's chips as the standard writes them, I + jQ, at ±1.
func arms(m *Modulator) (chips []complex128) {
	for symbol := range frameSymbols {
		m.SetForwardPowerBit(scenePowerBits[symbol/groupSymbols] == '1')
		if !m.spread() {
			clear(m.chips[:])
		}
		for _, chip := range &m.chips {
			chips = append(chips, cmplx.Conj(complex128(chip))*math.Sqrt2)
		}
	}
	return chips
}

func quadrants(chips []complex128) string {
	text := make([]byte, len(chips))
	for n, chip := range chips {
		if text[n] = '0' + byte(math.Float64bits(real(chip))>>63<<1|math.Float64bits(imag(chip))>>63); chip == 0 {
			text[n] = '-'
		}
	}
	return string(text)
}

func digest[T string | []byte](data T) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(data))) }

func (s groupSet) list() (groups []int) {
	for group := range frameGroups {
		if s.has(group) {
			groups = append(groups, group)
		}
	}
	return groups
}

func TestKnownAnswersWithoutTheVectors(t *testing.T) {
	if got := digest(quadrants(arms(sceneModulator(traffic.RC1, traffic.Full, Frames, 0)))); !strings.HasPrefix(got, "0dc854254afffeb7") {
		t.Errorf("RC1's chips have digest %s", got)
	}
	// RC3's preamble is the pilot alone, with no power control bits.
	if got := digest(quadrants(arms(sceneModulator(traffic.RC3, traffic.Full, Preamble, 0)))); !strings.HasPrefix(got, "d9da8c68490088f2") {
		t.Errorf("RC3's preamble has digest %s", got)
	}
	if got := burstBits(traffic.ESNMask(0x12345678), sceneStart); got != 0b10001001111000 {
		t.Errorf("the randomiser's bits are %014b", got)
	}
	if got := gating(0b00101101100100); !slices.Equal(got[1].list(), []int{2, 5, 9, 15}) || !slices.Equal(got[0].list(), []int{2, 9}) {
		t.Errorf("the groups are %016b", got)
	}
}

func TestChipsMatchTheVectors(t *testing.T) {
	var vectors struct {
		Burst []struct {
			Bits                  string `json:"b0_to_b13"`
			Half, Quarter, Eighth []int
		} `json:"burst_randomiser"`
		Frames []struct {
			RC      traffic.RC
			Indices []int        `json:"first_12_walsh_indices"`
			Groups  []int        `json:"groups_sent"`
			Chips   string       `json:"sha256_chips"`
			Bytes   string       `json:"sha256_iq_bytes"`
			Radio   [][2]float64 `json:"first_16_radio_samples_re_im"`
		} `json:"reverse_frames"`
		Preamble struct {
			Chips string `json:"sha256_chips"`
		} `json:"reverse_rc3_preamble"`
	}
	testenv.Vectors(t, "phy-traffic.json", &vectors)
	for _, v := range vectors.Burst {
		sets := gating(uint16(must(strconv.ParseUint(v.Bits, 2, 14))))
		if !slices.Equal(sets[2].list(), v.Half) || !slices.Equal(sets[1].list(), v.Quarter) || !slices.Equal(sets[0].list(), v.Eighth) {
			t.Errorf("bits %s give groups %016b", v.Bits, sets)
		}
	}
	for i, v := range vectors.Frames[:8] {
		rate := traffic.Full - traffic.Rate(i%4)
		m := sceneModulator(v.RC, rate, Frames, 0)
		if digest(quadrants(arms(m))) != v.Chips {
			t.Errorf("RC%d, rate %d: the chips differ", v.RC, rate)
		}
		for s, want := range v.Indices {
			if got := orthogonal.Index(m.symbols[6*s:]); int(got) != want {
				t.Errorf("RC%d, rate %d: symbol %d is code %d, want %d", v.RC, rate, s, got, want)
			}
		}
		for group := range frameGroups {
			if m.Sent(sceneStart+systime.Chips(group)*systime.PowerGroup) != slices.Contains(v.Groups, group) {
				t.Errorf("RC%d, rate %d: Sent is wrong about group %d", v.RC, rate, group)
			}
		}
	}
	v := vectors.Frames[8]
	var parts []byte
	for _, chip := range arms(sceneModulator(traffic.RC3, traffic.Full, Frames, 20*math.Log10(2)-3.75)) {
		parts = append(parts, byte(int8(math.Round(real(chip)))), byte(int8(math.Round(imag(chip)))))
	}
	if digest(parts) != v.Bytes {
		t.Error("RC3: the chips differ")
	}
	chips := arms(sceneModulator(traffic.RC3, traffic.Full, Frames, 0))
	for n, want := range v.Radio {
		if cmplx.Abs(cmplx.Conj(chips[n])-complex(want[0], want[1])) > 1e-3 {
			t.Errorf("RC3: radio sample %d is %v, want %v", n, cmplx.Conj(chips[n]), want)
		}
	}
	if digest(quadrants(arms(sceneModulator(traffic.RC3, traffic.Full, Preamble, 0)))) != vectors.Preamble.Chips {
		t.Error("RC3: the preamble differs")
	}
}

// The samples are I - jQ, each pulse peaks at its chip's time, and Q is half a chip
// late in RC1 and RC2 only, however the output is cut up.
func TestSamplesAreTheShapedChips(t *testing.T) {
	shape := pulse.Centred()
	isatest.Each(t, func(t *testing.T) {
		for rc, lateQ := range map[traffic.RC]int{traffic.RC1: 2, traffic.RC2: 2, traffic.RC3: 0} {
			chips := arms(sceneModulator(rc, traffic.Quarter, Frames, 0))
			want := make([]complex128, 4*len(chips)+len(shape.Taps)+2)
			for n, chip := range chips {
				for k, tap := range shape.Taps {
					want[4*n+k] += complex(real(chip)*float64(tap)/math.Sqrt2, 0)
					want[4*n+k+lateQ] -= complex(0, imag(chip)*float64(tap)/math.Sqrt2)
				}
			}
			want = want[shape.Delay.Samples():]
			m, got := sceneModulator(rc, traffic.Quarter, Frames, 0), make([]complex64, 4*len(chips))
			for group := range frameGroups {
				m.SetForwardPowerBit(scenePowerBits[group] == '1')
				for part := range slices.Chunk(got[group*groupSamples:][:groupSamples], 1001) {
					m.Modulate(part)
				}
			}
			for n := range len(got) - len(shape.Taps) {
				if cmplx.Abs(complex128(got[n])-want[n]) > 1e-4 {
					t.Fatalf("RC%d: sample %d is %v, want %v", rc, n, got[n], want[n])
				}
			}
		}
	})
}

func TestThePreambleIsCodeZeroWithNoCRC(t *testing.T) {
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC2, traffic.RC3}[:2] {
		m := sceneModulator(rc, traffic.Eighth, Preamble, 0)
		sequence := m.sequence
		for n, chip := range slices.Collect(slices.Chunk([]byte(quadrants(arms(m))), 64)) {
			i, q := sequence.Words()
			for k, digit := range chip {
				if digit != '0'+byte(i>>(63-k)&1<<1|q>>(63-k)&1) {
					t.Fatalf("RC%d: chip %d is not the bare spreading code", rc, 64*n+k)
				}
			}
		}
	}
}

func TestPowerFollowsRateAndGain(t *testing.T) {
	samples := make([]complex64, frameGroups*groupSamples)
	for _, c := range []struct {
		rc    traffic.RC
		rate  traffic.Rate
		power float64
	}{
		{traffic.RC1, traffic.Full, 1}, {traffic.RC2, traffic.Half, 0.5}, {traffic.RC1, traffic.Erased, 0.125},
		{traffic.RC3, traffic.Full, 3.371}, {traffic.RC3, traffic.Half, 1.944}, {traffic.RC3, traffic.Quarter, 1.531}, {traffic.RC3, traffic.Eighth, 1.259},
	} {
		m := sceneModulator(c.rc, c.rate, Frames, 0)
		m.SetGainDB(-20)
		m.Modulate(samples)
		if got := 100 * vec.Energy(samples) / float64(len(samples)); math.Abs(got/c.power-1) > 0.01 {
			t.Errorf("RC%d at rate %d has power %.3f, want %.3f", c.rc, c.rate, got, c.power)
		}
	}
	m := sceneModulator(traffic.RC3, traffic.Full, Silent, 0)
	m.Modulate(samples)
	if m.Modulate(samples) || vec.Energy(samples) != 0 || m.Sent(sceneStart) {
		t.Error("a silent handset sends")
	}
	m = sceneModulator(traffic.RC1, traffic.Half, Frames, 0)
	if n := testing.AllocsPerRun(2, func() { m.Modulate(samples) }); n != 0 {
		t.Errorf("%g allocations a frame", n)
	}
}

func TestBadModulatorsAreRefused(t *testing.T) {
	good := sceneModulator(traffic.RC3, traffic.Full, Frames, 0).config
	for want, spoil := range map[string]func(*ModulatorConfig, *systime.Chips){
		"radio configuration": func(c *ModulatorConfig, _ *systime.Chips) { c.RC = 0 },
		"Source":              func(c *ModulatorConfig, _ *systime.Chips) { c.Source = nil },
		"traffic gain":        func(c *ModulatorConfig, _ *systime.Chips) { c.TrafficGainDB = math.NaN() },
		"the next starts":     func(_ *ModulatorConfig, start *systime.Chips) { *start++ },
	} {
		config, start := good, sceneStart
		spoil(&config, &start)
		if _, err := NewModulator(config, start); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

// BenchmarkModulator makes one frame.
func BenchmarkModulator(b *testing.B) {
	for _, rc := range []traffic.RC{traffic.RC1, traffic.RC3} {
		for name, rate := range map[string]traffic.Rate{"eighth": traffic.Eighth, "full": traffic.Full} {
			b.Run(fmt.Sprintf("RC%d/%s", rc, name), func(b *testing.B) {
				m := must(NewModulator(ModulatorConfig{
					Channel: traffic.Channel{RC: rc, Mask: traffic.ESNMask(0x12345678)},
					Source:  func(systime.Chips) (traffic.Frame, Sending) { return traffic.Frame{Rate: rate}, Frames },
				}, sceneStart))
				samples := make([]complex64, groupSamples)
				for b.Loop() {
					for range frameGroups {
						m.Modulate(samples)
					}
				}
			})
		}
	}
}
