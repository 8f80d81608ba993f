package api_test

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/api/apitest"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/transfer"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/phy/systime"
)

const known, stranger = apitest.KnownMIN, apitest.StrangerMIN

func TestEveryRouteAsOpenAPIDescribesIt(t *testing.T) {
	s := newSession(t, "checks.authenticate = true\n"+apitest.TwoHandsets)
	s.Await(event.Registered, known)
	s.Await(event.Denied, stranger)
	for _, part := range []struct {
		name string
		run  func(*session)
	}{
		{"cell", cellRoutes}, {"handsets", handsetRoutes}, {"events", eventRoutes}, {"calls", callRoutes}, {"sms", smsRoutes},
		{"subscribers", subscriberRoutes}, {"equipment", equipmentRoutes}, {"captures", captureRoutes}, {"metrics", metrics},
	} {
		t.Run(part.name, func(t *testing.T) {
			s.t = t
			part.run(s)
		})
	}
	for pattern, answered := range s.answered {
		if !answered {
			t.Error("no test has had a success from", pattern)
		}
	}
}

func cellRoutes(s *session) {
	ask[struct{}](s, "POST /session", "")
	health, cell := ask[api.Health](s, "GET /health", ""), ask[api.Cell](s, "GET /cell", "")
	s.expect(health.Status == "ok" && cell.Started < health.TimeChips && health.TimeChips <= cell.TimeChips, health, cell)
	s.expect(cell.Registered == 1 && cell.Denied == 1 && cell.HasHome, cell)
	s.expect(cell.Radio.ForwardHz == 881_520_000 && cell.Radio.ReverseHz == 836_520_000 && !cell.Radio.Transmitting && cell.Radio.Accesses >= 2, cell.Radio)

	spectrum := ask[api.Spectrum](s, "GET /cell/spectrum", "")
	at := func(hz float64) float64 {
		return spectrum.Forward[int((0.5+hz/spectrum.SpanHz)*float64(len(spectrum.Forward)))]
	}
	s.expect(math.Abs(at(-500e3)-at(500e3)) < 6 && at(0)-max(at(-900e3), at(900e3)) > 35, spectrum.Forward)

	for code, power := range ask[api.CodeDomain](s, "GET /cell/code-domain", "").Power {
		s.expect((code == 0 || code == 1 || code == 32) == (power > -30), code, power)
	}

	profile := ask[api.DelayProfile](s, "GET /cell/delay-profile", "")
	peak := profile.FirstChips + profile.StepChips*float64(slices.Index(profile.Power, slices.Max(profile.Power)))
	probe := s.handset(profile.MIN.String()).Signal
	s.expect(slices.Max(profile.Power) > 15 && math.Abs(peak-probe.DelayChips) <= 0.5, peak, probe)
}

func (s *session) handset(number string) api.Handset {
	s.t.Helper()
	all := ask[[]api.Handset](s, "GET /handsets", "")
	at := slices.IndexFunc(all, func(h api.Handset) bool { return h.MIN.String() == number })
	if at < 0 {
		s.t.Fatalf("%s is not among %+v", number, all)
	}
	return all[at]
}

func handsetRoutes(s *session) {
	h := s.handset(known)
	s.expect(h.ID == known+"-80E7B3C2" && h.State == "registered" && h.PseudoESN == h.ESN && h.MEIDValidated && h.Subscriber.HasAKey, h)
	s.expect(h.PGSLOT == 1614 && h.SlotCycle == 1.28 && h.NextWake/int64(systime.Slot)%16 == 1614%16 && h.NextWake > h.LastSeen, h)
	for _, name := range []string{h.ID, known, "00101" + known, apitest.KnownMEID, "80E7B3C2"} {
		s.expect(ask[ident.Identity](s, "POST /handsets/"+name+"/register", "").ESN == h.ESN, name)
	}
	s.Await(event.Signalled, "Registration (ordered)")
	for _, action := range []string{"page", "challenge", "ssd-update"} {
		reached := ask[api.Reached](s, "POST /handsets/"+known+"/"+action, "")
		s.expect(reached.ESN == h.ESN && reached.Seconds > 0, action, reached)
		s.refuses("POST /handsets/2025559999/"+action, "", http.StatusNotFound, "registered")
	}
	s.Await("page_answered", known)
	s.Await("ssd_updated", known)
	status := ask[api.Status](s, "POST /handsets/"+known+"/status", "")
	s.expect(status.MEID.String() == apitest.KnownMEID && status.Terminal.MobPRev == 6, status)

	denied := s.handset(stranger)
	s.expect(denied.State == "denied" && strings.HasPrefix(denied.Reason, "unknown subscriber") && denied.Subscriber == nil, denied)
	s.refuses("POST /handsets/"+h.ID+"/enrol", "", http.StatusNotFound, "lately denied")
	s.refuses("POST /handsets/"+denied.ID+"/enrol", `{"mdn": "`+known+`"}`, http.StatusBadRequest, known)
	enrolled := ask[api.Subscriber](s, "POST /handsets/"+denied.ID+"/enrol", `{"mdn": "5550199", "name": "New"}`)
	s.expect(enrolled.IMSI == "00101"+stranger && enrolled.MEID.String() == apitest.StrangerMEID && enrolled.Name == "New", enrolled)
	s.Await(event.Registered, "registered as 5550199")
}

func eventRoutes(s *session) {
	all := ask[[]api.Event](s, "GET /events?after=0", "")
	for i, e := range all {
		s.expect(e.Seq == int64(i+1), i, e)
		if e.Message == nil {
			continue
		}
		path := "GET /messages/" + e.Message.Protocol + "/" + e.Message.Hex
		s.expect(len(ask[map[string]any](s, path, "")) > 1, path)
		var bits, sent string
		for _, f := range ask[[]api.Field](s, path+"/fields", "") {
			bits += f.Bits
		}
		for _, digit := range e.Message.Hex {
			sent += fmt.Sprintf("%04b", strings.IndexRune("0123456789abcdef", digit))
		}
		s.expect(bits == sent || e.Message.Protocol == "ansi41" && bits != "", path, bits)
	}
	page := ask[[]api.Event](s, "GET /events?after=3&limit=2", "")
	s.expect(len(page) == 2 && page[0].Seq == 4, page)
	last := ask[[]api.Event](s, "GET /events?limit=3&handset="+stranger, "")
	s.expect(len(last) == 3 && last[0].MIN.String() == stranger && last[2].Seq > 20, last)
	s.refuses("GET /events?limit=-1", "", http.StatusBadRequest, "limit must be")
	s.refuses("GET /messages/access/00ff", "", http.StatusBadRequest, "")
	s.refuses("GET /messages/gsm/00/fields", "", http.StatusBadRequest, `no "gsm" channel`)

	s.expect(s.firstStreamed("?after=5", "").Seq == 6, "after")
	s.expect(s.firstStreamed("?after=5", "8").Seq == 9, "Last-Event-ID")
	s.expect(s.firstStreamed("", "99999999").Seq == 1, "the id of an earlier run")
}

func callRoutes(s *session) {
	placed := ask[api.Call](s, "POST /calls", `{"to": "`+known+`", "rc": 1, "caller_id": "5550100"}`)
	s.expect(placed.State == "connected" && placed.Callee.RC == 1 && placed.Caller.Number == "5550100", placed)
	path := fmt.Sprint("/calls/", placed.ID)
	s.expect(ask[api.Call](s, "GET "+path+"?wait_s=2", "").Callee.Channel.Walsh >= 8, "a channel")
	s.expect(len(ask[[]api.Call](s, "GET /calls", "")) == 1, "one call")
	readings := ask[api.Quality](s, "GET "+path+"/quality", "").Callee
	s.expect(len(readings) >= 4 && readings[3].Reverse.Frames-readings[2].Reverse.Frames == 25 && readings[3].EbN0DB > 3, readings)
	s.expect(ask[api.Reached](s, "POST /handsets/"+known+"/count-update", "").MIN.String() == known, "COUNT")
	s.Await(event.Signalled, "Parameter Update")
	s.expect(ask[api.Call](s, "DELETE "+path, "").State == "ended", "hung up")
	apitest.Eventually(s.t, "the record", func() bool { return len(ask[[]api.Call](s, "GET /call-records", "")) == 1 })

	s.refuses("GET /calls/999", "", http.StatusNotFound, "")
	s.refuses("DELETE /calls/one", "", http.StatusBadRequest, "whole number")
	s.refuses("POST /calls", `{"to": "5550199", "rc": 9}`, http.StatusBadRequest, "")
	s.refuses("POST /calls", `{"to": "5550199", "duration_s": -1}`, http.StatusBadRequest, "duration_s must be")

	ctx, leave := context.WithCancel(s.t.Context())
	go func() { _ = s.Call(ctx, http.MethodPost, "/calls", api.CallRequest{To: "5550199"}, new(api.Call)) }()
	s.Await("call_started", "to 5550199")
	leave()
	s.Await("call_ended", "to 5550199")
}

func smsRoutes(s *session) {
	sent := ask[api.SentSMS](s, "POST /sms", "\ufeff"+`{"to": "`+apitest.KnownMEID+`", "text": "Привет", "wait_s": 60}`)
	s.expect(sent == api.SentSMS{To: known, Parts: 1, State: store.MessageDelivered}, sent)
	s.Await(handset.Observed, "from 1000: Привет")
	held := ask[[]api.SMS](s, "GET /sms?limit=1", "")
	s.expect(len(held) == 1 && held[0].Text == "Привет" && held[0].To == known, held)
	s.refuses("POST /sms", `{"to": "2025559999", "text": "x"}`, http.StatusNotFound, "")
}

func subscriberRoutes(s *session) {
	added := ask[api.Subscriber](s, "POST /subscribers", `{"imsi": "001013035550001", "mdn": "3035550001", "a_key": "`+apitest.AKey+`"}`)
	s.expect(added.HasAKey, added)
	changed := ask[api.Subscriber](s, "PATCH /subscribers/3035550001", `{"name": "=1+1", "esn": "5A3C0F12"}`)
	s.expect(changed.HasAKey && changed.Name == "=1+1" && changed.ESN.String() == "5A3C0F12", changed)
	s.refuses("POST /subscribers", `{"imsi": "001013035550002", "mdn": "3035550001"}`, http.StatusBadRequest, "3035550001")
	s.refuses("POST /subscribers", `{"imsi": "001013035550002"}`, http.StatusBadRequest, "")
	s.refuses("PATCH /subscribers/3035550001", `{"a_key": "`+apitest.AKey+`0"}`, http.StatusBadRequest, "a_key")
	s.refuses("PATCH /subscribers/3035550001", `{"a_key": "`+apitest.AKey+`" x`, http.StatusBadRequest, "JSON")
	s.refuses("PATCH /subscribers/3035559999", `{}`, http.StatusNotFound, "3035559999")

	file := "imsi,mdn,a_key\n001013035550003,3035550003," + apitest.AKey + "\n"
	s.refuses("POST /subscribers/import?dryrun=true", file, http.StatusBadRequest, "dryrun")
	s.refuses("POST /subscribers/import", file+"001013035550004,3035550004,"+apitest.AKey+"Z\n", http.StatusBadRequest, "row 3")
	for _, query := range []string{"?dry_run=true", ""} {
		report := ask[transfer.Report](s, "POST /subscribers/import"+query, file)
		s.expect(report.Added == 1 && report.DryRun == (query != ""), report)
	}
	page := ask[api.Subscribers](s, "GET /subscribers?q=303555&offset=1&limit=5", "")
	s.expect(page.Total == 2 && len(page.Items) == 1 && page.Items[0].MDN == "3035550003", page)
	exported := string(s.succeeds("GET /subscribers/export", ""))
	s.expect(strings.Contains(exported, "'=1+1") && strings.Count(exported, "\n") == 5, exported)
	s.expect(ask[api.Subscriber](s, "DELETE /subscribers/3035550001", "") == changed, "removed")
	s.refuses("DELETE /subscribers/3035550001", "", http.StatusNotFound, "3035550001")
}

func equipmentRoutes(s *session) {
	const span = "A1000000000000..A10000000000FF"
	statusOf := func(id string) string { return ask[api.EquipmentStatus](s, "GET /equipment/status/"+id, "").Status }
	ask[api.EquipmentEntry](s, "POST /equipment", `{"list": "block", "id": "`+span+`", "note": "lost"}`)
	s.expect(ask[transfer.Report](s, "POST /equipment/import?list=track", "A2000000000001\n").Added == 1, "imported")
	s.expect(statusOf("A1000000000080") == "block" && statusOf("A2000000000001") == "track" && statusOf("A1000000000100") == "normal", "statuses")
	found := ask[api.Equipment](s, "GET /equipment?q=LOST", "")
	s.expect(found.Total == 1 && found.Items[0].ID == span, found)
	s.expect(bytes.Contains(s.succeeds("GET /equipment/export", ""), []byte("A2000000000001")), "exported")
	ask[api.EquipmentEntry](s, "DELETE /equipment/block/"+span, "")
	s.expect(statusOf("A1000000000080") == "normal", "removed")
	s.refuses("DELETE /equipment/block/"+span, "", http.StatusNotFound, "")
	s.refuses("POST /equipment", `{"list": "pink", "id": "`+span+`"}`, http.StatusBadRequest, "pink")
	s.refuses("GET /equipment/status/xyz", "", http.StatusBadRequest, "")
}

func captureRoutes(s *session) {
	trace := fmt.Sprint("/captures/", ask[api.Capture](s, "POST /captures", `{"kind": "trace"}`).ID)
	s.refuses("POST /captures", `{"kind": "trace"}`, http.StatusConflict, "already")
	s.refuses("GET "+trace+"/file", "", http.StatusConflict, "still being made")
	ask[api.SentSMS](s, "POST /sms", `{"to": "`+known+`", "text": "x", "wait_s": 60}`)
	stopped := ask[api.Capture](s, "POST "+trace+"/stop", "")
	pcap := s.succeeds("GET "+trace+"/file", "")
	s.expect(!stopped.Running && int64(len(pcap)) == stopped.Bytes && bytes.Contains(pcap, []byte{0x80, 0xE7, 0xB3, 0xC2}), stopped)

	recording := fmt.Sprint("/captures/", ask[api.Capture](s, "POST /captures", `{"kind": "recording", "duration_s": 0.05}`).ID)
	apitest.Eventually(s.t, "the recording", func() bool { return !ask[[]api.Capture](s, "GET /captures", "")[1].Running })
	file := s.succeeds("GET "+recording+"/file", "")
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil || len(archive.File) != 4 {
		s.t.Fatal(archive, err)
	}
	for _, link := range []string{"forward", "reverse"} {
		data, _ := archive.Open(link + ".sigmf-data")
		n, err := io.Copy(io.Discard, data)
		s.expect(err == nil && n == 4*4915200/20, link, n, err)
	}
	ask[api.Capture](s, "DELETE "+recording, "")
	s.refuses("GET "+recording+"/file", "", http.StatusNotFound, "no such capture")
	s.refuses("POST /captures", `{"kind": "recording", "duration_s": 21}`, http.StatusBadRequest, "0 to 20")
	s.refuses("POST /captures", `{"kind": "film"}`, http.StatusBadRequest, "trace or recording")
	for range 7 {
		ask[api.Capture](s, fmt.Sprintf("POST /captures/%d/stop", ask[api.Capture](s, "POST /captures", `{"kind": "trace"}`).ID), "")
	}
	s.refuses("POST /captures", `{"kind": "trace"}`, http.StatusConflict, "8 captures are held")
}

func metrics(s *session) {
	_, text := exchange(s.t, request(s.t, http.MethodGet, s.URL+"/metrics", ""))
	for _, line := range []string{
		"cdma1x_handsets_registered 2\n", `cdma1x_events_total{event="call_answered"} `, `cdma1x_messages_total{name="REGNOT",protocol="ansi41"} `,
		`cdma1x_radio_faults_total{fault="underflows"} 0`, "cdma1x_radio_headroom_ratio ", "cdma1x_probe_ebn0_db_count ", "cdma1x_api_shed_total 0\n",
	} {
		s.expect(bytes.Contains(text, []byte("\n"+line)), line)
	}
	s.expect(!bytes.Contains(text, []byte(known)), "an identity in the metrics")
}

func TestEnrolmentMovesASubscriberToItsNewHandset(t *testing.T) {
	s := newSession(t, apitest.OneHandset+`subscription = "other-equipment"`)
	s.Await(event.Denied, "wrong MEID")
	denied := s.handset(known)
	s.expect(denied.Subscriber.MEID != denied.MEID, denied)
	moved := ask[api.Subscriber](s, "POST /handsets/"+denied.ID+"/enrol", "")
	s.expect(moved.MEID == denied.MEID && moved.Name == "known" && moved.HasAKey, moved)
	s.Await(event.Registered, "MEID validated")
}

func TestHomeNetworkSaysThatItHasNoCell(t *testing.T) {
	s := newSession(t, apitest.Home)
	s.expect(ask[api.Cell](s, "GET /cell", "").Radio == nil && len(ask[[]api.Handset](s, "GET /handsets", "")) == 0, "no radio")
	for _, route := range []string{"GET /cell/spectrum", "POST /handsets/" + known + "/page", "POST /handsets/" + known + "/register"} {
		s.refuses(route, "", http.StatusConflict, "cell")
	}
	s.refuses("POST /captures", `{"kind": "recording"}`, http.StatusConflict, "cell")
	ask[api.Subscriber](s, "POST /subscribers", `{"imsi": "001013035550001", "mdn": "3035550001"}`)
	s.expect(ask[api.SentSMS](s, "POST /sms", `{"to": "3035550001", "text": "later"}`).State == store.MessageWaiting, "stored")
}
