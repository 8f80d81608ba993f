package radio

import (
	"context"
	"math"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/bladerf"
	"github.com/cdma1x/cdma1x/hw/soapy"
	"github.com/cdma1x/cdma1x/hw/uhd"
	"github.com/cdma1x/cdma1x/hw/zmq"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/phy/band"
)

// Opener opens a device, as each driver does.
type Opener func(context.Context, hw.Config) (hw.Device, error)

var drivers = map[config.Driver]Opener{config.UHD: uhd.Open, config.BladeRF: bladerf.Open, config.Soapy: soapy.Open, config.ZeroMQ: zmq.Open}

// Config describes a radio and what it is tuned to.
type Config struct {
	config.Radio // checked
	Carrier      band.Carrier
	Open         Opener
}

// FromFile returns the radio that a checked file names, which is not the virtual air.
func FromFile(file config.File) Config {
	carrier, _ := band.Class(file.Cell.BandClass).Carrier(file.Cell.Channel)
	return Config{Radio: file.Radio, Carrier: carrier, Open: drivers[file.Radio.Driver]}
}

// Looped returns the radio with its receiver on its own transmitter's frequency.
func (c Config) Looped() Config {
	c.Carrier.ReverseHz = c.Carrier.ForwardHz
	return c
}

// shiftHz is the LO offset that is ours to make up, and not the FPGA's.
func (c Config) shiftHz() int64 {
	if c.Driver == config.UHD {
		return 0
	}
	return int64(math.Round(c.LOOffsetHz))
}

func (c Config) device() hw.Config {
	chain := func(carrierHz int64, gainDB float64, antenna string) hw.Chain {
		chain := hw.Chain{
			CentreHz:    float64(carrierHz+c.shiftHz()) / (1 + c.CorrectionPPM/1e6),
			BandwidthHz: 2 * (math.Abs(c.LOOffsetHz) + config.HalfChannelHz), GainDB: gainDB, Antenna: antenna,
		}
		if c.Driver == config.UHD {
			chain.LOOffsetHz = c.LOOffsetHz
		}
		// An analogue filter whose edge lay on the channel's would bend its phase.
		chain.BandwidthHz *= 1.3
		return chain
	}
	return hw.Config{
		Device: c.Device, Library: c.Library, SampleRate: int(c.SampleRateHz), Transmit: c.Transmit,
		RX: chain(c.Carrier.ReverseHz, c.RXGainDB, c.RXAntenna), TX: chain(c.Carrier.ForwardHz, c.TXGainDB, c.TXAntenna),
		Clock: c.Clock, PPS: c.PPS, LockTimeout: c.LockTimeout.Duration(),
		FPGAImage: c.FPGAImage, TrimDAC: uint16(c.TrimDAC), TXEndpoint: c.ZMQTX, RXEndpoint: c.ZMQRX,
	}
}
