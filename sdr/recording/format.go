package recording

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"github.com/cdma1x/cdma1x/sdr/vec"
)

const usualFormats = "cf32, ci16, ci8 or cu8"

// kind is the letter that SigMF gives to a kind of number.
type kind byte

const (
	float    kind = 'f'
	signed   kind = 'i'
	unsigned kind = 'u'
)

// format is how I and then Q are stored.
type format struct {
	kind      kind
	bytes     int // of each part
	bigEndian bool
}

var formats = map[string]format{
	"cf32": {float, 4, false}, "cf64": {float, 8, false},
	"ci8": {signed, 1, false}, "ci16": {signed, 2, false}, "ci24": {signed, 3, false}, "ci32": {signed, 4, false},
	"cu8": {unsigned, 1, false}, "cu16": {unsigned, 2, false}, "cu32": {unsigned, 4, false},
}

// aliases are the names that GNU Radio, UHD, SoapySDR and their users give to formats.
var aliases = map[string]string{
	"fc32": "cf32", "cfile": "cf32", "complex": "cf32", "fc64": "cf64",
	"cs8": "ci8", "sc8": "ci8", "cs16": "ci16", "sc16": "ci16", "cs32": "ci32", "sc32": "ci32",
}

func parseFormat(name string) (format, error) {
	base, bigEndian := strings.CutSuffix(strings.ToLower(strings.TrimSpace(name)), "_be")
	if !bigEndian {
		base = strings.TrimSuffix(base, "_le")
	}
	if alias, ok := aliases[base]; ok {
		base = alias
	}
	if f, ok := formats[base]; ok {
		f.bigEndian = bigEndian && f.bytes > 1
		return f, nil
	}
	if rest, isReal := strings.CutPrefix(base, "r"); isReal && formats["c"+rest] != (format{}) {
		return format{}, fmt.Errorf("%q samples are real: record complex (IQ) ones, such as %s", name, usualFormats)
	}
	return format{}, fmt.Errorf("%.40q is not a sample format (valid: %s, or another complex SigMF datatype)", name, usualFormats)
}

// formatOfExtension returns "" for an extension that does not tell.
func formatOfExtension(path string) string {
	f, err := parseFormat(strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return ""
	}
	return f.String()
}

// String returns the SigMF datatype.
func (f format) String() string {
	name := fmt.Sprintf("c%c%d", f.kind, 8*f.bytes)
	switch {
	case f.bytes == 1:
		return name
	case f.bigEndian:
		return name + "_be"
	}
	return name + "_le"
}

func (f format) sampleBytes() int { return 2 * f.bytes }

var hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// decode fills dst from the start of raw, which it may alter. raw starts an
// allocation, and so is aligned for any number.
func (f format) decode(dst []complex64, raw []byte) {
	parts := vec.Floats(dst)
	raw = raw[:len(parts)*f.bytes]
	if f.bytes == 3 { // only WAV has these
		if f.bigEndian {
			swapBytes(raw, 3)
		}
		for i := range parts {
			b := raw[3*i:][:3]
			parts[i] = float32(int32(b[0])<<8|int32(b[1])<<16|int32(b[2])<<24) / (1 << 31)
		}
		return
	}
	if f.bigEndian != hostIsBigEndian {
		swapBytes(raw, f.bytes)
	}
	switch f.bigEndian = false; f {
	case formats["cf32"]:
		copy(parts, view[float32](raw))
	case formats["ci16"]:
		vec.FromInt16(dst, view[int16](raw), 1.0/(1<<15))
	case formats["cf64"]:
		for i, x := range view[float64](raw) {
			parts[i] = float32(max(-math.MaxFloat32, min(x, math.MaxFloat32)))
		}
	case formats["ci8"]:
		convert(parts, view[int8](raw), 0, 1<<7)
	case formats["ci32"]:
		convert(parts, view[int32](raw), 0, 1<<31)
	// Converters with unsigned output put zero between the two middle codes.
	case formats["cu8"]:
		convert(parts, raw, 1<<7-0.5, 1<<7)
	case formats["cu16"]:
		convert(parts, view[uint16](raw), 1<<15-0.5, 1<<15)
	case formats["cu32"]:
		convert(parts, view[uint32](raw), 1<<31-0.5, 1<<31)
	}
}

func convert[T int8 | int32 | uint8 | uint16 | uint32](dst []float32, src []T, zero, fullScale float64) {
	scale := 1 / fullScale
	for i, x := range src {
		dst[i] = float32((float64(x) - zero) * scale)
	}
}

func swapBytes(raw []byte, width int) {
	for number := range slices.Chunk(raw, width) {
		slices.Reverse(number)
	}
}

// view returns raw's own memory as numbers in the host's byte order.
func view[T int8 | int16 | int32 | uint16 | uint32 | float32 | float64](raw []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw)/int(unsafe.Sizeof(T(0))))
}
