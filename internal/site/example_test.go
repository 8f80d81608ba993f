package site_test

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/site"
)

func Example() {
	own, _ := site.ParsePointCode("1-1-3")
	home, _ := site.ParsePointCode("1-1-1")
	cell := site.Config{Role: site.Cell, PointCode: own, Home: home, Links: []site.Link{{Connect: "127.0.0.1:2905"}}}
	fmt.Println(cell.Validate(), cell.WithDefaults().Links[0].Peers[0].PointCode)
	// Output: <nil> 1-1-1
}

func ExampleParsePointCode() {
	fmt.Println(site.ParsePointCode("2057"))
	// Output: 0-8-9 <nil>
}
