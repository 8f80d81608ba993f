package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

var kills = flag.Int("kills", 6, "how often the crash test kills the network")

const noHandsets = "virtual.handset = []"

func numbered(n int) (imsi, mdn, meid string) {
	return fmt.Sprintf("00101303%07d", n), fmt.Sprintf("303%07d", n), fmt.Sprintf("B0000000%06d", n)
}

// hammer adds subscribers, equipment entries and texts until the network dies, and notes those that it acknowledged.
func hammer(t *testing.T, state string, next *int, acknowledged map[string]bool) {
	endpoint, err := api.FindEndpoint("", state)
	if err != nil {
		t.Fatal(err)
	}
	client, _ := api.NewClient(endpoint, "")
	for range 10000 {
		*next++
		imsi, mdn, meid := numbered(*next)
		for _, request := range []struct {
			path string
			body any
		}{
			{"/subscribers", api.SubscriberChange{IMSI: &imsi, MDN: &mdn}},
			{"/equipment", api.EquipmentEntry{List: "track", ID: meid}},
			{"/sms", api.SMSRequest{To: mdn, Text: "for " + mdn}},
		} {
			if client.Call(t.Context(), http.MethodPost, request.path, request.body, new(any)) != nil {
				return
			}
			acknowledged[request.path+mdn] = true
		}
	}
}

func TestKillsLoseNothingThatWasAcknowledged(t *testing.T) {
	binary, state, random := builtProgram(t), t.TempDir(), rand.New(rand.NewPCG(9, 9))
	acknowledged, last := map[string]bool{}, 0
	for i := range *kills {
		p := startSite(t, binary, noHandsets, "--state", state, "--listen", ":0")
		if i%4 == 3 { // during start-up
			time.Sleep(time.Duration(random.IntN(60)) * time.Millisecond)
			p.signal(syscall.SIGKILL)
		} else {
			p.await("[listening]")
			time.AfterFunc(time.Duration(50+random.IntN(250))*time.Millisecond, func() { _ = p.Process.Kill() })
			hammer(t, state, &last, acknowledged)
		}
		_ = p.Wait()
	}

	db, err := store.Open(state)
	if err != nil {
		t.Fatal(err)
	}
	texted := 0
	for n := 1; n <= last; n++ {
		_, mdn, meid := numbered(n)
		_, subscribed, _ := db.SubscriberWithMDN(mdn)
		id, _, _ := store.ParseEquipmentID(meid)
		status, _ := db.CheckEquipment(id)
		waiting, _ := db.WaitingFor(store.Recipient{Number: mdn})
		for path, kept := range map[string]bool{"/subscribers": subscribed, "/equipment": status == store.EquipmentTrack, "/sms": len(waiting) == 1} {
			if acknowledged[path+mdn] && !kept {
				t.Errorf("%s lost %s", path, mdn)
			}
		}
		if acknowledged["/sms"+mdn] {
			texted = n
		}
	}
	if err := db.Close(); err != nil || texted == 0 {
		t.Fatalf("no text was acknowledged, or %v", err)
	}
	t.Logf("%d kills, %d things acknowledged", *kills, len(acknowledged))

	imsi, mdn, _ := numbered(texted)
	handset := configFile(t, fmt.Sprintf("[[virtual.handset]]\nimsi = '%s'\nesn = '12345678'\nslot_cycle_s = 0", imsi))
	if story := mustCLI(t, "run", "--fast", "--duration", "4s", "--start", time.Now().Format(time.RFC3339), "--state", state, "--config", handset); !strings.Contains(story, "shows a text from 1000: for "+mdn) {
		t.Errorf("the last text was not delivered:\n%s", story)
	}
}

func TestRunningNetworkKeepsItsStateAndPortButCanBeBackedUp(t *testing.T) {
	state, copied := homeState(t), filepath.Join(t.TempDir(), "copy")
	p := startSite(t, builtProgram(t), noHandsets, "--state", state, "--listen", ":0")
	address := net.JoinHostPort("127.0.0.1", fmt.Sprint(p.await("[listening]").Values["port"]))
	for want, args := range map[string][]string{"another network is running": {"--state", state}, "choose another port": {"--listen", address}} {
		if got := cli(t, append([]string{"run", "--duration", "10ms"}, args...)...); got.status != exitFailed || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: %+v", args, got)
		}
	}
	mustCLI(t, "sms", "101", "kept", "--wait", "0", "--state", state)
	mustCLI(t, "backup", copied, "--state", state)
	for _, args := range [][]string{{copied, "--state", state}, {t.TempDir(), "--state", filepath.Join(copied, "absent")}} {
		if got := cli(t, append([]string{"backup"}, args...)...); got.status != exitBadInput {
			t.Errorf("%q: %+v", args, got)
		}
	}
	p.stop()
	if info, err := os.Stat(filepath.Join(copied, store.FileName)); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the copy is not private: %v, %v", info, err)
	}
	for _, command := range []string{"subscriber", "equipment"} {
		if got, want := mustCLI(t, command, "list", "--json", "--state", copied), mustCLI(t, command, "list", "--json", "--state", state); got != want {
			t.Errorf("the copy has %s, not %s", got, want)
		}
	}
	if story := mustCLI(t, "run", "--fast", "--duration", "4s", "--start", time.Now().Format(time.RFC3339), "--state", copied); !strings.Contains(story, "shows a text from 1000: kept") {
		t.Errorf("the copy lost the text:\n%s", story)
	}
}

// The script runs in a mount namespace of its own, on a disk of 1 MiB that goes with it.
const smallDisk = `
program=$1 disk=$2
mount -t tmpfs -o size=1m none "$disk" || exit
try() { out=$("$program" "$@" 2>&1 >/dev/null); echo "$? $out"; }
"$program" subscriber add --state "$disk/state" --imsi 001012025550101 --mdn 1 >/dev/null 2>&1
cat /dev/zero >"$disk/ballast" 2>/dev/null
try subscriber add --state "$disk/state" --imsi 001012025550102 --mdn 2
try run --fast --duration 2s --pcap "$disk/trace"
rm "$disk/ballast"
try run --fast --duration 2s --record "$disk/iq"
rm -r "$disk/iq"
mount -o remount,ro "$disk"
try run --fast --duration 2s --state "$disk/state"
mount -o remount,rw "$disk"
"$program" subscriber list --json --state "$disk/state"
`

func TestFullOrReadOnlyDiskIsNamedAndCorruptsNothing(t *testing.T) {
	unshare := testenv.Tool(t, "unshare", "util-linux")
	if exec.Command(unshare, "-rm", "true").Run() != nil {
		testenv.Missing(t, "leave to make a mount namespace", "util-linux")
	}
	lines := strings.Split(strings.TrimSpace(string(testenv.Run(t, unshare, "-rm", "sh", "-c", smallDisk, "sh", builtProgram(t), t.TempDir()))), "\n")
	wants := []string{"disk", "no space left", "no space left", "read-only"}
	if !slices.EqualFunc(lines[:len(lines)-1], wants, func(line, want string) bool {
		return strings.HasPrefix(line, "1 cdma1x: ") && strings.Contains(line, want)
	}) {
		t.Errorf("got\n%s", strings.Join(lines, "\n"))
	}
	var subscribers []struct{ MDN string }
	if err := json.Unmarshal([]byte(lines[len(lines)-1]), &subscribers); err != nil || len(subscribers) != 1 || subscribers[0].MDN != "1" {
		t.Errorf("left %s", lines[len(lines)-1])
	}
}

func TestVersionAndManual(t *testing.T) {
	if got := mustCLI(t, "--version"); got != "cdma1x version "+version()+"\n" {
		t.Errorf("--version says %q", got)
	}
	if page := mustCLI(t, "manual"); !strings.Contains(page, ".SS cdma1x subscriber add") || !strings.Contains(page, `.B \-\-pcap file`) {
		t.Errorf("the manual page is\n%s", page)
	}
}
