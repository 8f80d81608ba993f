package ansi41_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func Example() {
	invoke := ansi41.CheckMEID.Invoke(1, ansi41.Set{ansi41.MEID.Of(ident.NewMEID(0xAF0123450ABCDE))})
	octets, _ := tcap.Package{Type: tcap.QueryWithPermission, OriginatingID: 1, Components: []tcap.Component{invoke}}.Encode()
	fmt.Printf("%X\n", octets)

	received, _ := tcap.Decode(octets)
	operation, _ := ansi41.OperationOf(received.Components[0])
	meid, _ := ansi41.MEID.Get(received.Components[0].Parameters)
	fmt.Println(operation, meid)
	// Output:
	// E21EC70400000001E816E914CF0101D1020968F20B9F830607AF0123450ABCDE
	// CheckMEID AF0123450ABCDE
}
