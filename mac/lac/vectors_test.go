package lac_test

import (
	"bytes"
	"encoding/hex"
	"regexp"
	"strconv"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
)

var channels = map[string]message.Channel{
	"sync": message.SyncChannel, "paging": message.PagingChannel, "access": message.AccessChannel,
}

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func cellAt(revision uint8) lac.Cell {
	cell := lac.DefaultCell()
	cell.PRev = revision
	return cell
}

// recode decodes a PDU and encodes it again.
func recode(channel message.Channel, octets []byte, cell lac.Cell) (again []byte, unread bool, err error) {
	switch channel {
	case message.SyncChannel:
		pdu, err := lac.DecodeSync(octets, cell)
		if err != nil {
			return nil, false, err
		}
		again, err = lac.EncodeSync(pdu, cell)
		return again, pdu.Unread, err
	case message.PagingChannel:
		pdu, err := lac.DecodePaging(octets, cell)
		if err != nil {
			return nil, false, err
		}
		again, err = lac.EncodePaging(pdu, cell)
		return again, pdu.Unread, err
	}
	pdu, err := lac.DecodeAccess(octets, cell)
	if err != nil {
		return nil, false, err
	}
	again, err = lac.EncodeAccess(pdu, cell)
	return again, pdu.Unread, err
}

// The fields of the vectors are checked through the msg command.
func TestVectorsEncodeBack(t *testing.T) {
	var vectors []struct{ Name, Channel, Hex, Source string }
	testenv.Vectors(t, "common-channel-pdus.json", &vectors)
	if len(vectors) < 100 {
		t.Fatalf("only %d vectors", len(vectors))
	}
	for _, v := range vectors {
		revision := 6
		if match := regexp.MustCompile(`P_REV_IN_USE (\d+)`).FindStringSubmatch(v.Source); match != nil {
			revision, _ = strconv.Atoi(match[1])
		}
		octets := unhex(t, v.Hex)
		// A cell of a later revision must make the same of an older handset.
		for _, cell := range []lac.Cell{cellAt(uint8(revision)), cellAt(11)} {
			again, unread, err := recode(channels[v.Channel], octets, cell)
			if err != nil || !bytes.Equal(again, octets) {
				t.Errorf("%s at P_REV %d: %v\n got %x\nwant %x", v.Name, cell.PRev, err, again, octets)
			}
			if unread != (revision == 11) {
				t.Errorf("%s at P_REV %d: Unread is %v", v.Name, cell.PRev, unread)
			}
			if v.Channel != "access" || v.Name == "registration-newer-handset-on-p-rev-6-cell" {
				break
			}
		}
	}
}
