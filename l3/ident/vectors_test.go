package ident_test

import (
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/ident"
)

func each[T any](t *testing.T, name string, vectors []T, holds func(T) bool) {
	t.Helper()
	if len(vectors) == 0 {
		t.Errorf("no %s vectors", name)
	}
	for _, v := range vectors {
		if !holds(v) {
			t.Errorf("%s: %+v does not hold", name, v)
		}
	}
}

func TestIdentityVectors(t *testing.T) {
	type group struct {
		Digits   string
		MCC      uint16
		IMSI1112 uint8 `json:"IMSI_11_12"`
	}
	type subscriber struct {
		group
		IMSI       ident.IMSI
		MIN        string `json:"imsi_s"`
		Class      uint8  `json:"IMSI_CLASS"`
		AddrNum    uint8  `json:"IMSI_ADDR_NUM"`
		IMSIS      uint64 `json:"IMSI_S"`
		PGSLOT     int
		ChannelOf2 int   `json:"paging_channel_of_2"`
		ChannelOf7 int   `json:"paging_channel_of_7"`
		CarrierOf3 int   `json:"cdma_channel_index_of_3"`
		Cycle      uint8 `json:"SLOT_CYCLE_INDEX"`
		From       int64 `json:"from_slot"`
		Assigned   int64 `json:"first_assigned_slot"`
	}
	var vectors struct {
		MCC      []group
		IMSI1112 []group `json:"imsi_11_12"`
		IMSI     []subscriber
		NextSlot []subscriber `json:"next_slot"`
		Invalid  []subscriber `json:"invalid_imsi_s"`
		PESN     []pseudo
	}
	testenv.Vectors(t, "identity.json", &vectors)
	each(t, "MCC", vectors.MCC, func(v group) bool {
		return must(ident.ParseMCC(v.Digits)) == ident.MCC(v.MCC) && ident.MCC(v.MCC).String() == v.Digits
	})
	each(t, "IMSI_11_12", vectors.IMSI1112, func(v group) bool {
		coded := ident.IMSI1112(v.IMSI1112)
		return must(ident.ParseIMSI1112(v.Digits)) == coded && coded.String() == v.Digits
	})
	each(t, "IMSI", vectors.IMSI, func(v subscriber) bool {
		m := v.IMSI.MIN()
		return m.String() == v.MIN && m.IMSIS() == v.IMSIS && v.IMSI.Class() == v.Class && v.IMSI.AddrNum() == v.AddrNum &&
			v.IMSI.MCC() == ident.MCC(v.MCC) && v.IMSI.IMSI1112() == ident.IMSI1112(v.IMSI1112) && m.PGSLOT() == v.PGSLOT &&
			m.PagingChannel(2) == v.ChannelOf2 && m.PagingChannel(7) == v.ChannelOf7 && m.CarrierIndex(3) == v.CarrierOf3
	})
	each(t, "next slot", vectors.NextSlot, func(v subscriber) bool { return v.IMSI.MIN().NextSlot(v.From, v.Cycle) == v.Assigned })
	each(t, "invalid IMSI_S", vectors.Invalid, func(v subscriber) bool {
		_, err := ident.NewMIN(v.IMSIS)
		return err != nil
	})
	each(t, "pESN", vectors.PESN, func(v pseudo) bool { return v.MEID.PseudoESN() == v.PESN && v.PESN.IsPseudo() })
}

type pseudo struct {
	MEID  ident.MEID
	MEIDs []ident.MEID
	PESN  ident.ESN
}

// The rest of meid.json is checked through the id command.
func TestPseudoESNCollisions(t *testing.T) {
	var vectors struct {
		Collisions []pseudo `json:"pesn_collisions"`
	}
	testenv.Vectors(t, "meid.json", &vectors)
	each(t, "collision", vectors.Collisions, func(v pseudo) bool {
		return v.MEIDs[0] != v.MEIDs[1] && v.MEIDs[0].PseudoESN() == v.PESN && v.MEIDs[1].PseudoESN() == v.PESN
	})
}

func TestProbeDelayVectors(t *testing.T) {
	type delay struct {
		ESN   ident.ESN
		Range uint8 `json:"probe_pn_ran"`
		Chips int   `json:"rn_chips"`
	}
	var vectors struct {
		Delays []delay `json:"pn_randomisation"`
	}
	testenv.Vectors(t, "phy-common.json", &vectors)
	each(t, "RN", vectors.Delays, func(v delay) bool { return v.ESN.ProbeDelayChips(v.Range) == v.Chips })
}
