package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const (
	// Below this a 12-bit converter's own noise begins to count, and above it probes have little room.
	quietestDBFS = -70
	loudestDBFS  = -30
	peerTimeout  = 10 * time.Second
)

// device listens on the reverse channel for half a second, and sends nothing.
func device(ctx context.Context, chosen radio.Config) (findings []Finding, usable bool) {
	if chosen.Driver == config.VirtualAir {
		return []Finding{{Check: "radio", Verdict: Skipped, Text: "none is named: write a file with cdma1x init --radio, and give it to --config"}}, false
	}
	var info hw.Info
	open := chosen.Open
	chosen.Open = func(ctx context.Context, config hw.Config) (hw.Device, error) {
		opened, err := open(ctx, config)
		if err == nil {
			info = opened.Info()
		}
		return opened, err
	}
	// A lost radio would be waited for, and so would a peer.
	ctx, cancel := context.WithTimeout(ctx, patience(chosen))
	defer cancel()
	capture, err := radio.Record(ctx, chosen, nil, systime.SampleRate/2)
	if errors.Is(err, context.DeadlineExceeded) {
		err = errors.New("no samples came: check the cable, or for ZeroMQ start the peer, such as cdma1x handsets")
	}
	if err != nil {
		return []Finding{failure("radio", err)}, false
	}
	status := capture.Status
	findings = []Finding{{Check: "radio", Verdict: OK,
		Text:   fmt.Sprintf("%s; %.2f MHz down, %.2f up", status.Name, float64(status.ForwardHz)/1e6, float64(status.ReverseHz)/1e6),
		Values: map[string]float64{"forward_hz": float64(status.ForwardHz), "reverse_hz": float64(status.ReverseHz)}}}
	if chosen.Driver.Hardware() {
		findings = append(findings, usb(cmp.Or(info.USBVersion, usbVersion(os.DirFS("/sys")))), lock(status))
	}
	return append(findings, noiseFloor(capture.Samples), clipping("clipping", status.Faults), stream("receive stream", status.Faults)), true
}

func patience(chosen radio.Config) time.Duration {
	if chosen.Driver == config.ZeroMQ {
		return peerTimeout
	}
	return chosen.LockTimeout.Duration() + 2*time.Minute // an FPGA may have to be loaded
}

func lock(status radio.Status) Finding {
	f := Finding{Check: "clock lock", Text: "the " + status.Clock + " clock is locked"}
	steady := status.Locked && status.Faults[radio.LockLost] == 0
	if status.Clock == string(hw.Internal) {
		f.Text = "the internal clock, which does for one cell alone"
	} else if !steady {
		f.Text = "the " + status.Clock + " clock lost its lock"
	}
	return f.unless(steady, Failed, radio.LockLost.Cure())
}

func noiseFloor(samples []complex64) Finding {
	level := waveform.ChannelPowerDBFS(samples)
	cure := "raise radio.rx_gain_db"
	if level > loudestDBFS {
		cure = "lower radio.rx_gain_db, or look for another signal on the reverse channel"
	}
	return Finding{Check: "noise floor", Text: fmt.Sprintf("%.1f dBFS in the channel (best from %d to %d)", level, quietestDBFS, loudestDBFS),
		Values: map[string]float64{"noise_dbfs": level}}.unless(level >= quietestDBFS && level <= loudestDBFS, Warning, cure)
}

func clipping(check string, counts radio.Counts) Finding {
	sent, received := counts[radio.ClippedTX], counts[radio.ClippedRX]
	worse := radio.ClippedRX
	if sent > received {
		worse = radio.ClippedTX
	}
	return Finding{Check: check, Text: fmt.Sprintf("samples at full scale: %d received, %d sent", received, sent),
		Values: map[string]float64{radio.ClippedRX.Key(): float64(received), radio.ClippedTX.Key(): float64(sent)},
	}.unless(sent+received == 0, Warning, worse.Cure())
}

func stream(check string, counts radio.Counts) Finding {
	var parts []string
	for fault := radio.Overflow; fault <= radio.Outage; fault++ {
		if counts[fault] > 0 {
			parts = append(parts, fmt.Sprintf("%v %d", fault, counts[fault]))
		}
	}
	return Finding{Check: check, Text: cmp.Or(strings.Join(parts, ", "), "no samples lost")}.
		unless(parts == nil, Warning, "mend the warnings above, try another port and cable, or raise radio.lead_s")
}
