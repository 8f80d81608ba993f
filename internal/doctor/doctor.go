// Package doctor checks a host and its radio, and names the cure for what it finds.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"strings"

	"github.com/cdma1x/cdma1x/hw/bladerf"
	"github.com/cdma1x/cdma1x/hw/soapy"
	"github.com/cdma1x/cdma1x/hw/uhd"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio"
)

// Verdict is how a check came out.
type Verdict string

// The verdicts.
const (
	OK      Verdict = "ok"
	Skipped Verdict = "skipped"
	Warning Verdict = "warning"
	Failed  Verdict = "failed"
)

// Finding is the result of one check.
type Finding struct {
	Check   string             `json:"check"`
	Verdict Verdict            `json:"verdict"`
	Text    string             `json:"text"`
	Cure    string             `json:"cure,omitempty"`
	Values  map[string]float64 `json:"values,omitempty"`
}

// unless gives f the verdict and the cure if fine is false, and otherwise passes it.
func (f Finding) unless(fine bool, verdict Verdict, cure string) Finding {
	if f.Verdict = OK; !fine {
		f.Verdict, f.Cure = verdict, cure
	}
	return f
}

// failure is for errors, which name their own cure.
func failure(check string, err error) Finding {
	return Finding{Check: check, Verdict: Failed, Text: err.Error()}
}

// Options describes an examination.
type Options struct {
	Config   config.File // checked
	Loopback bool        // transmit, and listen to that
}

// Validate refuses to transmit without leave.
func (o Options) Validate() error {
	if o.Loopback && (o.Config.Radio.Driver == config.VirtualAir || !o.Config.Radio.Transmit) {
		return fmt.Errorf("--loopback needs a radio, and %w", radio.ErrNotTransmitting)
	}
	return nil
}

// Examine yields each finding as it is made.
func Examine(ctx context.Context, options Options) iter.Seq[Finding] {
	file, chosen := options.Config, radio.FromFile(options.Config)
	usable := true
	steps := []func() []Finding{
		func() []Finding { return libraries(file.Radio) },
		func() []Finding { return []Finding{governor(os.DirFS("/sys"))} },
		func() []Finding { return scheduling(file.Radio) },
		func() []Finding { return forwardLink(ctx, file, chosen.InSoftware(), true) },
		func() (findings []Finding) {
			findings, usable = device(ctx, chosen)
			return findings
		},
		func() []Finding {
			if !options.Loopback || !usable {
				return nil
			}
			return forwardLink(ctx, file, chosen.Looped(), false)
		},
	}
	return func(yield func(Finding) bool) {
		for _, step := range steps {
			for _, finding := range step() {
				if ctx.Err() != nil || !yield(finding) {
					return
				}
			}
		}
	}
}

// Failures returns an error that names the checks which failed, if any did.
func Failures(findings []Finding) error {
	var failed []string
	for _, f := range findings {
		if f.Verdict == Failed {
			failed = append(failed, f.Check)
		}
	}
	if failed == nil {
		return nil
	}
	return errors.New("these checks failed: " + strings.Join(failed, ", "))
}

// libraries loads each vendor's library, which looks for no device. With a radio named, it loads only that one's.
func libraries(chosen config.Radio) (findings []Finding) {
	for _, library := range []struct {
		name    string
		driver  config.Driver
		version func(string) (string, error)
	}{{"UHD", config.UHD, uhd.Version}, {"libbladeRF", config.BladeRF, bladerf.Version}, {"SoapySDR", config.Soapy, soapy.Version}} {
		needed, file := chosen.Driver == library.driver, ""
		if needed {
			file = chosen.Library
		} else if chosen.Driver != config.VirtualAir {
			continue
		}
		version, err := library.version(file)
		switch {
		case err == nil:
			findings = append(findings, Finding{Check: library.name, Verdict: OK, Text: "version " + version})
		case needed:
			findings = append(findings, failure(library.name, err))
		default:
			findings = append(findings, Finding{Check: library.name, Verdict: Skipped, Text: err.Error()})
		}
	}
	return findings
}
