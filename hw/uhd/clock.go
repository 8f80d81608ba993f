package uhd

import (
	"context"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/internal/clock"
)

func (d *device) pulsed() bool { return d.config.Clock == hw.GPS || d.config.PPS }

func (d *device) setClock(ctx context.Context) error {
	source := string(d.config.Clock)
	if d.config.Clock == hw.GPS {
		source = "gpsdo"
	}
	if err := d.lib.check("use the "+source+" clock", d.lib.SetClockSource(d.usrp, source, 0)); err != nil {
		return err
	}
	if d.pulsed() {
		if err := d.lib.check("use the "+source+" pulse a second", d.lib.SetTimeSource(d.usrp, source, 0)); err != nil {
			return err
		}
	}
	return clock.AwaitLock(ctx, d.config, d.Locked)
}

func (d *device) Locked() (bool, error) {
	if d.config.Clock == hw.Internal {
		return true, nil
	}
	locked, err := d.flag(d.lib.BoardSensor, "ref_locked")
	if locked && d.config.Clock == hw.GPS {
		return d.flag(d.lib.BoardSensor, "gps_locked")
	}
	return locked, err
}

func (d *device) flag(get getSensor, name string) (value bool, err error) {
	err = d.readSensor(get, name, func(sensor handle) status { return d.lib.SensorBool(sensor, &value) })
	return value, err
}

func (d *device) readSensor(get getSensor, name string, convert func(handle) status) error {
	var sensor handle
	s := d.lib.MakeSensor(&sensor)
	if s == 0 {
		// A failed get has freed the handle's contents already, so freeing the handle would crash.
		if s = get(d.usrp, name, 0, &sensor); s == 0 {
			defer d.lib.FreeSensor(&sensor)
			s = convert(sensor)
		}
	}
	return d.lib.check("read the sensor "+name, s)
}

func (d *device) setTime(ctx context.Context) (err error) {
	if !d.pulsed() {
		return d.lib.check("set the time", d.lib.SetTime(d.usrp, 0, 0, 0))
	}
	d.info.Epoch, err = clock.Pulses{
		Last: func() (int64, error) {
			var seconds int64
			var fraction float64
			err := d.lib.check("read the time", d.lib.TimeLastPPS(d.usrp, 0, &seconds, &fraction))
			return int64(d.rate.FromSeconds(seconds, fraction)), err
		},
		GPSSecond: func() (int64, error) {
			var second int32
			err := d.readSensor(d.lib.BoardSensor, "gps_time", func(sensor handle) status { return d.lib.SensorInt(sensor, &second) })
			return int64(uint32(second)), err
		},
		ZeroNext: func() error { return d.lib.check("set the time", d.lib.SetTimeNextPPS(d.usrp, 0, 0, 0)) },
	}.Align(ctx, d.config.Clock)
	return err
}
