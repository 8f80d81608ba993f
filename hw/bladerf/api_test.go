package bladerf

import (
	"errors"
	"fmt"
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
		testenv.Missing(t, library.Stem, "libbladerf-dev")
	}
	if err != nil || !strings.Contains(version, ".") {
		t.Errorf("version %q, %v", version, err)
	}
}

func TestMissingLibraryNamesItsPackage(t *testing.T) {
	if _, err := Version(t.TempDir() + "/absent.so"); !errors.Is(err, hw.ErrNoLibrary) || !strings.Contains(err.Error(), "libbladerf2") {
		t.Errorf("got %v", err)
	}
}

func TestAgainstTheRealHeaders(t *testing.T) {
	abitest.Check(t, abitest.ABI{
		DebianPackage: "libbladerf-dev", Functions: api{},
		Headers: []string{"libbladeRF.h", "bladeRF2.h"},
		Structs: map[string]any{"struct bladerf_metadata": metadata{}, "struct bladerf_version": version{}},
		Constants: map[string]int64{
			"BLADERF_RX | BLADERF_RX_X1 | BLADERF_CHANNEL_RX(0)": int64(receive),
			"BLADERF_TX":                         int64(transmit),
			"BLADERF_TX_X1":                      int64(transmit),
			"BLADERF_CHANNEL_TX(0)":              int64(transmit),
			"BLADERF_ERR_TIMEOUT":                errTimeout,
			"BLADERF_ERR_TIME_PAST":              errTimePast,
			"BLADERF_META_FLAG_TX_BURST_START":   burstStart,
			"BLADERF_META_FLAG_TX_BURST_END":     burstEnd,
			"(uint32_t)BLADERF_META_FLAG_RX_NOW": receiveNow,
			"BLADERF_GAIN_MGC":                   manualGain,
			"BLADERF_DEVICE_SPEED_HIGH":          highSpeed,
			"BLADERF_DEVICE_SPEED_SUPER":         superSpeed,
			// The header's own version says which of the two numbers it must have.
			fmt.Sprintf("BLADERF_FORMAT_SC16_Q11_META == (LIBBLADERF_API_VERSION < 0x02060000 ? %d : %d)",
				version{major: 2, minor: 5}.stampedFormat(), version{major: 2, minor: 6}.stampedFormat()): 1,
		},
	})
}
