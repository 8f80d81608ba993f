package msc

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/trace"
)

func TestWiresharkReadsTheTraceWithNoSettings(t *testing.T) {
	tshark := testenv.Tool(t, "tshark", "tshark")
	path := filepath.Join(t.TempDir(), "trace.pcap")
	file := must(os.Create(path))
	writer := must(trace.NewWriter(file))
	l := labIn(t, t.TempDir(), task.Lockstep, Config{SID: 0x1234, Trace: func(r trace.Record) { check(writer.Write(r)) }})
	l.provision(imsi, "2025550145", goodMEID, "")
	l.access(a1.PowerUpRegistration, meidHandset(imsi, goodMEID))
	l.access(a1.Origination, esnHandset(bareMIN, "8016B128"))
	l.access(a1.PowerUpRegistration, extendedHandset(imsi, otherMEID))
	l.access(a1.PowerDownRegistration, esnHandset(bareMIN, "8016B128"))
	check(file.Close())

	args := []string{"-r", path, "-T", "fields", "-E", "separator=|"}
	for _, field := range strings.Fields(`frame.time_relative exported_pdu.ipv4_src exported_pdu.ipv4_dst ansi_tcap.private e212.imsi
		ansi_map.bcd_digits ansi_map.meid ansi_map.mscid ansi_map.meidValidated_element ansi_map.authorizationDenied
		ansi_map.deregistrationType _ws.expert.message _ws.malformed`) {
		args = append(args, "-e", field)
	}
	got := strings.NewReplacer(".000000000", "", "127.0.0.", "").Replace(string(testenv.Run(t, tshark, args...)))
	// The mark on the result of MSInactive is a gap in tshark 4.0, which expects no parameter set there.
	l.ladder = strings.Fields(strings.ReplaceAll(got, "Unknown invokeData blob", ""))
	l.expect(`
		0|8|7|2317|001012025550123||af0123450abcde|123401|||||
		0|7|6|2317|001012025550123||af0123450abcde|123401|||||
		0|6|7|2317||2025550145||123402|1||||
		0|7|8|2317||2025550145||123402|1||||
		19|8|7|2317||2025550123||123401|||||
		19|7|6|2317||2025550123||123401|||||
		19|6|7|2317|001012025550123|2025550145||123402|||||
		19|7|8|2317|001012025550123|2025550145||123402|||||
		39|8|7|2317|001012025550123||a0000000002329|123401|||||
		39|7|6|2317|001012025550123||a0000000002329|123401|||||
		39|6|7|2317||||||2|||
		39|7|8|2317||||||2|||
		59|8|7|2326||2025550123|||||3||
		59|7|6|2326||2025550123|||||3||
		59|6|7|2326|||||||||
		59|7|8|2326|||||||||`)
	if marks := strings.Count(got, "Unknown invokeData blob"); marks > 2 {
		t.Errorf("%d frames are marked:\n%s", marks, got)
	}
}
