package link

import (
	"encoding/binary"
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/site"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/ipa"
	"github.com/cdma1x/cdma1x/msc/internal/m3ua"
	"github.com/cdma1x/cdma1x/msc/internal/sccp"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// framed returns what a connection writes for one package.
func framed(t *testing.T, link site.Link, from, to ansi41.Address, octets []byte) (frames [][]byte) {
	w, err := newRoute(&Router{own: from.PointCode}, link)
	segments, splitErr := sccp.Split(sccp.Message{Called: to, Calling: from, Data: octets, ReturnOnError: true}, 1)
	if err != nil || splitErr != nil {
		t.Fatal(err, splitErr)
	}
	c := newConnection(t.Context(), w, nil)
	for _, segment := range segments {
		if err := c.transfer(segment); err != nil {
			t.Fatal(err)
		}
		frames = append(frames, <-c.queue)
	}
	return frames
}

func TestFramingVectors(t *testing.T) {
	var vectors struct{ Framing map[string]string }
	testenv.Vectors(t, "ansi41.json", &vectors)
	_, regnot, _ := strings.Cut(vectors.Framing["upper_pdu_record"], "7f00000600000000")
	octets, _ := hex.DecodeString(regnot)
	for name, link := range map[string]site.Link{"m3ua_data_ansi": {}, "m3ua_data_itu": {Addresses: site.ITU}, "ipa_ansi": {Protocol: site.IPA}} {
		from, to := ansi41.Address{Subsystem: ansi41.VLR}, ansi41.Address{Subsystem: ansi41.HLR}
		from.PointCode, to.PointCode = ansi41.PointCode{Network: 1, Cluster: 1, Member: 7}, ansi41.PointCode{Network: 1, Cluster: 1, Member: 6}
		if link.Addresses == site.ITU {
			from.PointCode, to.PointCode = ansi41.PointCode{Member: 7}, ansi41.PointCode{Member: 6}
		}
		if got := hex.EncodeToString(framed(t, link, from, to, octets)[0]); got != vectors.Framing[name] {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// onTCP puts a frame in an IPv4 packet to port 5000, where Wireshark expects IPA.
func onTCP(frame []byte, sequence int) []byte {
	const loopback = 0x7F000001
	packet, _ := binary.Append(nil, binary.BigEndian, []uint32{
		0x4500<<16 | uint32(40+len(frame)), 0, 0x4006 << 16, loopback, loopback,
		40000<<16 | 5000, uint32(sequence), 1, 0x5018<<16 | 0xFFFF, 0,
	})
	return append(packet, frame...)
}

// dissect has tshark read frames as one of its protocols, and returns a line of fields for each.
func dissect(t *testing.T, protocol, standard string, frames [][]byte, fields ...string) []string {
	const firstUserLinkType = 147
	file, _ := binary.Append(nil, binary.LittleEndian, []uint32{0xA1B2C3D4, 2 | 4<<16, 0, 0, 1 << 16, firstUserLinkType})
	for _, frame := range frames {
		file, _ = binary.Append(file, binary.LittleEndian, []uint32{0, 0, uint32(len(frame)), uint32(len(frame))})
		file = append(file, frame...)
	}
	path := filepath.Join(t.TempDir(), "link.pcap")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"-r", path, "-o", `uat:user_dlts:"User 0 (DLT=147)","` + protocol + `","0","","0",""`, "-o", "mtp3.standard:" + standard, "-T", "fields"}
	for _, field := range append(fields, "_ws.expert", "_ws.malformed") {
		args = append(args, "-e", field)
	}
	var lines []string
	for line := range strings.Lines(string(testenv.Run(t, testenv.Tool(t, "tshark", "tshark"), args...))) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func TestWiresharkReadsOurFraming(t *testing.T) {
	// An SMSDeliveryPointToPoint of a teleservice that Wireshark leaves unread, so that it may have any length.
	delivery := func(size int) []byte {
		set := ansi41.Set{{Tag: 116, Contents: []byte{0xFF, 0xFE}}, {Tag: 105, Contents: make([]byte, size)}}
		octets, err := tcap.Package{Type: tcap.QueryWithPermission, OriginatingID: 1, Components: []tcap.Component{ansi41.SMSDeliveryPointToPoint.Invoke(1, set)}}.Encode()
		if err != nil {
			t.Fatal(err)
		}
		return octets
	}
	check := func(got []string, want ...string) {
		t.Helper()
		if !slices.Equal(got, want) {
			t.Errorf("tshark read %q, want %q", got, want)
		}
	}
	for _, addresses := range []site.Addresses{site.ANSI, site.ITU} {
		link := site.Link{Addresses: addresses, RoutingContext: 7}
		frames := slices.Concat([][]byte{m3ua.Encode(m3ua.Up, m3ua.Number(m3ua.ASPIdentifier, 258))}, framed(t, link, vlr, hlr, delivery(10)), framed(t, link, vlr, hlr, delivery(250)))
		check(dissect(t, "m3ua", strings.ToUpper(string(addresses)), frames,
			"m3ua.asp_identifier", "m3ua.routing_context", "m3ua.protocol_data_opc", "sccp.message_type", "sccp.called.ssn", "ansi_tcap.private"),
			"258", "7 258 0x09 6 2357", "7 258 0x11 6", "7 258 0x11 6 2357")
	}
	name := ipa.GiveName("vlr")
	frames := [][]byte{onTCP(name, 1), onTCP(framed(t, site.Link{Protocol: site.IPA, Addresses: site.ITU}, vlr, hlr, delivery(10))[0], 1+len(name))}
	check(dissect(t, "ip", "ITU", frames, "ipaccess.attr_string", "sccp.calling.pc", "sccp.called.pc", "ansi_tcap.private"), "vlr", "258 257 2357")
}
