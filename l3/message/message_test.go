package message_test

import (
	"encoding/hex"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
)

func Example() {
	var heard message.Message = &message.Registration{
		RegType: message.RegPowerUp,
		Station: message.Station{MobPRev: 6, SCM: message.SCM25MHz | message.SCMHasMEID},
	}
	if station, ok := message.StationOf(heard); ok && station.HasMEID() {
		request := &message.StatusRequest{RecordTypes: []message.RecordType{message.RecordMEID}}
		fmt.Println("send a", request.Name())
	}
	heard = &message.ExtendedStatusResponse{Records: message.Records{message.MEIDRecord(ident.NewMEID(0xAF0123450ABCDE))}}
	fmt.Println(message.RecordsOf(heard).Identity().MEID)
	// Output:
	// send a Status Request
	// AF0123450ABCDE
}

func encode(m message.Message, channel message.Channel) (string, error) {
	c := layout.NewEncoder()
	message.Layout(c, m, message.Context{Channel: channel, PRev: 6})
	return hex.EncodeToString(c.Bytes()), c.Err()
}

func decode(t *testing.T, text string, m message.Message, channel message.Channel) (unread bool) {
	t.Helper()
	octets, _ := hex.DecodeString(text)
	c := layout.NewDecoder(octets)
	if message.Layout(c, m, message.Context{Channel: channel, PRev: 6}); c.Err() != nil {
		t.Fatal(c.Err())
	}
	return c.Unread()
}

// The messages that have no vectors, worked out from their layouts.
func TestKnownAnswers(t *testing.T) {
	notify := func(recordType message.RecordType, info message.Info) message.Message {
		return &message.FeatureNotification{Records: message.Records{{Type: recordType, Info: info}}}
	}
	for _, c := range []struct {
		channel message.Channel
		message message.Message
		hex     string
	}{
		{message.PagingChannel, notify(message.RecordDisplay, &message.DisplayInfo{Text: "Hi"}), "0081243480"},
		{message.PagingChannel, notify(message.RecordSignal, &message.SignalInfo{SignalType: 2, Signal: 1}), "0281402000"},
		{message.PagingChannel, notify(message.RecordCallingNumber, &message.CallingNumberInfo{NumberType: 2, NumberPlan: 1, SI: 3, Number: "5"}), "0181a1335000"},
		{message.PagingChannel, &message.Order{Code: message.OrderBaseChallenge, AUTHBS: 0x3FFFF}, "0a007fffe000"},
		{message.AccessChannel, &message.Order{Code: message.OrderBaseChallenge, RANDBS: 0xFFFFFFFF}, "0a807fffffff80"},
		{message.AccessChannel, &message.Order{Code: message.OrderReject, ORDQ: 5, RejectedType: 7, RejectedOrder: 27, RejectedORDQ: 1}, "7e02838d8080"},
	} {
		if got, err := encode(c.message, c.channel); got != c.hex || err != nil {
			t.Errorf("%+v: got %s, %v; want %s", c.message, got, err, c.hex)
		}
		id, _ := c.channel.ID(c.message)
		if back := c.channel.New(id); decode(t, c.hex, back, c.channel) || !reflect.DeepEqual(back, c.message) {
			t.Errorf("%s decodes as %+v", c.hex, back)
		}
	}
}

func TestABadRecordDoesNotHideTheMEID(t *testing.T) {
	meid := ident.NewMEID(0xA1000000000001)
	short := message.Record{Type: message.RecordMEID, Extra: message.Raw{Octets: []byte{0x70, 1}, Bits: 16}}
	unknown := message.Record{Type: 0x77, Extra: message.Raw{Octets: []byte{9}, Bits: 8}}
	own := message.Record{Type: message.RecordMEIDME, Info: &message.MEIDInfo{MEID: ident.NewMEID(2)}}
	sent := &message.ExtendedStatusResponse{Records: message.Records{short, unknown, own, message.MEIDRecord(meid)}}
	text, err := encode(sent, message.AccessChannel)
	got := new(message.ExtendedStatusResponse)
	if !decode(t, text, got, message.AccessChannel) || err != nil || !reflect.DeepEqual(got, sent) || got.Records.Identity().MEID != meid {
		t.Errorf("%v: got %+v", err, got)
	}
}

func TestAnOldCellsParametersStopEarly(t *testing.T) {
	var got message.ExtendedSystemParameters
	decode(t, "000a7ef5a10000", &got, message.PagingChannel)
	if got.MCC.String() != "001" || got.PrefMSIDType != message.PreferIMSIAndESN || got.PRev != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestEncodingRefusesWhatCannotBeSent(t *testing.T) {
	for want, m := range map[string]message.Message{
		"no 4-bit code":          &message.Origination{Digits: "+1"},
		"TMSI_ZONE has 0 octets": &message.TMSIAssignment{TMSI: ident.NewTMSI(1, nil)},
		"MEID is needed":         &message.StatusResponse{Records: message.Records{message.MEIDRecord(ident.MEID{})}},
		"holds no IMSI":          &message.StatusResponse{Records: message.Records{message.IMSIRecord(ident.IMSI{})}},
		"cannot hold":            &message.StatusResponse{Records: message.Records{{Type: message.RecordESN, Info: &message.MEIDInfo{}}}},
		"count says 2":           &message.ExtendedCDMAChannelList{CDMAFreqs: []uint16{1, 2}, RCQPCHSelIncl: true},
	} {
		if _, err := encode(m, message.AccessChannel); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestWhoHasAnMEID(t *testing.T) {
	for station, want := range map[message.Station]bool{
		{MobPRev: 3, SCM: 0x3A}: false, {MobPRev: 6, SCM: 0x2A}: false, {MobPRev: 6, SCM: 0x3A}: true, {MobPRev: 11, SCM: 0x2A}: true,
	} {
		if station.HasMEID() != want {
			t.Errorf("%+v: want %v", station, want)
		}
	}
}

func TestRCMap(t *testing.T) {
	if m := message.NewRCMap(1, 2, 3, 4, 5); m != (message.RCMap{Len: 2, Map: 62}) || !m.Has(1) || m.Has(6) || m.Has(7) {
		t.Errorf("RC1 to RC5 give %+v", m)
	}
}
