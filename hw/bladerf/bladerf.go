// Package bladerf drives Nuand's bladeRF through libbladeRF, which it loads at run time.
package bladerf

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/internal/clock"
)

// Version returns the version of the library in file, or of the installed one if file is empty.
func Version(file string) (string, error) {
	lib, err := library.Load(file)
	if err != nil {
		return "", err
	}
	var v version
	lib.Version(&v)
	return v.String(), nil
}

type device struct {
	lib     *api
	version version
	config  hw.Config
	info    hw.Info
	handle  handle
	stream
}

// Open opens the bladeRF that config.Device names, or the first if that is empty.
func Open(ctx context.Context, config hw.Config) (hw.Device, error) {
	if config.Clock == hw.GPS || config.PPS {
		return nil, errors.New("a bladeRF cannot take its time from a pulse a second: feed it 10 MHz, and use the external clock alone")
	}
	lib, err := library.Load(config.Library)
	if err != nil {
		return nil, err
	}
	d := &device{lib: lib, config: config, stream: newStream()}
	lib.Version(&d.version)
	if err := lib.check("open the radio", lib.Open(&d.handle, config.Device)); err != nil {
		return nil, fmt.Errorf("%w: check the cable and the permissions with bladeRF-cli --probe", err)
	}
	if err := d.setUp(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *device) setUp(ctx context.Context) (err error) {
	if err := d.identify(); err != nil {
		return err
	}
	if err := d.setClock(ctx); err != nil {
		return err
	}
	if err := d.lib.check("turn automatic gain off", d.lib.SetGainMode(d.handle, receive, manualGain)); err != nil {
		return err
	}
	if d.info.RXGainDB, err = d.setChain(receive, "receive", d.config.RX); err != nil {
		return err
	}
	if d.config.Transmit {
		d.info.TXGainDB, err = d.setChain(transmit, "transmit", d.config.TX)
	}
	return err
}

func (d *device) identify() error {
	lib := d.lib
	loaded := lib.HasFPGA(d.handle)
	if loaded == 0 {
		if d.config.FPGAImage == "" {
			return errors.New("the bladeRF's FPGA is empty: name its image, or install it (Debian: bladerf-fpga-hostedxa4 or the like)")
		}
		loaded = lib.LoadFPGA(d.handle, d.config.FPGAImage)
	}
	if err := lib.check("load the FPGA", loaded); err != nil {
		return err
	}
	var firmware, fpga version
	if err := lib.check("read the versions", min(lib.Firmware(d.handle, &firmware), lib.FPGA(d.handle, &fpga))); err != nil {
		return err
	}
	if fpga.atLeast(0, 16) && !d.version.atLeast(2, 6) {
		return fmt.Errorf("FPGA %v sends longer messages than libbladeRF %v expects: install libbladeRF 2.6, or load FPGA 0.15", fpga, d.version)
	}
	d.info.Name = fmt.Sprintf("%s, libbladeRF %v, firmware %v, FPGA %v", lib.Board(d.handle), d.version, firmware, fpga)
	d.info.USBVersion = map[int32]int{highSpeed: 2, superSpeed: 3}[lib.Speed(d.handle)]
	return nil
}

func (d *device) setClock(ctx context.Context) error {
	if d.config.Clock != hw.External {
		if d.config.TrimDAC == 0 {
			return nil
		}
		return d.lib.check("trim the clock", d.lib.Trim(d.handle, d.config.TrimDAC))
	}
	if err := d.lib.check("use the external clock", min(d.lib.SetReference(d.handle, 10e6), d.lib.EnablePLL(d.handle, true))); err != nil {
		return err
	}
	return clock.AwaitLock(ctx, d.config, d.Locked)
}

func (d *device) Locked() (locked bool, err error) {
	if d.config.Clock != hw.External {
		return true, nil
	}
	err = d.lib.check("read the clock's lock", d.lib.PLLLocked(d.handle, &locked))
	return locked, err
}

// setChain leaves the port alone: the library chooses it by band.
func (d *device) setChain(way direction, verb string, chain hw.Chain) (gainDB float64, err error) {
	lib := d.lib
	do := func(what string, call func() status) {
		if err == nil {
			err = lib.check("set the "+verb+" "+what, call())
		}
	}
	var (
		rate     uint32
		centreHz uint64
		gain     int32
	)
	do("rate", func() status { return lib.SetRate(d.handle, way, uint32(d.config.SampleRate), &rate) })
	if chain.BandwidthHz != 0 {
		do("bandwidth", func() status { return lib.SetBandwidth(d.handle, way, uint32(chain.BandwidthHz), new(uint32)) })
	}
	do("frequency", func() status { return lib.Tune(d.handle, way, uint64(math.Round(chain.CentreHz))) })
	do("frequency", func() status { return lib.Frequency(d.handle, way, &centreHz) })
	do("gain", func() status { return lib.SetGain(d.handle, way, int32(math.Round(chain.GainDB))) })
	do("gain", func() status { return lib.Gain(d.handle, way, &gain) })
	if err != nil {
		return 0, err
	}
	return float64(gain), clock.Check(verb, d.config, chain, float64(rate), float64(centreHz))
}

func (d *device) Info() hw.Info     { return d.info }
func (d *device) Faults() hw.Faults { return d.faults }

// Close does every step whichever fail: the transmitter must go off.
func (d *device) Close() (err error) {
	if d.handle == 0 {
		return nil
	}
	if d.streaming {
		if d.config.Transmit {
			err = errors.Join(d.endBurst(), d.lib.check("turn the transmitter off", d.lib.Enable(d.handle, transmit, false)))
		}
		d.lib.Enable(d.handle, receive, false)
	}
	d.lib.Close(d.handle)
	d.handle = 0
	return err
}
