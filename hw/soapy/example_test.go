package soapy_test

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/soapy"
)

// A program can ask for the library before it looks for a radio. Package hw shows how one is opened.
func ExampleVersion() {
	if _, err := soapy.Version("testdata/not-here.so"); errors.Is(err, hw.ErrNoLibrary) {
		fmt.Println("install SoapySDR")
	}
	// Output: install SoapySDR
}
