// Package voicefile converts speech between WAV files and QCP files of EVRC.
package voicefile

import (
	"fmt"
	"io"
	"os"

	"github.com/cdma1x/cdma1x/internal/wav"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

const (
	framesPerSecond = evrc.SampleRate / evrc.FrameSamples
	maxFrames       = int(wav.MaxDuration/1e9) * framesPerSecond
	maxQCPBytes     = 32 << 20 // more than maxFrames at full rate
)

// Summary counts the frames of a conversion.
type Summary struct {
	Frames  int     `json:"frames"`
	Seconds float64 `json:"duration_s"`
	Full    int     `json:"full"`
	Half    int     `json:"half"`
	Eighth  int     `json:"eighth"`
	Erased  int     `json:"erased"`
	// Damage says why the end of the input was left out.
	Damage string `json:"damage,omitempty"`
}

func (s Summary) String() string {
	return fmt.Sprintf("%.2f s in %d frames: %d full rate, %d half, %d eighth, %d erased", s.Seconds, s.Frames, s.Full, s.Half, s.Eighth, s.Erased)
}

func (s *Summary) count(rate evrc.Rate) {
	s.Frames++
	s.Seconds = float64(s.Frames) / framesPerSecond
	switch rate {
	case evrc.Full:
		s.Full++
	case evrc.Half:
		s.Half++
	case evrc.Eighth:
		s.Eighth++
	default:
		s.Erased++
	}
}

// Encode returns the content of a QCP file. rate is variable, full or half.
func Encode(wavPath, rate string) (qcp []byte, s Summary, _ error) {
	limits, ok := map[string]evrc.Limits{"variable": {}, "full": {Min: evrc.Full}, "half": {Max: evrc.Half}}[rate]
	if !ok {
		return nil, s, fmt.Errorf("%q is not a rate (valid: variable, full, half)", rate)
	}
	speech, err := wav.ReadFile(wavPath)
	if err != nil {
		return nil, s, err
	}
	packets := evrc.EncodeAll(speech, limits)
	for _, p := range packets {
		s.count(p.Rate)
	}
	return evrc.MarshalQCP(packets), s, nil
}

// Decode returns the content of a WAV file.
func Decode(qcpPath string, config evrc.DecoderConfig) (content []byte, s Summary, _ error) {
	file, err := os.Open(qcpPath)
	if err != nil {
		return nil, s, err
	}
	defer func() { _ = file.Close() }()
	qcp, err := io.ReadAll(io.LimitReader(file, maxQCPBytes+1))
	if err != nil {
		return nil, s, err
	}
	packets, err := evrc.ParseQCP(qcp)
	switch {
	case err != nil && len(packets) == 0:
		return nil, s, fmt.Errorf("%s: %w", qcpPath, err)
	case len(qcp) > maxQCPBytes || len(packets) > maxFrames:
		return nil, s, fmt.Errorf("%s is longer than %.0f hours: split it", qcpPath, wav.MaxDuration.Hours())
	case err != nil:
		s.Damage = err.Error()
	}
	decoder, speech := evrc.NewDecoder(config), make([]int16, len(packets)*evrc.FrameSamples)
	for i, p := range packets {
		if !decoder.Decode((*evrc.Frame)(speech[i*evrc.FrameSamples:]), p) {
			p.Rate = evrc.Erased
		}
		s.count(p.Rate)
	}
	return wav.Marshal(speech), s, nil
}
