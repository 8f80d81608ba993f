package traffic

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/conv"
	"github.com/cdma1x/cdma1x/phy/crc"
	"github.com/cdma1x/cdma1x/phy/interleave"
	"github.com/cdma1x/cdma1x/phy/internal/framing"
)

type frameVector struct {
	RC          RC
	InfoBits    int    `json:"info_bits"`
	CRCBits     string `json:"crc_bits"`
	Interleaved string `json:"interleaved_hex"`
}

type vectors struct {
	CRC []struct {
		Name  string
		Check string `json:"ascii_123456789"`
	}
	Encoder []struct {
		In  string `json:"in_hex"`
		Out string `json:"out_hex"`
	}
	Puncturing []struct {
		Kept []int `json:"first_kept_indices"`
	}
	Interleaver []struct {
		Name   string
		SHA256 string `json:"sha256_permutation"`
	}
	Mask []struct {
		Type  int `json:"plcm_type"`
		ESN   string
		IMSIS string `json:"imsi_s_34_bits"`
		Mask  string
	}
	NullTraffic []struct {
		RC    RC
		Input string `json:"encoder_input"`
	} `json:"null_traffic"`
	Scene struct {
		Info string `json:"info_pattern_hex"`
	}
	Forward []frameVector `json:"forward_frames"`
	Reverse []frameVector `json:"reverse_frames"`
}

func load(t *testing.T) (v vectors) {
	testenv.Vectors(t, "phy-traffic.json", &v)
	return v
}

func unpack(t *testing.T, text string) (bits []byte) {
	octets, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 8 * len(octets) {
		bits = append(bits, octets[i/8]>>(7-i%8)&1)
	}
	return bits
}

func number(t *testing.T, text string) uint64 {
	value, err := strconv.ParseUint(text, 16, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func digits(bits []byte) (text string) {
	for _, bit := range bits {
		text += string('0' + bit)
	}
	return text
}

// The check values are those of the CRC RevEng catalogue.
func TestEveryCRCGivesItsPublishedValue(t *testing.T) {
	codes := []crc.Code{crc.Frame12, crc.Frame10, crc.Frame8, crc.Frame6RC3, crc.Frame6RC2, crc.Message16}
	want := []uint32{0xD4D, 0x233, 0xDA, 0x0D, 0x3B, 0xD64E}
	for i, code := range codes {
		packed, loose := code.Sum([]byte("123456789"), 72), code.SumBits(unpack(t, "313233343536373839"))
		if packed != want[i] || loose != want[i] {
			t.Errorf("CRC %d gives %X and %X, want %X", i, packed, loose, want[i])
		}
	}
	for i, v := range load(t).CRC {
		if number(t, v.Check) != uint64(want[i]) {
			t.Errorf("%s: the vectors have %s, not %X", v.Name, v.Check, want[i])
		}
	}
}

func TestCodesMatchTheVectors(t *testing.T) {
	for i, v := range load(t).Encoder {
		want := unpack(t, v.Out)
		got := make([]byte, len(want))
		conv.NewEncoder(conv.Half+conv.Code(i)).Encode(got, unpack(t, v.In))
		if !slices.Equal(got, want) {
			t.Errorf("code %d differs", i)
		}
	}
}

func TestPuncturingMatchesTheVectors(t *testing.T) {
	cases := []struct {
		format      *framing.Format
		interleaver interleave.Block
		copies      int
	}{
		{&framing.Forward[RC2][3], interleave.ForwardRC1, 1},
		{&framing.Forward[RC3][1], interleave.ForwardRC3, 4},
		{&framing.Forward[RC3][0], interleave.ForwardRC3, 8},
	}
	for i, v := range load(t).Puncturing {
		kept := make([]uint16, cases[i].interleaver.Size())
		interleave.Undo(cases[i].interleaver, kept, cases[i].format.Sources)
		for n, index := range v.Kept {
			if int(kept[n]) != index/cases[i].copies {
				t.Fatalf("pattern %d: symbol %d is a copy of %d, want %d", i, n, kept[n], index/cases[i].copies)
			}
		}
	}
}

func TestInterleaversMatchTheVectors(t *testing.T) {
	blocks := []interleave.Block{
		interleave.ForwardRC1, interleave.ForwardRC3, interleave.ReverseRC3,
		interleave.ReverseRC1(1), interleave.ReverseRC1(2), interleave.ReverseRC1(4), interleave.ReverseRC1(8),
	}
	// The first two are of a test size, and are checked in package interleave.
	for i, v := range load(t).Interleaver[2:] {
		var order []byte
		for n := range blocks[i].Size() {
			order = binary.BigEndian.AppendUint16(order, uint16(blocks[i].Source(n)))
		}
		if fmt.Sprintf("%x", sha256.Sum256(order)) != v.SHA256 {
			t.Errorf("%s differs", v.Name)
		}
	}
}

func TestMasks(t *testing.T) {
	if got := ESNMask(0x12345678); got != 0x3180878869B {
		t.Errorf("ESN 12345678 gives %X", got)
	}
	for _, v := range load(t).Mask {
		var got uint64
		switch v.Type {
		case 0:
			got = uint64(ESNMask(uint32(number(t, v.ESN))))
		case 2:
			got = uint64(IMSIMask(number(t, v.IMSIS)))
		case 3:
			got = uint64(TrueIMSIMask(number(t, v.IMSIS)))
		}
		if got != number(t, v.Mask) {
			t.Errorf("%+v: got %X", v, got)
		}
	}
}

func TestNullTrafficIsOnes(t *testing.T) {
	for _, v := range load(t).NullTraffic {
		frame, format := v.RC.NullFrame(), &framing.Forward[v.RC][0]
		bits := make([]byte, format.Bits())
		format.Assemble(bits, &framing.Payload{Info: frame.Bits})
		if frame.Rate != Eighth || digits(bits) != v.Input {
			t.Errorf("RC%d: got %s, want %s", v.RC, digits(bits), v.Input)
		}
	}
}

// Whole frames show up mirrored generators, repeated code words, inverted or
// exchanged interleavers, exchanged CRCs and a CRC that omits RC2's leading bit.
func TestFramesMatchTheVectors(t *testing.T) {
	all := load(t)
	info := unpack(t, all.Scene.Info)
	for direction, frames := range [][]frameVector{Forward: all.Forward, Reverse: all.Reverse} {
		if len(frames) != 12 {
			t.Fatalf("%d frames, want 12", len(frames))
		}
		for _, v := range frames {
			frame := Frame{Rate: Eighth}
			for v.RC.InfoBits(frame.Rate) != v.InfoBits {
				frame.Rate++
			}
			for i, bit := range info[:v.InfoBits] {
				frame.Bits[i/8] |= bit << (7 - i%8)
			}
			format := &v.RC.formats(Direction(direction))[frame.Rate-Eighth]
			bits := make([]byte, format.Bits())
			format.Assemble(bits, &framing.Payload{Info: frame.Bits})
			if got := digits(bits[format.PayloadBits():][:format.Check.Width()]); got != v.CRCBits {
				t.Errorf("direction %d, RC%d, rate %d: CRC %s, want %s", direction, v.RC, frame.Rate, got, v.CRCBits)
			}
			want, got := unpack(t, v.Interleaved), make([]byte, v.RC.Symbols(Direction(direction)))
			if NewEncoder(v.RC, Direction(direction)).Encode(got, &frame); !slices.Equal(got, want) {
				t.Errorf("direction %d, RC%d, rate %d: the symbols differ", direction, v.RC, frame.Rate)
			}
			if back, _ := NewDecoder(v.RC, Direction(direction)).Decode(levels(want)); back != frame {
				t.Errorf("direction %d, RC%d, rate %d: decoded %+v", direction, v.RC, frame.Rate, back)
			}
		}
	}
}
