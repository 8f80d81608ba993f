// Package isolate keeps tests of the vendors' libraries off every real network.
// UHD and SoapySDR broadcast whenever they look for a device or open one.
package isolate

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

const folderVariable = "CDMA1X_TEST_ISOLATED"

// Main runs a package's tests in a network namespace of their own, with only
// loopback. If none can be made they run here, and Require skips its callers.
func Main(m *testing.M) int {
	if os.Getenv(folderVariable) != "" {
		return m.Run()
	}
	enter := []string{"--net"}
	if os.Getuid() != 0 {
		enter = append(enter, "--map-root-user")
	}
	enter = append(enter, "sh", "-c", `PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"`, "sh")
	if exec.Command("unshare", append(enter, "true")...).Run() != nil {
		return m.Run()
	}
	folder, err := os.MkdirTemp("", "cdma1x-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer func() { _ = os.RemoveAll(folder) }()
	child := exec.Command("unshare", append(enter, os.Args...)...)
	child.Stdout, child.Stderr = os.Stdout, os.Stderr
	// No module is loaded but those that a test puts in the folder.
	child.Env = append(os.Environ(), folderVariable+"="+folder, "SOAPY_SDR_ROOT="+filepath.Join(folder, "empty"),
		"SOAPY_SDR_PLUGIN_PATH="+filepath.Join(folder, "soapy"), "UHD_MODULE_PATH="+filepath.Join(folder, "uhd"), "UHD_LOG_CONSOLE_LEVEL=error")
	if err := child.Run(); err != nil {
		if !errors.As(err, new(*exec.ExitError)) {
			fmt.Fprintln(os.Stderr, err)
		}
		return 1
	}
	return 0
}

// Require skips the test unless it is cut off from every network. It returns a
// folder that the package's tests share, whose soapy and uhd hold the modules to load.
func Require(t testing.TB) (folder string) {
	t.Helper()
	if folder = os.Getenv(folderVariable); folder == "" {
		testenv.Missing(t, "a network namespace (unshare --net)", "util-linux iproute2")
	}
	interfaces, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	for _, link := range interfaces {
		if link.Flags&net.FlagUp != 0 && link.Flags&net.FlagLoopback == 0 {
			t.Fatalf("the interface %s is up: the vendors' libraries must not run here", link.Name)
		}
	}
	return folder
}
