package uhd_test

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/uhd"
)

// A program can ask for the library before it looks for a radio. Package hw shows how one is opened.
func ExampleVersion() {
	if _, err := uhd.Version("testdata/not-here.so"); errors.Is(err, hw.ErrNoLibrary) {
		fmt.Println("install UHD")
	}
	// Output: install UHD
}
