package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Under the name cdma1x the test binary is the program, which saves building that.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "cdma1x" {
		main()
	}
	os.Exit(m.Run())
}

// builtProgram returns a path that runs the program as a process of its own.
func builtProgram(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cdma1x")
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

type outcome struct {
	status         int
	stdout, stderr string
}

// cli runs a command line in this process.
func cli(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := execute(t.Context(), args, strings.NewReader(""), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// mustCLI runs a command line that has to succeed, and returns its output.
func mustCLI(t *testing.T, args ...string) string {
	t.Helper()
	got := cli(t, args...)
	if got.status != exitDone {
		t.Fatalf("cdma1x %q: exit %d\n%s%s", args, got.status, got.stdout, got.stderr)
	}
	return got.stdout
}

func TestUsageErrorsExitWithTwo(t *testing.T) {
	for _, args := range [][]string{{"--no-such-flag"}, {"no-such-command"}, {"msg", "no-such-channel"}, {"run", "extra"}} {
		got := cli(t, args...)
		if got.status != exitBadInput || got.stdout != "" || !strings.Contains(got.stderr, "--help") {
			t.Errorf("%q: %+v", args, got)
		}
	}
	if help := mustCLI(t, "--help"); !strings.Contains(help, "cdma2000") {
		t.Errorf("help says %q", help)
	}
}
