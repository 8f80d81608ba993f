// Package uhd drives Ettus USRPs through libuhd, which it loads at run time.
package uhd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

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
	return text(lib.Version), nil
}

type device struct {
	lib    *api
	config hw.Config
	rate   clock.Rate
	info   hw.Info

	usrp, rx, tx, rxMeta, event handle

	streaming bool
	writer    burst.Writer
	out       results
}

// Open opens the USRP that config.Device names. That must give a type, or UHD
// would search every network for every kind of device.
func Open(ctx context.Context, config hw.Config) (hw.Device, error) {
	if !dynlib.Names(config.Device, "type") {
		return nil, fmt.Errorf("the device %q names no type: begin it with type=b200, type=x300 or the like", config.Device)
	}
	lib, err := library.Load(config.Library)
	if err != nil {
		return nil, err
	}
	version := text(lib.Version)
	var major, minor int
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err == nil && major*100+minor < 315 {
		return nil, fmt.Errorf("UHD %s is too old: %s", version, library.Install)
	}
	config.Clock = cmp.Or(config.Clock, hw.Internal)
	d := &device{lib: lib, config: config, rate: clock.Rate(config.SampleRate)}
	d.writer.Send = d.send
	if err := lib.check("open "+config.Device, lib.Make(&d.usrp, config.Device)); err != nil {
		return nil, fmt.Errorf("%w: check the cable and the permissions with uhd_find_devices, and fetch the FPGA images with uhd_images_downloader", err)
	}
	d.info.Name = text(func(name *byte, size uintptr) status { return lib.BoardName(d.usrp, 0, name, size) }) + ", UHD " + version
	if err := d.setUp(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// side is one direction's calls.
type side struct {
	verb                  string
	setRate, setBandwidth setValue
	rate, frequency       getValue
	tune                  tune
	setGain               setGain
	gain                  getGain
	setAntenna            setName
	sensor                getSensor
	makeStreamer          makeOrFree
	stream                getStream
}

func (d *device) setUp(ctx context.Context) (err error) {
	lib := d.lib
	if err := d.setClock(ctx); err != nil {
		return err
	}
	rx := side{"receive", lib.SetRXRate, lib.SetRXBandwidth, lib.RXRate, lib.RXFrequency, lib.TuneRX, lib.SetRXGain, lib.RXGain, lib.SetRXAntenna, lib.RXSensor, lib.MakeRX, lib.RXStream}
	tx := side{"transmit", lib.SetTXRate, lib.SetTXBandwidth, lib.TXRate, lib.TXFrequency, lib.TuneTX, lib.SetTXGain, lib.TXGain, lib.SetTXAntenna, lib.TXSensor, lib.MakeTX, lib.TXStream}
	if d.info.RXGainDB, err = d.setChain(ctx, rx, d.config.RX); err != nil {
		return err
	}
	if d.config.Transmit {
		if d.info.TXGainDB, err = d.setChain(ctx, tx, d.config.TX); err != nil {
			return err
		}
		if err := errors.Join(d.makeStream(tx, &d.tx), lib.check("make metadata", lib.MakeEvent(&d.event))); err != nil {
			return err
		}
	}
	if err := errors.Join(d.makeStream(rx, &d.rx), lib.check("make metadata", lib.MakeRXMeta(&d.rxMeta))); err != nil {
		return err
	}
	return d.setTime(ctx) // last, since a change of rate can disturb it
}

func (d *device) setChain(ctx context.Context, s side, chain hw.Chain) (gainDB float64, err error) {
	do := func(what string, call func() status) {
		if err == nil {
			err = d.lib.check("set the "+s.verb+" "+what, call())
		}
	}
	request := tuneRequest{targetHz: chain.CentreHz, rfPolicy: tuneAuto, dspPolicy: tuneAuto, args: new(byte)}
	if chain.LOOffsetHz != 0 {
		request.rfPolicy, request.rfHz = tuneManual, chain.CentreHz+chain.LOOffsetHz
	}
	var rate, centreHz float64
	do("rate", func() status { return s.setRate(d.usrp, float64(d.rate), 0) })
	do("frequency", func() status { return s.tune(d.usrp, &request, 0, new(tuneResult)) })
	do("gain", func() status { return s.setGain(d.usrp, chain.GainDB, 0, "") })
	if chain.BandwidthHz != 0 {
		do("bandwidth", func() status { return s.setBandwidth(d.usrp, chain.BandwidthHz, 0) })
	}
	if chain.Antenna != "" {
		do("antenna", func() status { return s.setAntenna(d.usrp, chain.Antenna, 0) })
	}
	do("rate", func() status { return s.rate(d.usrp, 0, &rate) })
	do("frequency", func() status { return s.frequency(d.usrp, 0, &centreHz) })
	do("gain", func() status { return s.gain(d.usrp, 0, "", &gainDB) })
	if err != nil {
		return 0, err
	}
	if err := clock.Check(s.verb, d.config, chain, rate, centreHz); err != nil {
		return 0, err
	}
	return gainDB, clock.Await(ctx, time.Second, "the "+s.verb+" oscillator did not lock: check the reference clock", func() (bool, error) {
		locked, err := d.flag(s.sensor, "lo_locked")
		return locked || err != nil, nil // not every daughterboard has the sensor
	})
}

func (d *device) makeStream(s side, streamer *handle) error {
	if err := d.lib.check("make a streamer", s.makeStreamer(streamer)); err != nil {
		return err
	}
	args := &streamArgs{hostFormat: &[]byte("fc32\x00")[0], wireFormat: &[]byte("sc16\x00")[0], args: new(byte), channels: new(uintptr), channelCount: 1}
	defer runtime.KeepAlive(args)
	return d.lib.check("open the "+s.verb+" stream", s.stream(d.usrp, args, *streamer))
}

func (d *device) Info() hw.Info     { return d.info }
func (d *device) Faults() hw.Faults { return d.writer.Faults }

// Close does every step whichever fail: the transmitter must go off.
func (d *device) Close() (err error) {
	if d.tx != 0 {
		err = d.writer.End()
		d.lib.SetTXGain(d.usrp, 0, 0, "") // the oscillator leaks for as long as it runs
	}
	if d.streaming {
		d.stop()
	}
	for _, part := range []struct {
		handle *handle
		free   makeOrFree
	}{{&d.tx, d.lib.FreeTX}, {&d.rx, d.lib.FreeRX}, {&d.event, d.lib.FreeEvent}, {&d.rxMeta, d.lib.FreeRXMeta}, {&d.usrp, d.lib.Free}} {
		if *part.handle != 0 {
			err = errors.Join(err, d.lib.check("free the radio", part.free(part.handle)))
			*part.handle = 0
		}
	}
	return err
}
