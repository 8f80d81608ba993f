package listen

import (
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/mac/capsule"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/longcode"
	"github.com/cdma1x/cdma1x/phy/systime"
)

func TestTimingVectors(t *testing.T) {
	type values struct {
		PilotPN int           `json:"pilot_pn"`
		SysTime systime.Chips `json:"sys_time"`
		LCState string        `json:"lc_state"`
	}
	var vectors struct {
		Captured struct {
			Message string
			Fields  values
		} `json:"sync_message"`
		Capsule struct {
			Start systime.Chips `json:"start_time"`
		} `json:"sync_capsule"`
		Computed struct {
			values
			Message string
			Start   systime.Chips `json:"capsule_start_time"`
		} `json:"sync_timing"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	check := func(text string, start systime.Chips, want values) {
		octets, _ := hex.DecodeString(text)
		got, ok := readTiming(capsule.Message{Start: start, Octets: octets})
		if !ok || got.Correction != 0 || got.Cell != (forward.Config{PilotPN: want.PilotPN, PagingRate: forward.Paging9600}) ||
			got.LongCodeAt != want.SysTime*systime.Slot || fmt.Sprintf("%011x", got.LongCode) != want.LCState || got.LongCode != longcode.StateAt(got.LongCodeAt) {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
	check(vectors.Captured.Message, vectors.Capsule.Start, vectors.Captured.Fields)
	check(vectors.Computed.Message, vectors.Computed.Start, vectors.Computed.values)
}
