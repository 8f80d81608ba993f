//go:build !portaudio

package audio

import "errors"

// Available says why this build cannot open a sound card, or returns nil.
func Available() error {
	return errors.New("this build has no sound card support: install PortAudio (Debian: apt install gcc pkg-config portaudio19-dev), " +
		"then build again with make, or with go build -tags portaudio ./cmd/cdma1x")
}

type stream struct{}

func openStream(Config) (*stream, error)                 { return nil, Available() }
func (*stream) exchange(_, _ *[FrameSamples]int16) error { return Available() }
func (*stream) close() error                             { return nil }
