package main

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/store"
)

func TestAKeyAsTypedOnTheKeypad(t *testing.T) {
	const published = "14142135623730950488086500" // S.S0053, for ESN D75A96EC
	dir := t.TempDir()
	run := subscriberCLI(t, dir)
	for _, step := range []struct {
		got    outcome
		status int
		says   string
	}{
		{run("add --imsi 2025550001 --mdn 1 --esn 0xD75A96EC --a-key", "1414 2135 6237 3095 0488 086500"), exitDone, ""},
		{run("add --imsi 2025550002 --mdn 2 --meid AF0123450ABCDE --a-key 00000000000000000000091244"), exitDone, ""},
		{run("add --imsi 2025550003 --mdn 3 --a-key " + published), 2, "give its MEID or ESN"},
		{run("add --imsi 2025550003 --mdn 3 --esn 0xD75A96ED --a-key " + published), 2, "check"},
		{run("set 2 --name changed --a-key " + published), 2, "check"},
		{run("set 1 --a-key " + published), exitDone, ""},
	} {
		if got := step.got; got.status != step.status || !strings.Contains(got.stderr, step.says) || strings.Contains(got.stdout+got.stderr, "1414") {
			t.Errorf("got %+v, want status %d and %q", got, step.status, step.says)
		}
	}
	db, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	stored, err := db.Subscribers()
	if err != nil || len(stored) != 2 || stored[1].Name != "" ||
		hex.EncodeToString(stored[0].AKey.Octets()) != "c442f56be9e17158" || hex.EncodeToString(stored[1].AKey.Octets()) != "0000000000000000" {
		t.Errorf("stored %+v: %v", stored, err)
	}
}
