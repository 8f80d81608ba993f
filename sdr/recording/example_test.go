package recording_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/cdma1x/cdma1x/sdr/recording"
)

func Example() {
	must := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	dir, err := os.MkdirTemp("", "recording")
	must(err)
	path := filepath.Join(dir, "forward")

	w, err := recording.Create(path, recording.Meta{SampleRate: 4915200, PilotPN: new(301)})
	must(err)
	must(errors.Join(w.Write([]complex64{1, 1i}), w.Close()))

	r, err := recording.Open(path, recording.Options{})
	must(err)
	samples := make([]complex64, 16)
	n, err := r.Read(samples)
	must(errors.Join(err, r.Close(), os.RemoveAll(dir)))
	fmt.Println(samples[:n], *r.Meta().PilotPN, r.Meta().BaseID == nil)
	// Output: [(1+0i) (0+1i)] 301 true
}
