package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

const (
	roamerIMSI, roamerMEID = "001012025550101", "A0000A1B2C3D4E"
	laterIMSI, laterMEID   = "001012025550102", "A0000A1B2C3D4F"
)

// siteProcess is `cdma1x run` as a process of its own.
type siteProcess struct {
	t *testing.T
	*exec.Cmd
	events chan event.Event
	story  []string
}

func writeSiteFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "site.conf")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func startUntilCleanup(t *testing.T, command *exec.Cmd) {
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
}

func startSite(t *testing.T, binary, config string, args ...string) *siteProcess {
	p := &siteProcess{t: t, events: make(chan event.Event, 1<<14)}
	p.Cmd = exec.Command(binary, append([]string{"run", "--json", "--config", writeSiteFile(t, config)}, args...)...)
	p.Env, p.Stderr = append(os.Environ(), "TMPDIR="+t.TempDir()), os.Stderr // a killed run leaves its throwaway state
	out, err := p.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	startUntilCleanup(t, p.Cmd)
	go func() {
		defer close(p.events)
		for lines := bufio.NewScanner(out); lines.Scan(); {
			var e event.Event
			if json.Unmarshal(lines.Bytes(), &e) == nil {
				p.events <- e
			}
		}
	}()
	return p
}

// await skips to the next event whose kind, nodes, MIN and text hold all of these words.
func (p *siteProcess) await(words ...string) event.Event {
	p.t.Helper()
	for deadline := time.After(90 * time.Second); ; {
		select {
		case e, running := <-p.events:
			if !running {
				p.t.Fatalf("it ended before %q:\n%s", words, strings.Join(p.story, "\n"))
			}
			line := fmt.Sprintf("[%s] %s", e.Kind, e.Node)
			if e.Message != nil {
				line += ">" + string(e.Message.To)
			}
			line += fmt.Sprintf(" %v %s %s", e.MIN, e.Text, e.Reason)
			p.story = append(p.story, line)
			missing := false
			for _, word := range words {
				missing = missing || !strings.Contains(line, word)
			}
			if !missing {
				return e
			}
		case <-deadline:
			p.t.Fatalf("no %q in:\n%s", words, strings.Join(p.story, "\n"))
		}
	}
}

func (p *siteProcess) signal(signal syscall.Signal) {
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

func (p *siteProcess) stop() {
	p.signal(syscall.SIGTERM)
	p.await("[stopped]")
	if err := p.Wait(); err != nil {
		p.t.Error(err)
	}
}

func homeSite(link string) string {
	return "[network]\nrole = 'home'\npoint_code = '1-1-6'\n[[network.link]]\n" + link + "\npeers = [{point_code = '1-1-7'}, {point_code = '1-1-8'}]\n"
}

func cellSite(pointCode, link string) string {
	return fmt.Sprintf(`[cell]
		registration_period_s = 12
		[network]
		role = 'cell'
		point_code = '%s'
		home_point_code = '1-1-6'
		timers.check_meid_s = 2
		[[network.link]]
		%s
		[[virtual.handset]]
		imsi = '%s'
		meid = '%s'
		slot_cycle_s = 0
		`, pointCode, link, roamerIMSI, roamerMEID)
}

// startHome returns a home that listens on M3UA, and the link by which a cell reaches it.
func startHome(t *testing.T, binary string, args ...string) (home *siteProcess, address string) {
	home = startSite(t, binary, homeSite("listen = ':0'"), args...)
	return home, fmt.Sprintf("'127.0.0.1:%v'", home.await("[link_listening]").Values["port"])
}

func homeState(t *testing.T) string {
	dir := t.TempDir()
	mustCLI(t, "--state", dir, "subscriber", "add", "--imsi", roamerIMSI, "--mdn", "101", "--meid", roamerMEID)
	mustCLI(t, "--state", dir, "subscriber", "add", "--imsi", laterIMSI, "--mdn", "102", "--meid", laterMEID)
	mustCLI(t, "--state", dir, "equipment", "add", "allow", "A0000A1B000000..A0000A1BFFFFFF")
	return dir
}

func TestSitesAsProcesses(t *testing.T) {
	if testing.Short() {
		t.Skip("cells that have links run in real time")
	}
	binary := builtProgram(t)
	for name, test := range map[string]func(*testing.T, string){
		"a handset moves between two cells": testAMove, "the home is killed": testAKilledHome, "through osmo-stp": testOsmoSTP,
	} {
		t.Run(name, func(t *testing.T) { test(t, binary) })
	}
}

func testAMove(t *testing.T, binary string) {
	state, cellState, pcap := homeState(t), t.TempDir(), filepath.Join(t.TempDir(), "home.pcap")
	home, address := startHome(t, binary, "--state", state, "--pcap", pcap)
	// Its twin in the first cell must not register again by its timer, and so move back.
	first := startSite(t, binary, strings.Replace(cellSite("1-1-7", "connect = "+address), "period_s = 12", "period_s = 0", 1), "--state", cellState)
	first.await("[registered]")
	second := startSite(t, binary, cellSite("1-1-8", "connect = "+address))
	second.await("[registered]")
	home.await("HLR>VLR", "REGCANC")
	first.await("VLR>MSC", "REGCANC")
	first.await("[detached]")
	first.stop()
	if got := mustCLI(t, "--state", cellState, "--json", "subscriber", "list"); got != "[]\n" {
		t.Errorf("a cell with a remote home has subscribers of its own: %s", got)
	}

	mustCLI(t, "--state", state, "equipment", "add", "block", roamerMEID)
	second.await("[equipment_denied]")
	home.stop()
	second.await("[link_down]")

	operations := string(testenv.Run(t, testenv.Tool(t, "tshark", "tshark"), "-r", pcap, "-T", "fields", "-e", "ansi_tcap.private"))
	for name, code := range map[string]string{"RegistrationNotification": "2317", "RegistrationCancellation": "2318", "CheckMEID": "2408"} {
		if strings.Count(operations, code) < 2 {
			t.Errorf("the home's trace lacks a %s or its result: %q", name, operations)
		}
	}
}

func testAKilledHome(t *testing.T, binary string) {
	state := homeState(t)
	home, address := startHome(t, binary, "--state", state)
	cell := startSite(t, binary, cellSite("1-1-7", "connect = "+address)+
		fmt.Sprintf("[[virtual.handset]]\nimsi = '%s'\nmeid = '%s'\nslot_cycle_s = 0\npower_on_s = 6\n", laterIMSI, laterMEID))
	cell.await("[registered]", roamerIMSI[5:])
	stored := func() string {
		return mustCLI(t, "--state", state, "--json", "subscriber", "list") + mustCLI(t, "--state", state, "--json", "equipment", "list")
	}
	before := stored()

	// Stopped, so that the next transaction is sure to be open; and late, so that on a slow machine the link outlasts it.
	cell.await("found the cell", laterIMSI[5:])
	home.signal(syscall.SIGSTOP)
	cell.await("VLR>HLR", "REGNOT", laterIMSI[5:])
	home.signal(syscall.SIGKILL)
	cell.await("[link_down]")
	if after := stored(); after != before || strings.Count(after, `"registered":true`) != 1 {
		t.Errorf("stored %s, and then %s", before, after)
	}

	home = startSite(t, binary, homeSite("listen = "+address), "--state", state)
	cell.await("[link_up]")
	home.await("HLR>VLR", "regnot", "MEIDValidated") // when a handset next registers
	cell.await("[registered]")
}

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

func testOsmoSTP(t *testing.T, binary string) {
	port := freePort(t)
	startUntilCleanup(t, exec.Command(testenv.Tool(t, "osmo-stp", "osmo-stp"), "-c", writeSiteFile(t, fmt.Sprintf(`line vty
 no login
 bind 127.0.0.1 %d
cs7 instance 0
 point-code format 8 8 8
 point-code delimiter dash
 network-indicator national
 as vlr ipa
  routing-key 0 1-1-7
  point-code override dpc 1-1-6
 as hlr ipa
  routing-key 0 1-1-6
  point-code override dpc 1-1-7
 route-table system
  update route 1-1-7 255-255-255 linkset vlr
  update route 1-1-6 255-255-255 linkset hlr
 listen ipa %d
  local-ip 127.0.0.1
  accept-asp-connections dynamic-permitted
`, freePort(t), port))))
	link := fmt.Sprintf("protocol = 'ipa'\nconnect = '127.0.0.1:%d'\nheartbeat_s = 1\n", port)
	home := startSite(t, binary, homeSite(link+"id = 'hlr'"), "--state", homeState(t))
	home.await("[link_up]")
	cell := startSite(t, binary, cellSite("1-1-7", link+"id = 'vlr'"))
	cell.await("[registered]")
	home.await("HLR>VLR", "regnot")
}

func TestFlagsThatDoNotSuitASite(t *testing.T) {
	home, cell := writeSiteFile(t, homeSite("listen = ':0'")), writeSiteFile(t, cellSite("1-1-7", "listen = ':0'"))
	for want, args := range map[string][]string{
		"--fast needs a cell":            {home, "--fast"},
		"--record needs a cell":          {home, "--record", t.TempDir()},
		"--replay needs a cell":          {home, "--replay", "reverse"},
		"the other sites keep real time": {cell, "--fast"},
	} {
		if got := cli(t, append([]string{"run", "--duration", "1s", "--config"}, args...)...); got.status != exitBadInput || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: %+v", args, got)
		}
	}
	if story := mustCLI(t, "run", "--config", home, "--duration", "200ms", "--listen", ":0"); !strings.Contains(story, "the home network at 1-1-6") || !strings.Contains(story, "throwaway") {
		t.Error(story)
	}
}
