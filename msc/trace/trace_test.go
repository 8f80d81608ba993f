package trace_test

import (
	"bytes"
	"fmt"
	"time"

	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/trace"
)

func Example() {
	var file bytes.Buffer
	w, _ := trace.NewWriter(&file)
	_ = w.Write(trace.Record{
		Time:    time.Unix(0x6B000000, 5000),
		From:    ansi41.Address{Subsystem: ansi41.HLR},
		To:      ansi41.Address{Subsystem: ansi41.VLR},
		Package: []byte{0xF6, 0x09, 0xC7, 0x04, 0, 0, 0, 1, 0xD7, 0x01, 0x06},
	})
	fmt.Printf("%x\n%x\n%x\n%x\n", file.Next(24), file.Next(16), file.Next(36), file.Bytes())
	// Output:
	// d4c3b2a102000400000000000000000000000400fc000000
	// 0000006b050000002f0000002f000000
	// 000c000c616e73695f74636170000000001400047f000006001500047f00000700000000
	// f609c70400000001d70106
}
