package tcap_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/msc/tcap"
)

func octets(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

const checkMEID = "E2 1E C704 00000001 E8 16 E9 14 CF0101 D1020968 F2 0B 9F8306 07 AF0123450ABCDE"

func Example() {
	p, _ := tcap.Decode(octets("E4 14 C704 00000001 E8 0C EA 0A CF0101 F2 05 9F8307 01 01"))
	c := p.Components[0]
	fmt.Println(p.Type, p.RespondingID, c.Type, c.Parameters[0].Tag, c.Parameters[0].Contents[0])
	// Output: response 1 return result last 391 1
}

func TestEveryFormOfLengthGivesTheSamePackage(t *testing.T) {
	for name, text := range map[string]string{
		"shortest":         checkMEID,
		"needlessly long":  "E2 820024 C78104 00000001 E8 811A E9 8117 CF0101 D1020968 F2 810D 9F8306 820007 AF0123450ABCDE",
		"indefinite":       "E2 80 C704 00000001 E8 80 E9 80 CF0101 D1020968 F2 80 9F8306 07 AF0123450ABCDE 0000 0000 0000 0000",
		"dialogue portion": "E2 23 C704 00000001 F903 DA0103 E8 16 E9 14 CF0101 D1020968 F2 0B 9F8306 07 AF0123450ABCDE",
	} {
		p, err := tcap.Decode(octets(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got, err := p.Encode(); err != nil || !bytes.Equal(got, octets(checkMEID)) {
			t.Errorf("%s: encodes as %X, %v", name, got, err)
		}
	}
}

func TestIdentifiers(t *testing.T) {
	for want, p := range map[string]tcap.Parameter{
		"89": {Tag: 9}, "9E": {Tag: 30}, "9F1F": {Tag: 31}, "9F7F": {Tag: 127}, "9F8100": {Tag: 128}, "9F8311": {Tag: 401},
		"9F818000": {Tag: 16384}, "BF8218": {Tag: 280, Constructed: true}, "04": {Tag: 4, Class: tcap.Universal},
		"C7": {Tag: 7, Class: tcap.Private}, "41": {Tag: 1, Class: tcap.Application},
	} {
		if got := fmt.Sprintf("%X", p.Identifier()); got != want {
			t.Errorf("%+v is %s, want %s", p, got, want)
		}
	}
}

func TestFaultsNameTheProblemToAnswerWith(t *testing.T) {
	for _, test := range []struct {
		text           string
		problem        tcap.Problem
		hasTransaction bool
		says           string
	}{
		{"", tcap.BadTransactionPortion, false, "empty"},
		{"62 00", tcap.UnknownPackageType, false, "not 62"},
		{"E2 1E C704 00000001", tcap.BadTransactionPortion, false, "30 octets, but 6 follow"},
		{checkMEID + "00", tcap.BadTransactionPortion, false, "1 octets follow"},
		{"E2 88 FFFFFFFFFFFFFFFF", tcap.BadTransactionPortion, false, "above 65535"},
		{"E2 04 C702 0001", tcap.IncorrectTransactionPortion, false, "has 2 octets"},
		{"E2 08 C704 00000001 E700", tcap.BadTransactionPortion, true, "component sequence"},
		{"E2 0A C704 00000001 E802 EF00", tcap.UnknownComponentType, true, "EF"},
		{"E2 0D C704 00000001 E805 E903 CF0101", tcap.IncorrectComponentPortion, true, "operation code"},
		{"E2 15 C704 00000001 E80D E90B CF0101 D1020968 F202 8904", tcap.BadComponentPortion, true, "tag 9"},
		{"E2 15 C704 00000001 E80D E90B CF0101 D1020968 F202 8980", tcap.BadComponentPortion, true, "primitive"},
		{"E2 80" + strings.Repeat("A1 80", 100), tcap.BadTransactionPortion, false, "nested"},
	} {
		_, err := tcap.Decode(octets(test.text))
		fault, ok := errors.AsType[*tcap.DecodeError](err)
		if !ok || fault.Problem != test.problem || fault.HasTransaction != test.hasTransaction || !strings.Contains(err.Error(), test.says) {
			t.Errorf("%.60s: got %#v (%v)", test.text, fault, err)
		}
	}
}

func TestEncodeRefusesWhatCannotBeSent(t *testing.T) {
	with := func(c tcap.Component) tcap.Package {
		return tcap.Package{Type: tcap.Response, Components: []tcap.Component{c}}
	}
	for name, p := range map[string]tcap.Package{
		"no type":           {},
		"no component type": with(tcap.Component{}),
		"abort with more":   {Type: tcap.Abort, Components: []tcap.Component{{Type: tcap.Reject}}},
		"stray correlation": with(tcap.Component{Type: tcap.Reject, CorrelationID: tcap.ID{Valid: true}}),
		"huge tag":          with(tcap.Component{Type: tcap.Reject, Parameters: []tcap.Parameter{{Tag: 1 << 28}}}),
		"too long":          with(tcap.Component{Type: tcap.Reject, Parameters: []tcap.Parameter{{Contents: make([]byte, tcap.MaxOctets)}}}),
	} {
		if _, err := p.Encode(); err == nil {
			t.Errorf("%s was encoded", name)
		}
	}
}

func TestRandomPackagesSurviveAndTheirPrefixesFail(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for range 300 {
		invoke := tcap.Component{
			Type: tcap.InvokeNotLast, ID: tcap.ID{Value: uint8(random.Uint32()), Valid: true}, CorrelationID: tcap.ID{Valid: random.IntN(2) == 0},
			National: random.IntN(2) == 0, Family: uint8(random.Uint32()), Specifier: uint8(random.Uint32()),
		}
		for range random.IntN(4) {
			invoke.Parameters = append(invoke.Parameters, tcap.Parameter{
				Tag: random.Uint32N(1 << (1 + random.IntN(28))), Class: tcap.Class(random.IntN(4)),
				Constructed: random.IntN(2) == 0, Contents: bytes.Repeat([]byte{0xA5}, 1+random.IntN(300)),
			})
		}
		want := tcap.Package{Type: tcap.ConversationWithPermission, OriginatingID: random.Uint32(), RespondingID: random.Uint32(), Components: []tcap.Component{
			invoke, {Type: tcap.ReturnError, ErrorCode: uint8(random.Uint32())}, {Type: tcap.Reject, Problem: tcap.Problem(random.Uint32())},
		}}
		encoded, err := want.Encode()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := tcap.Decode(encoded); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%X decodes as %+v, %v", encoded, got, err)
		}
		if _, err := tcap.Decode(encoded[:random.IntN(len(encoded))]); err == nil {
			t.Fatalf("a part of %X decodes", encoded)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(octets(checkMEID))
	f.Add(octets("F6 09 C704 00000121 D70106"))
	f.Add(octets("E4 80 C704 00000120 E880 EC09 CF0101 D5020202 F000 0000 0000"))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := tcap.Decode(data)
		if err != nil {
			if _, ok := errors.AsType[*tcap.DecodeError](err); !ok {
				t.Fatalf("%T", err)
			}
			return
		}
		encoded, err := p.Encode()
		if err != nil {
			if len(data) < tcap.MaxOctets/2 { // what was left out is written, so a package can grow
				t.Fatal(err)
			}
			return
		}
		again, err := tcap.Decode(encoded)
		if err != nil || !reflect.DeepEqual(again.Components, p.Components) {
			t.Fatalf("%X became %X: %v", data, encoded, err)
		}
	})
}
