package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/msc"
)

// Voice is the dial plan, and what calls can reach beside handsets.
type Voice struct {
	ToneNumber         string   `toml:"tone_number"`
	DeniedAnnouncement string   `toml:"denied_announcement"`
	RecordDir          string   `toml:"record_dir"`
	Routes             []Route  `toml:"route"`
	Operator           Operator `toml:"operator"`
	SIP                SIP      `toml:"sip"`
}

// Route is a line of the dial plan.
type Route struct {
	Number  string          `toml:"number"`
	To      msc.Destination `toml:"to"`
	Strip   int             `toml:"strip"`
	Prepend string          `toml:"prepend"`
	File    string          `toml:"file"`
}

// Operator is the phone on the sound card.
type Operator struct {
	Number string `toml:"number"`
	Input  string `toml:"input"`
	Output string `toml:"output"`
}

const maxRoutes = 1000

// Plan returns all the routes, in the order in which they are tried.
func (v Voice) Plan() []Route {
	own := []Route{{Number: v.Operator.Number, To: msc.ToOperator}, {Number: v.ToneNumber, To: msc.ToTone}}
	return append(slices.DeleteFunc(own, func(r Route) bool { return r.Number == "" }), v.Routes...)
}

// HasOperator reports whether any number leads to the sound card.
func (v Voice) HasOperator() bool {
	return slices.ContainsFunc(v.Plan(), func(r Route) bool { return r.To == msc.ToOperator })
}

// Switch returns the route as the switch takes it, but for its sound.
func (r Route) Switch() msc.Route {
	return msc.Route{Pattern: r.Number, To: r.To, Strip: r.Strip, Prepend: r.Prepend}
}

func (v Voice) check(c checker, f File) {
	if len(v.Routes) > maxRoutes {
		c.fail("route", "%d routes are more than the limit of %d", len(v.Routes), maxRoutes)
		return
	}
	taken := map[string]string{f.Calls.Switch().EchoNumber: "calls.echo_number"}
	checkRoute := func(key string, r Route) {
		pattern := strings.ToUpper(r.Number)
		switch err := r.Switch().Check(); {
		case err != nil:
			c.fail(key, "%v", err)
		case taken[pattern] != "":
			c.fail(key, "%s is taken by %s: change one of them", r.Number, taken[pattern])
		case r.To == msc.ToAnnouncement && r.File == "":
			c.fail(key, "an announcement needs a file")
		case r.To != msc.ToAnnouncement && r.File != "":
			c.fail(key, "only an announcement has a file, and this goes to %s", r.To)
		case r.To == msc.ToSIP && v.SIP.Server == "":
			c.fail(key, "%s goes to SIP: set voice.sip.server", r.Number)
		}
		taken[pattern] = "voice." + key
	}
	if v.Operator.Number != "" {
		checkRoute("operator.number", Route{Number: v.Operator.Number, To: msc.ToOperator})
	}
	if v.ToneNumber != "" {
		checkRoute("tone_number", Route{Number: v.ToneNumber, To: msc.ToTone})
	}
	for i, r := range v.Routes {
		checkRoute(fmt.Sprint("route ", i+1), r)
	}
	v.SIP.check(checker{c.table + "sip.", c.faults})
	checkRecordings(checker{"virtual.handset.", c.faults}, f)
}

// checkRecordings keeps a handset's recording from writing over another sound.
func checkRecordings(c checker, f File) {
	used := map[string]bool{filepath.Clean(f.Voice.DeniedAnnouncement): true}
	for _, r := range f.Voice.Routes {
		used[filepath.Clean(r.File)] = true
	}
	for _, h := range f.Virtual.Handsets {
		used[filepath.Clean(h.Speech)] = true
	}
	for _, h := range f.Virtual.Handsets {
		if h.Record != "" && used[filepath.Clean(h.Record)] {
			c.fail("record", "%q would be written over: give %q a file of its own", h.Record, h.Name)
		}
		used[filepath.Clean(h.Record)] = true
	}
}

// findSoundsFrom makes relative paths start at dir.
func (f *File) findSoundsFrom(dir string) {
	paths := []*string{&f.Voice.DeniedAnnouncement, &f.Voice.RecordDir}
	for i := range f.Voice.Routes {
		paths = append(paths, &f.Voice.Routes[i].File)
	}
	for i := range f.Virtual.Handsets {
		paths = append(paths, &f.Virtual.Handsets[i].Speech, &f.Virtual.Handsets[i].Record)
	}
	for _, path := range paths {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(dir, *path)
		}
	}
}
