package doctor

import (
	"testing"
	"testing/fstest"
	"time"
)

func sysfs(pairs ...string) fstest.MapFS {
	sys := fstest.MapFS{}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		sys[pairs[0]] = &fstest.MapFile{Data: []byte(pairs[1] + "\n")}
	}
	return sys
}

func TestHostFindings(t *testing.T) {
	const cpu0, cpu1 = "devices/system/cpu/cpu0/cpufreq/scaling_governor", "devices/system/cpu/cpu1/cpufreq/scaling_governor"
	device := func(vendor, product, speed string) Finding {
		const at = "bus/usb/devices/2-1/"
		return usb(usbVersion(sysfs(at+"idVendor", vendor, at+"idProduct", product, at+"speed", speed)))
	}
	for i, c := range []struct {
		got  Finding
		want Verdict
	}{
		{governor(sysfs()), Skipped},
		{governor(sysfs(cpu0, "performance", cpu1, "performance")), OK},
		{governor(sysfs(cpu0, "performance", cpu1, "powersave")), Warning},
		{device("2500", "0020", "5000"), OK},
		{device("2500", "0020", "480"), Warning},
		{device("0403", "6001", "12"), Skipped},
		{jitter(time.Millisecond, 5*time.Millisecond), OK},
		{jitter(6*time.Millisecond, 5*time.Millisecond), Warning},
		{headroom(0.1), OK},
		{headroom(0.9), Warning},
	} {
		if c.got.Verdict != c.want || (c.got.Cure != "") != (c.want == Warning) {
			t.Errorf("case %d: %+v", i, c.got)
		}
	}
}
