package decode

import (
	"context"
	"encoding/hex"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

const today systime.Chips = 1_800_000_000_000_000

// reverseLink records two seconds of noise, with a probe in each of the first so many slots.
func reverseLink(t testing.TB, probes int) string {
	t.Helper()
	config := access.Config{PilotPN: 301, BaseID: 4660, PCN: 1, PamSz: 3, MaxCapSz: 3}
	octets, _ := hex.DecodeString("18416fd0730131758c038cde5054001608024ea19d47468d")
	samples := make([]complex64, 2*systime.SampleRate)
	for i := range probes {
		probe, err := access.NewProbe(config, octets, today.Ceil(config.Slot())+systime.Chips(i+1)*config.Slot())
		if err != nil {
			t.Fatal(err)
		}
		if _, err := probe.Read(samples[probe.FirstSample()-today.Samples():]); err != nil {
			t.Fatal(err)
		}
	}
	channel.NewNoise(1).Add(samples, 100)
	path := filepath.Join(t.TempDir(), "reverse")
	writer, err := recording.Create(path, recording.Meta{
		SampleRate: float64(systime.SampleRate), SystemTimeChips: new(int64(today)),
		PilotPN: &config.PilotPN, BaseID: &config.BaseID, PamSz: &config.PamSz, MaxCapSz: &config.MaxCapSz,
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(writer.Write(samples), writer.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

type output struct {
	onMessage func() error
	messages  int
	progress  Progress
}

func (o *output) Progress(progress Progress) { o.progress = progress }

func (o *output) Message(Message) error {
	if o.messages++; o.onMessage != nil {
		return o.onMessage()
	}
	return nil
}

func (o *output) decode(ctx context.Context, t testing.TB, path string) error {
	t.Helper()
	decoder, err := Open(path, Options{WindowChips: 512, Cell: lac.DefaultCell()})
	if err != nil {
		t.Fatal(err)
	}
	defer decoder.Close()
	_, err = decoder.Run(ctx, o)
	return err
}

func TestReadsToTheEndOnceUnlessStopped(t *testing.T) {
	path := reverseLink(t, 3)
	var whole output
	if err := whole.decode(t.Context(), t, path); err != nil || whole.messages != 3 || whole.progress.String() != "Decoding: 2.0 s of 2.0 s" {
		t.Errorf("%+v, %v", whole, err)
	}

	full := errors.New("the disk is full")
	failing := output{onMessage: func() error { return full }}
	if err := failing.decode(t.Context(), t, path); !errors.Is(err, full) || failing.messages != 1 {
		t.Errorf("%+v, %v", failing, err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted := output{onMessage: func() error { cancel(); return nil }}
	if err := interrupted.decode(ctx, t, path); !errors.Is(err, context.Canceled) || interrupted.messages != 1 {
		t.Errorf("%+v, %v", interrupted, err)
	}
}

func TestAMessageTooLongForItsChannelIsShownRaw(t *testing.T) {
	octets := make([]byte, 200)
	octets[0] = 200
	sum := crc.Message30.Sum(octets, 8*200-30)
	copy(octets[196:], []byte{byte(sum >> 24), byte(sum >> 16), byte(sum >> 8), byte(sum)})
	m := newMessage(message.PagingChannel, today, octets)
	if m.explain(lac.DefaultCell()); !m.Unknown || !strings.HasSuffix(m.Line(), hex.EncodeToString(octets)) {
		t.Errorf("%+v", m)
	}
}
