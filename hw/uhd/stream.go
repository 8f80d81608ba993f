package uhd

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
)

const (
	readTimeoutS = 0.2
	sendTimeoutS = 0.1
	// A device that reports no events may answer every poll with a meaningless one.
	maxEventsAtOnce = 32
)

// results holds what the streaming calls point to, so that none of it is allocated for each.
type results struct {
	buffer   *complex64
	n        uintptr
	code     int32
	flag     bool
	seconds  int64
	fraction float64
	txMeta   handle
}

func (d *device) start() error {
	command := streamCommand{mode: startContinuous}
	if err := d.lib.check("read the time", d.lib.Time(d.usrp, 0, &command.seconds, &command.fraction)); err != nil {
		return err
	}
	command.seconds, command.fraction = d.rate.Seconds(d.rate.FromSeconds(command.seconds, command.fraction+readTimeoutS/4))
	d.streaming = true
	return d.lib.check("start to receive", d.lib.Command(d.rx, &command))
}

// stop drains the stream, or its tail would greet the device's next user.
func (d *device) stop() {
	d.streaming = false
	if d.lib.Command(d.rx, &streamCommand{mode: stopContinuous, now: true}) != 0 {
		return
	}
	rest := make([]complex64, 1<<16)
	for range 100 {
		if d.receive(rest, 0.02) != 0 || d.out.n == 0 {
			return
		}
	}
}

func (d *device) receive(samples []complex64, timeoutS float64) status {
	d.out.buffer, d.out.n = &samples[0], 0
	return d.lib.Receive(d.rx, &d.out.buffer, uintptr(len(samples)), &d.rxMeta, timeoutS, false, &d.out.n)
}

func (d *device) Read(samples []complex64) (int, sdr.Timestamp, error) {
	if len(samples) == 0 {
		return 0, 0, nil
	}
	if !d.streaming {
		if err := d.start(); err != nil {
			return 0, 0, err
		}
	}
	if err := d.lib.check("receive", d.receive(samples, readTimeoutS)); err != nil {
		return 0, 0, err
	}
	out := &d.out
	if out.n > 0 {
		if d.lib.RXHasTime(d.rxMeta, &out.flag); !out.flag {
			return 0, 0, fmt.Errorf("%w: this one does not stamp what it receives", hw.ErrUntimed)
		}
		d.lib.RXTime(d.rxMeta, &out.seconds, &out.fraction)
		return int(out.n), d.rate.FromSeconds(out.seconds, out.fraction), nil
	}
	d.lib.RXFault(d.rxMeta, &out.code)
	switch out.code {
	case rxTimeout:
		return 0, 0, hw.ErrTimeout
	case rxLateCommand:
		d.streaming = false
	case rxBrokenChain:
		return 0, 0, errors.New("UHD's receive stream broke")
	}
	return 0, 0, nil // after an overflow or a bad packet, the next timestamp shows the gap
}

func (d *device) Write(samples []complex64, at sdr.Timestamp) error {
	if d.tx == 0 {
		return nil
	}
	for range maxEventsAtOnce {
		if d.lib.NextEvent(d.tx, &d.event, 0, &d.out.flag) != 0 || !d.out.flag {
			break
		}
		d.lib.EventCode(d.event, &d.out.code)
		switch d.out.code {
		case txUnderflow, txUnderflowInPacket:
			d.writer.Faults.Underflows++
		case txLate:
			d.writer.Faults.Late++
		case txLostPacket, txLostPacketInBurst:
			d.writer.PacketLost()
		}
	}
	return d.writer.Write(samples, at)
}

func (d *device) send(samples []complex64, at sdr.Timestamp, start, end bool) (int, error) {
	out := &d.out
	seconds, fraction := d.rate.Seconds(at)
	if err := d.lib.check("make metadata", d.lib.MakeTXMeta(&out.txMeta, true, seconds, fraction, start, end)); err != nil {
		return 0, err
	}
	out.buffer, out.n = &samples[0], 0
	err := d.lib.check("send", d.lib.Send(d.tx, &out.buffer, uintptr(len(samples)), &out.txMeta, sendTimeoutS, &out.n))
	d.lib.FreeTXMeta(&out.txMeta)
	if out.n > 0 && int(out.n) < len(samples) {
		d.writer.Faults.ShortWrites++ // from UHD, unlike SoapySDR, a part means a timeout
	}
	return int(out.n), err
}
