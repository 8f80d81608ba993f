package recording

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

// known is what most of the files here hold.
var known = []complex64{0.5 - 0.25i, -1 + 0.75i}

var (
	le, be    = binary.LittleEndian, binary.BigEndian
	knownCI16 = pack(le, []int16{1 << 14, -1 << 13, -1 << 15, 3 << 13})
)

func pack(order binary.ByteOrder, values ...any) (raw []byte) {
	for _, value := range values {
		if text, ok := value.(string); ok {
			value = []byte(text)
		}
		var err error
		if raw, err = binary.Append(raw, order, value); err != nil {
			panic(err)
		}
	}
	return raw
}

func save(t testing.TB, dir, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// savePair returns the stem.
func savePair(t testing.TB, meta string, data []byte) string {
	dir := t.TempDir()
	save(t, dir, "rec.v1.sigmf-meta", []byte(meta))
	save(t, dir, "rec.v1.sigmf-data", data)
	return filepath.Join(dir, "rec.v1")
}

func metaWith(keys string) string {
	return "{\"global\": {\n\"core:datatype\": \"ci16_le\",\n\"core:sample_rate\": 2e6" + keys + "}}"
}

func readAll(t *testing.T, path string, options Options) (*Reader, []complex64) {
	t.Helper()
	r, err := Open(path, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	var all []complex64
	for size := 1; ; size = min(3*size, 50000) {
		block := make([]complex64, size)
		n, err := r.Read(block)
		if all = append(all, block[:n]...); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
	}
	if r.Len() != unknownSize && r.Len() != int64(len(all)) {
		t.Errorf("Len is %d, but %d samples came", r.Len(), len(all))
	}
	return r, all
}

func expect(t *testing.T, what string, got, want []complex64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b complex64) bool { return cmplx.Abs(complex128(a-b)) <= tolerance }) {
		t.Errorf("%s: got %d samples %v, want %d samples %v", what, len(got), got[:min(4, len(got))], len(want), want[:min(4, len(want))])
	}
}

func expectRefusal(t *testing.T, path string, options Options, cause string) {
	t.Helper()
	if _, err := Open(path, options); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want an error with %q", err, cause)
	}
}

func TestEveryDatatype(t *testing.T) {
	for name, c := range map[string]struct {
		values    any
		tolerance float64
	}{
		"cf32": {known, 0},
		"cf64": {[]float64{0.5, -0.25, -1, 0.75}, 0},
		"ci8":  {[]int8{64, -32, -128, 96}, 0},
		"ci16": {[]int16{1 << 14, -1 << 13, -1 << 15, 3 << 13}, 0},
		"ci32": {[]int32{1 << 30, -1 << 29, -1 << 31, 3 << 29}, 0},
		"cu8":  {[]uint8{192, 96, 0, 224}, 0.006},
		"cu16": {[]uint16{3 << 14, 3 << 13, 0, 7 << 13}, 3e-5},
		"cu32": {[]uint32{3 << 30, 3 << 29, 0, 7 << 29}, 1e-7},
	} {
		for suffix, order := range map[string]binary.ByteOrder{"": le, "_le": le, "_be": be} {
			meta := strings.Replace(metaWith(""), "ci16_le", name+suffix, 1)
			_, got := readAll(t, savePair(t, meta, pack(order, c.values)), Options{})
			expect(t, name+suffix, got, known, c.tolerance)
		}
		_, got := readAll(t, save(t, t.TempDir(), "raw."+strings.ToUpper(name), pack(le, c.values)), Options{SampleRate: 2e6})
		expect(t, "raw "+name, got, known, c.tolerance)
	}
}

func TestWaysToNameSigMF(t *testing.T) {
	stem := savePair(t, metaWith(""), knownCI16)
	for _, suffix := range []string{"", ".sigmf-meta", ".sigmf-data", ".sigmf-", ".sigmf"} {
		_, got := readAll(t, stem+suffix, Options{})
		expect(t, suffix, got, known, 0)
	}
	if r, _ := readAll(t, stem, Options{SampleRate: 5e6, Format: "sc16"}); r.SampleRate() != 5e6 {
		t.Errorf("the rate is %v in spite of the option", r.SampleRate())
	}
	expectRefusal(t, stem, Options{Format: "cf32"}, "are ci16_le, not cf32_le")

	if err := os.Remove(stem + metaExtension); err != nil {
		t.Fatal(err)
	}
	expectRefusal(t, stem, Options{}, "rec.v1.sigmf-meta is missing")
	_, got := readAll(t, stem+dataExtension, Options{SampleRate: 2e6, Format: "ci16"})
	expect(t, "without metadata", got, known, 0)
}

func TestArchive(t *testing.T) {
	var content bytes.Buffer
	archive := tar.NewWriter(&content)
	for _, file := range [][2]string{{"a/._a.sigmf-meta", "junk"}, {"a/a.sigmf-data", string(knownCI16)}, {"a/a.sigmf-meta", metaWith("")}} {
		err := archive.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))})
		if _, writeErr := io.WriteString(archive, file[1]); errors.Join(err, writeErr) != nil {
			t.Fatal(err, writeErr)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	_, got := readAll(t, save(t, t.TempDir(), "a.sigmf", content.Bytes()), Options{})
	expect(t, "archive", got, known, 0)
	expectRefusal(t, save(t, t.TempDir(), "a.sigmf", content.Bytes()[:2048]), Options{}, "0 .sigmf-meta and 1 .sigmf-data")
}

func TestDatasetWithHeaderAndTrailer(t *testing.T) {
	stem := savePair(t, `{"global": {"core:datatype": "ci16_le", "core:sample_rate": 2e6, "core:dataset": "x.bin", "core:trailing_bytes": 5},
		"captures": [{"core:header_bytes": 3}]}`, nil)
	save(t, filepath.Dir(stem), "x.bin", pack(le, "top", knownCI16, "below"))
	_, got := readAll(t, stem, Options{})
	expect(t, "dataset", got, known, 0)
}

func TestMetadataHoweverItWasSaved(t *testing.T) {
	plain := metaWith(`, "cdma:system_time_chips": 9007199254740993, "cdma:pilot_pn": 301, "cdma:acn": 0, "core:description": "café"`)
	want := Meta{SampleRate: 2e6, Format: "ci16_le", Description: "café", SystemTimeChips: new(int64(1<<53 + 1)), PilotPN: new(301), ACN: new(0)}
	for name, text := range map[string]string{
		"plain":             plain,
		"BOM and CRLF":      "\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16LE":          string(pack(le, utf16.Encode([]rune("\uFEFF"+plain)))),
		"UTF-16BE":          string(pack(be, utf16.Encode([]rune("\uFEFF"+plain)))),
		"unmarked UTF-16LE": string(pack(le, utf16.Encode([]rune(plain)))),
		"unmarked UTF-16BE": string(pack(be, utf16.Encode([]rune(plain)))),
		"other numbers":     strings.NewReplacer("9007199254740993", "9.007199254740993e15", "301", `"301", "cdma:pcn": null`, ": 0,", ": 0.0,").Replace(plain),
	} {
		if r, _ := readAll(t, savePair(t, text, knownCI16), Options{}); !reflect.DeepEqual(r.Meta(), want) {
			t.Errorf("%s: got %+v", name, r.Meta())
		}
	}
}

func TestRefusals(t *testing.T) {
	for cause, meta := range map[string]string{
		"save it as UTF-8":       metaWith(", \"core:description\": \"\x95\\\""),
		"line 3":                 metaWith(",,"),
		`"global" object`:        `[]`,
		"are real":               strings.Replace(metaWith(""), "ci16", "ri16", 1),
		"not a sample format":    strings.Replace(metaWith(""), "ci16", "ci12", 1),
		"must be above 0":        strings.Replace(metaWith(""), "2e6", "-1", 1),
		"must be a number":       strings.Replace(metaWith(""), "2e6", `"fast"`, 1),
		"from 0 to 511":          metaWith(`, "cdma:pilot_pn": 512`),
		"cdma:system_time_chips": metaWith(`, "cdma:system_time_chips": 1.5`),
		"cdma:base_id":           metaWith(`, "cdma:base_id": 1e999999999`),
		"2 channels":             metaWith(`, "core:num_channels": 2`),
		"beside the metadata":    metaWith(`, "core:dataset": "../other"`),
		"larger than 32 MiB":     metaWith(strings.Repeat(" ", maxMetaBytes)),
		"in the first capture":   `{"global": {}, "captures": [{}, {"core:header_bytes": 4}]}`,
	} {
		expectRefusal(t, savePair(t, meta, knownCI16), Options{}, cause)
	}
	dir := t.TempDir()
	expectRefusal(t, dir, Options{}, "folder")
	for path, want := range map[string]error{
		filepath.Join(dir, "absent"):       os.ErrNotExist,
		save(t, dir, "a.iq", knownCI16):    ErrNoFormat,
		save(t, dir, "a.wav", knownCI16):   ErrNoFormat,
		save(t, dir, "a.cfile", knownCI16): ErrNoSampleRate,
	} {
		if _, err := Open(path, Options{}); !errors.Is(err, want) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
	}
}

func TestDamagedSamples(t *testing.T) {
	inf := float32(math.Inf(1))
	raw := pack(le, known[0], complex(inf-inf, 1), complex(1, -inf), complex64(3e38), known[1], "cut")
	r, got := readAll(t, save(t, t.TempDir(), "a.bin", raw), Options{SampleRate: 2e6, Format: "cf32"})
	expect(t, "damaged", got, []complex64{known[0], 0, 0, 0, known[1]}, 0)
	if w := r.Warnings(); len(w) != 2 || !strings.HasPrefix(w[0], "3 of 5 samples") || !strings.Contains(w[1], "3 of its 8 bytes") {
		t.Errorf("warnings: %q", w)
	}
}

func TestWriterLeavesARecordingBeforeClose(t *testing.T) {
	random, samples := rand.New(rand.NewPCG(1, 2)), make([]complex64, 40001)
	for i := range samples {
		samples[i] = complex(2*random.Float32()-1, 2*random.Float32()-1)
	}
	for format, tolerance := range map[string]float64{"cf32_le": 0, "ci16_le": 4e-5} {
		meta := Meta{4915200, format, 878.49e6, "a \"test\"", new(int64(1<<53 + 1)), new(301), new(4660), new(1), new(0), new(2), new(3)}
		stem := filepath.Join(t.TempDir(), "out")
		w, err := Create(stem+dataExtension, meta)
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(w.Write(samples[:7]), w.Write(samples[7:])); err != nil {
			t.Fatal(err)
		}
		r, got := readAll(t, stem, Options{})
		expect(t, format, got, samples, tolerance)
		if !reflect.DeepEqual(r.Meta(), meta) || r.Warnings() != nil {
			t.Errorf("%s: read back %+v, warnings %q", format, r.Meta(), r.Warnings())
		}
		r, err = Open(stem, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(3, func() { _, _ = r.Read(got[:5000]); _ = w.Write(got) }); n != 0 {
			t.Errorf("%s: %v allocations", format, n)
		}
		if err := errors.Join(w.Close(), r.Close()); err != nil {
			t.Error(err)
		}
	}
	for _, meta := range []Meta{{}, {SampleRate: 1, Format: "cu8"}, {SampleRate: 1, PCN: new(0)}} {
		if _, err := Create(filepath.Join(t.TempDir(), "out"), meta); err == nil {
			t.Errorf("%+v was accepted", meta)
		}
	}
}

func TestReferenceHearsItsOwnCellThroughOurReaderAndWriter(t *testing.T) {
	if testing.Short() {
		t.Skip("runs Python")
	}
	const chips = 1800000000000000
	theirs, ours := filepath.Join(t.TempDir(), "theirs"), filepath.Join(t.TempDir(), "ours")
	testenv.ReferenceAir(t, "forward", theirs, "--time", fmt.Sprint(chips), "--pilot-pn", "301", "--format", "ci16_le", "--seconds", "0.7")
	r, samples := readAll(t, theirs, Options{})
	meta := r.Meta()
	if *meta.SystemTimeChips != chips || *meta.PilotPN != 301 || meta.SampleRate != 4915200 {
		t.Fatalf("read %+v", meta)
	}
	meta.Format = ""
	w, err := Create(ours, meta)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(samples), w.Close()); err != nil {
		t.Fatal(err)
	}
	if got, want := testenv.ReferenceAir(t, "listen", ours), testenv.ReferenceAir(t, "listen", theirs); !bytes.Equal(got, want) || !bytes.Contains(got, []byte("late_by_chips")) {
		t.Errorf("from our copy:\n%s\nfrom the original:\n%s", got, want)
	}
}

func FuzzSigMF(f *testing.F) {
	f.Add([]byte(metaWith(`, "cdma:system_time_chips": 1.8e15, "cdma:pilot_pn": "3"`)))
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	f.Add([]byte(`{"global": {"core:sample_rate": 1, "core:dataset": "a"}, "captures": [{"core:frequency": 8e8, "core:header_bytes": 4}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		first, err := readSigMF(bytes.NewReader(text))
		if err != nil {
			return
		}
		if text, err = first.meta.marshalSigMF(); err != nil {
			t.Fatal(err)
		}
		if second, err := readSigMF(bytes.NewReader(text)); err != nil || !reflect.DeepEqual(first.meta, second.meta) {
			t.Fatalf("%+v was written and read back as %+v, %v", first.meta, second.meta, err)
		}
	})
}
