package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const b2xxDevice = `"type=b200,master_clock_rate=39321600,num_recv_frames=1024,num_send_frames=1024"`

// A quarter of the sample rate takes the oscillator well clear of the channel.
const loOffset = "1228800"

var b2xx = map[string]string{
	"driver": `"uhd"`, "device": b2xxDevice, "tx_gain_db": "65", "rx_gain_db": "30",
	"tx_antenna": `"TX/RX"`, "rx_antenna": `"RX2"`, "lo_offset_hz": loOffset, "delay_samples": "50",
}

// presets holds each radio's values for the keys of [radio], as TOML. The gains
// and delays of the B210, bladeRF and LimeSDR are those that 1xBTS publishes.
var presets = map[string]map[string]string{
	"b200": b2xx, "b210": b2xx, "b205mini": b2xx,
	"x310": {
		"driver": `"uhd"`, "device": `"type=x300,addr=192.168.40.2,master_clock_rate=184320000"`, "sample_rate_hz": "6144000",
		"tx_gain_db": "10", "rx_gain_db": "15", "tx_antenna": `"TX/RX"`, "rx_antenna": `"RX2"`, "lo_offset_hz": loOffset,
	},
	"bladerf": {"driver": `"bladerf"`, "tx_gain_db": "65", "rx_gain_db": "15", "lo_offset_hz": loOffset, "delay_samples": "82"},
	"limesdr": {
		"driver": `"soapy"`, "device": `"driver=lime"`, "tx_gain_db": "60", "rx_gain_db": "32",
		"tx_antenna": `"BAND1"`, "rx_antenna": `"LNAW"`, "lo_offset_hz": loOffset, "delay_samples": "97",
	},
	"zmq": {"driver": `"zmq"`},
}

// Presets lists the radios that TemplateFor knows.
func Presets() []string { return slices.Sorted(maps.Keys(presets)) }

// TemplateFor returns the Template with a radio's settings in place. It leaves transmit false.
func TemplateFor(radio string) (string, error) {
	preset, ok := presets[strings.ToLower(radio)]
	if !ok {
		return "", fmt.Errorf("there is no preset for %.40q (valid: %s)", radio, strings.Join(Presets(), ", "))
	}
	template := strings.Replace(Template, "Every key is optional, and is shown with its default.", "Choose band_class and channel, and then set transmit = true in [radio].", 1)
	if preset["driver"] != `"zmq"` {
		template, _, _ = strings.Cut(template, "\n# The virtual handsets.")
	}
	var text strings.Builder
	inRadio := false
	for line := range strings.Lines(template) {
		if strings.HasPrefix(line, "[") {
			inRadio = line == "[radio]\n"
		}
		if key, _, _ := strings.Cut(line, " = "); inRadio && preset[key] != "" {
			setting := key + " = " + preset[key]
			if _, comment, ok := strings.Cut(line, " # "); ok {
				line = fmt.Sprintf("%-28s # %s", setting, comment)
			} else {
				line = setting + "\n"
			}
		}
		text.WriteString(line)
	}
	return text.String(), nil
}
