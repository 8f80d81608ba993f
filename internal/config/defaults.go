package config

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/cdma1x/cdma1x/msc/a1"
)

// Template is a commented file that sets every key to its default. The
// defaults are read from it, so the two cannot differ.
var Template = joinTemplate()

//go:embed template/*.toml
var templateParts embed.FS

func joinTemplate() string {
	var text strings.Builder
	names, _ := fs.Glob(templateParts, "template/*.toml")
	for _, name := range names {
		part, _ := templateParts.ReadFile(name) // it is embedded
		text.Write(part)
	}
	return text.String()
}

// Default returns the configuration of a run that names no file.
func Default() File {
	var file File
	if err := Decode(Template, &file); err != nil {
		panic(fmt.Sprint("config: the built-in template is wrong: ", err))
	}
	file.FillHandsets()
	return file
}

const (
	defaultEbN0DB       = 12
	defaultForwardSNRDB = 15
)

// FillHandsets gives each virtual handset the defaults of the keys that it left out.
func (f *File) FillHandsets() {
	for i := range f.Virtual.Handsets {
		h := &f.Virtual.Handsets[i]
		if h.Name == "" {
			h.Name = fmt.Sprint("handset ", i+1)
		}
		if h.Kind == "" {
			h.Kind = MEIDHandset
			if h.MEID.IsZero() {
				h.Kind = ESNHandset
			}
		}
		if h.ESN.IsZero() && !h.MEID.IsZero() {
			h.ESN = h.MEID.PseudoESN()
		}
		if h.Subscription == "" {
			h.Subscription = OwnSubscription
		}
		if h.Identity == "" {
			h.Identity = Fullest
		}
		orDefault(&h.SlotCycle, cycleSeconds)
		if h.VoiceOption == 0 {
			h.VoiceOption = int(a1.EVRC)
		}
		orDefault(&h.AnswerAfter, 1)
		orDefault(&h.EbN0DB, defaultEbN0DB)
		orDefault(&h.ForwardSNRDB, defaultForwardSNRDB)
	}
}

func orDefault[T any](value **T, fallback T) {
	if *value == nil {
		*value = &fallback
	}
}
