package config

import (
	"strings"
	"testing"
)

func TestPresetsParseAndSendNothing(t *testing.T) {
	for _, name := range Presets() {
		text, err := TemplateFor(strings.ToUpper(name))
		if err != nil {
			t.Fatal(err)
		}
		file, err := Parse(text)
		if err != nil || file.Radio.Driver == VirtualAir || file.Radio.Transmit {
			t.Errorf("%s: %+v, %v", name, file.Radio, err)
		}
		for key, value := range presets[name] {
			if !strings.Contains(text, "\n"+key+" = "+value) {
				t.Errorf("%s lacks its %s", name, key)
			}
		}
		if strings.Contains(text, "[[virtual.handset]]") == file.Radio.Driver.Hardware() {
			t.Errorf("%s: only ZeroMQ has a use for virtual handsets", name)
		}
	}
	if _, err := TemplateFor("hackrf"); err == nil || !strings.Contains(err.Error(), "b210") {
		t.Errorf("got %v", err)
	}
}

func TestRadioFaultsNameTheirCause(t *testing.T) {
	const carrier = "cell = {band_class = 0, channel = 384}\n[radio]\n"
	for text, want := range map[string]string{
		"radio.driver = 'uhd'":                                         "give both band_class and channel",
		"radio.driver = 'uhd'\ncell.channel = 384":                     "give both band_class and channel",
		"radio.driver = 'zmq'\ncell.band_class = 0":                    "give both band_class and channel",
		"radio.driver = 'uhd'\ncell = {band_class = 1, channel = 384}": "not valid in band class 1",
		carrier + "driver = 'rtl'":                                     "is not one of",
		carrier + "driver = 'soapy'\nlo_offset_hz = 2e6":               "radio.lo_offset_hz",
		carrier + "sample_rate_hz = 4915201":                           "multiple of 100",
		carrier + "pps = true":                                         `needs clock = "external"`,
		carrier + "lead_s = 10":                                        "radio.lead_s",
		carrier + "driver = 'zmq'\nzmq_tx = 'tcp://*:20'":              "on this host",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
