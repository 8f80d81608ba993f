package lac_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/phy/crc"
)

const (
	forward = message.ForwardTrafficChannel
	reverse = message.ReverseTrafficChannel
)

type worked struct {
	channel  message.Channel
	revision uint8
	pdu      lac.TrafficPDU
	hex      string
}

func assured(ackSeq, msgSeq uint8, m message.Message) lac.TrafficPDU {
	return lac.TrafficPDU{AckSeq: ackSeq, MsgSeq: msgSeq, AckReq: true, Message: m}
}

func workedCapsules() []worked {
	ack := &message.Order{Code: message.OrderAcknowledgement}
	evrc, old := message.NewServiceConfiguration(3, 3), message.NewServiceConfiguration(32768, 2)
	evrc.Connections[0].ConRef = 0
	old.Connections[0].SRID, old.FCHIncl, old.ForFCHRC, old.RevFCHRC = 0, false, 0, 0
	return []worked{
		{forward, 6, assured(7, 0, ack), "0801E200400032B2"}, // captured from a base station
		{reverse, 6, lac.TrafficPDU{Message: ack}, "0701002000F975"},
		{forward, 6, assured(7, 1, &message.ServiceConnect{Configuration: evrc, NonNegotiable: []byte{0x84, 0x40, 0x0A, 2, 0}}),
			"2014E60000070F00010001F0F0010600000311048630130584400A020000DAF6"},
		{forward, 3, assured(7, 1, &message.ServiceConnect{Configuration: old}), "1514E60000070C00020002F0F00105018000116DE0"},
		{reverse, 6, assured(1, 0, &message.ServiceConnectCompletion{}), "060E22002723"},
		{forward, 2, assured(7, 1, &message.Order{Code: message.OrderServiceOptionResponse, ServiceOption: 3}), "0B01E6005180000180DDC1"},
		{forward, 6, assured(0, 2, &message.AlertWithInformation{Records: message.Records{
			{Type: message.RecordSignal, Info: &message.SignalInfo{SignalType: message.SignalTypeIS54B, Signal: message.RingLong}},
			{Type: message.RecordCallingNumber, Info: &message.CallingNumberInfo{NumberType: 2, NumberPlan: 1, SI: 3, Number: "2025550143"}},
		}}), "18030A0281402001862133230323535353031343300031AC"},
		{forward, 6, assured(0, 3, &message.StatusRequest{RecordTypes: []message.RecordType{message.RecordMEID}}), "08100E0001273D19"},
		{reverse, 6, assured(3, 1, &message.StatusResponse{Records: message.Records{message.MEIDRecord(ident.NewMEID(0xAF0123450ABCDE))}}),
			"11106600027087AF0123450ABCDE00E5C5"},
		{reverse, 6, assured(3, 2, &message.Order{Code: message.OrderRelease}), "07016A2A004A14"},
	}
}

func TestWorkedCapsules(t *testing.T) {
	for _, c := range workedCapsules() {
		octets := must(hex.DecodeString(c.hex))
		if got, err := lac.EncodeTraffic(c.channel, c.pdu, c.revision); !bytes.Equal(got, octets) {
			t.Errorf("%s: got %X, %v; want %s", c.pdu.Message.Name(), got, err, c.hex)
		}
		// The revision need not be known to read one.
		if got, err := lac.DecodeTraffic(c.channel, octets, 6); !reflect.DeepEqual(got, c.pdu) {
			t.Errorf("%s decodes as %+v, %+v, %v", c.hex, got, got.Message, err)
		}
		octets[2] ^= 1
		if _, err := lac.DecodeTraffic(c.channel, octets, 6); !errors.Is(err, lac.ErrCRC) {
			t.Errorf("%s with a bit changed: %v", c.hex, err)
		}
	}
}

func TestTheLongestDataBurstHas246Octets(t *testing.T) {
	for size, want := range map[int]error{246: nil, 247: lac.ErrLength} {
		if _, err := lac.EncodeTraffic(forward, assured(0, 0, &message.DataBurst{Data: make([]byte, size)}), 6); !errors.Is(err, want) {
			t.Errorf("%d octets: %v", size, err)
		}
	}
}

// settlesOnTraffic checks that whatever decodes is encoded to something that decodes and encodes alike.
func settlesOnTraffic(t *testing.T, body []byte) {
	octets := append([]byte{byte(len(body) + 3)}, body...)
	sum := crc.Message16.Sum(octets, 8*len(octets))
	octets = append(octets, byte(sum>>8), byte(sum))
	for _, channel := range []message.Channel{forward, reverse} {
		pdu, err := lac.DecodeTraffic(channel, octets, 6)
		if _, listed := lac.Fields(channel, octets, lac.DefaultCell()); (listed == nil) != (err == nil) {
			t.Fatalf("%X: decoding gives %v, listing %v", octets, err, listed)
		}
		if err != nil || pdu.Unread {
			continue
		}
		once, err := lac.EncodeTraffic(channel, pdu, 6)
		if err != nil {
			if !strings.Contains(err.Error(), "4-bit code") && !errors.Is(err, lac.ErrLength) && !strings.Contains(err.Error(), "does not fit") {
				t.Fatalf("%X: %v", octets, err)
			}
			continue
		}
		again := must(lac.DecodeTraffic(channel, once, 6))
		if again.Message.Name() != pdu.Message.Name() || again.MsgSeq != pdu.MsgSeq {
			t.Fatalf("%X became %X", octets, once)
		}
		if twice := must(lac.EncodeTraffic(channel, again, 6)); !again.Unread && !bytes.Equal(once, twice) {
			t.Fatalf("%X became %X, then %X", octets, once, twice)
		}
	}
}

func bodyOf(c worked) []byte { return must(hex.DecodeString(c.hex[2 : len(c.hex)-4])) }

func TestMutatedTrafficPDUsSettle(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	for _, c := range workedCapsules() {
		for range 500 {
			body := bodyOf(c)
			body[random.IntN(len(body))] ^= 1 << random.IntN(8)
			if random.IntN(2) == 0 {
				body[0] = byte(random.IntN(0x17))
			}
			settlesOnTraffic(t, body)
		}
	}
}

func FuzzDecodeTraffic(f *testing.F) {
	for _, c := range workedCapsules() {
		f.Add(bodyOf(c))
	}
	f.Fuzz(settlesOnTraffic)
}
