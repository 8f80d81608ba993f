package isa

import (
	"runtime"
	"strings"
	"testing"
)

func TestChoose(t *testing.T) {
	available := Available()
	best := available[len(available)-1]
	for name, want := range map[string]Set{"": best, "go": Go, "GO": Go, best.String(): best} {
		if got, err := choose(name); got != want || err != nil {
			t.Errorf("choose(%q) = %v, %v; want %v", name, got, err, want)
		}
	}
	if got, err := choose("mmx"); got != best || err == nil || !strings.Contains(err.Error(), "valid: go") {
		t.Errorf("choose(mmx) = %v, %v", got, err)
	}
}

func TestNEONIsTheBestOnArm64AndAbsentElsewhere(t *testing.T) {
	best, _ := choose("")
	if _, err := choose("neon"); (best == NEON) != (runtime.GOARCH == "arm64") || (err == nil) != (best == NEON) {
		t.Errorf("on %s the best is %v, and choose(neon) gives %v", runtime.GOARCH, best, err)
	}
}

func TestUse(t *testing.T) {
	before := Active()
	for _, set := range Available() {
		restore := Use(set)
		if Active() != set || !Has(Go) || Has(AVX2) != (set == AVX2 || set == AVX512) || Has(AVX512) != (set == AVX512) ||
			Has(NEON) != (set == NEON) {
			t.Errorf("after Use(%v): active %v, has AVX2 %v", set, Active(), Has(AVX2))
		}
		if restore(); Active() != before {
			t.Errorf("%v is active after restoring %v", Active(), before)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("an absent set was accepted")
		}
	}()
	Use(1 << 20)
}
