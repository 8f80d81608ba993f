package ident_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/ident"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func Example() {
	meid, _ := ident.ParseMEID("MEID DEC: 29360 87365 0070 3710")
	fmt.Println(meid, meid.CheckDigit(), meid.PseudoESN())
	imsi, _ := ident.ParseIMSI("310 26 0123456789")
	fmt.Println(imsi.MCC(), imsi.IMSI1112(), imsi.MIN(), imsi.MIN().PGSLOT())
	_, err := ident.ParseMEID("AF0123450ABCDE D")
	fmt.Println(err)
	// Output:
	// AF0123450ABCDE C 8016B128
	// 310 26 0123456789 78
	// "AF0123450ABCDE D" is not a valid MEID: its check digit is D but the other digits give C; one of them is mistyped
}

func text[T fmt.Stringer](parse func(string) (T, error)) func(string) (string, error) {
	return func(s string) (string, error) {
		value, err := parse(s)
		return value.String(), err
	}
}

var parsers = map[string]func(string) (string, error){
	"MEID": text(ident.ParseMEID), "IMEISV": text(ident.ParseIMEISV), "ESN": text(ident.ParseESN),
	"IMSI": text(ident.ParseIMSI), "MIN": text(ident.ParseMIN), "TMSI": text(ident.ParseTMSI),
	"MCC": text(ident.ParseMCC), "IMSI_11_12": text(ident.ParseIMSI1112),
}

func TestTextAsPeopleTypeIt(t *testing.T) {
	for _, c := range [][3]string{
		{"MEID", "\uFEFFmeid (hex): af\u201101\u201323 45\u200B0abcde\r\n", "AF0123450ABCDE"},
		{"MEID", "ＡＦ０１２３４５０ＡＢＣＤＥ", "AF0123450ABCDE"},
		{"MEID", `="26053179311383"`, "26053179311383"},
		{"MEID", "IMEI: 26-053179-311383/7", "26053179311383"},
		{"MEID", "IMEISV 2605317931138301", "26053179311383"},
		{"MEID", "DEC123450ABCDE", "DEC123450ABCDE"},
		{"MEID", "MEID DEC123450ABCDE", "DEC123450ABCDE"},
		{"MEID", "DEC: 293608736500703710", "AF0123450ABCDE"},
		{"MEID", "12345678901E12", "12345678901E12"},
		{"IMEISV", "26 053179 311383 07", "2605317931138307"},
		{"ESN", "pESN 0x8016b128", "8016B128"},
		{"ESN", "128-01487144", "8016B128"},
		{"ESN", "00000000", "00000000"},
		{"IMSI", "'001010123456789", "001010123456789"},
		{"MIN", "(337) 555-0172", "3375550172"},
		{"TMSI", "f90458:5d5f576c", "F90458:5D5F576C"},
		{"MCC", "Any", "any"},
	} {
		if got, err := parsers[c[0]](c[1]); got != c[2] || err != nil {
			t.Errorf("%s %q: got %q, %v", c[0], c[1], got, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{"MEID", "", "length is 0"},
		{"MEID", "2605317931138301", "IMEISV"},
		{"MEID", "MEID DEC: 29360873650070", "18"},
		{"MEID", "0x293608736500703710", "length"},
		{"MEID", "293608736516777216", "out of range"},
		{"MEID", "ESN: AF0123450ABCDE", "labelled ESN"},
		{"MEID", "AF0l23450ABCDE", "letter L"},
		{"MEID", "AF0123450ABCD\x1b", `'\x1b' is not a digit`},
		{"MEID", strings.Repeat("A", 1000), "limit is 200"},
		{"ESN", "25600000000", "out of range"},
		{"ESN", "ESN DEC 12345678", "length"},
		{"IMSI", "1,01012E+12", "spreadsheet rounded"},
		{"IMSI", "31026012345678.0", "decimal places"},
		{"IMSI", "00101012345678A", "only the digits 0 to 9"},
		{"IMSI", "123456", "length"},
		{"IMSI", "0010101234567890", "length"},
		{"TMSI", "123456789", "length"},
		{"MCC", "1", "leading zeros"},
	} {
		if got, err := parsers[c[0]](c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s %q: got %q, %v", c[0], c[1], got, err)
		}
	}
}

func TestZeroValuesAreAbsent(t *testing.T) {
	if got := string(must(json.Marshal(ident.Identity{}))); got != "{}" {
		t.Errorf("nothing is %s", got)
	}
	imsi := must(ident.ParseIMSI("000000000000000"))
	zeros := ident.Identity{IMSI: imsi, MIN: imsi.MIN(), ESN: ident.NewESN(0), MEID: ident.NewMEID(0), TMSI: ident.NewTMSI(0, []byte{0})}
	data := must(json.Marshal(zeros))
	const want = `{"imsi":"000000000000000","imsi_s":"0000000000","esn":"00000000","meid":"00000000000000","tmsi":"00:00000000"}`
	var back ident.Identity
	if err := json.Unmarshal(data, &back); err != nil || back != zeros || string(data) != want {
		t.Errorf("%s came back as %v, %v", data, back, err)
	}
	if err := json.Unmarshal([]byte(`{"imsi":"","imsi_s":"","esn":"","meid":"","tmsi":""}`), &back); err != nil || back != (ident.Identity{}) {
		t.Errorf("empty strings give %v, %v", back, err)
	}
	if !(ident.MEID{}).PseudoESN().IsZero() || !(ident.IMSI{}).MIN().IsZero() {
		t.Error("something was derived from nothing")
	}
}

func TestEveryFormReadsBackAndEverySlipIsCaught(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		meid := ident.NewMEID(random.Uint64() | 0xA<<52)
		for _, form := range []string{meid.String() + meid.CheckDigit(), meid.Decimal() + meid.DecimalCheckDigit()} {
			if got := must(ident.ParseMEID(form)); got != meid {
				t.Fatalf("%s is read as %s", form, got)
			}
			slip, at := []byte(form), 1+random.IntN(len(form)-1)
			for slip[at] == form[at] {
				slip[at] = '0' + byte(random.IntN(10))
			}
			if _, err := ident.ParseMEID(string(slip)); err == nil {
				t.Fatalf("%s passes for %s", slip, form)
			}
		}
		if esn := ident.NewESN(random.Uint32()); must(ident.ParseESN(esn.Decimal())) != esn {
			t.Fatalf("%s is not %s", esn.Decimal(), esn)
		}
		imsi := must(ident.ParseIMSI(fmt.Sprintf("%015d", random.Int64N(1e15))[:7+random.IntN(9)]))
		imsiS := must(ident.NewMIN(imsi.MIN().IMSIS()))
		back := must(ident.NewIMSI(imsi.MCC(), imsi.IMSI1112(), imsiS))
		if imsi.Class() == 1 {
			back = must(ident.NewClass1IMSI(imsi.MCC(), imsi.IMSI1112(), imsiS, imsi.AddrNum()))
		}
		if back != imsi {
			t.Fatalf("%s crosses the air as %s", imsi, back)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"MEID HEX: AF0123450ABCDEC", "2936087365007037100", "12801487144", "001010123456789", "00:0000FFFF", "2.6E+13"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		for kind, parse := range parsers {
			if first, err := parse(typed); err == nil {
				if second, err := parse(first); err != nil || second != first {
					t.Errorf("%s %q prints as %q, which reads as %q, %v", kind, typed, first, second, err)
				}
			}
		}
	})
}
