package lac_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
)

// cut returns the bits of octets from the first field named from, up to the next of those named in to.
func cut(octets []byte, fields []lac.Field, from string, to ...string) []byte {
	in, out, started := layout.NewDecoder(octets), layout.NewEncoder(), false
	for _, field := range fields {
		if started && slices.Contains(to, field.Name) {
			break
		}
		started = started || field.Name == from
		for range field.Bits {
			if bit := in.Uint("", 1, 0); started {
				out.Uint("", 1, bit)
			}
		}
	}
	return out.Bytes()
}

// tunnelled rewraps a PDU as when 1x is carried through LTE, the only form that Wireshark reads.
func tunnelled(channel message.Channel, octets []byte, revision uint8, firstField string) []byte {
	fields := must(lac.Fields(channel, octets, cellAt(revision)))
	var records [][]byte
	if channel == message.AccessChannel {
		records = append(records, cut(octets, fields, "MSID_TYPE", "AUTH_MODE"))
	}
	if slices.ContainsFunc(fields, func(f lac.Field) bool { return f.Name == "RANDC" }) {
		records = append(records, cut(octets, fields, "AUTH_MODE", "RESERVED", "ENC_FIELDS_INCL", "ACTIVE_PILOT_STRENGTH"))
	}
	c := layout.NewEncoder()
	c.Uint("P_REV", 9, uint64(revision))
	c.Uint("MSG_ID", 8, uint64(octets[1]&63))
	c.Count("records", 4, len(records))
	for recordType, record := range records {
		c.Count("type", 4, recordType)
		c.Octets("record", c.Count("length", 8, len(record)), &record)
	}
	sdu := cut(octets, fields, firstField, "PADDING", "CRC")
	return append(binary.BigEndian.AppendUint16(c.Bytes(), uint16(len(sdu))), sdu...)
}

type dissected map[string][]uint64

// dissect returns the values of the cdma2k fields that tshark finds in each packet.
func dissect(t *testing.T, packets [][]byte) []dissected {
	tshark := testenv.Tool(t, "tshark", "tshark")
	pcap := unhex(t, "a1b2c3d40002000400000000000000000000ffff000000fc")
	for _, packet := range packets {
		packet = append(unhex(t, "000c000863646d61326b000000000000"), packet...)
		length := binary.BigEndian.AppendUint32(nil, uint32(len(packet)))
		pcap = slices.Concat(pcap, make([]byte, 8), length, length, packet)
	}
	path := filepath.Join(t.TempDir(), "air.pcap")
	if err := os.WriteFile(path, pcap, 0o600); err != nil {
		t.Fatal(err)
	}
	var found []dissected
	pdml := string(testenv.Run(t, tshark, "-r", path, "-T", "pdml"))
	for _, match := range regexp.MustCompile(`<packet>|_ws\.malformed"|name="cdma2k\.(?:tlacHeaderRecord)?(\w+)".* show="(\w+)"`).FindAllStringSubmatch(pdml, -1) {
		if match[0] == "<packet>" {
			found = append(found, dissected{})
		} else if match[1] == "" {
			t.Errorf("tshark calls packet %d malformed", len(found))
		} else if value, err := strconv.ParseUint(match[2], 0, 64); err == nil {
			found[len(found)-1][match[1]] = append(found[len(found)-1][match[1]], value)
		}
	}
	if len(found) != len(packets) {
		t.Fatalf("tshark read %d of %d packets", len(found), len(packets))
	}
	return found
}

func TestTsharkReadsWhatWeEncode(t *testing.T) {
	var packets [][]byte
	var wants []dissected
	cell := lac.DefaultCell()
	access := func(pdu lac.AccessPDU, firstField string, want dissected) {
		if pdu.MSID == (lac.MSID{}) {
			pdu.MSID = lac.NewMSID(lac.MSIDIMSIAndESN, handset(imsis[0]), cell)
		}
		packets = append(packets, tunnelled(message.AccessChannel, must(lac.EncodeAccess(pdu, cell)), 6, firstField))
		wants = append(wants, want)
	}
	paging := func(m message.Message, firstField string, want dissected) {
		pdu := lac.PagingPDU{Directed: []lac.Directed{{Address: lac.NewAddress(handset(imsis[0]), cell), Message: m}}}
		packets = append(packets, tunnelled(message.PagingChannel, must(lac.EncodePaging(pdu, cell)), 6, firstField))
		wants = append(wants, want)
	}

	station := message.Station{MobTerm: true, SlotCycleIndex: 2, MobPRev: 6, SCM: 0x3A}
	registration := &message.Registration{RegType: message.RegOrdered, Station: station, ReturnCause: 2, EnhancedRC: true, UZIDIncl: true, UZID: 777}
	register := func(t lac.MSIDType, id ident.Identity, want dissected) {
		want["Reg_Type"], want["Slot_Cycle_Index"], want["Return_Cause"], want["Uzid"] = []uint64{5}, []uint64{2}, []uint64{2}, []uint64{777}
		access(lac.AccessPDU{MSID: lac.NewMSID(t, id, cell), Message: registration}, "REG_TYPE", want)
	}
	const esn, meid = 0x8016B128, 0xAF0123450ABCDE
	register(lac.MSIDIMSISAndESN, handset(imsis[0]), dissected{"MsIdType": {0}, "ImsiMS1": {7284797}, "ImsiMS2": {226}, "Esn": {esn}})
	register(lac.MSIDESN, handset(imsis[0]), dissected{"MsIdType": {1}, "Esn": {esn}})
	register(lac.MSIDIMSI, handset(imsis[0]), dissected{"MsIdType": {2}, "ImsiClass0Type": {0}, "ImsiS1": {7284797}, "ImsiS2": {226}})
	register(lac.MSIDIMSIAndESN, handset(imsis[1]), dissected{"Esn": {esn}, "Imsi1112": {19}, "ImsiS2": {871}})
	register(lac.MSIDIMSIAndESN, handset(imsis[2]), dissected{"Mcc": {888}, "ImsiS2": {219}})
	register(lac.MSIDIMSIAndESN, handset(imsis[3]), dissected{"Mcc": {888}, "Imsi1112": {69}, "ImsiS2": {559}})
	register(lac.MSIDIMSI, handset(imsis[4]), dissected{"ImsiAddrNum": {7}, "Imsi1112": {9}, "ImsiS2": {77}})
	register(lac.MSIDIMSI, handset(imsis[5]), dissected{"ImsiAddrNum": {5}, "Mcc": {888}, "ImsiS2": {869}})
	register(lac.MSIDMEID, handset(imsis[0]), dissected{"ExtMsIdType": {0}, "ExtMsIdMeId": {meid}})
	register(lac.MSIDIMSIAndMEID, handset(imsis[0]), dissected{"ExtMsIdType": {1}, "ExtMsIdMeId": {meid}, "ImsiS2": {226}})
	register(lac.MSIDIMSIESNAndMEID, handset(imsis[3]), dissected{"ExtMsIdType": {2}, "Esn": {esn}, "ExtMsIdMeId": {meid}, "ImsiS2": {559}})
	register(lac.MSIDTMSI, ident.Identity{TMSI: ident.NewTMSI(0x34, nil)}, dissected{"MsIdType": {5}, "MsIdLength": {2}, "TmsiCodeAddr": {0x34}})

	radio := message.Radio{ForRCPref: 4, RevRCPref: 3, FCH: message.ChannelSupport{
		Supported: true, Forward: message.NewRCMap(1, 2, 3, 4, 5), Reverse: message.NewRCMap(1, 3),
	}}
	access(lac.AccessPDU{
		Security: lac.Security{AuthIncl: true, AUTHR: 0x2ABCD, RANDC: 0x5D, COUNT: 9},
		Message: &message.Origination{
			Station: station, RequestMode: 1, SpecialService: true, ServiceOption: 68, Digits: "5550142",
			EncryptionSupported: 1, AltSO: []uint16{3, 17}, CHInd: 1, SRID: 5, Radio: radio, RevFCHGatingReq: true,
		},
	}, "MOB_TERM", dissected{
		"Authr": {0x2ABCD}, "service_option": {68}, "Num_Fields": {7}, "Encryption_Supported": {1}, "Alt_So": {3, 17},
		"SR_ID": {5}, "For_Rc_Pref": {4}, "For_Fch_Rc_Map": {62}, "Rev_Fch_Rc_Map": {5},
	})
	access(lac.AccessPDU{Message: &message.PageResponse{Station: station, ServiceOption: 6, AltSO: []uint16{14}, CHInd: 1, Radio: radio}},
		"MOB_TERM", dissected{"service_option": {6}, "Alt_So": {14}, "Ch_Ind": {1}, "Rev_Rc_Pref": {3}, "Rev_Fch_Rc_Map": {5}})
	access(lac.AccessPDU{Message: &message.Order{Code: message.OrderBaseChallenge, RANDBS: 0x12345678}},
		"ORDER", dissected{"Order_Ind": {2}, "Randbs": {0x12345678}})
	paging(&message.Order{Code: message.OrderBaseChallenge, AUTHBS: 0x2ABCD}, "ORDER", dissected{"Order_Cmd": {2}, "Authbs": {0x2ABCD}})
	paging(&message.Order{Code: message.OrderRegistration, ORDQ: message.RegistrationAcceptedRoaming, RoamIndi: 64},
		"ORDER", dissected{"Order_Cmd": {27}, "Ordq": {5}, "Roam_Ind": {64}})

	for i, got := range dissect(t, packets) {
		for name, want := range wants[i] {
			if !slices.Equal(got[name], want) {
				t.Errorf("packet %d (%x): %s is %v, want %v", i+1, packets[i], name, got[name], want)
			}
		}
	}
}
