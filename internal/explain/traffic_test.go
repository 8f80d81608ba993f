package explain_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/explain"
	"github.com/cdma1x/cdma1x/mac/lac"
)

func TestTrafficChannelMessages(t *testing.T) {
	for _, c := range []struct{ channel, hex, summary, row string }{
		{"forward-traffic", "1514E60000070C00020002F0F00105018000116DE0", "Service Connect (service option 32768)", "Service Configuration"},
		{"forward-traffic", "0B01E6005180000180DDC1", "Order (Service Option Response (option 3))", "hex DDC1"},
		{"reverse-traffic", "11106600027087AF0123450ABCDE00E5C5", "Status Response (MEID): MEID AF0123450ABCDE", "MEID_LEN"},
	} {
		octets, _ := hex.DecodeString(c.hex)
		m, err := explain.Air(c.channel, octets, lac.DefaultCell())
		if err != nil || m.Summary != c.summary || m.Unknown || !strings.Contains(m.Listing(), c.row) {
			t.Errorf("%s: %v\n%s", c.hex, err, m.Listing())
		}
	}
}
