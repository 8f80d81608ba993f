package soapy

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/internal/abitest"
	"github.com/cdma1x/cdma1x/internal/radio/isolate"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestMain(m *testing.M) { os.Exit(isolate.Main(m)) }

func TestEverySymbolResolvesInTheRealLibrary(t *testing.T) {
	isolate.Require(t)
	version, err := Version("")
	if errors.Is(err, hw.ErrNoLibrary) {
		testenv.Missing(t, library.Stem, "libsoapysdr-dev")
	}
	if err != nil || !strings.Contains(version, ".") {
		t.Errorf("version %q, %v", version, err)
	}
}

func TestMissingLibraryNamesItsPackage(t *testing.T) {
	if _, err := Version(t.TempDir() + "/absent.so"); !errors.Is(err, hw.ErrNoLibrary) || !strings.Contains(err.Error(), "libsoapysdr0.8") {
		t.Errorf("got %v", err)
	}
}

func TestAgainstTheRealHeaders(t *testing.T) {
	abitest.Check(t, abitest.ABI{
		DebianPackage: "libsoapysdr-dev", Functions: api{},
		Headers: []string{"SoapySDR/Device.h", "SoapySDR/Version.h", "SoapySDR/Formats.h"},
		Constants: map[string]int64{
			"SOAPY_SDR_TX":                             int64(transmit),
			"SOAPY_SDR_RX":                             int64(receive),
			"SOAPY_SDR_END_BURST":                      endBurst,
			"SOAPY_SDR_HAS_TIME":                       hasTime,
			"SOAPY_SDR_TIMEOUT":                        errTimeout,
			"SOAPY_SDR_STREAM_ERROR":                   errStream,
			"SOAPY_SDR_CORRUPTION":                     errCorruption,
			"SOAPY_SDR_OVERFLOW":                       errOverflow,
			"SOAPY_SDR_NOT_SUPPORTED":                  errUnsupported,
			"SOAPY_SDR_TIME_ERROR":                     errTime,
			"SOAPY_SDR_UNDERFLOW":                      errUnderflow,
			`__builtin_strcmp(SOAPY_SDR_CF32, "CF32")`: 0,
		},
	})
}

func TestAnOpenEndedSearchIsRefused(t *testing.T) {
	for _, device := range []string{"", "serial=31", "driver=", "protodriver=x"} {
		// Were the device let through, this library would not load.
		_, err := Open(t.Context(), hw.Config{Device: device, Library: t.TempDir() + "/absent.so"})
		if err == nil || !strings.Contains(err.Error(), "names no driver") {
			t.Errorf("%q: %v", device, err)
		}
	}
}
