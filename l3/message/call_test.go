package message_test

import (
	"encoding/hex"
	"math/big"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/l3/message"
)

func crosses(t *testing.T, channel message.Channel, m message.Message, want string) {
	t.Helper()
	if got, err := encode(m, channel); got != want || err != nil {
		t.Errorf("%+v: got %s, %v; want %s", m, got, err, want)
	}
	id, _ := channel.ID(m)
	if back := channel.New(id); decode(t, want, back, channel) || !reflect.DeepEqual(back, m) {
		t.Errorf("%s decodes as %+v", want, back)
	}
}

// packed turns fields written in binary into hex.
func packed(fields string) string {
	bits := strings.ReplaceAll(fields, " ", "")
	bits += strings.Repeat("0", -len(bits)&7)
	n, _ := new(big.Int).SetString(bits, 2)
	return hex.EncodeToString(n.FillBytes(make([]byte, len(bits)/8)))
}

func TestTheAssignmentThatATestSetSent(t *testing.T) {
	// wrap puts RESERVED_1 and ADD_RECORD_LEN before a record.
	wrap := func(record string) string {
		n, _ := new(big.Int).SetString(hex.EncodeToString([]byte{byte(len(record) / 2)})+record, 16)
		return hex.EncodeToString(n.Lsh(n, 7).FillBytes(make([]byte, len(record)/2+2)))
	}
	ecam := message.ExtendedChannelAssignment{
		Mode: message.AssignExtendedTraffic, Carrier: message.Carrier{FreqIncl: true, CDMAFreq: 384},
		GrantedMode: message.GrantAndWait, DefaultConfig: message.DefaultAsStated, ForRC: 3, RevRC: 3,
		FPCSubchanGain: 12, RLGainAdj: -4, FPCInitSetpt: 32, FPCMaxSetpt: 80, FPCFER: 2,
		Pilots: []message.AssignedPilot{{PilotPN: 4, CodeChan: 10}},
	}
	crosses(t, message.PagingChannel, &ecam, wrap("8080C0283180CC09C80400A004005000"))
	crosses(t, message.PagingChannel, &message.MEIDExtendedChannelAssignment{
		ExtendedChannelAssignment: ecam, PLCMTypeIncl: true, PLCMType: message.PLCMGiven, PLCM39: 0x123456789A,
	}, wrap("8080C0283180CC09C80400A004005002248D159E2680"))
}

func TestCallMessagesFieldByField(t *testing.T) {
	const paging, forward, reverse = message.PagingChannel, message.ForwardTrafficChannel, message.ReverseTrafficChannel
	carrier := message.Carrier{FreqIncl: true, BandClass: 1, CDMAFreq: 25}
	for _, c := range []struct {
		channel message.Channel
		message message.Message
		fields  string
	}{
		{paging, &message.ChannelAssignment{CodeChan: 9, FrameOffset: 5}, "000 010 0 00001001 0101 00 0"},
		{paging, &message.ChannelAssignment{Mode: 4, Carrier: carrier, BypassAlertAnswer: true, DefaultConfig: 1, GrantedMode: 2, CodeChan: 9, FrameOffset: 5},
			"100 101 1 000 1 001 10 00001001 0101 00 00001 00000011001"},
		{paging, &message.ExtendedChannelAssignment{DefaultConfig: 1, GrantedMode: 2, FrameOffset: 5, Pilots: []message.AssignedPilot{{PilotPN: 3, CodeChan: 9}}},
			"0 00000110 000 00000 0 001 0 0 000 10 0101 00 000000011 0 00001001 00000"},
		{paging, &message.AuthenticationChallenge{RANDU: 0x800001}, "100000000000000000000001 0"},
		{reverse, &message.AuthenticationChallengeResponse{AUTHU: 0x20001}, "100000000000000001"},
		{forward, &message.SSDUpdate{RANDSSD: 1<<55 | 1}, "1" + strings.Repeat("0", 54) + "1"},
		{forward, &message.SendBurstDTMF{OnLength: 1, OffLength: 2, Digits: "10*#"}, "00000100 001 010 0001 1010 1011 1100"},
		{reverse, &message.OriginationContinuation{Digits: "90"}, "0 00000010 1001 1010"},
		{reverse, &message.FlashWithInformation{Records: message.Records{{Type: message.RecordKeypad, Info: &message.KeypadInfo{Keys: "1"}}}}, "00000011 00000001 00110001"},
		{reverse, &message.PowerMeasurementReport{ErrorsDetected: 2, PwrMeasFrames: 113, LastHDMSeq: 3, PilotStrengths: []uint8{14}}, "00010 0001110001 11 0001 001110 0 0"},
		{reverse, &message.PilotStrengthMeasurement{RefPN: 3, PilotStrength: 14, Keep: true, Others: []message.MeasuredPilot{{PNPhase: 64, Strength: 30}}},
			"000000011 001110 1 000000001000000 011110 0"},
		{reverse, &message.ServiceResponse{ServReqSeq: 5, Purpose: message.PurposeReject}, "101 0001"},
		{reverse, &message.Order{Code: message.OrderReject, ORDQ: 6, RejectedType: 1, RejectedOrder: 26, RejectedORDQ: 8}, "011111 100 00000110 00000001 00 011010 00001000"},
		{reverse, &message.Order{Code: message.OrderReject, ORDQ: 6, RejectedType: 3, RejectedRecord: 5}, "011111 011 00000110 00000011 00000101"},
		{forward, &message.Order{Code: message.OrderContinuousDTMF, ORDQ: message.DTMFStop}, "0 000000 011001 001 11111111"},
	} {
		crosses(t, c.channel, c.message, packed(c.fields))
	}
}
