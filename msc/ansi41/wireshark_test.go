package ansi41_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/tcap"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// These operations and parameters are in none of the vectors.
func TestWiresharkReadsAuthentication(t *testing.T) {
	tshark := testenv.Tool(t, "tshark", "tshark")
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	number, err := ident.ParseMIN("2025550123")
	check(err)
	var file bytes.Buffer
	writer, err := trace.NewWriter(&file)
	check(err)
	for i, exchange := range []struct {
		operation      ansi41.Operation
		invoke, result ansi41.Set
	}{
		{ansi41.AuthenticationDirective, ansi41.Set{
			ansi41.RANDSSD.Of([]byte("randssd")), ansi41.RANDU.Of(0x010203), ansi41.AUTHU.Of(0x020304), ansi41.UpdateCount.Of(1),
		}, ansi41.Set{ansi41.CallHistoryCount.Of(9)}},
		{ansi41.BaseStationChallenge, ansi41.Set{ansi41.RANDBS.Of(0x0A0B0C0D)}, ansi41.Set{ansi41.AUTHBS.Of(0x030405)}},
		{ansi41.AuthenticationStatusReport, ansi41.Set{
			ansi41.SystemCapabilities.Of(1), ansi41.UniqueChallengeReport.Of(2), ansi41.SSDUpdateReport.Of(3), ansi41.CountUpdateReport.Of(4),
		}, ansi41.Set{ansi41.DenyAccess.Of(4)}},
		{ansi41.AuthenticationRequest, ansi41.Set{
			ansi41.MSCID.Of(ansi41.Switch{}), ansi41.SystemAccessType.Of(ansi41.AccessOrigination), ansi41.SystemCapabilities.Of(1),
			ansi41.AUTHR.Of(1), ansi41.AuthenticationData.Of(0x050607),
		}, ansi41.Set{ansi41.SharedSecretData.Of(bytes.Repeat([]byte{0x55}, 16))}},
	} {
		set := append(ansi41.Set{ansi41.ESN.Of(ident.NewESN(1)), ansi41.MIN.Of(number)}, exchange.invoke...)
		check(exchange.operation.CheckInvoke(set))
		check(exchange.operation.CheckResult(exchange.result))
		invoke := exchange.operation.Invoke(1, set)
		for _, p := range []tcap.Package{
			{Type: tcap.QueryWithPermission, OriginatingID: uint32(i), Components: []tcap.Component{invoke}},
			{Type: tcap.Response, RespondingID: uint32(i), Components: []tcap.Component{{Type: tcap.ReturnResultLast, ID: invoke.ID, Parameters: exchange.result}}},
		} {
			octets, err := p.Encode()
			check(err)
			check(writer.Write(trace.Record{Package: octets}))
		}
	}
	path := filepath.Join(t.TempDir(), "trace.pcap")
	check(os.WriteFile(path, file.Bytes(), 0o600))

	args := []string{"-r", path, "-T", "fields", "-e", "_ws.expert.message"}
	for _, field := range strings.Fields(`randomVariableSSD randomVariableUniqueChallenge authenticationResponseUniqueChallenge updateCount
		callHistoryCount randomVariableBaseStation authenticationResponseBaseStation uniqueChallengeReport ssdUpdateReport
		countUpdateReport denyAccess authenticationData sharedSecretData`) {
		args = append(args, "-e", "ansi_map."+field)
	}
	got := strings.Join(strings.Fields(string(testenv.Run(t, tshark, args...))), " ")
	if want := "72616e64737364 010203 020304 1 9 0a0b0c0d 030405 2 3 4 4 050607 " + strings.Repeat("55", 16); got != want {
		t.Errorf("tshark read\n%s\nwant\n%s", got, want)
	}
}
