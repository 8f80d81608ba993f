package ansi41

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

func reencode[T any](p Param[T]) func(tcap.Parameter) (tcap.Parameter, error) {
	return func(element tcap.Parameter) (tcap.Parameter, error) {
		value, _ := p.Get(Set{element})
		return p.Encode(value)
	}
}

// typed has a parameter of each codec, to take a value out and put it back.
var typed = map[uint32]func(tcap.Parameter) (tcap.Parameter, error){
	1: reencode(BillingID), 4: reencode(Digits), 8: reencode(MIN), 9: reencode(ESN), 13: reencode(AuthorizationDenied),
	14: reencode(AuthorizationPeriod), 21: reencode(MSCID), 32: reencode(PCSSN), 33: reencode(LocationAreaID),
	35: reencode(AUTHR), 40: reencode(RAND), 80: reencode(CallingPartyNumberDigits1), 93: reencode(MobileDirectoryNumber),
	104: reencode(SMSAddress), 123: reencode(TransactionCapability), 242: reencode(IMSI), 389: reencode(InformationRecord),
	390: reencode(MEID), 391: reencode(MEIDStatus), 401: reencode(MEIDValidated),
}

func TestVectors(t *testing.T) {
	var file struct {
		Vectors []struct {
			Name, Hex string
			Expect    map[string]any
		}
	}
	testenv.Vectors(t, "ansi41.json", &file)
	if len(file.Vectors) < 98 {
		t.Fatalf("only %d vectors", len(file.Vectors))
	}
	queries := map[uint32]Operation{}
	reencoded := map[uint32]bool{}
	for _, vector := range file.Vectors {
		octets, _ := hex.DecodeString(vector.Hex)
		p, err := tcap.Decode(octets)
		if err != nil {
			t.Errorf("%s: %v", vector.Name, err)
			continue
		}
		var got map[string]any
		text, _ := json.Marshal(Explain(p))
		if err := json.Unmarshal(text, &got); err != nil {
			t.Fatal(err)
		}
		if p.Type == tcap.Response {
			got["answers"] = queries[p.RespondingID].String()
		}
		if !reflect.DeepEqual(got, vector.Expect) {
			t.Errorf("%s:\n got %v\nwant %v", vector.Name, got, vector.Expect)
		}
		if again, err := p.Encode(); err != nil || !bytes.Equal(again, octets) {
			t.Errorf("%s: encodes as %x, %v", vector.Name, again, err)
		}

		for _, c := range p.Components {
			var err error
			if operation, ok := OperationOf(c); ok {
				queries[p.OriginatingID], err = operation, operation.CheckInvoke(c.Parameters)
			} else if c.Type == tcap.ReturnResultLast {
				err = queries[p.RespondingID].CheckResult(c.Parameters)
			}
			if isFaulty := vector.Name == "smsreq without identity invoke"; (err != nil) != isFaulty {
				t.Errorf("%s: its check gives %v", vector.Name, err)
			}
			for _, element := range c.Parameters {
				if reencode := typed[element.Tag]; reencode != nil {
					reencoded[element.Tag] = true
					if again, err := reencode(element); err != nil || !bytes.Equal(again.Contents, element.Contents) {
						t.Errorf("%s: tag %d, %x, became %x, %v", vector.Name, element.Tag, element.Contents, again.Contents, err)
					}
				}
			}
		}
	}
	if len(reencoded) != len(typed) {
		t.Errorf("only these tags were met: %v", reencoded)
	}
}
