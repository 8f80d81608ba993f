package uhd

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
		testenv.Missing(t, library.Stem, "libuhd-dev")
	}
	if err != nil || !strings.Contains(version, ".") {
		t.Errorf("version %q, %v", version, err)
	}
}

func TestMissingLibraryNamesItsPackage(t *testing.T) {
	if _, err := Version(t.TempDir() + "/absent.so"); !errors.Is(err, hw.ErrNoLibrary) || !strings.Contains(err.Error(), "uhd-host") {
		t.Errorf("got %v", err)
	}
}

func TestAgainstTheRealHeaders(t *testing.T) {
	abitest.Check(t, abitest.ABI{
		DebianPackage: "libuhd-dev", Functions: api{},
		Headers: []string{"uhd.h"},
		Structs: map[string]any{
			"uhd_stream_args_t": streamArgs{}, "uhd_stream_cmd_t": streamCommand{}, "uhd_tune_request_t": tuneRequest{}, "uhd_tune_result_t": tuneResult{},
			"uhd_rx_metadata_error_code_t": int32(0), "uhd_async_metadata_event_code_t": int32(0), "size_t": uintptr(0),
		},
		Constants: map[string]int64{
			"UHD_ERROR_NONE":                                    0,
			"UHD_TUNE_REQUEST_POLICY_AUTO":                      tuneAuto,
			"UHD_TUNE_REQUEST_POLICY_MANUAL":                    tuneManual,
			"UHD_STREAM_MODE_START_CONTINUOUS":                  startContinuous,
			"UHD_STREAM_MODE_STOP_CONTINUOUS":                   stopContinuous,
			"UHD_RX_METADATA_ERROR_CODE_TIMEOUT":                rxTimeout,
			"UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND":           rxLateCommand,
			"UHD_RX_METADATA_ERROR_CODE_BROKEN_CHAIN":           rxBrokenChain,
			"UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW":           txUnderflow,
			"UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR":           txLostPacket,
			"UHD_ASYNC_METADATA_EVENT_CODE_TIME_ERROR":          txLate,
			"UHD_ASYNC_METADATA_EVENT_CODE_UNDERFLOW_IN_PACKET": txUnderflowInPacket,
			"UHD_ASYNC_METADATA_EVENT_CODE_SEQ_ERROR_IN_BURST":  txLostPacketInBurst,
		},
	})
}

func TestAnOpenEndedSearchIsRefused(t *testing.T) {
	for _, device := range []string{"", "serial=31", "type=", "prototype=x"} {
		// Were the device let through, this library would not load.
		_, err := Open(t.Context(), hw.Config{Device: device, Library: t.TempDir() + "/absent.so"})
		if err == nil || !strings.Contains(err.Error(), "names no type") {
			t.Errorf("%q: %v", device, err)
		}
	}
}
