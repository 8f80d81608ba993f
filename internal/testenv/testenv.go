// Package testenv finds what tests need from outside the project: reference
// material in ../shared, and tools such as tshark.
package testenv

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Root returns the folder that holds the project's go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			t.Fatal("no go.mod above the working directory")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns the path of a file in ../shared, and skips the test when that
// folder is absent. The folder holds material that is not ours to distribute.
func Shared(t testing.TB, name string) string {
	t.Helper()
	shared := filepath.Join(filepath.Dir(Root(t)), "shared")
	if _, err := os.Stat(filepath.Join(shared, "vectors")); err != nil {
		skip(t, "the reference material in ../shared is absent")
	}
	return filepath.Join(shared, filepath.FromSlash(name))
}

// Vectors reads ../shared/vectors/name into v.
func Vectors(t testing.TB, name string, v any) {
	t.Helper()
	data, err := os.ReadFile(Shared(t, "vectors/"+name))
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, v); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
}

// Tool returns the path of an outside program that the Debian package provides.
func Tool(t testing.TB, name, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name, debianPackage)
	}
	return path
}

// Missing skips the test for want of something from outside, or fails it in CI.
func Missing(t testing.TB, what, debianPackage string) {
	t.Helper()
	reason := fmt.Sprintf("%s is missing (Debian: %s)", what, debianPackage)
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	skip(t, reason)
}

var announced sync.Map

// skip also tells the terminal, because go test hides what passing packages print.
func skip(t testing.TB, reason string) {
	t.Helper()
	if _, done := announced.LoadOrStore(reason, true); !done {
		if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
			_, _ = fmt.Fprintf(terminal, "SKIPPED %s and its like: %s\n", t.Name(), reason)
			_ = terminal.Close()
		}
	}
	t.Skip("SKIPPED: " + reason)
}

// Run runs a program and returns its standard output. Any failure fails the test.
func Run(t testing.TB, program string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, out, &stderr)
	}
	return out
}

// JSONLines decodes one value from each line.
func JSONLines[T any](t testing.TB, lines []byte) []T {
	t.Helper()
	var values []T
	for line := range bytes.Lines(lines) {
		var value T
		if err := json.Unmarshal(line, &value); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		values = append(values, value)
	}
	return values
}

// python is the first interpreter that has numpy and scipy.
var python = sync.OnceValue(func() string {
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(name, "-c", "import numpy, scipy").Run() == nil {
			return name
		}
	}
	return ""
})

// ReferenceAir runs ../shared/reference/air.py, a second implementation of the
// common channels, and returns its JSON lines. A fault that it finds fails the test.
func ReferenceAir(t testing.TB, args ...string) []byte {
	t.Helper()
	script := Shared(t, "reference/air.py")
	if python() == "" {
		Missing(t, "Python with numpy and scipy", "python3-numpy python3-scipy")
	}
	return Run(t, python(), append([]string{"-B", script}, args...)...)
}
