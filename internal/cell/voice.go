package cell

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"

	"github.com/cdma1x/cdma1x/hw/audio"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/talker"
	"github.com/cdma1x/cdma1x/internal/wav"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// openVoice reads the announcements, and tries what calls will need, so that a
// fault shows now and not to a caller. It comes before the switch is made.
func (c *cell) openVoice(ctx context.Context) error {
	v, voice := c.settings.Voice, &c.settings.voice
	if c.options.Fast && (v.SIP.On() || v.HasOperator()) {
		return InputError{errors.New("SIP and the operator's phone keep real time: leave out --fast, or take them out of the configuration")}
	}
	var err error
	if voice.Denied, err = readSound("voice.denied_announcement", v.DeniedAnnouncement); err != nil {
		return err
	}
	for _, r := range v.Plan() {
		route := r.Switch()
		if route.Sound, err = readSound("the announcement of "+r.Number, r.File); err != nil {
			return err
		}
		voice.Routes = append(voice.Routes, route)
	}
	if v.SIP.On() {
		voice.SIP, err = v.SIP.Switch(c.settings.Cell.SID, func(network, host string) (netip.Addr, error) {
			found, err := net.DefaultResolver.LookupNetIP(ctx, network, host)
			if err != nil {
				return netip.Addr{}, err
			}
			return found[0], nil
		})
		if err != nil {
			return InputError{err}
		}
	}
	if v.HasOperator() {
		voice.OpenCard = func() (msc.SoundCard, error) {
			return audio.Open(audio.Config{Input: v.Operator.Input, Output: v.Operator.Output})
		}
		card, err := voice.OpenCard()
		if err == nil {
			err = card.Close()
		}
		if err != nil {
			return fmt.Errorf("the operator's phone: %w", err)
		}
	}
	c.tapes = &tapes{lossless: c.options.Fast, notify: func(e event.Event) { c.notify(e) }}
	c.onClose(c.tapes.close)
	if v.RecordDir != "" {
		if err := os.MkdirAll(v.RecordDir, 0o700); err != nil {
			return InputError{fmt.Errorf("voice.record_dir: %w", err)}
		}
		voice.Record = c.tapes.ofCallsIn(v.RecordDir)
	}
	return nil
}

func readSound(key, path string) ([]int16, error) {
	if path == "" {
		return nil, nil
	}
	sound, err := wav.ReadFile(path)
	if err == nil && len(sound) == 0 {
		err = fmt.Errorf("%s holds no sound", path)
	}
	if err != nil {
		return nil, InputError{fmt.Errorf("%s: %w", key, err)}
	}
	return sound, nil
}

// talkerSource gives a virtual handset its user, or nil for none.
type talkerSource func(config.Handset) (handset.Talker, error)

func mute(config.Handset) (handset.Talker, error) { return nil, nil }

func (c *cell) talker(h config.Handset) (handset.Talker, error) {
	if c.options.Talker != nil {
		return c.options.Talker(h), nil
	}
	return c.tapes.talker(h)
}

// talker returns nil for a virtual handset that neither speaks nor records.
func (all *tapes) talker(h config.Handset) (handset.Talker, error) {
	speech, err := readSound(fmt.Sprintf("the speech of %q", h.Name), h.Speech)
	if err != nil || h.Speech+h.Record == "" {
		return nil, err
	}
	if h.Record == "" {
		return talker.New(speech, nil), nil
	}
	file, err := os.OpenFile(h.Record, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return nil, InputError{fmt.Errorf("the recording of %q: %w", h.Name, err)}
	}
	t := all.start(h.Record, 1, func() (*os.File, error) { return file, nil })
	all.ofHandsets = append(all.ofHandsets, t)
	return talker.New(speech, func(p a1.Packet) { t.Write(p, a1.Packet{}) }), nil
}
