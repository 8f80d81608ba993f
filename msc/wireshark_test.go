package msc

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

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
	l.access(a1.TimerRegistration, esnHandset(bareMIN, "8016B128"))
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
		59|8|7|2326||2025550123|af0123450abcde||||3||
		59|7|6|2326||2025550123|af0123450abcde||||3||
		59|6|7|2326|||||||||
		59|7|8|2326|||||||||`)
	if marks := strings.Count(got, "Unknown invokeData blob"); marks > 2 {
		t.Errorf("%d frames are marked:\n%s", marks, got)
	}
}

func TestWiresharkReadsWhatTheSwitchSendsForCallsAndMessages(t *testing.T) {
	tshark := testenv.Tool(t, "tshark", "tshark")
	path := filepath.Join(t.TempDir(), "trace.pcap")
	file := must(os.Create(path))
	writer := must(trace.NewWriter(file))
	l := callLab(t, Config{Trace: func(r trace.Record) { check(writer.Write(r)) }})
	a, b := l.keyed(), l.subscribe(2)
	l.Access(a1.Access{Kind: a1.PowerUpRegistration, Handset: b.Handset, Signature: a1.Signature{Asked: true}})
	l.wait(2 * time.Second)
	a.dial("102")
	a.end(nil)
	b.unheard = a1.ErrNoAnswer
	a.text("102", 1, "hello")
	b.unheard = nil
	check(l.page(b.Identity))
	check(file.Close())

	args := []string{"-r", path, "-Y", "exported_pdu.ipv4_src == 127.0.0.8", "-T", "fields", "-E", "separator=|"}
	for _, field := range strings.Fields(`ansi_tcap.private ansi_map.bcd_digits ansi_map.meid ansi_map.reportType ansi_map.ssdUpdateReport
		ansi_map.sms_CauseCode ansi_637_tele.user_data.text _ws.expert.message`) {
		args = append(args, "-e", field)
	}
	// The first request has no AUTHR, which is optional but which tshark 4.0 expects. It shows the filler of an odd number as 0.
	l.ladder = strings.Split(strings.TrimSpace(string(testenv.Run(t, tshark, args...))), "\n")
	l.expect(`
		2332|2025550102||||||BER Error: Missing field in SET class:CONTEXT(2) tag:35 expected
		2317|2025550102|a0000000000002|16||||
		2310|2025550101||||||
		2332|2025550101,1020||||||
		2333|2025550101||||||
		2344|2025550101|||3|||
		2319|1020,1010||||||
		2320|0010000001||||||
		2317|2025550101|a0000000000001|||||
		2332|2025550101,1020||||||
		2357|2025550101,1020,1010|||||hello|
		2357|||||32||
		2358|2025550102,1020|a0000000000002|||||
		2357|||||||`)
}
