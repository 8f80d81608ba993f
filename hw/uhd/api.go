package uhd

import (
	"bytes"
	"fmt"

	"github.com/cdma1x/cdma1x/hw/internal/dynlib"
)

var library = dynlib.Library[api]{Stem: "libuhd", Soname: "libuhd.so", Install: "install UHD 3.15 or later (Debian and Ubuntu: uhd-host)"}

type (
	handle uintptr
	status int32 // uhd_error
)

const (
	tuneAuto   = 65
	tuneManual = 77

	startContinuous = 97
	stopContinuous  = 111

	rxTimeout     = 0x1
	rxLateCommand = 0x2
	rxBrokenChain = 0x4

	txUnderflow         = 0x2
	txLostPacket        = 0x4
	txLate              = 0x8
	txUnderflowInPacket = 0x10
	txLostPacketInBurst = 0x20
)

type streamArgs struct {
	hostFormat   *byte    `c:"cpu_format"`
	wireFormat   *byte    `c:"otw_format"`
	args         *byte    `c:"args"`
	channels     *uintptr `c:"channel_list"`
	channelCount int32    `c:"n_channels"`
}

type streamCommand struct {
	mode     int32   `c:"stream_mode"`
	samples  uintptr `c:"num_samps"`
	now      bool    `c:"stream_now"`
	seconds  int64   `c:"time_spec_full_secs"`
	fraction float64 `c:"time_spec_frac_secs"`
}

type tuneRequest struct {
	targetHz  float64 `c:"target_freq"`
	rfPolicy  int32   `c:"rf_freq_policy"`
	rfHz      float64 `c:"rf_freq"`
	dspPolicy int32   `c:"dsp_freq_policy"`
	dspHz     float64 `c:"dsp_freq"`
	args      *byte   `c:"args"`
}

// tuneResult is filled in and not read: the frequency is asked for afterwards.
type tuneResult [5]float64

// The calls that both directions have.
type (
	setValue   = func(usrp handle, value float64, channel uintptr) status
	getValue   = func(usrp handle, channel uintptr, value *float64) status
	tune       = func(usrp handle, request *tuneRequest, channel uintptr, result *tuneResult) status
	setGain    = func(usrp handle, gainDB float64, channel uintptr, stage string) status
	getGain    = func(usrp handle, channel uintptr, stage string, gainDB *float64) status
	setName    = func(usrp handle, name string, index uintptr) status
	getSensor  = func(usrp handle, name string, index uintptr, sensor *handle) status
	getStream  = func(usrp handle, args *streamArgs, streamer handle) status
	makeOrFree = func(*handle) status
	getTime    = func(usrp handle, board uintptr, seconds *int64, fraction *float64) status
	setTime    = func(usrp handle, seconds int64, fraction float64, board uintptr) status
	getText    = func(text *byte, size uintptr) status
)

type api struct {
	LastError getText `c:"uhd_get_last_error"`
	Version   getText `c:"uhd_get_version_string"`

	Make           func(usrp *handle, device string) status                          `c:"uhd_usrp_make"`
	Free           makeOrFree                                                        `c:"uhd_usrp_free"`
	BoardName      func(usrp handle, board uintptr, text *byte, size uintptr) status `c:"uhd_usrp_get_mboard_name"`
	BoardSensor    getSensor                                                         `c:"uhd_usrp_get_mboard_sensor"`
	SetClockSource setName                                                           `c:"uhd_usrp_set_clock_source"`
	SetTimeSource  setName                                                           `c:"uhd_usrp_set_time_source"`
	Time           getTime                                                           `c:"uhd_usrp_get_time_now"`
	TimeLastPPS    getTime                                                           `c:"uhd_usrp_get_time_last_pps"`
	SetTime        setTime                                                           `c:"uhd_usrp_set_time_now"`
	SetTimeNextPPS setTime                                                           `c:"uhd_usrp_set_time_next_pps"`

	MakeSensor makeOrFree                  `c:"uhd_sensor_value_make"`
	FreeSensor makeOrFree                  `c:"uhd_sensor_value_free"`
	SensorBool func(handle, *bool) status  `c:"uhd_sensor_value_to_bool"`
	SensorInt  func(handle, *int32) status `c:"uhd_sensor_value_to_int"`

	SetRXRate      setValue  `c:"uhd_usrp_set_rx_rate"`
	RXRate         getValue  `c:"uhd_usrp_get_rx_rate"`
	TuneRX         tune      `c:"uhd_usrp_set_rx_freq"`
	RXFrequency    getValue  `c:"uhd_usrp_get_rx_freq"`
	SetRXGain      setGain   `c:"uhd_usrp_set_rx_gain"`
	RXGain         getGain   `c:"uhd_usrp_get_rx_gain"`
	SetRXBandwidth setValue  `c:"uhd_usrp_set_rx_bandwidth"`
	SetRXAntenna   setName   `c:"uhd_usrp_set_rx_antenna"`
	RXSensor       getSensor `c:"uhd_usrp_get_rx_sensor"`
	RXStream       getStream `c:"uhd_usrp_get_rx_stream"`

	SetTXRate      setValue  `c:"uhd_usrp_set_tx_rate"`
	TXRate         getValue  `c:"uhd_usrp_get_tx_rate"`
	TuneTX         tune      `c:"uhd_usrp_set_tx_freq"`
	TXFrequency    getValue  `c:"uhd_usrp_get_tx_freq"`
	SetTXGain      setGain   `c:"uhd_usrp_set_tx_gain"`
	TXGain         getGain   `c:"uhd_usrp_get_tx_gain"`
	SetTXBandwidth setValue  `c:"uhd_usrp_set_tx_bandwidth"`
	SetTXAntenna   setName   `c:"uhd_usrp_set_tx_antenna"`
	TXSensor       getSensor `c:"uhd_usrp_get_tx_sensor"`
	TXStream       getStream `c:"uhd_usrp_get_tx_stream"`

	MakeRX     makeOrFree                                                                                                            `c:"uhd_rx_streamer_make"`
	FreeRX     makeOrFree                                                                                                            `c:"uhd_rx_streamer_free"`
	Command    func(handle, *streamCommand) status                                                                                   `c:"uhd_rx_streamer_issue_stream_cmd"`
	Receive    func(rx handle, buffers **complex64, size uintptr, meta *handle, timeoutS float64, onePacket bool, n *uintptr) status `c:"uhd_rx_streamer_recv"`
	MakeRXMeta makeOrFree                                                                                                            `c:"uhd_rx_metadata_make"`
	FreeRXMeta makeOrFree                                                                                                            `c:"uhd_rx_metadata_free"`
	RXFault    func(handle, *int32) status                                                                                           `c:"uhd_rx_metadata_error_code"`
	RXHasTime  func(handle, *bool) status                                                                                            `c:"uhd_rx_metadata_has_time_spec"`
	RXTime     func(handle, *int64, *float64) status                                                                                 `c:"uhd_rx_metadata_time_spec"`

	MakeTX     makeOrFree                                                                                            `c:"uhd_tx_streamer_make"`
	FreeTX     makeOrFree                                                                                            `c:"uhd_tx_streamer_free"`
	Send       func(tx handle, buffers **complex64, size uintptr, meta *handle, timeoutS float64, n *uintptr) status `c:"uhd_tx_streamer_send"`
	MakeTXMeta func(meta *handle, timed bool, seconds int64, fraction float64, start, end bool) status               `c:"uhd_tx_metadata_make"`
	FreeTXMeta makeOrFree                                                                                            `c:"uhd_tx_metadata_free"`
	NextEvent  func(tx handle, event *handle, timeoutS float64, valid *bool) status                                  `c:"uhd_tx_streamer_recv_async_msg"`
	MakeEvent  makeOrFree                                                                                            `c:"uhd_async_metadata_make"`
	FreeEvent  makeOrFree                                                                                            `c:"uhd_async_metadata_free"`
	EventCode  func(handle, *int32) status                                                                           `c:"uhd_async_metadata_event_code"`
}

func text(get getText) string {
	buffer := make([]byte, 1024)
	get(&buffer[0], uintptr(len(buffer)-1))
	return string(bytes.Join(bytes.Fields(buffer[:bytes.IndexByte(buffer, 0)]), []byte(" ")))
}

// check turns a failure into an error that says what was being done.
func (a *api) check(doing string, s status) error {
	if s == 0 {
		return nil
	}
	return fmt.Errorf("UHD could not %s: %s (error %d)", doing, text(a.LastError), s)
}
