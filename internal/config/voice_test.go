package config

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestVoiceFaultsNameTheirCure(t *testing.T) {
	const route, sip = "[[voice.route]]\n", "[voice.sip]\n"
	for text, want := range map[string]string{
		route + `number = "9*.1"` + "\nto = 'echo'":         "is not a pattern",
		route + "number = '9'\nto = 'pbx'":                  "is not one of",
		route + "number = '9.'\nto = 'echo'\nstrip = 2":     "valid: 0 to 1",
		route + "number = '9.'\nto = 'sip'":                 "set voice.sip.server",
		route + "number = '9'\nto = 'announcement'":         "needs a file",
		route + "number = '7001'\nto = 'echo'":              "taken by voice.tone_number",
		"[voice.operator]\nnumber = '7000'":                 "taken by calls.echo_number",
		sip + "listen = '0.0.0.0:5060'":                     "name the one",
		sip + "server = 'pbx lab'":                          "not a host",
		sip + "server = 'pbx'\nregister = true":             "user: is missing",
		sip + "peers = ['pbx']":                             "not an IP address",
		sip + `user = "a\r\nb"`:                             "control character",
		sip + "password = s3cret":                           "line 2, which has a password",
		sip + `password = "s3cret`:                          "line 2, which has a password",
		"[[voice.sip.cell]]\nswitch_number = 2":             "address: is missing",
		"[[virtual.handset]]\nspeech = 'a'\nrecord = './a'": "written over",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestSIPSettings(t *testing.T) {
	if Default().Voice.SIP.On() {
		t.Error("SIP is on by default")
	}
	path := filepath.Join(t.TempDir(), "lab.toml")
	text := "[voice]\nrecord_dir = 'calls'\n[voice.sip]\nserver = 'sip:pbx.lab'\nuser = 'lab'\npassword = 's3cret'\nregister = true\n" +
		"peers = ['127.0.0.3', '127.0.0.4:5070', '127.1.2.3/16']\n[[voice.sip.cell]]\nswitch_number = 3\naddress = ':5062'"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Load(path)
	if err != nil || f.Voice.RecordDir != filepath.Join(filepath.Dir(path), "calls") || strings.Contains(fmt.Sprintf("%v %#v", f, f), "s3cret") {
		t.Fatalf("%+v, %v", f.Voice, err)
	}
	at := func(address string) func(_, _ string) (netip.Addr, error) {
		return func(_, _ string) (netip.Addr, error) { return netip.ParseAddr(address) }
	}
	s, err := f.Voice.SIP.Switch(7, at("127.0.0.2"))
	got := fmt.Sprint(s.Listen, s.Account.Server, " ", s.Account.Domain, " ", s.Account.Expiry, s.Peers, s.Cells[0].Switch.MarketID, s.Cells[0].Address)
	if want := "127.0.0.1:5060 127.0.0.2:5060 pbx.lab 5m0s [{127.0.0.3/32 0} {127.0.0.4/32 5070} {127.1.0.0/16 0}] 7 127.0.0.1:5062"; err != nil || got != want {
		t.Errorf("%s, %v", got, err)
	}
	if _, err := f.Voice.SIP.Switch(7, at("192.0.2.1")); err == nil || !strings.Contains(err.Error(), "set voice.sip.listen") {
		t.Errorf("a server beyond loopback: %v", err)
	}
	gone := errors.New("no such host")
	if _, err := f.Voice.SIP.Switch(7, func(_, _ string) (netip.Addr, error) { return netip.Addr{}, gone }); !errors.Is(err, gone) {
		t.Errorf("an unknown server: %v", err)
	}
}
