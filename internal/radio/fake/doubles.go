package fake

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio/isolate"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

// Route is a way from a driver to a board.
type Route string

// The routes.
const (
	UHD       Route = "uhd"   // the real libuhd, uhd-soapysdr, the real libSoapySDR, and our module
	Soapy     Route = "soapy" // the last two alone
	BladeRF24 Route = "bladerf-2.4"
	BladeRF26 Route = "bladerf-2.6"
)

// Routes lists them all.
var Routes = []Route{UHD, Soapy, BladeRF24, BladeRF26}

// IsBladeRF reports whether the route is the double of libbladeRF.
func (r Route) IsBladeRF() bool { return r == BladeRF24 || r == BladeRF26 }

// Attach points a radio's settings at the board, and at nothing else.
func (b *Board) Attach(t testing.TB, route Route, radio *config.Radio) {
	t.Helper()
	folder := build(t)
	switch radio.Library, radio.Priority = "", 0; route {
	case UHD:
		radio.Driver, radio.Device = config.UHD, "type=soapy,driver=fake,board="+b.path
	case Soapy:
		radio.Driver, radio.Device = config.Soapy, "driver=fake,board="+b.path
	case BladeRF24, BladeRF26:
		radio.Driver, radio.Device, radio.Library = config.BladeRF, b.path, filepath.Join(folder, string(route)+".so")
	}
}

var built struct {
	sync.Once
	err error
}

// build makes every double at once, since a library looks for its modules only once.
func build(t testing.TB) (folder string) {
	t.Helper()
	folder = isolate.Require(t)
	c, cpp := testenv.Tool(t, "gcc", "gcc"), testenv.Tool(t, "g++", "g++")
	var bridge string
	for _, need := range [][2]string{
		{"/usr/include/SoapySDR/Device.hpp", "libsoapysdr-dev"}, {"/usr/include/libbladeRF.h", "libbladerf-dev"},
		{"/usr/lib/*/uhd/modules/libsoapySupport.so", "uhd-soapysdr"},
	} {
		found, _ := filepath.Glob(need[0])
		if found == nil {
			testenv.Missing(t, need[0], need[1])
		}
		bridge = found[0]
	}
	source := filepath.Join(testenv.Root(t), "internal/radio/fake/testdata")
	built.Do(func() {
		for _, command := range [][]string{
			{"mkdir", "soapy", "uhd"},
			{"ln", "-s", bridge, "uhd/"},
			{cpp, "-shared", "-fPIC", "-o", "soapy/libfake.so", source + "/soapy.cpp", "-lSoapySDR"},
			{c, "-shared", "-fPIC", "-O2", "-Wall", "-Werror", "-Wl,-Bsymbolic", "-DMINOR=4", "-o", string(BladeRF24) + ".so", source + "/bladerf.c"},
			{c, "-shared", "-fPIC", "-O2", "-Wall", "-Werror", "-Wl,-Bsymbolic", "-DMINOR=6", "-o", string(BladeRF26) + ".so", source + "/bladerf.c"},
		} {
			step := exec.Command(command[0], command[1:]...)
			step.Dir = folder
			if out, err := step.CombinedOutput(); err != nil {
				built.err = fmt.Errorf("%q: %w\n%s", command, err, out)
				return
			}
		}
	})
	if built.err != nil {
		t.Fatal(built.err)
	}
	return folder
}
