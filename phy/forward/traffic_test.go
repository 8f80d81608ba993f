package forward

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/shortpn"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/traffic"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

// The scene of the known answers.
const (
	sceneStart    systime.Chips = 1720320000029184
	scenePilotPN                = 5
	sceneInfo                   = "3584D32271C00F5EADFC4B9AE93887D62574C31261B0FF4E9DEC3B8AD92877C61564"
	sceneCommands               = "0110100011110010"
)

func sceneChannel(rc traffic.RC) traffic.Channel {
	return traffic.Channel{RC: rc, Mask: 0x3180878869B, FrameOffset: 3, Walsh: 10}
}

// repeater sends one frame over and over.
type repeater struct{ frame traffic.Frame }

func (r repeater) TrafficFrame(systime.Chips) traffic.Frame { return r.frame }

func (repeater) PowerControl(group systime.Chips) PowerCommand {
	return PowerCommand(level(sceneCommands[(group-sceneStart).Mod(systime.Frame)/systime.PowerGroup] - '0'))
}

func mustOpen(t testing.TB, m *Modulator, config TrafficConfig, source TrafficSource) *Traffic {
	t.Helper()
	channel, err := NewTraffic(config, source)
	if err == nil {
		err = m.Open(channel)
	}
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

// sceneChips returns the standard's I + jQ of the traffic channel alone, for one frame.
func sceneChips(t *testing.T, config TrafficConfig, rate traffic.Rate) []complex64 {
	t.Helper()
	frame := traffic.Frame{Rate: rate, ErasureIndicator: true} // which the forward link must not send
	for i, bit := range bitsOf(t, sceneInfo)[:config.RC.InfoBits(rate)] {
		frame.Bits[i/8] |= bit << (7 - i%8)
	}
	with, without := mustModulator(t, Config{PilotPN: scenePilotPN}, idle{}), mustModulator(t, Config{PilotPN: scenePilotPN}, idle{})
	mustOpen(t, with, config, repeater{frame})
	chips, common := make([]complex64, systime.Frame), make([]complex64, groupChips)
	for at := 0; at < len(chips); at += groupChips {
		with.spread(chips[at:][:groupChips], sceneStart+systime.Chips(at))
		without.spread(common, sceneStart+systime.Chips(at))
		for i, c := range common {
			chips[at+i] = conj(chips[at+i] - c)
		}
	}
	return chips
}

// spell writes chips as the vectors do: RC3's lie on the axes, and the others between them.
func spell(rc traffic.RC, chips []complex64) string {
	letters := "W3S1E0N2W"
	if rc == traffic.RC3 {
		letters = "W?S?E?N?W"
	}
	var text strings.Builder
	for _, c := range chips {
		text.WriteByte(letters[4+int(math.Round(cmplx.Phase(complex128(c))*4/math.Pi))])
	}
	return text.String()
}

// uncover returns the value of each Walsh symbol.
func uncover(chips []complex64, code int) (symbols []complex64) {
	for at := 0; at < len(chips); at += symbolChips {
		var sum complex64
		for i, pn := range shortpn.Spreading(sceneStart+systime.Chips(at), scenePilotPN, symbolChips) {
			sum += chips[at+i] * pn * complex(level(byte(walsh.Code(code)>>(63-i)&1)), 0)
		}
		symbols = append(symbols, sum/128)
	}
	return symbols
}

func TestTrafficKnownAnswers(t *testing.T) {
	for _, v := range []struct {
		rc  traffic.RC
		sum string
	}{
		{traffic.RC1, "ab38e5e5417e14a42bde6977d28d7aa07eb7cefe5ca1cc4c18e241daf019a4c3"},
		{traffic.RC2, "8f9c63f2fdd83d60e88678c9ff232d8a548a88f5778f138bfa1ff3f9b9213b0c"},
		{traffic.RC3, "b48d4cc9fa51af72d059fecf5400c3448685a8b9ef4582f12e6c1444affa8f3d"},
	} {
		if sum := sha256.Sum256([]byte(spell(v.rc, sceneChips(t, TrafficConfig{Channel: sceneChannel(v.rc)}, traffic.Full)))); fmt.Sprintf("%x", sum) != v.sum {
			t.Errorf("RC%d: the chips differ", v.rc)
		}
	}
}

// The chips pin down the conjugation, the scrambling, the interleavers, the place and
// sign of the power control bits, and that the pilot offset moves none of them.
func TestTrafficVectors(t *testing.T) {
	var vectors struct {
		Scene struct {
			I            string `json:"scrambling_rc1_rc2_and_rc3_i_hex"`
			Q            string `json:"scrambling_rc3_q_hex"`
			Positions    []int  `json:"power_control_v_rc1_rc2"`
			RC3Positions []int  `json:"power_control_v_rc3"`
		}
		Frames []struct {
			RC        traffic.RC
			InfoBits  int    `json:"info_bits"`
			Scrambled string `json:"scrambled_with_power_control_hex"`
			First     string `json:"first_128_chips"`
			Sum       string `json:"sha256_chips"`
		} `json:"forward_frames"`
	}
	testenv.Vectors(t, "phy-traffic.json", &vectors)
	if len(vectors.Frames) != 12 {
		t.Fatal("vectors are missing")
	}
	for rc, want := range map[traffic.RC][]int{traffic.RC1: vectors.Scene.Positions, traffic.RC3: vectors.Scene.RC3Positions} {
		var code groupCode
		var positions []int
		var i, q []byte
		for group := sceneStart; group < sceneStart+systime.Frame; group += systime.PowerGroup {
			code.moveTo(group, longCodeEpoch, sceneChannel(rc))
			positions = append(positions, code.position)
			for _, bits := range code.scrambling {
				i, q = append(i, bits[0]), append(q, bits[1])
			}
		}
		if !slices.Equal(positions, want) || !bytes.Equal(i, bitsOf(t, vectors.Scene.I)) || !bytes.Equal(q, bitsOf(t, vectors.Scene.Q)) {
			t.Errorf("RC%d: the scrambling or the positions %v differ", rc, positions)
		}
	}
	for _, v := range vectors.Frames {
		rate := traffic.Full
		for v.RC.InfoBits(rate) > v.InfoBits {
			rate--
		}
		chips := sceneChips(t, TrafficConfig{Channel: sceneChannel(v.RC)}, rate)
		var signs []byte
		for _, symbol := range uncover(chips, 10) {
			signs = append(signs, byte(math.Float32bits(real(symbol))>>31))
			if v.RC == traffic.RC3 {
				signs = append(signs, byte(math.Float32bits(imag(symbol))>>31))
			}
		}
		if !bytes.Equal(signs, bitsOf(t, v.Scrambled)) {
			t.Errorf("RC%d, %d bits: the symbols differ", v.RC, v.InfoBits)
		}
		if text := spell(v.RC, chips); rate == traffic.Full && (text[:128] != v.First || fmt.Sprintf("%x", sha256.Sum256([]byte(text))) != v.Sum) {
			t.Errorf("RC%d, %d bits: the chips differ, and begin %s", v.RC, v.InfoBits, text[:128])
		}
	}
}

func TestDataWeakensWithTheRateAndPowerControlBitsDoNot(t *testing.T) {
	const fullPower = 0.09412
	for _, v := range []struct {
		rc       traffic.RC
		commands int // Walsh symbols in a frame
		command  float64
		data     [4]float64
	}{
		{traffic.RC1, 32, 1, [4]float64{0.125, 0.25, 0.5, 1}},
		{traffic.RC2, 16, 1, [4]float64{0.125, 0.25, 0.5, 1}},
		{traffic.RC3, 32, 1.995, [4]float64{0.15625, 0.28125, 0.5, 1}},
	} {
		for i, data := range v.data {
			var powers []float64
			for _, symbol := range uncover(sceneChips(t, TrafficConfig{sceneChannel(v.rc), 3}, traffic.Eighth+traffic.Rate(i)), 10) {
				powers = append(powers, 2*float64(energy(symbol))/fullPower)
			}
			slices.Sort(powers)
			for n, power := range powers {
				want := data
				if n >= len(powers)-v.commands {
					want = v.command
				}
				if math.Abs(power/want-1) > 0.002 {
					t.Fatalf("RC%d, rate %d: a symbol has power %v, want %v", v.rc, i, power, want)
				}
			}
		}
	}
}

func openAll(t testing.TB, m *Modulator, source func(traffic.RC) TrafficSource) (channels []*Traffic) {
	for code := 2; code < walsh.Length; code++ {
		if rc := traffic.RC1 + traffic.RC(code%3); code != walsh.Sync {
			channel := traffic.Channel{RC: rc, Mask: traffic.ESNMask(uint32(code) * 2654435761), FrameOffset: code % 16, Walsh: code}
			channels = append(channels, mustOpen(t, m, TrafficConfig{channel, 3}, source(rc)))
		}
	}
	return channels
}

func talkers(rc traffic.RC) TrafficSource { return talker{rc} }

func TestFullLoadKeepsThePilotAndTheTotal(t *testing.T) {
	m := mustModulator(t, Config{PilotPN: scenePilotPN}, idle{})
	channels := openAll(t, m, talkers)
	if len(channels) != MaxTraffic {
		t.Fatalf("%d channels", len(channels))
	}
	samples := make([]complex64, 5*frameSamples)
	m.Modulate(samples, sceneStart-5*systime.Frame)
	peaks := len(slices.DeleteFunc(slices.Clone(vec.Floats(samples)), func(v float32) bool { return v > -4 && v < 4 }))
	if power := vec.Energy(samples) / float64(len(samples)); math.Abs(power-1) > 0.02 || peaks > len(samples)/25000 {
		t.Errorf("power %v, with %d peaks", power, peaks)
	}
	codePower := func(code int) float64 {
		chips := make([]complex64, groupChips)
		m.spread(chips, sceneStart)
		for i, c := range chips {
			chips[i] = conj(c)
		}
		return 2 * vec.Energy(uncover(chips, code)) / float64(groupSymbols)
	}
	loaded := codePower(walsh.Pilot)
	for _, channel := range channels[1:] {
		m.Close(channel)
	}
	channels[0].SetGainDB(-10)
	if idle := codePower(walsh.Pilot); math.Abs(loaded-0.2) > 1e-4 || math.Abs(idle-0.2) > 1e-4 {
		t.Errorf("the pilot has %v loaded and %v idle", loaded, idle)
	}
	if open, closed := codePower(2), codePower(5); open < 0.001 || open > 0.011 || closed > 1e-9 {
		t.Errorf("an open channel has %v and a closed one %v", open, closed)
	}
}

func TestTrafficAllocatesNothing(t *testing.T) {
	m, samples, now := mustModulator(t, Config{PilotPN: 301}, &script{}), make([]complex64, frameSamples), today
	channels := openAll(t, m, talkers)
	if n := testing.AllocsPerRun(8, func() {
		m.Close(channels[7])
		if m.Open(channels[7]) != nil {
			t.Error("the code was not freed")
		}
		m.Modulate(samples, now)
		now += systime.Frame
	}); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestInvalidTrafficIsNamed(t *testing.T) {
	m := mustModulator(t, Config{PCN: 3}, idle{})
	mustOpen(t, m, TrafficConfig{Channel: sceneChannel(traffic.RC1)}, repeater{})
	for want, config := range map[string]TrafficConfig{
		"configuration 4":    {Channel: traffic.Channel{RC: 4, Walsh: 9}},
		"channel 0 cannot":   {Channel: traffic.Channel{RC: 1}},
		"channel 32 cannot":  {Channel: traffic.Channel{RC: 1, Walsh: 32}},
		"channel 3 is in":    {Channel: traffic.Channel{RC: 1, Walsh: 3}},
		"channel 10 is in":   {Channel: sceneChannel(traffic.RC3)},
		"FRAME_OFFSET 16":    {Channel: traffic.Channel{RC: 1, Walsh: 9, FrameOffset: 16}},
		"subchannel gain of": {sceneChannel(traffic.RC3), math.NaN()},
	} {
		channel, err := NewTraffic(config, repeater{})
		if err == nil {
			err = m.Open(channel)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", config, err)
		}
	}
	if NewReceiver(ReceiverConfig{}, &lookout{}).Tune(TrafficConfig{Channel: sceneChannel(traffic.RC1)}, nil) == nil {
		t.Error("a receiver tuned without System Time")
	}
}

// BenchmarkModulateFullLoad times one 20 ms frame of 61 calls, so 200 µs is 1% of a core.
func BenchmarkModulateFullLoad(b *testing.B) {
	m, samples := mustModulator(b, Config{PilotPN: 301}, &script{}), make([]complex64, frameSamples)
	openAll(b, m, func(traffic.RC) TrafficSource { return repeater{traffic.Frame{Rate: traffic.Full}} })
	for now := today; b.Loop(); now += systime.Frame {
		m.Modulate(samples, now)
	}
}
