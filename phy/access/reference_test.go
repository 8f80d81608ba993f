package access_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/internal/uplink"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

var referenceProbes = flag.Int("probes", 10, "how many probes the reference sends at each Eb/N0 (a multiple of 10)")

// reference has the second implementation send probes, one in each slot. An Eb/N0 of 0 means no noise.
func reference(t *testing.T, config access.Config, seed int, probes ...uplink.Probe) ([]complex64, int64) {
	t.Helper()
	name, start := filepath.Join(t.TempDir(), "probes"), today.Ceil(config.Slot())
	args := []string{"probe", name}
	for option, value := range map[string]any{
		"time": start, "seed": seed, "pilot-pn": config.PilotPN, "base-id": config.BaseID, "pcn": config.PCN,
		"acn": config.ACN, "pam-sz": config.PamSz, "max-cap-sz": config.MaxCapSz,
	} {
		args = append(args, fmt.Sprintf("--%s=%d", option, value))
	}
	if probes[0].EbN0dB != 0 {
		args = append(args, fmt.Sprintf("--ebn0=%g", probes[0].EbN0dB))
	}
	for slot, s := range probes {
		probe := fmt.Sprintf("--probe=%x,slot=%d,delay=%g,freq=%g", s.Message, slot, s.DelayChips, s.FreqHz)
		if s.EbN0dB != 0 {
			probe += fmt.Sprintf(",ebn0=%g", s.EbN0dB)
		}
		args = append(args, probe)
	}
	testenv.ReferenceAir(t, args...)
	reader, err := recording.Open(name, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reader.Close() }()
	samples := make([]complex64, reader.Len())
	if _, err := reader.Read(samples); err != nil {
		t.Fatal(err)
	}
	return samples, start.Samples()
}

func TestProbeMatchesTheReference(t *testing.T) {
	config := access.Config{PilotPN: 77, BaseID: 51966, PCN: 2, ACN: 17, PamSz: 1, MaxCapSz: 2}
	message := uplink.RandomMessage(newRandom(1), 40)
	theirs, first := reference(t, config, 1, uplink.Probe{Message: message})
	probe := newProbe(t, config, message, today.Ceil(config.Slot()))
	ours := readAll(probe)[first-probe.FirstSample():]
	theirs = theirs[:len(ours)]
	likeness := complex128(vec.DotConj(ours, theirs)) / complex(math.Sqrt(vec.Energy(ours)*vec.Energy(theirs)), 0)
	if cmplx.Abs(likeness) < 0.999 {
		t.Errorf("the waveforms correlate by %.4f", cmplx.Abs(likeness))
	}
}

func TestMeasurementsAgreeWithTheReference(t *testing.T) {
	random := newRandom(1)
	probes := []uplink.Probe{
		{DelayChips: 0, FreqHz: 1000, EbN0dB: 10},
		{DelayChips: 512, FreqHz: -1000, EbN0dB: 7},
		{DelayChips: 100.125, FreqHz: 62, EbN0dB: 15},
		{DelayChips: 255.3, FreqHz: -433, EbN0dB: 20},
		{DelayChips: 3.62, FreqHz: 0, EbN0dB: 25},
		{DelayChips: 77.77, FreqHz: 190, EbN0dB: 30},
	}
	for i := range probes {
		probes[i].Message = uplink.RandomMessage(random, uplink.ThreeFrames)
	}
	samples, first := reference(t, cell, 1, probes...)
	found := receive(t, access.ReceiverConfig{Config: cell}, samples, first)
	expect(t, found, probes...)
	for i, c := range found {
		if want := systime.Chips(first/systime.SamplesPerChip) + systime.Chips(i)*cell.Slot(); c.SlotStart != want {
			t.Errorf("slot %d, want %d", c.SlotStart, want)
		}
		if math.Abs(c.EbN0dB-probes[i].EbN0dB) > 0.7 {
			t.Errorf("Eb/N0 %.2f dB, want %g", c.EbN0dB, probes[i].EbN0dB)
		}
		t.Logf("%.3f chips, %.1f Hz, %.2f dB", c.DelayChips, c.FreqHz, c.EbN0dB)
	}
}

func TestSensitivityToTheReference(t *testing.T) {
	if testing.Short() {
		t.Skip("the reference is slow")
	}
	const batch = 10
	for _, ebN0dB := range []float64{7, 4} {
		random, decoded, sent := newRandom(uint64(ebN0dB)), 0, 0
		for sent < *referenceProbes {
			probes := make([]uplink.Probe, batch)
			for i := range probes {
				probes[i] = uplink.Anywhere(random, ebN0dB)
			}
			samples, first := reference(t, cell, random.IntN(1<<30), probes...)
			found := receive(t, access.ReceiverConfig{Config: cell}, samples, first)
			for _, s := range probes {
				if found.has(s.Message) {
					decoded++
				}
			}
			sent += batch
		}
		t.Logf("%g dB: decoded %d of %d", ebN0dB, decoded, sent)
		if 10*decoded < 9*sent {
			t.Errorf("%g dB: under 90%% decoded", ebN0dB)
		}
	}
}
