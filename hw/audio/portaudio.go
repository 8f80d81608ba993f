//go:build portaudio

package audio

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/gordonklaus/portaudio"
)

// Available says why this build cannot open a sound card, or returns nil.
func Available() error { return nil }

// library guards PortAudio's setting up and tearing down, which are not safe for concurrent use.
var library sync.Mutex

type stream struct {
	*portaudio.Stream
	in, out []int16
}

func openStream(config Config) (_ *stream, err error) {
	library.Lock()
	defer library.Unlock()
	if err := portaudio.Initialize(); err != nil {
		return nil, fmt.Errorf("starting PortAudio: %w", err)
	}
	defer func() {
		if err != nil {
			_ = portaudio.Terminate()
		}
	}()
	in, err := findDevice("input", config.Input, portaudio.DefaultInputDevice, func(d *portaudio.DeviceInfo) int { return d.MaxInputChannels })
	if err != nil {
		return nil, err
	}
	out, err := findDevice("output", config.Output, portaudio.DefaultOutputDevice, func(d *portaudio.DeviceInfo) int { return d.MaxOutputChannels })
	if err != nil {
		return nil, err
	}
	const latency = 40 * time.Millisecond
	s := &stream{in: make([]int16, FrameSamples), out: make([]int16, FrameSamples)}
	s.Stream, err = portaudio.OpenStream(portaudio.StreamParameters{
		Input:      portaudio.StreamDeviceParameters{Device: in, Channels: 1, Latency: latency},
		Output:     portaudio.StreamDeviceParameters{Device: out, Channels: 1, Latency: latency},
		SampleRate: 8000, FramesPerBuffer: FrameSamples,
	}, s.in, s.out)
	if err != nil {
		return nil, fmt.Errorf("opening %q and %q at 8000 Hz: %w; the devices default, pulse and pipewire convert any rate", in.Name, out.Name, err)
	}
	if err := s.Start(); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the sound card: %w", err), s.Close())
	}
	return s, nil
}

func findDevice(direction, name string, usual func() (*portaudio.DeviceInfo, error), channels func(*portaudio.DeviceInfo) int) (*portaudio.DeviceInfo, error) {
	if device, err := usual(); name == "" && err == nil && device != nil {
		return device, nil
	}
	devices, err := portaudio.Devices()
	if err != nil {
		return nil, fmt.Errorf("listing sound cards: %w", err)
	}
	var names []string
	for _, device := range devices {
		if channels(device) == 0 {
			continue
		}
		if strings.Contains(strings.ToLower(device.Name), strings.ToLower(name)) {
			return device, nil
		}
		names = append(names, device.Name)
	}
	if names == nil {
		return nil, fmt.Errorf("no sound card has an %s: plug one in, and check that this user may open it", direction)
	}
	return nil, fmt.Errorf("no sound %s is called %q (there are: %q)", direction, name, names)
}

// exchange takes an overflow or underflow for the click that it is, and goes on.
func (s *stream) exchange(play, record *[FrameSamples]int16) error {
	copy(s.out, play[:])
	if err := s.Write(); err != nil && !errors.Is(err, portaudio.OutputUnderflowed) {
		return fmt.Errorf("playing on the sound card: %w", err)
	}
	if err := s.Read(); err != nil && !errors.Is(err, portaudio.InputOverflowed) {
		return fmt.Errorf("recording from the sound card: %w", err)
	}
	copy(record[:], s.in)
	return nil
}

func (s *stream) close() error {
	library.Lock()
	defer library.Unlock()
	return errors.Join(s.Stop(), s.Close(), portaudio.Terminate())
}
