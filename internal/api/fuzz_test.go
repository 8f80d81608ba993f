package api

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
)

var bodies = []struct{ route, example string }{
	{"POST /subscribers", `{"imsi": "001012025550101", "mdn": "2025550101", "meid": "A0000A1B2C3D4E", "esn": "", "name": "A", "a_key": "0123456789ABCDEF"}`},
	{"PATCH /subscribers/2025550101", `{"esn": "5A3C0F12", "a_key": "12345678901234567890123456"}`},
	{"POST /equipment", `{"list": "block", "id": "A1000000000000..A10000000000FF", "software_version": "01", "note": "lost"}`},
	{"POST /sms", `{"to": "2025550101", "from": "1000", "text": "é\ud83d", "wait_s": 0}`},
	{"POST /calls", `{"to": "2025550101", "caller_id": "1", "service_option": 3, "rc": 3, "loopback": true, "duration_s": 1e3}`},
	{"POST /captures", `{"kind": "trace", "duration_s": 0.5}`},
	{"POST /handsets/2025550101-80E7B3C2/enrol", `{"mdn": "5", "name": null}`},
	{"POST /subscribers/import", "imsi,mdn\n001012025550102,2025550102\n"},
	{"POST /equipment/import?list=track", "A0000A1B2C3D4E\n"},
}

// post expects any body to be taken, or refused as the client's fault and with a cause.
func (r *rig) post(route string, body []byte) {
	var waiting SMSRequest
	if _ = json.Unmarshal([]byte(strings.TrimPrefix(string(body), "\ufeff")), &waiting); waiting.Wait > 0 {
		return // the rig's clock stands still
	}
	method, path, _ := strings.Cut(route, " ")
	answer := r.serve(method, prefix+path, body)
	var problem Problem
	err := json.Unmarshal(answer.Body.Bytes(), &problem)
	if err != nil || answer.Code >= http.StatusInternalServerError || (answer.Code == http.StatusOK) != (problem.Error == "") {
		r.t.Fatalf("%s with %q: %d %s", route, body, answer.Code, answer.Body)
	}
}

func FuzzBodies(f *testing.F) {
	for i, b := range bodies {
		f.Add(uint8(i), []byte(b.example))
	}
	r := newRig(f, 0)
	f.Fuzz(func(t *testing.T, which uint8, body []byte) {
		r.t = t
		r.post(bodies[int(which)%len(bodies)].route, body)
	})
}

func TestBodiesWithAnyValueAreTakenOrRefusedWithACause(t *testing.T) {
	r := newRig(t, 0)
	random := rand.New(rand.NewPCG(1, 2))
	textOf := func(alphabet string) string {
		letters, text := []rune(alphabet), make([]rune, random.IntN(30))
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		return string(text)
	}
	for range 100 {
		for _, b := range bodies {
			var fields map[string]any
			if json.Unmarshal([]byte(b.example), &fields) != nil {
				continue // a file
			}
			values := []any{nil, true, []int{1}, random.NormFloat64() * 1e3, random.IntN(300), textOf("0123456789"), textOf("019AF. +-"), textOf("a\x00\n<é€😀\u202e")}
			fields[slices.Sorted(maps.Keys(fields))[random.IntN(len(fields))]] = values[random.IntN(len(values))]
			body, _ := json.Marshal(fields)
			r.post(b.route, body)
		}
	}
}
