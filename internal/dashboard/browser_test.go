package dashboard_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/cdma1x/cdma1x/internal/api/apitest"
	"github.com/cdma1x/cdma1x/internal/testenv"
)

// browser is a tab of a real Chromium. Whatever reaches its console fails the test.
type browser struct {
	t       *testing.T
	ctx     context.Context
	excuses []*regexp.Regexp
}

func openBrowser(t *testing.T, url string) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium")), chromedp.DisableGPU, chromedp.WindowSize(1400, 900),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	) // with no folder named, the profile is a fresh one
	for _, flag := range []string{"disable-background-networking", "disable-component-update", "disable-sync", "disable-quic", "no-first-run"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	process, kill := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(process)
	b := &browser{t: t, ctx: ctx}
	messages := chromedp.Console(ctx)
	var console []string
	var reading sync.WaitGroup
	reading.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			console = append(console, message.Text+" "+message.URL)
		}
	})
	t.Cleanup(func() {
		closeTab()
		kill()
		reading.Wait()
		for _, message := range console {
			if !slices.ContainsFunc(b.excuses, func(excuse *regexp.Regexp) bool { return excuse.MatchString(message) }) {
				t.Error("on the console:", message)
			}
		}
	})
	b.do(chromedp.Navigate(url))
	return b
}

// excuse allows the browser's own note of a request that a test makes fail.
func (b *browser) excuse(pattern string) { b.excuses = append(b.excuses, regexp.MustCompile(pattern)) }

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, apitest.Patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b *browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (b *browser) until(condition string) {
	b.t.Helper()
	for began := time.Now(); !evaluate[bool](b, "Boolean("+condition+")"); time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > apitest.Patience {
			b.t.Fatalf("waited in vain for %s in\n%s", condition, evaluate[string](b, "document.body.innerText"))
		}
	}
}

// element is the script that finds the first match of a selector that shows all the texts.
func element(selector string, texts ...string) string {
	list, _ := json.Marshal(append([]string{""}, texts...))
	return fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.checkVisibility() && %s.every(text => e.innerText.includes(text)))", selector, list)
}

func (b *browser) see(selector string, texts ...string) {
	b.t.Helper()
	b.until(element(selector, texts...))
}

func (b *browser) seeNo(selector string, texts ...string) {
	b.t.Helper()
	b.until("!" + element(selector, texts...))
}

// click finds and clicks in one step, since live rows move between the two.
func (b *browser) click(selector string, texts ...string) {
	b.t.Helper()
	b.until("(e => e && !e.disabled && (e.focus(), e.click(), true))(" + element(selector, texts...) + ")")
}

func (b *browser) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// fill types over what a box holds.
func (b *browser) fill(selector, text string) {
	b.t.Helper()
	b.until("(e => e && (e.focus(), e.select(), true))(" + element(selector) + ")")
	b.press(text)
}

func (b *browser) submit(verb string) {
	b.t.Helper()
	b.click("dialog button.primary", verb)
	b.seeNo("dialog button.primary", verb)
}

func (b *browser) open(view string) {
	b.t.Helper()
	b.click("nav a", view)
	b.see("nav a[aria-current]", view)
}
