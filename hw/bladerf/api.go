package bladerf

import (
	"fmt"

	"github.com/cdma1x/cdma1x/hw/internal/dynlib"
)

var library = dynlib.Library[api]{Stem: "libbladeRF", Soname: "libbladeRF.so.2", Install: "install libbladeRF 2.2 or later (Debian and Ubuntu: libbladerf2 and bladerf)"}

type (
	handle uintptr
	status int32
	// direction is also the channel, and the layout of a stream with one.
	direction int32
)

const (
	receive  direction = 0
	transmit direction = 1

	errTimeout  = -6
	errTimePast = -14

	burstStart = 1
	burstEnd   = 2
	receiveNow = 1 << 31

	manualGain = 1
	highSpeed  = 1
	superSpeed = 2

	fullScale = 2048
)

type metadata struct {
	timestamp uint64   `c:"timestamp"`
	flags     uint32   `c:"flags"`
	status    uint32   `c:"status"`
	count     uint32   `c:"actual_count"`
	reserved  [32]byte `c:"reserved"`
}

type version struct {
	major    uint16  `c:"major"`
	minor    uint16  `c:"minor"`
	patch    uint16  `c:"patch"`
	describe uintptr `c:"describe"`
}

func (v version) String() string { return fmt.Sprintf("%d.%d.%d", v.major, v.minor, v.patch) }

func (v version) atLeast(major, minor uint16) bool {
	return v.major > major || v.major == major && v.minor >= minor
}

// stampedFormat is BLADERF_FORMAT_SC16_Q11_META, which 2.6 renumbered under the same file name.
func (v version) stampedFormat() int32 {
	if v.atLeast(2, 6) {
		return 2
	}
	return 1
}

type (
	setRate  = func(device handle, way direction, hz uint32, actual *uint32) status
	transfer = func(device handle, samples *int16, count uint32, meta *metadata, timeoutMS uint32) status
)

type api struct {
	Version func(*version)      `c:"bladerf_version"`
	Explain func(status) string `c:"bladerf_strerror"`

	Open     func(device *handle, identifier string) status `c:"bladerf_open"`
	Close    func(handle)                                   `c:"bladerf_close"`
	HasFPGA  func(handle) status                            `c:"bladerf_is_fpga_configured"`
	LoadFPGA func(device handle, file string) status        `c:"bladerf_load_fpga"`
	Firmware func(handle, *version) status                  `c:"bladerf_fw_version"`
	FPGA     func(handle, *version) status                  `c:"bladerf_fpga_version"`
	Speed    func(handle) int32                             `c:"bladerf_device_speed"`
	Board    func(handle) string                            `c:"bladerf_get_board_name"`

	SetReference func(device handle, hz uint64) status `c:"bladerf_set_pll_refclk"`
	EnablePLL    func(handle, bool) status             `c:"bladerf_set_pll_enable"`
	PLLLocked    func(handle, *bool) status            `c:"bladerf_get_pll_lock_state"`
	Trim         func(handle, uint16) status           `c:"bladerf_trim_dac_write"`

	SetRate      setRate                                 `c:"bladerf_set_sample_rate"`
	SetBandwidth setRate                                 `c:"bladerf_set_bandwidth"`
	Tune         func(handle, direction, uint64) status  `c:"bladerf_set_frequency"`
	Frequency    func(handle, direction, *uint64) status `c:"bladerf_get_frequency"`
	SetGainMode  func(handle, direction, int32) status   `c:"bladerf_set_gain_mode"`
	SetGain      func(handle, direction, int32) status   `c:"bladerf_set_gain"`
	Gain         func(handle, direction, *int32) status  `c:"bladerf_get_gain"`

	Configure func(device handle, way direction, format int32, buffers, bufferSamples, transfers, timeoutMS uint32) status `c:"bladerf_sync_config"`
	Enable    func(handle, direction, bool) status                                                                         `c:"bladerf_enable_module"`
	Time      func(handle, direction, *uint64) status                                                                      `c:"bladerf_get_timestamp"`
	Receive   transfer                                                                                                     `c:"bladerf_sync_rx"`
	Send      transfer                                                                                                     `c:"bladerf_sync_tx"`
}

// check turns a failure into an error that says what was being done.
func (a *api) check(doing string, s status) error {
	if s >= 0 {
		return nil
	}
	return fmt.Errorf("libbladeRF could not %s: %s (error %d)", doing, a.Explain(s), s)
}
