package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

func explainID(t *testing.T, args ...string) map[string]any {
	t.Helper()
	var got map[string]any
	if err := json.Unmarshal([]byte(mustCLI(t, append([]string{"id", "--json"}, args...)...)), &got); err != nil {
		t.Fatal(err)
	}
	return got
}

func TestIDOnTheMEIDVectors(t *testing.T) {
	var vectors struct {
		Equipment []map[string]any
		Refused   []struct{ Text, Cause string }
	}
	testenv.Vectors(t, "meid.json", &vectors)
	for _, want := range vectors.Equipment {
		texts := want["typed_as"].([]any)
		delete(want, "typed_as")
		for _, text := range texts {
			for _, got := range []map[string]any{explainID(t, text.(string)), explainID(t, "--as", "meid", text.(string))} {
				for key := range want {
					if got[key] != want[key] {
						t.Errorf("%q: %s is %v, want %v", text, key, got[key], want[key])
					}
				}
			}
		}
	}
	for _, v := range vectors.Refused {
		got := cli(t, "id", "--json", "--as", "meid", v.Text)
		if got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, v.Cause) {
			t.Errorf("%q: want %q, got %+v", v.Text, v.Cause, got)
		}
	}
}

func TestIDShowsEveryReading(t *testing.T) {
	const both = "260531793113837"
	if got := explainID(t, both); got["meid"] != both[:14] || got["imsi"] != both {
		t.Errorf("without --as: %v", got)
	}
	if got := explainID(t, "--as", "imsi", both); got["meid"] != nil || got["imsi_s"] != both[5:] {
		t.Errorf("as an IMSI: %v", got)
	}
	if got := explainID(t, "ESN", "128", "01487144"); got["esn"] != "8016B128" || got["pseudo"] != true || got["imsi"] != nil {
		t.Errorf("with a label: %v", got)
	}
	if got := explainID(t, "2605317931138307"); got["imei"] != both || got["software_version"] != "07" {
		t.Errorf("an IMEISV: %v", got)
	}
	if got := explainID(t, "MIN: 012-345-6789"); got["pgslot"] != 78.0 {
		t.Errorf("a MIN: %v", got)
	}
	for text, want := range map[string]string{both: "--as meid|imsi", "260531793113838": "check digit is 8", "AF0123450ABCDE": "8016B128"} {
		if got := mustCLI(t, "id", text); !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestIDRefusesWithTheCause(t *testing.T) {
	for cause, args := range map[string][]string{
		"check digit is D":          {"AF0123450ABCDED"},
		"as an ESN, its length":     {"AF0123450ABCD"},
		"IMSI: it has the letter O": {"A1OOOOOOOOOOO1"},
		"use meid, esn or imsi":     {"--as", "tmsi", "8016B128"},
	} {
		if got := cli(t, append([]string{"id"}, args...)...); got.status != exitBadInput || !strings.Contains(got.stderr, cause) {
			t.Errorf("%q: want %q, got %+v", args, cause, got)
		}
	}
}
