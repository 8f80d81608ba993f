package zmq_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/cdma1x/cdma1x/hw"
	"github.com/cdma1x/cdma1x/hw/zmq"
)

// A radio whose two endpoints are the same hears itself.
func ExampleOpen() {
	endpoint := fmt.Sprintf("ipc://%s/cdma1x-example-%d", os.TempDir(), os.Getpid())
	radio, err := zmq.Open(context.Background(), hw.Config{TXEndpoint: endpoint, RXEndpoint: endpoint, Transmit: true})
	if err != nil {
		log.Fatal(err)
	}
	err = radio.Write([]complex64{1, 2i}, 0)
	heard := make([]complex64, 2)
	n, at, _ := radio.Read(heard)
	fmt.Println(heard[:n], at, err, radio.Close())
	// Output: [(1+0i) (0+2i)] 0 <nil> <nil>
}
