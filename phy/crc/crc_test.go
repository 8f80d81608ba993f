package crc_test

import (
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/crc"
)

func ExampleCode_Sum() {
	fmt.Printf("%08X\n", crc.Message30.Sum([]byte("123456789"), 72))
	// Output: 04C34ABF
}

func TestVectors(t *testing.T) {
	var vectors struct {
		CRC30 []struct {
			Input, CRC string
			Bits       int
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.CRC30) == 0 {
		t.Fatal("no vectors")
	}
	for _, v := range vectors.CRC30 {
		input, _ := hex.DecodeString(v.Input)
		if got := fmt.Sprintf("%08x", crc.Message30.Sum(input, v.Bits)); got != v.CRC {
			t.Errorf("%s: got %s, want %s", v.Input, got, v.CRC)
		}
	}
}

func TestValidCatchesEverySingleError(t *testing.T) {
	message, _ := hex.DecodeString("0f0102030405060708090a3bc3bb99")
	if !crc.Message30.Valid(message) || crc.Message30.Valid(message[:3]) {
		t.Fatal("a good message must pass, and one shorter than its check must not")
	}
	for bit := range 8 * len(message) {
		message[bit/8] ^= 1 << (bit % 8)
		if crc.Message30.Valid(message) {
			t.Errorf("an error in bit %d passed", bit)
		}
		message[bit/8] ^= 1 << (bit % 8)
	}
}
