package main

import (
	"encoding/json"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

type explainedAir struct {
	Message string
	Fields  []struct {
		Name  string
		Bits  int
		Value any
	}
	Identities []map[string]any
	Digits     string
	Unknown    bool
}

func explainAir(t *testing.T, args ...string) explainedAir {
	t.Helper()
	var got explainedAir
	if err := json.Unmarshal([]byte(mustCLI(t, append([]string{"--json", "msg"}, args...)...)), &got); err != nil {
		t.Fatal(err)
	}
	return got
}

// keys gathers the output as the vectors do, with every value in a list.
func (e explainedAir) keys() map[string][]any {
	keys := map[string][]any{"message": {e.Message}}
	if e.Digits != "" {
		keys["digits"] = []any{e.Digits}
	}
	for _, field := range e.Fields {
		keys[field.Name] = append(keys[field.Name], field.Value)
	}
	for _, identity := range e.Identities {
		for key, value := range identity {
			keys[key] = append(keys[key], value)
		}
	}
	return keys
}

func TestMsgExplainsEveryAirVector(t *testing.T) {
	var vectors []struct {
		Name, Channel, Hex, Source string
		Expect                     map[string]any
	}
	testenv.Vectors(t, "common-channel-pdus.json", &vectors)
	notInVectors := []string{"RESERVED", "PADDING", "DIGIT", "tmsi"}
	for _, v := range vectors {
		args, spare := []string{v.Channel, v.Hex}, notInVectors
		if match := regexp.MustCompile(`P_REV_IN_USE (\d+)`).FindStringSubmatch(v.Source); match != nil {
			args = append(args, "--p-rev", match[1])
		}
		if strings.HasPrefix(v.Name, "sprint") {
			args = append(args, "--mcc", "any", "--imsi-11-12", "any")
		}
		if v.Expect["PD"] == 2.0 {
			spare = slices.Concat(spare, []string{"ENC_FIELDS_INCL", "UNKNOWN"})
		}
		explained := explainAir(t, args...)
		got := explained.keys()
		for key, value := range v.Expect {
			want, isList := value.([]any)
			if !isList {
				want = []any{value}
			}
			if !reflect.DeepEqual(got[key], want) {
				t.Errorf("%s: %s is %v, want %v", v.Name, key, got[key], want)
			}
		}
		for key, value := range got {
			if _, expected := v.Expect[key]; !expected && !slices.Contains(spare, key) {
				t.Errorf("%s: unexpected %s %v", v.Name, key, value)
			}
		}
		bits := 0
		for _, field := range explained.Fields {
			bits += field.Bits
		}
		if bits != 4*len(v.Hex) {
			t.Errorf("%s: the fields cover %d of %d bits", v.Name, bits, 4*len(v.Hex))
		}
	}
}

const statusRequestHex = "100fab4a02b8de50a4000049e1de28f5"

func TestMsgForPeople(t *testing.T) {
	text := mustCLI(t, "msg", "paging", statusRequestHex)
	for _, want := range []string{`^Status Request \(MEID\): IMSI 001014595550193\n`, `\n +RECORD_TYPE +8 +39 +MEID\n`} {
		if !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
	if spaced := mustCLI(t, "msg", "paging", "0x100FAB4A", "02:b8:de:50\r\n", "a4 00 00 49", "e1de28f5"); spaced != text {
		t.Errorf("in several arguments:\n%s", spaced)
	}
	var stdout, stderr strings.Builder
	execute(t.Context(), []string{"msg", "paging", "-"}, strings.NewReader("\uFEFF"+statusRequestHex+"\r\n"), &stdout, &stderr)
	if stdout.String() != text {
		t.Errorf("from standard input:\n%s%s", &stdout, &stderr)
	}
}

func TestMsgCompletesTheIMSIFromTheCell(t *testing.T) {
	got := explainAir(t, "paging", statusRequestHex, "--mcc", "310", "--imsi-11-12", "00").Identities
	if want := []map[string]any{{"imsi": "310004595550193", "imsi_s": "4595550193"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestMsgRefusesWithTheCause(t *testing.T) {
	for cause, args := range map[string][]string{
		"bad CRC":             {"paging", statusRequestHex[:31] + "4"},
		"MSG_LENGTH says 16":  {"paging", statusRequestHex[:30]},
		"6 to 110 octets":     {"access", "0102"},
		"needs two":           {"sync", statusRequestHex[:31]},
		"is not a hex digit":  {"sync", "10 0g"},
		"no hex digits":       {"sync", "-"},
		"not a valid MCC":     {"paging", statusRequestHex, "--mcc", "1"},
		"start at 1":          {"paging", statusRequestHex, "--p-rev", "0"},
		"requires at least 1": {"paging"},
	} {
		got := cli(t, append([]string{"--json", "msg"}, args...)...)
		if got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, cause) {
			t.Errorf("%q: want %q, got %+v", args, cause, got)
		}
	}
}

func TestMsgListsAMalformedMessageAndSaysSo(t *testing.T) {
	got := cli(t, "msg", "access", "0904000a60121b1ef2") // a paging message
	if got.status != exitBadInput || !strings.Contains(got.stdout, "UNKNOWN") || !strings.Contains(got.stderr, "check the channel") {
		t.Errorf("%+v", got)
	}
}
