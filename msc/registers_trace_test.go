package msc

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/sms"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/tcap"
	"github.com/cdma1x/cdma1x/msc/trace"
)

// everyOperation has the registers use each operation that they know.
func everyOperation(t *testing.T) *rig {
	r := newRig(t, RegisterConfig{RecheckPeriod: time.Hour})
	p, cell := r.keyed(), r.remoteCell()
	r.list(store.TrackList, phoneA)
	must(r.send("145", "Plain text"))
	must(r.send("145", "Привет"))
	p.access()
	cell.attach(phoneA)
	cell.attach(phoneB)
	r.answer(ansi41.StatusRequest, ansi41.InformationRecord.Of(ansi41.MEIDRecord(phoneA.MEID)))
	r.attach(lessMEID(phoneA))
	r.qualify(lessMEID(phoneA))
	r.do(func(t *task.Task) { check(r.UpdateSSD(t, phoneA)) })
	r.do(func(t *task.Task) { check(r.UpdateCount(t, phoneA)) })
	r.answer(ansi41.RoutingRequest, r.id(), ansi41.Digits.Of(ansi41.PhoneNumber("9001")))
	r.locate("145")
	r.locate("999")
	b := submitOf("From a handset")
	b.Reply = &sms.ReplyOption{DeliveryAck: true}
	cell.submit(ansi41.PhoneNumber("145"), must(b.Encode()))
	r.change("146", func(s *store.Subscriber) { s.MDN = "150" })
	r.list(store.BlockList, phoneA)
	r.pass(2 * time.Second)
	r.register(phoneA)
	return r
}

// X.S0008 section 9.
func TestTheMEIDIsInExactlyTheOperationsNamed(t *testing.T) {
	r := everyOperation(t)
	carries := map[string]bool{}
	messages := slices.DeleteFunc(r.events, func(e event.Event) bool { return e.Message == nil })
	for i, e := range messages {
		if e.Node == event.MSC {
			continue
		}
		has := ansi41.MEID.In(must(tcap.Decode(r.records[i].Package)).Components[0].Parameters)
		carries[e.Message.Name] = carries[e.Message.Name] || has
	}
	var with, without []string
	for _, name := range slices.Sorted(maps.Keys(carries)) {
		if carries[name] {
			with = append(with, name)
		} else {
			without = append(without, name)
		}
	}
	r.ladder = []string{strings.Join(with, " "), strings.Join(without, " ")}
	r.expect(`
		ASREPORT AUTHREQ BSCHALL CHECKMEID MSINACT QUALREQ REGNOT SMSNOT locreq
		AUTHDIR QUALDIR REGCANC ROUTREQ SMDPP SMSREQ STATREQ asreport authdir authreq bschall checkmeid msinact qualdir qualreq regcanc regnot routreq smdpp smsnot smsreq`)
}

func TestWiresharkReadsEveryOperationOfTheRegisters(t *testing.T) {
	tshark := testenv.Tool(t, "tshark", "tshark")
	r := everyOperation(t)
	path := filepath.Join(t.TempDir(), "trace.pcap")
	file := must(os.Create(path))
	writer := must(trace.NewWriter(file))
	for _, record := range r.records {
		check(writer.Write(record))
	}
	check(file.Close())

	out := testenv.Run(t, tshark, "-r", path, "-T", "fields", "-E", "separator=|",
		"-e", "ansi_tcap.private", "-e", "ansi_637_tele.user_data.text", "-e", "_ws.expert.message", "-e", "_ws.malformed")
	frames := strings.Split(strings.TrimSpace(string(out)), "\n")
	messages := slices.DeleteFunc(r.events, func(e event.Event) bool { return e.Message == nil })
	if len(frames) != len(messages) {
		t.Fatalf("%d frames for %d messages", len(frames), len(messages))
	}
	r.ladder = nil
	for i, frame := range frames {
		fields, name := strings.Split(frame, "|"), messages[i].Message.Name
		if knownGap := name == "CHECKMEID" || name == "msinact"; !knownGap && (fields[0] == "" || fields[2]+fields[3] != "") {
			t.Errorf("%s is read as %s", messages[i].Text, frame)
		}
		if fields[1] != "" {
			r.ladder = append(r.ladder, fields[1])
		}
	}
	r.expect("Plain text\nПривет\nFrom a handset\nFrom a handset")
}

// FuzzRegisters sends any package to any register, as any node.
func FuzzRegisters(f *testing.F) {
	r := newRig(f, RegisterConfig{SMSValidity: time.Second})
	r.keyed()
	r.list(store.TrackList, phoneA)
	r.attach(phoneA)
	r.locate("145")
	r.qualify(phoneA)
	r.ask(ansi41.AuthenticationRequest, r.authreq(phoneA))
	r.ask(ansi41.BaseStationChallenge, node.Naming(phoneA, ansi41.RANDBS.Of(1)))
	r.submit(ansi41.PhoneNumber("145"), must(submitOf("hello").Encode()))
	r.powerDown(phoneA)
	for _, record := range r.records {
		f.Add(uint8(record.From.Subsystem), uint8(record.To.Subsystem), record.Package)
	}
	nodes := map[uint8]ansi41.Address{}
	for _, record := range r.records {
		nodes[uint8(record.To.Subsystem)] = record.To
	}
	f.Fuzz(func(t *testing.T, from, to uint8, query []byte) {
		p, err := tcap.Decode(query)
		if nodes[from].Subsystem == 0 || nodes[to].Subsystem == 0 || nodes[to] == r.plan.msc { // the switch is only a script
			return
		}
		r.ladder, r.events, r.records = nil, nil, nil
		check(r.shared.Transport.Send(nodes[from], nodes[to], query))
		r.pass(2 * time.Second)
		answered := slices.ContainsFunc(r.records[1:], func(record trace.Record) bool { return record.From == nodes[to] && record.To == nodes[from] })
		if err == nil && p.Type == tcap.QueryWithPermission && len(query) < 4096 && !answered {
			t.Fatalf("%x was not answered", query)
		}
	})
}
