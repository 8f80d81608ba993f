package decode

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/recording"
	"github.com/cdma1x/cdma1x/sdr/resample"
	"github.com/cdma1x/cdma1x/sdr/vec"
)

const (
	minSampleRate = 2e6
	passbandHz    = 740e3
	blockSamples  = 1 << 14 // few enough to stay in the cache from stage to stage
	dcBlocks      = 16      // over which DC is averaged
)

// input gives a recording's samples at systime.SampleRate, without DC.
type input struct {
	path      string
	options   recording.Options
	reader    *recording.Reader
	resampler *resample.Resampler // nil if the rate is already right
	piped     bool                // it can be read only once

	position int64 // of the next block
	ended    bool
	dc       complex64
	blocks   int

	raw, resampled, mirrored, ones []complex64
}

func openInput(path string, options recording.Options) (*input, error) {
	reader, err := recording.Open(path, options)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path) // fails for the stem of a SigMF pair
	in := &input{path: path, options: options, reader: reader, raw: make([]complex64, blockSamples)}
	in.piped = reader.Len() < 0 || err == nil && !info.Mode().IsRegular() && !info.IsDir()
	most := blockSamples
	switch rate := reader.SampleRate(); {
	case reader.Len() == 0:
		return nil, errors.Join(fmt.Errorf("%s holds no samples", path), reader.Close())
	case rate < minSampleRate:
		return nil, errors.Join(fmt.Errorf("%s: %g samples a second are too few for a 1.23 MHz carrier: record at 2 MS/s or more", path, rate), reader.Close())
	case rate != float64(systime.SampleRate):
		in.resampler, err = resample.New(resample.Config{InputRate: rate, OutputRate: float64(systime.SampleRate), PassbandHz: passbandHz})
		if err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w", path, err), reader.Close())
		}
		most = max(most, in.resampler.MaxOutput(blockSamples))
		in.resampled = make([]complex64, most)
	}
	in.mirrored, in.ones = make([]complex64, most), slices.Repeat([]complex64{1}, most)
	return in, nil
}

// next returns a block of samples and the position of its first, or io.EOF.
func (in *input) next() ([]complex64, int64, error) {
	if in.ended {
		return nil, in.position, io.EOF
	}
	n, err := in.reader.Read(in.raw)
	if in.ended = errors.Is(err, io.EOF); err != nil && !in.ended {
		return nil, in.position, fmt.Errorf("%s: %w", in.path, err)
	}
	block := in.raw[:n]
	in.removeDC(block)
	if in.resampler != nil {
		block = in.resampler.Process(in.resampled[:0], block)
		if in.ended {
			block = in.resampler.Flush(block)
		}
	}
	in.position += int64(len(block))
	return block, in.position - int64(len(block)), nil
}

func (in *input) removeDC(block []complex64) {
	ones := in.ones[:len(block)]
	if len(block) == blockSamples {
		in.blocks = min(in.blocks+1, dcBlocks)
		in.dc += (vec.Dot(block, ones)/blockSamples - in.dc) / complex(float32(in.blocks), 0)
	}
	vec.AddScaled(block, ones, -in.dc)
}

// mirror returns a copy of a block with its spectrum turned round.
func (in *input) mirror(block []complex64) []complex64 {
	mirrored := in.mirrored[:len(block)]
	vec.MulConj(mirrored, in.ones[:len(block)], block)
	return mirrored
}

// rewind goes back to the first sample. The input must not be piped.
func (in *input) rewind() error {
	reader, err := recording.Open(in.path, in.options)
	if err != nil {
		return err
	}
	in.close()
	in.reader, in.position, in.ended, in.blocks = reader, 0, false, 0
	if in.resampler != nil {
		in.resampler.Reset()
	}
	return nil
}

// seconds returns the length of the recording, or 0 if it is not known.
func (in *input) seconds() float64 { return float64(max(0, in.reader.Len())) / in.reader.SampleRate() }

func (in *input) close() { _ = in.reader.Close() } // it was only read

func seconds(samples int64) float64 { return float64(samples) / float64(systime.SampleRate) }
