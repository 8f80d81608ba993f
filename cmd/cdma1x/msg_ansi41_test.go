package main

import (
	"strings"
	"testing"
)

func TestMsgANSI41(t *testing.T) {
	const checkMEID = "E2 1E C704 00000001 E8 16 E9 14 CF0101 D1020968 F2 0B 9F8306 07 AF0123450ABCDE"
	want := `TCAP query with permission, transaction 00000001
invoke last, id 1: CheckMEID
  390  MEID  AF0123450ABCDE  af0123450abcde
`
	if got := mustCLI(t, "msg", "ansi41", checkMEID); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	want = `{"package":"query with permission","transaction_id":"00000001","components":[{"type":"invoke last","id":1,"opcode":104,` +
		`"operation":"CheckMEID","parameters":[{"tag":390,"name":"MEID","hex":"af0123450abcde","value":"AF0123450ABCDE"}]}]}` + "\n"
	if got := mustCLI(t, "msg", "ansi41", "--json", checkMEID); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	for text, says := range map[string]string{checkMEID[:len(checkMEID)-2]: "cut short", "0900030708": "SCCP"} {
		if got := cli(t, "msg", "ansi41", text); got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, says) {
			t.Errorf("%s: %+v", text, got)
		}
	}
}
