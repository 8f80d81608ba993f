package trial

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/cdma1x/cdma1x/internal/config"
)

// verb is what a step does.
type verb string

const (
	powerOn  verb = "power_on"
	powerOff verb = "power_off"
	dial     verb = "dial"
	answer   verb = "answer"
	press    verb = "press"
	hangUp   verb = "hang_up"
	sendSMS  verb = "send_sms"

	setChannel verb = "set_channel"

	page                verb = "page"
	requestStatus       verb = "request_status"
	requestRegistration verb = "request_registration"
	challenge           verb = "challenge"
	updateSSD           verb = "update_ssd"
	call                verb = "call"
	loopback            verb = "loopback"
	deliverSMS          verb = "deliver_sms"

	allow  verb = "allow"
	block  verb = "block"
	track  verb = "track"
	unlist verb = "unlist"
)

// actor is who carries out a verb.
type actor int

const (
	nobody   actor = iota
	user           // of the handset
	engineer       // at the channel emulator
	network
	equipmentLists
)

// action describes a verb. In its wording, {key} stands for the step's value of that key.
type action struct {
	by           actor
	wording      string
	needs, takes []string
}

var channelKeys = []string{"path_loss_db", "delay_chips", "freq_hz", "ebn0_db", "forward_snr_db", "doppler_hz", "paths"}

var actions = map[verb]action{
	powerOn:  {by: user, wording: "Switch {handset} on"},
	powerOff: {by: user, wording: "Switch {handset} off"},
	dial:     {by: user, wording: "Dial {to} on {handset}", needs: []string{"to"}},
	answer:   {by: user, wording: "Answer the call on {handset}"},
	press:    {by: user, wording: "Press {keys} on {handset}", needs: []string{"keys"}},
	hangUp:   {by: user, wording: "Hang up on {handset}"},
	sendSMS:  {by: user, wording: "Send {text} to {to} from {handset}", needs: []string{"to", "text"}},

	setChannel: {by: engineer, wording: "Give {handset} a channel with {channel}", takes: channelKeys},

	page:                {by: network, wording: "Page {handset}"},
	requestStatus:       {by: network, wording: "Ask {handset} for its status"},
	requestRegistration: {by: network, wording: "Order {handset} to register"},
	challenge:           {by: network, wording: "Give {handset} a unique challenge"},
	updateSSD:           {by: network, wording: "Update the SSD of {handset}"},
	call:                {by: network, wording: "Call {handset}", takes: []string{"from", "service_option", "rc", "duration_s"}},
	loopback:            {by: network, wording: "Make a loopback call to {handset}", needs: []string{"duration_s"}, takes: []string{"service_option", "rc"}},
	deliverSMS:          {by: network, wording: "Deliver {text} to {handset}", needs: []string{"text"}, takes: []string{"from"}},

	allow:  {by: equipmentLists, wording: "Put {meid} on the allow list", takes: []string{"meid"}},
	block:  {by: equipmentLists, wording: "Put {meid} on the block list", takes: []string{"meid"}},
	track:  {by: equipmentLists, wording: "Put {meid} on the track list", takes: []string{"meid"}},
	unlist: {by: equipmentLists, wording: "Take {meid} off the lists", takes: []string{"meid"}},
}

func (s *step) actor() actor { return actions[s.Do].by }

// describe words a step as an instruction.
func (s *step) describe(c cast) string {
	switch {
	case s.Do == "" && len(s.ladders) == 0:
		return fmt.Sprintf("Wait %g s", s.Wait)
	case s.Do == "":
		return "Watch"
	}
	return strings.NewReplacer(
		"{handset}", s.Handset, "{to}", c.number(s.To), "{keys}", s.Keys, "{text}", fmt.Sprintf("%q", s.Text),
		"{meid}", s.equipment(c), "{channel}", s.describeChannel(),
	).Replace(actions[s.Do].wording)
}

// equipment returns the MEID or the range that the step puts on a list.
func (s *step) equipment(c cast) string { return cmp.Or(s.MEID, c.named(s.Handset).MEID.String()) }

// channelFigure is a key of set_channel that holds one number.
type channelFigure struct {
	key   string
	given *float64
	set   func(*config.Handset, float64)
}

func (s *step) channelFigures() []channelFigure {
	return []channelFigure{
		{"path_loss_db", s.PathLossDB, func(h *config.Handset, v float64) { h.PathLossDB = v }},
		{"delay_chips", s.DelayChips, func(h *config.Handset, v float64) { h.DelayChips = v }},
		{"freq_hz", s.FreqHz, func(h *config.Handset, v float64) { h.FreqHz = v }},
		{"ebn0_db", s.EbN0DB, func(h *config.Handset, v float64) { h.EbN0DB = &v }},
		{"forward_snr_db", s.ForwardSNRDB, func(h *config.Handset, v float64) { h.ForwardSNRDB = &v }},
		{"doppler_hz", s.DopplerHz, func(h *config.Handset, v float64) { h.DopplerHz = v }},
	}
}

func (s *step) changeChannel(h *config.Handset) {
	for _, figure := range s.channelFigures() {
		if figure.given != nil {
			figure.set(h, *figure.given)
		}
	}
	if s.Paths != nil {
		h.Paths = s.Paths
	}
}

func (s *step) describeChannel() string {
	var parts []string
	for _, figure := range s.channelFigures() {
		if figure.given != nil {
			parts = append(parts, fmt.Sprintf("%s = %g", figure.key, *figure.given))
		}
	}
	for _, path := range s.Paths {
		parts = append(parts, fmt.Sprintf("a path of %g dB at %g chips", path.GainDB, path.DelayChips))
	}
	return cmp.Or(strings.Join(parts, ", "), "one path")
}
