package access_test

import (
	"encoding/hex"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/pulse"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

type chipVector struct {
	After int64  `json:"chips_after_slot_start"`
	I     string `json:"i"`
	Q     string `json:"q"`
}

type probeVector struct {
	ACN       int           `json:"acn"`
	PCN       int           `json:"pcn"`
	BaseID    int           `json:"base_id"`
	PilotPN   int           `json:"pilot_pn"`
	PamSz     int           `json:"pam_sz"`
	MaxCapSz  int           `json:"max_cap_sz"`
	SlotStart systime.Chips `json:"slot_start_time"`
	Message   string        `json:"message"`
	Chips     []chipVector  `json:"chips"`
}

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func newProbe(t *testing.T, config access.Config, message []byte, slot systime.Chips) *access.Probe {
	t.Helper()
	probe, err := access.NewProbe(config, message, slot)
	if err != nil {
		t.Fatal(err)
	}
	return probe
}

func readAll(probe *access.Probe) []complex64 {
	samples := make([]complex64, probe.Len())
	n, _ := probe.Read(samples)
	return samples[:n]
}

// checkChips slices the matched filter's output: I on the chip, and -Q half a chip later.
func checkChips(t *testing.T, v probeVector) {
	config := access.Config{PilotPN: v.PilotPN, BaseID: v.BaseID, PCN: v.PCN, ACN: v.ACN, PamSz: v.PamSz, MaxCapSz: v.MaxCapSz}
	probe := newProbe(t, config, unhex(t, v.Message), v.SlotStart)
	samples, shape := readAll(probe), pulse.Centred()
	vec.NewFIR(shape.Taps).Filter(samples, samples)
	for _, want := range v.Chips {
		at := (v.SlotStart + systime.Chips(want.After) + shape.Delay).Samples() - probe.FirstSample()
		i, q := make([]byte, len(want.I)/2), make([]byte, len(want.Q)/2)
		for n := range 8 * len(i) {
			i[n/8] |= byte(math.Float32bits(real(samples[int(at)+4*n]))>>31) << (7 - n%8)
			q[n/8] |= byte(math.Float32bits(-imag(samples[int(at)+4*n+2]))>>31) << (7 - n%8)
		}
		if got := (chipVector{want.After, hex.EncodeToString(i), hex.EncodeToString(q)}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestProbeChips(t *testing.T) {
	checkChips(t, probeVector{
		ACN: 3, PCN: 1, BaseID: 4660, PilotPN: 301, PamSz: 1, MaxCapSz: 1,
		SlotStart: 1800000000147456, Message: "0f0102030405060708090a3bc3bb99",
		Chips: []chipVector{
			{0, "7125f69344ec2d03", "87b51ba600ead0b6"},
			{73984, "69c26dd4a3b0eb45", "3d199cc561da1f09"},
		},
	})
}

func TestProbeChipsOfTheSharedVector(t *testing.T) {
	var vectors struct{ Access probeVector }
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Access.Chips) == 0 {
		t.Fatal("the vector has no chips")
	}
	checkChips(t, vectors.Access)
}

func TestProbeHasUnitPowerAndStopsWithItsMessage(t *testing.T) {
	slot := today.Ceil(cell.Slot())
	message := uplink.RandomMessage(newRandom(1), 12)
	probe := newProbe(t, cell, message, slot)
	if want := slot + 3*systime.Frame; probe.End() != want {
		t.Errorf("ends at %d, want %d", probe.End(), want)
	}
	whole := readAll(probe)
	if power := vec.Energy(whole) / float64(3*frameSamples); math.Abs(power-1) > 0.01 {
		t.Errorf("power %g", power)
	}
	var pieces []complex64
	probe = newProbe(t, cell, message, slot)
	for piece := make([]complex64, 777); ; {
		n, err := probe.Read(piece)
		if pieces = append(pieces, piece[:n]...); errors.Is(err, io.EOF) {
			break
		}
	}
	if !slices.Equal(pieces, whole) {
		t.Error("reading in pieces gives other samples")
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	slot := today.Ceil(cell.Slot())
	probe := func(config access.Config, octets int, slot systime.Chips) error {
		_, err := access.NewProbe(config, make([]byte, octets), slot)
		return err
	}
	receiver := func(config access.ReceiverConfig) error {
		_, err := access.NewReceiver(config)
		return err
	}
	for want, err := range map[string]error{
		"PCN 0":          probe(access.Config{}, 6, slot),
		"34 octets":      probe(cell, 34, slot),
		"5 octets":       probe(cell, 5, slot),
		"no access slot": probe(cell, 6, slot+systime.Frame),
		"PAM_SZ 16":      receiver(access.ReceiverConfig{Config: access.Config{PCN: 1, PamSz: 16}}),
		"-1 chips":       receiver(access.ReceiverConfig{Config: cell, WindowChips: -1}),
		"8193 chips":     receiver(access.ReceiverConfig{Config: cell, WindowChips: 8193}),
		"NaN Hz":         receiver(access.ReceiverConfig{Config: cell, MaxFreqHz: math.NaN()}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error naming %q", err, want)
		}
	}
}
