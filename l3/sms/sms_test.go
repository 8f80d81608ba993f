package sms_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/sms"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	parts, _ := sms.Split("Hi", sms.SplitOptions{Encoding: sms.GSM7})
	parts[0].Type, parts[0].ID = sms.Submit, 6
	bearer, _ := parts[0].Encode()
	octets, _ := sms.Transport{
		Teleservice: new(parts[0].Teleservice()), Destination: sms.NewAddress("5550142"), ReplySeq: new(uint8(0)), BearerData: bearer,
	}.Encode()
	fmt.Printf("%x\n", octets)
	// Output: 0000021002040501d5568508060100080b00032000600104481641a0
}

func TestVectorsEncodeBack(t *testing.T) {
	var vectors []struct {
		Name, Layer, Hex, Source string
		Expect                   struct{ Error bool }
	}
	testenv.Vectors(t, "sms.json", &vectors)
	checked := 0
	for _, v := range vectors {
		octets := must(hex.DecodeString(v.Hex))
		if checkRoundTrip(t, octets); v.Expect.Error || v.Layer != "transport" {
			continue
		}
		transport := must(sms.DecodeTransport(octets))
		transport.BearerData = must(must(sms.DecodeBearer(transport.BearerData)).Encode())
		if again := must(transport.Encode()); !bytes.Equal(again, octets) {
			t.Errorf("%s: got %x", v.Name, again)
		}
		checked++
	}
	if checked < 10 {
		t.Errorf("only %d vectors", checked)
	}
}

// checkRoundTrip: whatever decodes must encode, and then decode to the same.
func checkRoundTrip(t *testing.T, octets []byte) {
	t.Helper()
	if transport, err := sms.DecodeTransport(octets); err == nil {
		if again := must(sms.DecodeTransport(must(transport.Encode()))); !reflect.DeepEqual(again, transport) {
			t.Fatalf("%x: %+v became %+v", octets, transport, again)
		}
	}
	if bearer, err := sms.DecodeBearer(octets); err == nil {
		if again := must(sms.DecodeBearer(must(bearer.Encode()))); !reflect.DeepEqual(again, bearer) {
			t.Fatalf("%x: %+v became %+v", octets, bearer, again)
		}
		new(sms.Joiner).Add("", bearer)
	}
}

func seeds() [][]byte {
	b := must(sms.Split(strings.Repeat("é", 80), sms.SplitOptions{}))[1]
	b.Type, b.Timestamp, b.VoiceMails, b.Callback = sms.Deliver, time.Date(2026, 2, 28, 1, 2, 3, 0, time.UTC), new(uint8(42)), sms.NewAddress("+44")
	bearer := must(b.Encode())
	return [][]byte{bearer, must(sms.Transport{Origin: sms.NewAddress("*0#"), Cause: &sms.Cause{Class: 2}, BearerData: bearer}.Encode())}
}

func TestDamagedMessagesAreRefusedOrSound(t *testing.T) {
	random, good := rand.New(rand.NewPCG(1, 2)), seeds()
	for range 20000 {
		octets := bytes.Clone(good[random.IntN(2)])
		for range random.IntN(4) {
			octets[random.IntN(len(octets))] ^= 1 << random.IntN(8)
		}
		checkRoundTrip(t, octets)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range seeds() {
		f.Add(seed)
	}
	f.Fuzz(checkRoundTrip)
}

func TestTextsSurviveSplittingInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for encoding, alphabet := range map[sms.Encoding]string{sms.ASCII: "ab ~\n@", sms.Latin1: "aéÿ ", sms.GSM7: "a€[@Ωà", sms.Unicode: "a中😀\ufeff"} {
		for range 100 {
			text := make([]rune, random.IntN(330))
			for i := range text {
				text[i] = []rune(alphabet)[random.IntN(len([]rune(alphabet)))]
			}
			parts := must(sms.Split(string(text), sms.SplitOptions{Encoding: encoding, Reference: 9}))
			var joiner sms.Joiner
			for n, i := range random.Perm(len(parts)) {
				got, complete := joiner.Add("a", must(sms.DecodeBearer(must(parts[i].Encode()))))
				if len(parts[i].UserData.Chars) > 140 || complete != (n == len(parts)-1) || complete && got != string(text) {
					t.Fatalf("encoding %d, part %d of %d: %q became %q", encoding, n, len(parts), string(text), got)
				}
			}
		}
	}
}

func TestSizesAndRefusals(t *testing.T) {
	for text, want := range map[string]int{
		strings.Repeat("a", 160): 1, strings.Repeat("a", 161): 2, strings.Repeat("a", 306): 2, strings.Repeat("a", 307): 3,
		strings.Repeat("é", 70): 1, strings.Repeat("é", 134): 2, strings.Repeat("é", 135): 3, strings.Repeat("a", 1531): 0, "\xff": 0,
	} {
		if parts, err := sms.Split(text, sms.SplitOptions{}); len(parts) != want || (err != nil) != (want == 0) {
			t.Errorf("%d octets: %d parts, %v", len(text), len(parts), err)
		}
	}
	if parts := must(sms.Split(strings.Repeat("a", 320), sms.SplitOptions{NoHeaders: true})); len(parts) != 2 || parts[0].HasHeader {
		t.Errorf("without headers: %+v", parts)
	}
	if _, err := sms.Split("中", sms.SplitOptions{Encoding: sms.Latin1}); err == nil {
		t.Error("Latin-1 took a character that it lacks")
	}
	for code, want := range map[uint8]time.Duration{0: 5 * time.Minute, 143: 12 * time.Hour, 167: 24 * time.Hour, 168: 48 * time.Hour, 197: 35 * 24 * time.Hour} {
		if got, ok := sms.RelativePeriod(code); got != want || !ok {
			t.Errorf("period %d is %v", code, got)
		}
	}
}

func TestTsharkReadsOurMessages(t *testing.T) {
	tshark := testenv.Tool(t, "tshark", "tshark")
	words := func(values ...uint32) []byte { return must(binary.Append(nil, binary.LittleEndian, values)) }
	capture, want := words(0xA1B2C3D4, 2|4<<16, 0, 0, 65535, 147), ""
	for _, c := range []struct {
		text     string
		encoding sms.Encoding
	}{
		{"Hello, bench 1", 0}, {"Campeón", sms.Latin1}, {"Привет 中", 0}, {"Ünì @ £5", sms.GSM7},
		{strings.Repeat("0123456789", 17), 0}, {strings.Repeat("абвгд", 15), 0}, {strings.Repeat("abcde", 33), sms.GSM7},
	} {
		for i, part := range must(sms.Split(c.text, sms.SplitOptions{Encoding: c.encoding, Reference: 7})) {
			part.Type, part.ID, part.Timestamp = sms.Deliver, uint16(300+i), time.Date(2026, 12, 1, 9, 30, 5, 0, time.UTC)
			octets := must(sms.Transport{Teleservice: new(part.Teleservice()), Origin: sms.NewAddress("2025550100"), ReplySeq: new(uint8(5)), BearerData: must(part.Encode())}.Encode())
			capture = append(append(capture, words(0, 0, uint32(len(octets)), uint32(len(octets)))...), octets...)
			text, _ := part.Text()
			want += fmt.Sprintf("2025550100|%d|%s|\n", part.ID, text)
		}
	}
	path := filepath.Join(t.TempDir(), "sms.pcap")
	if err := os.WriteFile(path, capture, 0o600); err != nil {
		t.Fatal(err)
	}
	got := testenv.Run(t, tshark, "-r", path, "-o", `uat:user_dlts:"User 0 (DLT=147)","ansi_637_trans","0","","0",""`, "-T", "fields", "-E", "separator=|",
		"-e", "ansi_637_trans.addr_param.number", "-e", "ansi_637_tele.msg_id", "-e", "ansi_637_tele.user_data.text", "-e", "_ws.expert")
	if string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
