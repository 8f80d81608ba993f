package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestCommittedFilesAreUpToDate(t *testing.T) {
	for name, want := range generate() {
		if got, err := os.ReadFile(name); err != nil || string(got) != want {
			t.Errorf("%s is not what go generate writes (read error: %v)", name, err)
		}
	}
}

// LLVM assembles the comment of every word, and must arrive at that word.
func TestEncodingsAgainstLLVM(t *testing.T) {
	if _, err := exec.LookPath("llvm-mc"); err != nil {
		const reason = "llvm-mc is missing (Debian: llvm)"
		if os.Getenv("CI") != "" {
			t.Fatal(reason)
		}
		t.Skip(reason)
	}
	var words, source []string
	for _, text := range generate() {
		for _, match := range regexp.MustCompile(`WORD \$0x(\w+) // (.*)`).FindAllStringSubmatch(text, -1) {
			words, source = append(words, match[1]), append(source, match[2])
		}
	}
	// With no features named, anything beyond Armv8.0 is an error.
	assembler := exec.Command("llvm-mc", "-triple=aarch64", "-show-encoding")
	assembler.Stdin = strings.NewReader(strings.Join(source, "\n"))
	listing, err := assembler.CombinedOutput()
	if err != nil {
		t.Fatalf("llvm-mc: %v\n%s", err, listing)
	}
	encodings := regexp.MustCompile(`encoding: \[0x(..),0x(..),0x(..),0x(..)\]`).FindAllSubmatch(listing, -1)
	if len(words) == 0 || len(encodings) != len(words) {
		t.Fatalf("%d encodings for %d words", len(encodings), len(words))
	}
	for i, b := range encodings {
		if want := fmt.Sprintf("%s%s%s%s", b[4], b[3], b[2], b[1]); words[i] != want {
			t.Errorf("%s is %s, want %s", source[i], words[i], want)
		}
	}
	t.Logf("%d words agree", len(words))
}
