// Package isa chooses the instruction set that the vector kernels run on.
//
// The best set that the processor has is chosen at start. The environment
// variable CDMA1X_ISA names another, and so can tests and benchmarks. Every
// kernel has a plain Go twin, so every set gives the same results but for
// rounding.
//
// Kernels branch on [Has] and call each variant directly: a call through a
// function value would make their arguments escape to the heap.
package isa

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

const variable = "CDMA1X_ISA"

// Set is an instruction set. Its number may change between releases; its name does not.
type Set uint32

// A set has a bit of its own and those of the sets that it includes.
const (
	Go   Set = 0 // no assembly
	AVX2 Set = 1 // amd64 with AVX2 and FMA
	NEON Set = 2 // arm64

	AVX512 Set = AVX2 | 1<<4 // and with AVX-512 F, BW and DQ
)

// sets lists each set after those that it beats.
var sets = []struct {
	set     Set
	name    string
	present bool
}{
	{Go, "go", true},
	{AVX2, "avx2", runtime.GOARCH == "amd64" && cpu.X86.HasAVX2 && cpu.X86.HasFMA},
	{AVX512, "avx512", runtime.GOARCH == "amd64" && cpu.X86.HasAVX2 && cpu.X86.HasFMA &&
		cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ},
	{NEON, "neon", runtime.GOARCH == "arm64"}, // Go itself needs it there
}

var (
	active         atomic.Uint32
	environmentErr error
)

func init() {
	var set Set
	set, environmentErr = choose(os.Getenv(variable))
	active.Store(uint32(set))
}

// choose returns the named set, or the best when the name is empty or wrong.
func choose(name string) (Set, error) {
	available := Available()
	best := available[len(available)-1]
	if name = strings.TrimSpace(name); name == "" {
		return best, nil
	}
	var names []string
	for _, set := range available {
		if strings.EqualFold(name, set.String()) {
			return set, nil
		}
		names = append(names, set.String())
	}
	return best, fmt.Errorf("%s=%q is not an instruction set of this processor (valid: %s)",
		variable, name, strings.Join(names, ", "))
}

// EnvironmentError says why CDMA1X_ISA was ignored, or is nil.
func EnvironmentError() error { return environmentErr }

// Available returns the sets that this processor runs, from [Go] to the best.
func Available() []Set {
	var available []Set
	for _, s := range sets {
		if s.present {
			available = append(available, s.set)
		}
	}
	return available
}

// Active returns the set in use.
func Active() Set { return Set(active.Load()) }

// Has reports whether the set in use includes the given one.
func Has(set Set) bool { return Active()&set == set }

// Use switches the whole process to one of the [Available] sets, and returns a
// function that switches back. It panics on any other set.
func Use(set Set) (restore func()) {
	if !slices.Contains(Available(), set) {
		panic("isa: this processor does not have " + set.String())
	}
	previous := active.Swap(uint32(set))
	return func() { active.Store(previous) }
}

// String returns the name that CDMA1X_ISA takes.
func (s Set) String() string {
	for _, known := range sets {
		if known.set == s {
			return known.name
		}
	}
	return fmt.Sprintf("isa.Set(%d)", uint32(s))
}
