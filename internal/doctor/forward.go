package doctor

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/listen"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/internal/waveform"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/phy/walsh"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	// The limits of C.S0010.
	leastRho      = 0.912
	loudestIdleDB = -27
	timingLimitS  = 3e-6
	// Long enough for the transmitter to start, a whole sync message, and then some paging.
	listenFor = 1200 * time.Millisecond
	// An idle cell should leave most of a core for calls.
	greatestLoad = 0.5

	cureSignal = "join the ports through 40 to 60 dB of attenuation; then try less radio.tx_gain_db, more radio.back_off_db, or another radio.rx_gain_db"
)

// forwardLink sends the pilot alone and then a whole cell through a radio that hears itself.
func forwardLink(ctx context.Context, file config.File, looped radio.Config, inSoftware bool) []Finding {
	prefix, cure := "loopback ", cureSignal
	if inSoftware {
		prefix, cure = "", "set radio.back_off_db nearer to 12, and leave radio.sample_rate_hz at 4915200 or more"
	}
	ctx, cancel := context.WithTimeout(ctx, 2*patience(looped)+time.Minute)
	defer cancel()
	shape := waveform.Cell{PilotPN: file.Cell.PilotPN, Equaliser: file.Cell.PhaseEqualiser}
	findings := pilotAlone(ctx, looped, shape, cure)
	heard, err := runCell(ctx, file, looped, inSoftware)
	if err != nil {
		findings = append(findings, failure("forward link", err))
	} else {
		findings = append(findings, codeDomain(heard, shape, cure), decode(heard.samples, cure), clipping("clipping", heard.faults))
		if inSoftware {
			findings[len(findings)-1].Check = "back-off"
			findings = append(findings, headroom(heard.load))
		} else {
			findings = append(findings, stream("stream", heard.faults))
		}
	}
	for i := range findings {
		findings[i].Check = prefix + findings[i].Check
	}
	return findings
}

func pilotAlone(ctx context.Context, looped radio.Config, shape waveform.Cell, cure string) []Finding {
	pilot := waveform.Pilot(shape)
	vec.Scale(pilot, pilot, complex(float32(looped.Amplitude()), 0))
	capture, err := radio.Record(ctx, looped, pilot, waveform.BlockSamples)
	if err != nil {
		return []Finding{failure("rho", err)}
	}
	quality, err := waveform.Measure(capture.Samples, capture.At, shape)
	if err != nil {
		return []Finding{Finding{Check: "rho", Text: err.Error()}.unless(false, Failed, cure)}
	}
	lateS := quality.DelaySamples / float64(systime.SampleRate)
	return []Finding{
		Finding{Check: "rho", Text: fmt.Sprintf("%.5f with the pilot alone (the standard asks %v)", quality.Rho, leastRho),
			Values: map[string]float64{"rho": quality.Rho}}.unless(quality.Rho >= leastRho, Failed, cure),
		Finding{Check: "pilot timing", Text: fmt.Sprintf("heard %.1f samples from its time", max(quality.DelaySamples, -quality.DelaySamples)),
			Values: map[string]float64{"delay_samples": quality.DelaySamples}}.unless(max(lateS, -lateS) <= timingLimitS, Warning, "set radio.delay_samples with cdma1x calibrate"),
	}
}

// hearing is what a cell heard of itself.
type hearing struct {
	samples []complex64
	at      int64
	faults  radio.Counts
	load    float64 // real time for each second on the air
}

func runCell(ctx context.Context, file config.File, looped radio.Config, fast bool) (h hearing, err error) {
	file.Network, file.API.Listen = config.Default().Network, "off" // nobody else is to hear of this
	h.samples = make([]complex64, systime.FromDuration(listenFor).Samples())
	var first, last time.Time
	err = cell.Run(ctx, cell.Options{
		Config: file, Radio: &looped, Fast: fast, Duration: listenFor,
		Received: func(samples []complex64, at int64) {
			if last = time.Now(); first.IsZero() {
				first, h.at = last, at
			}
			copy(h.samples[min(at-h.at, int64(len(h.samples))):], samples)
		},
		Events: func(e event.Event) error {
			if e.Kind == "stopped" {
				for fault := range h.faults {
					h.faults[fault] = int64(e.Values[radio.Fault(fault).Key()])
				}
			}
			return nil
		},
	})
	h.load = last.Sub(first).Seconds() / listenFor.Seconds()
	return h, err
}

func codeDomain(h hearing, shape waveform.Cell, cure string) Finding {
	const check, pagingCode = "code-domain power", 1
	from := len(h.samples) - 2*waveform.BlockSamples
	quality, err := waveform.Measure(h.samples[from:], h.at+int64(from), shape)
	if err != nil {
		return Finding{Check: check, Text: err.Error()}.unless(false, Failed, cure)
	}
	codes := quality.CodePowerDB
	idle := slices.Max(slices.Concat(codes[pagingCode+1:walsh.Sync], codes[walsh.Sync+1:]))
	return Finding{Check: check,
		Text: fmt.Sprintf("pilot %.1f dB, paging %.1f, sync %.1f; the loudest idle code %.1f (the standard asks %d)",
			codes[walsh.Pilot], codes[pagingCode], codes[walsh.Sync], idle, loudestIdleDB),
		Values: map[string]float64{"pilot_db": codes[walsh.Pilot], "paging_db": codes[pagingCode], "sync_db": codes[walsh.Sync], "idle_db": idle},
	}.unless(idle <= loudestIdleDB, Failed, cure)
}

// tally counts what a listener hears.
type tally struct{ sync, paging int }

func (*tally) PilotFound(forward.Pilot)       {}
func (*tally) PilotLost()                     {}
func (t *tally) Sync(systime.Chips, []byte)   { t.sync++ }
func (t *tally) Paging(systime.Chips, []byte) { t.paging++ }

func decode(samples []complex64, cure string) Finding {
	const check = "decoding"
	var heard tally
	listener, err := listen.New(listen.Config{}, &heard)
	if err != nil {
		return failure(check, err)
	}
	listener.Process(samples[systime.SampleRate/5:]) // from when the transmitter is on
	badSync, badPaging := listener.BadCRCs()
	return Finding{Check: check, Text: fmt.Sprintf("%d sync and %d paging messages, and %d with a bad CRC", heard.sync, heard.paging, badSync+badPaging),
		Values: map[string]float64{"sync_messages": float64(heard.sync), "paging_messages": float64(heard.paging), "bad_crcs": float64(badSync + badPaging)},
	}.unless(heard.sync > 0 && heard.paging > 0 && badSync+badPaging == 0, Failed, cure)
}

func headroom(load float64) Finding {
	return Finding{Check: "DSP headroom", Text: fmt.Sprintf("a cell with no calls takes %.0f%% of real time on one core", 100*load),
		Values: map[string]float64{"load": load},
	}.unless(load <= greatestLoad, Warning, "close other programs, use the performance governor, or lower access.window_chips")
}
