// Package zmq is a radio made of two ZeroMQ sockets, in the convention of srsRAN
// and GNU Radio: each end asks for samples on a REQ socket, answers on a REP
// socket, and a reply is any number of complex float32 samples. There are no
// timestamps: the nth sample one way is at the time of the nth the other way.
package zmq

import (
	"context"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/sdr"
)

type device struct {
	link           *Link
	transmit       bool
	sent, received sdr.Timestamp
	silence        []complex64
	faults         hw.Faults
}

// Open waits for a peer at the configured endpoints. Where nothing is written
// the peer is given silence, since it may need samples in order to give any.
func Open(ctx context.Context, config hw.Config) (hw.Device, error) {
	link, err := Connect(ctx, config.TXEndpoint, config.RXEndpoint)
	if err != nil {
		return nil, err
	}
	return &device{link: link, transmit: config.Transmit, silence: make([]complex64, chunkSamples)}, nil
}

func (d *device) silenceUntil(at sdr.Timestamp) error {
	for d.sent < at {
		n := min(at-d.sent, chunkSamples)
		if err := d.link.Send(d.silence[:n]); err != nil {
			return err
		}
		d.sent += n
	}
	return nil
}

func (d *device) Read(samples []complex64) (int, sdr.Timestamp, error) {
	at := d.received
	if err := d.silenceUntil(at + sdr.Timestamp(len(samples))); err != nil {
		return 0, 0, err
	}
	n, err := d.link.Receive(samples)
	d.received += sdr.Timestamp(n)
	return n, at, err
}

func (d *device) Write(samples []complex64, at sdr.Timestamp) error {
	if !d.transmit {
		return nil
	}
	if late := int(d.sent - at); late > 0 {
		d.faults.Late++
		samples = samples[min(late, len(samples)):]
	}
	if err := d.silenceUntil(at); err != nil {
		return err
	}
	d.sent += sdr.Timestamp(len(samples))
	return d.link.Send(samples)
}

func (d *device) Info() hw.Info         { return hw.Info{Name: "ZeroMQ", Lockstep: true} }
func (d *device) Faults() hw.Faults     { return d.faults }
func (d *device) Locked() (bool, error) { return true, nil }
func (d *device) Close() error          { return d.link.Close() }
