package soapy

import "github.com/cdma1x/cdma1x/hw/internal/dynlib"

var library = dynlib.Library[api]{Stem: "libSoapySDR", Soname: "libSoapySDR.so.0.8",
	Install: "install SoapySDR 0.8 and your radio's module (Debian and Ubuntu: libsoapysdr0.8, and soapysdr-module-lms7 for a LimeSDR)"}

type (
	handle    uintptr
	direction int32
)

const (
	transmit direction = 0
	receive  direction = 1

	endBurst = 2
	hasTime  = 4

	errTimeout     = -1
	errStream      = -2
	errCorruption  = -3
	errOverflow    = -4
	errUnsupported = -5
	errTime        = -6
	errUnderflow   = -7
)

type (
	setValue = func(device handle, way direction, channel uintptr, value float64) int32
	getValue = func(device handle, way direction, channel uintptr) float64
	getFlag  = func(device handle, way direction, channel uintptr) bool
)

type api struct {
	Version   func() string `c:"SoapySDR_getLibVersion"`
	ABI       func() string `c:"SoapySDR_getABIVersion"`
	FreeText  func(*byte)   `c:"SoapySDR_free"`
	LastError func() string `c:"SoapySDRDevice_lastError"`

	Make       func(args string) handle               `c:"SoapySDRDevice_makeStrArgs"`
	Unmake     func(handle) int32                     `c:"SoapySDRDevice_unmake"`
	Hardware   func(handle) *byte                     `c:"SoapySDRDevice_getHardwareKey"`
	FullDuplex getFlag                                `c:"SoapySDRDevice_getFullDuplex"`
	Sensor     func(device handle, name string) *byte `c:"SoapySDRDevice_readSensor"`

	SetClockSource func(handle, string) int32                       `c:"SoapySDRDevice_setClockSource"`
	SetTimeSource  func(handle, string) int32                       `c:"SoapySDRDevice_setTimeSource"`
	HasTime        func(device handle, what string) bool            `c:"SoapySDRDevice_hasHardwareTime"`
	Time           func(device handle, what string) int64           `c:"SoapySDRDevice_getHardwareTime"`
	SetTime        func(device handle, ns int64, what string) int32 `c:"SoapySDRDevice_setHardwareTime"`

	SetRate      setValue                                                                           `c:"SoapySDRDevice_setSampleRate"`
	Rate         getValue                                                                           `c:"SoapySDRDevice_getSampleRate"`
	Tune         func(device handle, way direction, channel uintptr, hz float64, args handle) int32 `c:"SoapySDRDevice_setFrequency"`
	Frequency    getValue                                                                           `c:"SoapySDRDevice_getFrequency"`
	HasAGC       getFlag                                                                            `c:"SoapySDRDevice_hasGainMode"`
	SetAGC       func(device handle, way direction, channel uintptr, on bool) int32                 `c:"SoapySDRDevice_setGainMode"`
	SetGain      setValue                                                                           `c:"SoapySDRDevice_setGain"`
	Gain         getValue                                                                           `c:"SoapySDRDevice_getGain"`
	SetBandwidth setValue                                                                           `c:"SoapySDRDevice_setBandwidth"`
	SetAntenna   func(device handle, way direction, channel uintptr, name string) int32             `c:"SoapySDRDevice_setAntenna"`

	OpenStream  func(device handle, way direction, format string, channels *uintptr, count uintptr, args handle) handle        `c:"SoapySDRDevice_setupStream"`
	CloseStream func(device, stream handle) int32                                                                              `c:"SoapySDRDevice_closeStream"`
	Activate    func(device, stream handle, flags int32, ns int64, count uintptr) int32                                        `c:"SoapySDRDevice_activateStream"`
	Deactivate  func(device, stream handle, flags int32, ns int64) int32                                                       `c:"SoapySDRDevice_deactivateStream"`
	Read        func(device, stream handle, buffers **complex64, size uintptr, flags *int32, ns *int64, timeoutUS int64) int32 `c:"SoapySDRDevice_readStream"`
	Write       func(device, stream handle, buffers **complex64, size uintptr, flags *int32, ns, timeoutUS int64) int32        `c:"SoapySDRDevice_writeStream"`
	NextEvent   func(device, stream handle, channels *uintptr, flags *int32, ns *int64, timeoutUS int64) int32                 `c:"SoapySDRDevice_readStreamStatus"`
}
