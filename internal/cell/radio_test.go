package cell

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/radio"
	"github.com/cdma1x/cdma1x/sdr"
)

// watchedDevice notes a Close, and any write after it.
type watchedDevice struct {
	hw.Device
	closed, misused atomic.Bool
}

func (d *watchedDevice) Write(samples []complex64, at sdr.Timestamp) error {
	d.misused.CompareAndSwap(false, d.closed.Load())
	return d.Device.Write(samples, at)
}

func (d *watchedDevice) Close() error {
	d.closed.Store(true)
	return d.Device.Close()
}

func onWatchedDevice() (Options, *watchedDevice) {
	file, device := must(config.Parse("api.listen = 'off'")), new(watchedDevice)
	chosen := radio.FromFile(file).InSoftware()
	open := chosen.Open
	chosen.Open = func(ctx context.Context, config hw.Config) (_ hw.Device, err error) {
		device.Device, err = open(ctx, config)
		return device, err
	}
	return Options{Config: file, Radio: &chosen, Duration: time.Minute, Events: func(event.Event) error { return nil }}, device
}

func TestTheTransmitterIsOffAfterAPanic(t *testing.T) {
	for name, arm := range map[string]func(*cell){
		"radio loop": func(c *cell) { c.options.Received = func([]complex64, int64) { panic("planted") } },
		"signalling loop": func(c *cell) {
			c.options.Received = func([]complex64, int64) { c.loop.Post(func() { panic("planted") }) }
		},
		"event output": func(c *cell) { c.options.Events = func(event.Event) error { panic("planted") } },
	} {
		for _, fast := range []bool{false, true} {
			options, device := onWatchedDevice()
			options.Fast = fast
			c := newCell(options)
			arm(c)
			outcome := func() (text string) {
				defer func() { text += fmt.Sprint(recover()) }()
				return fmt.Sprint(c.run(t.Context()))
			}()
			if !strings.Contains(outcome, "planted") || !device.closed.Load() || device.misused.Load() {
				t.Errorf("%s, fast %v: closed %v, used after that %v: %s", name, fast, device.closed.Load(), device.misused.Load(), outcome)
			}
		}
	}
}

func TestRadioStatus(t *testing.T) {
	options, _ := onWatchedDevice()
	options.Fast, options.Duration = true, 1100*time.Millisecond
	c := newCell(options)
	var status radio.Status
	c.options.Received = func([]complex64, int64) { status = c.radioStatus() }
	if err := c.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !status.Transmitting || !status.Locked || status.ForwardHz != 881_520_000 || status.Busy <= 0 || status.Margin == 0 || status.Margin > 10*time.Millisecond {
		t.Errorf("%+v", status)
	}
	if after := c.radioStatus(); after.Transmitting || after.Connected {
		t.Errorf("after the run: %+v", after)
	}
}

func TestARealRadioCannotRunFast(t *testing.T) {
	file := must(config.Parse("cell = {band_class = 0, channel = 384}\nradio = {driver = 'bladerf', library = '/absent.so'}"))
	if err := Run(t.Context(), Options{Config: file, Fast: true}); !errors.As(err, new(InputError)) {
		t.Errorf("got %v", err)
	}
}
