package access

import (
	"encoding/hex"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/phy/conv"
)

func TestWalshSymbolsOfTheSharedVector(t *testing.T) {
	var vectors struct {
		Access struct {
			Frames []string
			Walsh  [][frameSymbols]uint8 `json:"walsh_indices"`
		}
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	if len(vectors.Access.Frames) == 0 {
		t.Fatal("the vector has no frames")
	}
	for n, text := range vectors.Access.Frames {
		octets, err := hex.DecodeString(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := encodeFrame(conv.NewEncoder(conv.Third), octets[:frameOctets]); got != vectors.Access.Walsh[n] {
			t.Errorf("frame %d: got %v, want %v", n, got, vectors.Access.Walsh[n])
		}
	}
}
