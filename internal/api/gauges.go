package api

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// gauges reads the network once for each scrape, and gives nothing once that has stopped.
type gauges struct{ *Server }

func (gauges) Describe(chan<- *prometheus.Desc) {}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	cell, err := g.cell(ctx)
	if err != nil {
		return
	}
	gauge := func(name, help string, value float64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("cdma1x_"+name, help, nil, nil), prometheus.GaugeValue, value)
	}
	gauge("handsets_registered", "Handsets that are registered.", float64(cell.Registered))
	gauge("handsets_denied", "Handsets that were lately denied.", float64(cell.Denied))
	gauge("calls", "Calls in progress.", float64(cell.Calls))
	gauge("api_streams", "Event streams that are open.", float64(g.streams.Load()))
	radio := cell.Radio
	if radio == nil {
		return
	}
	truth := map[bool]float64{true: 1}
	gauge("radio_connected", "1 if the radio is there.", truth[radio.Connected])
	gauge("radio_transmitting", "1 if a radio is sending.", truth[radio.Transmitting])
	gauge("radio_clock_locked", "1 if its clock is locked.", truth[radio.Locked])
	gauge("radio_headroom_ratio", "The share of the last second that the radio loop had to spare.", radio.Headroom)
	gauge("radio_transmit_margin_seconds", "The least by which a write was early in that second.", radio.Margin)
	faults := prometheus.NewDesc("cdma1x_radio_faults_total", "The radio's faults.", []string{"fault"}, nil)
	for _, fault := range radio.Faults {
		out <- prometheus.MustNewConstMetric(faults, prometheus.CounterValue, float64(fault.Count), fault.Key)
	}
}
