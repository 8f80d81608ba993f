package cave_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// The test values that S.S0053 publishes.
var esn = ident.NewESN(0xD75A96EC)

const keypad = "14142135623730950488086500"

func Example() {
	key, _ := cave.ParseKeypad(keypad, esn)
	ssd := key.NewSSD(esn, 0x4D18EEAA05895C)
	fmt.Printf("%05X\n", ssd.Sign(esn, 0x34A2B05F, 0x792971))
	fmt.Println(key, ssd)
	// Output:
	// 366F6
	// (secret) (secret)
}

func TestKnownAnswers(t *testing.T) {
	const key cave.AKey = 0xC442F56BE9E17158
	ssd, pESN := key.NewSSD(esn, 0x4D18EEAA05895C), ident.NewESN(0x8016B128)
	for name, pair := range map[string][2]uint64{
		"checksum":       {uint64(key.Checksum(esn)), 0x151E4},
		"SSD_A":          {ssd.A, 0xCC3812949F4DCD0D},
		"SSD_B":          {ssd.B, 0x31050234580E63B4},
		"zero LFSR":      {uint64(ssd.Sign(esn, 0x5375DF99, 0x792971)), 0x0255A},
		"third":          {uint64(ssd.Sign(esn, 0x6C000258, 0x792971)), 0x08A8A},
		"zero key":       {uint64(cave.AKey(0).Checksum(pESN)), 91244},
		"zero SSD":       {uint64(cave.SSD{}.Sign(pESN, 0, 0x792971)), 0x03950},
		"the 32nd match": {uint64(cave.SSD{}.Sign(pESN, 0, 0x790C00)), 0x126CD},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: got %X, want %X", name, pair[0], pair[1])
		}
	}
}

func TestInputsOfASignature(t *testing.T) {
	const s1 = 0x792971
	number, _ := ident.NewMIN(0x158<<24 | s1)
	for digits, want := range map[string]uint32{"": s1, "18005551203": 0x5512A3, "*0#": s1&0xFFF000 | 0xBAC, "+": s1&0xFFFFF0 | 3} {
		if got := cave.AuthData(number, digits); got != want {
			t.Errorf("%q: got %06X, want %06X", digits, got, want)
		}
	}
	if got := cave.AuthData(ident.MIN{}, "911"); got != 0x911 {
		t.Errorf("with no MIN: %06X", got)
	}
	// The third published challenge is RANDU 6C0002 over the low octet of IMSI_S2.
	ssd := cave.SSD{A: 0xCC3812949F4DCD0D}
	if got := ssd.SignUnique(esn, number, 0x6C0002); got != 0x08A8A {
		t.Errorf("AUTHU %05X", got)
	}
}

func TestKeypadForm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		key := cave.AKey(random.Uint64() >> random.IntN(64))
		if got, err := cave.ParseKeypad(fmt.Sprintf("%d %06d", uint64(key), key.Checksum(esn)), esn); got != key || err != nil {
			t.Fatalf("%X: %v", uint64(key), err)
		}
	}
	for text, want := range map[string]string{"12345": "6 to 26", keypad + "0": "6 to 26", "12x4567": "6 to 26", "2" + keypad[1:]: "check digits"} {
		if _, err := cave.ParseKeypad(text, esn); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), text) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzParseKeypad(f *testing.F) {
	f.Add(keypad)
	f.Fuzz(func(t *testing.T, text string) {
		if key, err := cave.ParseKeypad(text, esn); err == nil && !strings.ContainsAny(text, fmt.Sprint(key.Checksum(esn)%10)) {
			t.Errorf("%q passed without its checksum", text)
		}
	})
}
