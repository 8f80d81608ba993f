// Package soapy drives radios through libSoapySDR, which it loads at run time.
package soapy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/internal/burst"
	"github.com/cdma1x/cdma1x/hw/internal/clock"
	"github.com/cdma1x/cdma1x/hw/internal/dynlib"
)

// Version returns the version of the library in file, or of the installed one if file is empty.
func Version(file string) (string, error) {
	lib, err := library.Load(file)
	if err != nil {
		return "", err
	}
	return lib.Version(), nil
}

type device struct {
	lib    *api
	config hw.Config
	rate   clock.Rate
	info   hw.Info

	handle, rx, tx handle

	streaming, noEvents bool
	writer              burst.Writer
	out                 results
}

// Open opens the radio that config.Device names. That must give a driver, or
// every module would search, and some search the network.
func Open(ctx context.Context, config hw.Config) (hw.Device, error) {
	if !dynlib.Names(config.Device, "driver") {
		return nil, fmt.Errorf("the device %q names no driver: begin it with driver=lime or the like", config.Device)
	}
	lib, err := library.Load(config.Library)
	if err != nil {
		return nil, err
	}
	if abi := lib.ABI(); abi != "0.8" && !strings.HasPrefix(abi, "0.8-") {
		return nil, fmt.Errorf("SoapySDR has the interface %s: %s", abi, library.Install)
	}
	// The text of the last error belongs to the thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	config.Clock = cmp.Or(config.Clock, hw.Internal)
	d := &device{lib: lib, config: config, rate: clock.Rate(config.SampleRate)}
	d.writer.Send = d.send
	if d.handle = lib.Make(config.Device); d.handle == 0 {
		return nil, fmt.Errorf("%w: check the cable, the permissions and the module with SoapySDRUtil --probe", d.failure("open "+config.Device))
	}
	d.info.Name = d.take(lib.Hardware(d.handle)) + ", SoapySDR " + lib.Version()
	if err := d.setUp(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *device) failure(doing string) error {
	return fmt.Errorf("SoapySDR could not %s: %s", doing, d.lib.LastError())
}

func (d *device) check(doing string, code int32) error {
	if code != 0 {
		return d.failure(doing)
	}
	return nil
}

// take copies and frees a string that the library made.
func (d *device) take(text *byte) string {
	defer d.lib.FreeText(text)
	return unix.BytePtrToString(text)
}

func (d *device) setUp(ctx context.Context) (err error) {
	lib := d.lib
	switch {
	case !lib.FullDuplex(d.handle, transmit, 0):
		return fmt.Errorf("%w: the %s cannot send while it receives", hw.ErrUntimed, d.info.Name)
	case !lib.HasTime(d.handle, ""):
		return fmt.Errorf("%w: the %s has no clock to send by", hw.ErrUntimed, d.info.Name)
	}
	if err := d.setClock(ctx); err != nil {
		return err
	}
	if lib.HasAGC(d.handle, receive, 0) {
		if err := d.check("turn automatic gain off", lib.SetAGC(d.handle, receive, 0, false)); err != nil {
			return err
		}
	}
	if d.info.RXGainDB, err = d.setChain(receive, "receive", d.config.RX); err != nil {
		return err
	}
	if d.config.Transmit {
		if d.info.TXGainDB, err = d.setChain(transmit, "transmit", d.config.TX); err != nil {
			return err
		}
		if d.tx = lib.OpenStream(d.handle, transmit, "CF32", new(uintptr), 1, 0); d.tx == 0 {
			return d.failure("open the transmit stream")
		}
	}
	if d.rx = lib.OpenStream(d.handle, receive, "CF32", new(uintptr), 1, 0); d.rx == 0 {
		return d.failure("open the receive stream")
	}
	return d.setTime(ctx)
}

func (d *device) setChain(way direction, verb string, chain hw.Chain) (gainDB float64, err error) {
	lib := d.lib
	do := func(what string, call func() int32) {
		if err == nil {
			err = d.check("set the "+verb+" "+what, call())
		}
	}
	do("rate", func() int32 { return lib.SetRate(d.handle, way, 0, float64(d.rate)) })
	do("frequency", func() int32 { return lib.Tune(d.handle, way, 0, chain.CentreHz, 0) })
	do("gain", func() int32 { return lib.SetGain(d.handle, way, 0, chain.GainDB) })
	if chain.BandwidthHz != 0 {
		do("bandwidth", func() int32 { return lib.SetBandwidth(d.handle, way, 0, chain.BandwidthHz) })
	}
	if chain.Antenna != "" {
		do("antenna", func() int32 { return lib.SetAntenna(d.handle, way, 0, chain.Antenna) })
	}
	if err != nil {
		return 0, err
	}
	return lib.Gain(d.handle, way, 0), clock.Check(verb, d.config, chain, lib.Rate(d.handle, way, 0), lib.Frequency(d.handle, way, 0))
}

func (d *device) pulsed() bool { return d.config.Clock == hw.GPS || d.config.PPS }

// setClock leaves the internal clock unnamed, since modules differ in what they call it.
func (d *device) setClock(ctx context.Context) error {
	source := map[hw.Clock]string{hw.External: "external", hw.GPS: "gpsdo"}[d.config.Clock]
	if source == "" {
		return nil
	}
	if err := d.check("use the "+source+" clock", d.lib.SetClockSource(d.handle, source)); err != nil {
		return err
	}
	if d.pulsed() {
		if err := d.check("use the "+source+" pulse a second", d.lib.SetTimeSource(d.handle, source)); err != nil {
			return err
		}
	}
	return clock.AwaitLock(ctx, d.config, d.Locked)
}

func (d *device) sensor(name string) string { return d.take(d.lib.Sensor(d.handle, name)) }

func (d *device) Locked() (bool, error) {
	if d.config.Clock == hw.Internal {
		return true, nil
	}
	state := d.sensor("ref_locked")
	if state == "" {
		return false, errors.New("this radio has no ref_locked sensor to show that it follows the reference: use the internal clock")
	}
	return state == "true" && (d.config.Clock != hw.GPS || d.sensor("gps_locked") == "true"), nil
}

func (d *device) setTime(ctx context.Context) (err error) {
	if !d.pulsed() {
		d.lib.SetTime(d.handle, 0, "") // a counter that cannot be set serves as well
		return nil
	}
	d.info.Epoch, err = clock.Pulses{
		Last:      func() (int64, error) { return d.lib.Time(d.handle, "PPS"), nil },
		GPSSecond: func() (int64, error) { return strconv.ParseInt(d.sensor("gps_time"), 10, 64) },
		ZeroNext:  func() error { return d.check("set the time", d.lib.SetTime(d.handle, 0, "PPS")) },
	}.Align(ctx, d.config.Clock)
	return err
}

func (d *device) Info() hw.Info     { return d.info }
func (d *device) Faults() hw.Faults { return d.writer.Faults }

// Close does every step whichever fail: the transmitter must go off.
func (d *device) Close() (err error) {
	if d.handle == 0 {
		return nil
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if d.tx != 0 {
		err = d.writer.End()
		d.lib.SetGain(d.handle, transmit, 0, 0) // the oscillator leaks for as long as it runs
	}
	for _, stream := range []handle{d.tx, d.rx} {
		if stream != 0 {
			if d.streaming {
				d.lib.Deactivate(d.handle, stream, 0, 0)
			}
			err = errors.Join(err, d.check("close a stream", d.lib.CloseStream(d.handle, stream)))
		}
	}
	err = errors.Join(err, d.check("free the radio", d.lib.Unmake(d.handle)))
	d.handle, d.tx, d.rx = 0, 0, 0
	return err
}
