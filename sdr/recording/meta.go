package recording

import (
	"fmt"
	"math"
)

// Meta describes a recording.
type Meta struct {
	SampleRate  float64 // samples a second
	Format      string  // a complex SigMF datatype; [Create] takes cf32_le (the default) or ci16_le
	CenterHz    float64 // the radio frequency at 0 Hz, or 0 if unknown
	Description string

	// The cdma: keys of SigMF. Each is nil when absent.
	SystemTimeChips *int64 // of the first sample
	PilotPN         *int
	BaseID          *int
	PCN             *int
	ACN             *int
	PamSz           *int
	MaxCapSz        *int
}

const systemTimeKey = "cdma:system_time_chips"

// maxSystemTimeChips lets a count of samples, at up to 64 a chip, fit an int64.
const maxSystemTimeChips = 1<<57 - 1

// cellKey is a cdma: key that describes the cell.
type cellKey struct {
	name     string
	value    **int
	min, max int64
}

func (m *Meta) cellKeys() []cellKey {
	return []cellKey{
		{"cdma:pilot_pn", &m.PilotPN, 0, 511},
		{"cdma:base_id", &m.BaseID, 0, 65535},
		{"cdma:pcn", &m.PCN, 1, 7},
		{"cdma:acn", &m.ACN, 0, 31},
		{"cdma:pam_sz", &m.PamSz, 0, 15},
		{"cdma:max_cap_sz", &m.MaxCapSz, 0, 7},
	}
}

func (m *Meta) check() error {
	if !(m.SampleRate > 0 && m.SampleRate <= math.MaxFloat64) {
		return fmt.Errorf("the sample rate must be above 0, not %v", m.SampleRate)
	}
	if m.SystemTimeChips != nil {
		if err := checkRange(systemTimeKey, *m.SystemTimeChips, 0, maxSystemTimeChips); err != nil {
			return err
		}
	}
	for _, key := range m.cellKeys() {
		if *key.value != nil {
			if err := checkRange(key.name, int64(**key.value), key.min, key.max); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkRange(key string, value, low, high int64) error {
	if value < low || value > high {
		return fmt.Errorf("%s is %d (valid: %d to %d)", key, value, low, high)
	}
	return nil
}
