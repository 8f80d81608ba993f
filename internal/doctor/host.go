package doctor

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/radio"
)

func readLine(sys fs.FS, name string) string {
	text, _ := fs.ReadFile(sys, name) // what cannot be read is unknown
	return strings.TrimSpace(string(text))
}

func governor(sys fs.FS) Finding {
	const check = "CPU governor"
	files, _ := fs.Glob(sys, "devices/system/cpu/cpu*/cpufreq/scaling_governor")
	var names []string
	for _, file := range files {
		if name := readLine(sys, file); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if names == nil {
		return Finding{Check: check, Verdict: Skipped, Text: "this host does not show one"}
	}
	text := strings.Join(names, ", ")
	return Finding{Check: check, Text: text}.unless(text == "performance", Warning, "sudo cpupower frequency-set -g performance")
}

// usbRadios holds the vendor's number, and the product's where the vendor makes other things.
var usbRadios = []string{
	"2500:", "3923:7813", "3923:7814", // Ettus, and NI's B200 and B210
	"2cf0:", "1d50:6066", // Nuand
	"1d50:6108", "0403:601f", // LimeSDR-USB and Mini
}

// usbVersion returns that of the slowest link to a radio, or 0. A B2xx shows its
// true speed only once it has been opened, and so has its firmware.
func usbVersion(sys fs.FS) (version int) {
	files, _ := fs.Glob(sys, "bus/usb/devices/*/idVendor")
	for _, file := range files {
		folder := path.Dir(file)
		id := readLine(sys, file) + ":" + readLine(sys, folder+"/idProduct")
		mbps, err := strconv.ParseFloat(readLine(sys, folder+"/speed"), 64)
		if err != nil || !slices.ContainsFunc(usbRadios, func(known string) bool { return strings.HasPrefix(id, known) }) {
			continue
		}
		if mbps < 5000 {
			return 2
		}
		version = 3
	}
	return version
}

func usb(version int) Finding {
	if version == 0 {
		return Finding{Check: "USB speed", Verdict: Skipped, Text: "no radio is seen on USB"}
	}
	return Finding{Check: "USB speed", Text: fmt.Sprint("USB ", version)}.unless(version >= 3, Warning, "use a USB 3 port and cable, with no hub")
}

// scheduling wakes as often as the radio loop does, at its priority, and sees how late.
func scheduling(chosen config.Radio) []Finding {
	const period, wakes = 2500 * time.Microsecond, 400
	findings := make(chan []Finding)
	go func() {
		priority := Finding{Check: "real-time priority", Verdict: Skipped, Text: "radio.priority is 0"}
		if chosen.Priority > 0 {
			priority.Verdict, priority.Text = OK, fmt.Sprint("allowed at ", chosen.Priority)
			if err := radio.Prioritise(chosen.Priority); err != nil {
				priority.Verdict, priority.Text, priority.Cure = Warning, "not allowed", err.Error()
			}
		}
		var worst time.Duration
		for range wakes {
			began := time.Now()
			time.Sleep(period)
			worst = max(worst, time.Since(began)-period)
		}
		findings <- []Finding{priority, jitter(worst, chosen.Lead.Duration()-2*period)}
	}()
	return <-findings
}

func jitter(worst, allowed time.Duration) Finding {
	return Finding{
		Check: "scheduling jitter", Values: map[string]float64{"worst_s": worst.Seconds()},
		Text: fmt.Sprintf("woken up to %.2f ms late in a second; the lead allows %.1f ms", worst.Seconds()*1e3, allowed.Seconds()*1e3),
	}.unless(worst <= allowed, Warning, "close other programs, allow real-time priority, or raise radio.lead_s")
}
