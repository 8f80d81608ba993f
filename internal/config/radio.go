package config

import (
	"fmt"
	"math"

	"github.com/pelletier/go-toml/v2"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/zmq"
)

// Radio names the radio, and how it is driven.
type Radio struct {
	Driver        Driver   `toml:"driver"`
	Transmit      bool     `toml:"transmit"`
	Device        string   `toml:"device"`
	Library       string   `toml:"library"`
	SampleRateHz  float64  `toml:"sample_rate_hz"`
	TXGainDB      float64  `toml:"tx_gain_db"`
	RXGainDB      float64  `toml:"rx_gain_db"`
	TXAntenna     string   `toml:"tx_antenna"`
	RXAntenna     string   `toml:"rx_antenna"`
	LOOffsetHz    float64  `toml:"lo_offset_hz"`
	BackOffDB     float64  `toml:"back_off_db"`
	DelaySamples  int      `toml:"delay_samples"`
	Lead          Seconds  `toml:"lead_s"`
	Priority      int      `toml:"priority"`
	Clock         hw.Clock `toml:"clock"`
	PPS           bool     `toml:"pps"`
	LockTimeout   Seconds  `toml:"lock_timeout_s"`
	CorrectionPPM float64  `toml:"correction_ppm"`
	FPGAImage     string   `toml:"fpga_image"`
	TrimDAC       int      `toml:"trim_dac"`
	ZMQTX         string   `toml:"zmq_tx"`
	ZMQRX         string   `toml:"zmq_rx"`
}

// Driver is a kind of radio.
type Driver string

// The drivers.
const (
	VirtualAir Driver = "virtual"
	UHD        Driver = "uhd"
	BladeRF    Driver = "bladerf"
	Soapy      Driver = "soapy"
	ZeroMQ     Driver = "zmq"
)

// Hardware reports whether the driver's radio keeps its own time.
func (d Driver) Hardware() bool { return d != VirtualAir && d != ZeroMQ }

// HalfChannelHz is how far the signal reaches either side of its carrier.
const HalfChannelHz = 740e3

// Amplitude returns the RMS level of a fully loaded cell, where full scale is 1.
func (r Radio) Amplitude() float64 { return math.Pow(10, -r.BackOffDB/20) }

func (r Radio) check(c checker, _ File) {
	oneOf(c, "driver", r.Driver, VirtualAir, UHD, BladeRF, Soapy, ZeroMQ)
	oneOf(c, "clock", r.Clock, hw.Internal, hw.External, hw.GPS)
	if within(c, "sample_rate_hz", r.SampleRateHz, 2457600, 30720000) {
		if math.Mod(r.SampleRateHz, 100) != 0 {
			c.fail("sample_rate_hz", "%.10g is not a multiple of 100", r.SampleRateHz)
		}
		// UHD moves the signal in the FPGA. For the others it must fit in the samples.
		reach := r.SampleRateHz/2 - HalfChannelHz
		if r.Driver == UHD {
			reach = 15e6
		}
		within(c, "lo_offset_hz", r.LOOffsetHz, -reach, reach)
	}
	within(c, "tx_gain_db", r.TXGainDB, -30, 100)
	within(c, "rx_gain_db", r.RXGainDB, -30, 100)
	within(c, "back_off_db", r.BackOffDB, 0, 40)
	within(c, "delay_samples", r.DelaySamples, -4096, 4096)
	within(c, "lead_s", r.Lead, 0.005, 0.05)
	within(c, "priority", r.Priority, 0, 99)
	within(c, "lock_timeout_s", r.LockTimeout, 0, 3600)
	within(c, "correction_ppm", r.CorrectionPPM, -50, 50)
	within(c, "trim_dac", r.TrimDAC, 0, 65535)
	if r.PPS && r.Clock == hw.Internal {
		c.fail("pps", `needs clock = "external", or the samples would drift from the pulses`)
	}
	if r.Driver == ZeroMQ {
		r.checkEndpoints(c)
	}
}

func (r Radio) checkEndpoints(c checker) {
	if err := zmq.CheckEndpoint(r.ZMQTX); err != nil {
		c.fail("zmq_tx", "%v", err)
	}
	if err := zmq.CheckEndpoint(r.ZMQRX); err != nil {
		c.fail("zmq_rx", "%v", err)
	}
}

// checkCarrierNamed refuses to put a radio on a frequency that the file leaves to the defaults.
func (r Radio) checkCarrierNamed(text string) error {
	var named struct {
		Cell struct {
			BandClass *int `toml:"band_class"`
			Channel   *int `toml:"channel"`
		} `toml:"cell"`
	}
	if r.Driver == VirtualAir || toml.Unmarshal([]byte(text), &named) == nil && named.Cell.BandClass != nil && named.Cell.Channel != nil {
		return nil
	}
	return fmt.Errorf("radio.driver: %q needs its frequency chosen: give both band_class and channel in [cell]", r.Driver)
}
