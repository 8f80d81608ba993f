package dashboard_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/api/apitest"
	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/handset"
)

const (
	known, stranger = apitest.KnownMIN, apitest.StrangerMIN
	markup          = `<img src=x onerror=alert(1)><b>bold</b>&amp;`
)

// The parts share one browser, which is slow to start, and each leaves the network as the next needs it.
func TestAnOperatorsDay(t *testing.T) {
	network := apitest.Start(t, apitest.TwoHandsets)
	b := openBrowser(t, network.URL)
	for _, part := range []struct {
		name string
		run  func(*browser, *apitest.Network)
	}{
		{"cell", watchTheCell}, {"enrol, block and unblock", enrolBlockAndUnblock}, {"fields", openAMessage}, {"markup and SMS", sendMarkup},
		{"page, status and call", reachAHandset}, {"subscribers", keepSubscribers}, {"equipment", keepEquipment}, {"captures", capture},
	} {
		passed := t.Run(part.name, func(t *testing.T) {
			b.t = t
			part.run(b, network)
		})
		if !passed {
			break
		}
	}
}

func watchTheCell(b *browser, _ *apitest.Network) {
	b.see(".gauge", "Forward", "881.520", "channel 384")
	b.see(".gauge", "Clock", "Locked")
	b.see(".counts li", "Late frames", "0")
	b.see(".news li", stranger, "unknown subscriber")
	for _, plot := range []string{"Spectrum", "Code-domain power", "Access delay profile"} {
		b.until(fmt.Sprintf(`document.querySelector('[aria-label=%q] :is(.trace, .bars)')?.getBBox().height > 50`, plot))
	}
}

func enrolBlockAndUnblock(b *browser, network *apitest.Network) {
	b.open("Handsets")
	b.see("tr", "Denied", apitest.StrangerMEID, "Unknown subscriber: IMSI 00101"+stranger+" is not provisioned")
	b.click("tr button", "Enrol")
	b.click("tr", "Registered", apitest.StrangerMEID)
	network.Await(event.Registered, stranger)

	b.click("aside button", "Block")
	b.see("tr", "Denied", "Blocked MEID: "+apitest.StrangerMEID+" is on the equipment register's block list")
	b.see("aside .verdict", "Blocked MEID")
	b.seeNo("tr", "Registered", apitest.StrangerMEID)

	b.click("tr button", "Unblock")
	b.see(".toast", "is let in")
	b.see("tr", "Registered", apitest.StrangerMEID)
}

func openAMessage(b *browser, _ *apitest.Network) {
	b.press("3/")
	b.see("nav a[aria-current]", "Messages")
	b.see(".rung", stranger)
	b.fill("input[type=search]", strings.ToLower(apitest.KnownMEID))
	b.seeNo(".rung", stranger)
	b.click(".rung", known, "Registration (power-up)")
	b.see("aside tr", "ESN", "10000000 11100111 10110011 11000010") // 80E7B3C2
	b.see("aside tr", "REG_TYPE", "0001", "power-up")

	b.press(kb.ArrowDown + kb.Enter)
	b.see("aside h2", "Status Request")
	b.click(".rung", "REGNOT")
	b.see("aside tr", "MEID [390]", "10100000 00000000 00001010")
	b.press(kb.Escape)
	b.seeNo("aside h2")
}

func sendMarkup(b *browser, network *apitest.Network) {
	showsAsText := func(selector string, texts ...string) {
		b.t.Helper()
		b.see(selector, append(texts, markup)...)
		if evaluate[bool](b, `Boolean(document.querySelector("main img, main bdi *"))`) {
			b.t.Error("markup became elements")
		}
	}
	b.open("Subscribers")
	b.click("tr button", "Edit")
	b.fill("[name=name]", markup)
	b.submit("Save")
	showsAsText("tr")

	b.open("Handsets")
	showsAsText("tr")
	b.click("tr", known)
	b.click("aside button", "Text")
	b.fill("[name=text]", markup)
	b.submit("Send")
	network.Await(handset.Observed, "shows a text from 1000: "+markup)
	b.open("SMS")
	showsAsText("tr", "Delivered", known)
	b.open("Messages")
	showsAsText(".rung")
}

func reachAHandset(b *browser, _ *apitest.Network) {
	b.open("Handsets")
	b.click("tr", known)
	b.click("aside button", "Page")
	b.see(".toast", known+" answered in")
	b.click("aside button", "Status")
	b.see(".toast", "MEID "+apitest.KnownMEID, "P_REV 6")
	b.click("aside button", "Call")
	b.fill("[name=duration]", "0")
	b.submit("Call")
	b.see("tr", "Connected", known)
	for _, plot := range []string{"Reverse Eb/N0", "Frame errors"} {
		b.until(fmt.Sprintf(`document.querySelector('[aria-label=%q] .trace')?.getBBox().width > 10`, plot))
	}
	b.click("tr button", "Hang up")
	b.see("tr", "Ended", known)
}

func keepSubscribers(b *browser, network *apitest.Network) {
	b.open("Subscribers")
	b.click("button", "Add")
	b.fill("[name=imsi]", "12")
	b.fill("[name=mdn]", "3035550000"+kb.Enter)
	b.see("dialog .fault", "IMSI")
	b.excuse("status of 400 .*/subscribers$")
	b.fill("[name=imsi]", "001013035550000"+kb.Enter)
	b.see("tr", "001013035550000")

	rows := "imsi,mdn,name\n"
	for i := range 1000 {
		rows += fmt.Sprintf("00101404555%04d,404555%04[1]d,Bench %[1]d\n", i)
	}
	path := filepath.Join(b.t.TempDir(), "people.csv")
	if err := os.WriteFile(path, []byte(rows), 0o600); err != nil {
		b.t.Fatal(err)
	}
	total := func() int { return apitest.Ask[api.Subscribers](network, "GET /subscribers", nil).Total }
	b.click("button", "Import")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{path}))
	b.submit("Check")
	if b.see("dialog", "To add", "1,000"); total() != 3 {
		b.t.Error("checking a file imported it")
	}
	b.submit("Import")
	b.click("footer button", "Next")
	b.see("footer", "101–200 of 1,003")

	b.fill("input[type=search]", "bench 777")
	b.seeNo("footer button")
	b.click("tr button", "Remove")
	b.see("dialog", "4045550777")
	b.submit("Remove")
	if b.see(".empty", "Nothing matches"); total() != 1002 {
		b.t.Errorf("%d subscribers are left", total())
	}
	if file := download(b, "Export"); !strings.Contains(file, "Bench 999") {
		b.t.Errorf("the export begins %.100q", file)
	}
}

// download returns what a link leads to, an octet to a character.
func download(b *browser, label string) string {
	b.t.Helper()
	b.see("a[download]", label)
	file, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](
		"fetch("+element("a[download]", label)+".href).then(r => r.arrayBuffer()).then(b => new TextDecoder('latin1').decode(b))", chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatal(err)
	}
	return file
}

func keepEquipment(b *browser, network *apitest.Network) {
	const span = "A1000000000000..A10000000000FF"
	b.open("Equipment")
	b.see(".empty", "every MEID passes")
	b.click("button", "Add")
	b.fill("[name=id]", span)
	b.fill("[name=note]", "lost")
	b.submit("Save")
	b.see("tr", "Block", span, "lost")
	b.click("tr button", "Edit")
	b.until(`document.querySelector("[name=list]").value = "track"`)
	b.submit("Save")
	b.see("tr", "Track", span)
	if got := apitest.Ask[api.Equipment](network, "GET /equipment", nil).Items; !slices.Equal(got, []api.EquipmentEntry{{List: "track", ID: span, Note: "lost"}}) {
		b.t.Errorf("the lists hold %+v", got)
	}
}

func capture(b *browser, _ *apitest.Network) {
	b.open("Captures")
	b.click("button", "Start trace")
	b.click("tr button", "Stop")
	if file := download(b, "Download"); !strings.Contains(file, "²¡") { // of pcap's magic number
		b.t.Errorf("the trace is %q", file)
	}
	b.click("tr button", "Delete")
	b.see(".empty", "No capture yet")
}

func TestTokenIsAskedForAndALostNetworkIsFoundAgain(t *testing.T) {
	const token = "a-token+of/some=length"
	first := apitest.Start(t, fmt.Sprintf("api.token = %q\n", token)+apitest.OneHandset)
	b := openBrowser(t, first.URL+"/#handsets")
	b.fill("[name=token]", "not-the-token-at-all"+kb.Enter)
	b.see(".fault", "not this network's token")
	b.fill("[name=token]", token+kb.Enter)
	b.see("tr", "Registered", known)
	b.excuse("status of 401 .*/(cell|session)$")
	b.open("Messages") // the stream can send no header
	b.see(".rung", "registered as "+known)

	first.Stop()
	b.see("#banner", "does not answer")
	b.see(".rung", "registered as "+known)

	address, _ := url.Parse(first.URL)
	apitest.Start(t, fmt.Sprintf("api.token = %q\napi.listen = %q\n", token, address.Host)+apitest.Home)
	b.see(".rung", "the home network")
	b.seeNo("#banner", "does not answer")
	b.open("Cell")
	b.see(".empty", "This is a home network")
	b.excuse("net::ERR_|status of 503")
}
