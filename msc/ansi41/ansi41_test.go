package ansi41

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func raw(tag uint32, contents string) tcap.Parameter {
	octets, _ := hex.DecodeString(contents)
	return tcap.Parameter{Tag: tag, Contents: octets}
}

func bothWays[T any](t *testing.T, p Param[T], value T, contents string) {
	t.Helper()
	if got := hex.EncodeToString(p.Of(value).Contents); got != contents {
		t.Errorf("%s %v is %s, want %s", p.Name(), value, got, contents)
	}
	if got, ok := p.Get(Set{raw(p.Tag(), contents)}); !ok || !reflect.DeepEqual(got, value) {
		t.Errorf("%s %s is %v, want %v", p.Name(), contents, got, value)
	}
}

func TestKnownAnswers(t *testing.T) {
	imsi, _ := ident.ParseIMSI("001012025550123")
	short, _ := ident.ParseIMSI("00101202555012")
	meid := ident.NewMEID(0xAF0123450ABCDE)
	bothWays(t, MIN, imsi.MIN(), "0252551032")
	bothWays(t, IMSI, imsi, "00012120550521f3")
	bothWays(t, IMSI, short, "00012120550521")
	bothWays(t, ESN, meid.PseudoESN(), "8016b128")
	bothWays(t, ESN, ident.NewESN(0), "00000000")
	bothWays(t, MEID, meid, "af0123450abcde")
	bothWays(t, InformationRecord, MEIDRecord(meid), "27087af0123450abcde0")
	bothWays(t, Digits, PhoneNumber("*86#1"), "000021058de601")
	bothWays(t, Digits, Number{Plan: PlanIP, Encoding: EncodingOctets, Digits: "7f000001"}, "0000e37f000001")
	bothWays(t, Digits, Number{Encoding: EncodingIA5, Digits: "a@b"}, "00000203614062")
	bothWays(t, PCSSN, TypedAddress{5, Address{PointCode{1, 2, 3}, VLR}}, "0503020107")
	bothWays(t, BillingID, Call{Switch{0x1234, 5}, 0x060708, 9}, "12340506070809")
	bothWays(t, AUTHU, 0x3FFFF, "03ffff")

	for _, record := range []Record{MEIDRecord(meid), {RecordTypeMEID, MEID.Of(meid).Contents}} {
		if got, ok := record.MEID(); !ok || got != meid {
			t.Errorf("%x holds %v", record.Contents, got)
		}
	}
}

func TestReceiversAreTolerant(t *testing.T) {
	set := Set{
		raw(9000, "ff"), raw(9, "8016b128ffff"), raw(391, "07"), raw(390, ""), raw(4, "0100210101"), raw(4, "0600210102"),
		{Tag: 8, Class: tcap.Universal, Contents: []byte{2, 0x52, 0x55, 0x10, 0x32}},
	}
	if who := set.Identity(); who != (ident.Identity{ESN: ident.NewESN(0x8016B128)}) {
		t.Errorf("identity %+v", who)
	}
	if status, _ := MEIDStatus.Get(set); status != StatusNoEntry {
		t.Errorf("a reserved status reads as %v", status)
	}
	if numbers := Digits.All(set); len(numbers) != 2 || numbers[1].Type != 6 || numbers[1].Digits != "2" {
		t.Errorf("digits %+v", numbers)
	}
	if name := explainParameter(set[0], definitionOf(set[0])).Name; name != "unknown" {
		t.Errorf("tag 9000 is named %q", name)
	}
}

func TestChecks(t *testing.T) {
	esn, number := raw(9, "8016b128"), raw(8, "0252551032")
	for name, test := range map[string]struct {
		operation Operation
		set       Set
		want      string
	}{
		"good":                {MSInactive, Set{number, esn}, ""},
		"foreign parameter":   {MSInactive, Set{number, esn, raw(21, "00")}, ""},
		"empty optional":      {MSInactive, Set{number, esn, raw(390, "")}, ""},
		"no MSID":             {MSInactive, Set{esn}, "ec09cf0101d5020203f000"},
		"empty ESN":           {MSInactive, Set{number, raw(9, "")}, "ec09cf0101d5020203f000"},
		"MIN that is not BCD": {MSInactive, Set{raw(8, "02525510a2"), esn}, "eb0bcf0101d40188f2039a0188"},
		"short MEID":          {MSInactive, Set{number, esn, raw(390, "af01")}, "eb0dcf0101d40188f2059a039f8306"},
		"no conditional":      {SMSRequest, Set{esn}, "eb0bcf0101d4018cf2039a0188"},
	} {
		got := ""
		if failure, ok := errors.AsType[*Failure](test.operation.CheckInvoke(test.set)); ok {
			octets, _ := tcap.Package{Type: tcap.Response, Components: []tcap.Component{failure.Component(tcap.ID{Value: 1, Valid: true})}}.Encode()
			got = hex.EncodeToString(octets[10:])
		}
		if got != test.want {
			t.Errorf("%s: answered with %q, want %q", name, got, test.want)
		}
	}
}

func TestEncodeRefusesWhatCannotBeSent(t *testing.T) {
	failed := func(_ tcap.Parameter, err error) bool { return err != nil }
	for i, refused := range []bool{
		failed(MIN.Encode(ident.MIN{})), failed(IMSI.Encode(ident.IMSI{})), failed(ESN.Encode(ident.ESN{})), failed(MEID.Encode(ident.MEID{})),
		failed(AUTHR.Encode(1 << 18)), failed(Digits.Encode(PhoneNumber("+1"))), failed(Digits.Encode(PhoneNumber(strings.Repeat("1", 256)))),
		failed(RANDSSD.Encode([]byte{1})), failed(BillingID.Encode(Call{ID: 1 << 24})),
	} {
		if !refused {
			t.Errorf("case %d was encoded", i)
		}
	}
}

func TestOperationsUseOnlyDefinedParameters(t *testing.T) {
	for _, o := range operations {
		for _, c := range []contents{o.invoke, o.result} {
			for _, tag := range slices.Concat(slices.Concat(c.mandatory...), c.conditional, c.optional) {
				if definitions[tag] == nil {
					t.Errorf("%s uses tag %d", o.name, tag)
				}
			}
		}
	}
}

func TestRandomNumbersSurvive(t *testing.T) {
	random := rand.New(rand.NewPCG(41, 1))
	for range 1000 {
		digits := fmt.Sprintf("%015d", random.Int64N(1e15))
		imsi, err := ident.ParseIMSI(digits[random.IntN(9):])
		if got, _ := IMSI.Get(Set{IMSI.Of(imsi)}); err != nil || got != imsi {
			t.Fatalf("IMSI %v became %v, %v", imsi, got, err)
		}
		number := PhoneNumber(digits[random.IntN(16):])
		if got, _ := Digits.Get(Set{Digits.Of(number)}); got != number {
			t.Fatalf("%+v became %+v", number, got)
		}
	}
}

func FuzzParameter(f *testing.F) {
	for tag := range definitions {
		f.Add(uint16(tag), []byte{2, 0, 0x21, 3, 0x21, 3, 0, 0xF0})
		f.Add(uint16(tag), []byte{2, 0, 0x22, 1, 0x1B})
	}
	f.Fuzz(func(t *testing.T, tag uint16, contents []byte) {
		invoke := RegistrationNotification.Invoke(1, Set{{Tag: uint32(tag), Contents: contents}})
		e := Explain(tcap.Package{Type: tcap.Unidirectional, Components: []tcap.Component{invoke}})
		if _, err := json.Marshal(e); err != nil {
			t.Fatal(err)
		}
		_, summary := RegistrationNotification.Summary(invoke)
		p := e.Components[0].Parameters[0]
		if text := summary + p.Text + p.Malformed; strings.ContainsFunc(text, unicode.IsControl) {
			t.Fatalf("%q is not safe in a terminal", text)
		}
	})
}
