package a1_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// Second-hand handsets often share a MIN, so the ESN is part of the key.
func ExampleHandset_Key() {
	imsi, _ := ident.ParseIMSI("001012025550123")
	handset := func(meid string) a1.Handset {
		m, _ := ident.ParseMEID(meid)
		return a1.Handset{Identity: ident.Identity{MIN: imsi.MIN(), ESN: m.PseudoESN()}}
	}
	fmt.Println(handset("AF0123450ABCDE").Key() == handset("A0000000002329").Key())
	// Output: false
}
