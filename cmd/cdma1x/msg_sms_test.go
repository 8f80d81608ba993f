package main

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

func TestMsgSMSVectors(t *testing.T) {
	var vectors []struct {
		Name, Layer, Hex string
		Expect           map[string]any
	}
	testenv.Vectors(t, "sms.json", &vectors)
	for _, v := range vectors {
		got := cli(t, "msg", "sms", "--json", "--layer", v.Layer, v.Hex)
		if v.Expect["error"] == true {
			if got.status != exitBadInput || got.stdout != "" {
				t.Errorf("%s: %+v", v.Name, got)
			}
			continue
		}
		var fields map[string]any
		if err := json.Unmarshal([]byte(got.stdout), &fields); err != nil || !reflect.DeepEqual(fields, v.Expect) {
			t.Errorf("%s: got %+v, want %v", v.Name, got, v.Expect)
		}
	}
	if len(vectors) < 20 {
		t.Errorf("only %d vectors", len(vectors))
	}
}

func TestMsgSMSKeepsTextAsText(t *testing.T) {
	// The text is the octets ESC [ H.
	if got := mustCLI(t, "msg", "sms", "--layer", "bearer", "0003100010 01054018DADA40"); !strings.Contains(got, `\x1b[H`) {
		t.Errorf("got %q", got)
	}
}
