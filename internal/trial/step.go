package trial

import (
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/l3/sms"
)

const maxSteps = 500

// stepTable is a [[step]] as TOML has it.
type stepTable struct {
	Do      verb           `toml:"do"`
	Handset string         `toml:"handset"`
	Expect  []any          `toml:"expect"`
	Never   []any          `toml:"never"`
	Within  config.Seconds `toml:"within_s"`
	Wait    config.Seconds `toml:"wait_s"`

	To            string         `toml:"to"`
	From          string         `toml:"from"`
	Text          string         `toml:"text"`
	Keys          string         `toml:"keys"`
	MEID          string         `toml:"meid"`
	ServiceOption int            `toml:"service_option"`
	RC            int            `toml:"rc"`
	Duration      config.Seconds `toml:"duration_s"`

	PathLossDB   *float64      `toml:"path_loss_db"`
	DelayChips   *float64      `toml:"delay_chips"`
	FreqHz       *float64      `toml:"freq_hz"`
	EbN0DB       *float64      `toml:"ebn0_db"`
	ForwardSNRDB *float64      `toml:"forward_snr_db"`
	DopplerHz    *float64      `toml:"doppler_hz"`
	Paths        []config.Path `toml:"paths"`
}

var keysOfEveryStep = []string{"do", "handset", "expect", "never", "within_s", "wait_s"}

// step is a checked [[step]].
type step struct {
	stepTable
	number, line int
	ladders      [][]*pattern // each in order, and all side by side
	never        []*pattern
}

func (r *reader) readSteps(tables []stepTable) {
	if len(tables) > maxSteps {
		r.fail(join("step", maxSteps), "%d steps are more than the limit of %d", len(tables), maxSteps)
		return
	}
	isOn := map[string]bool{} // of those that have ever been
	for i, table := range tables {
		s := r.readStep(join("step", i), table)
		s.number = i + 1
		switch path := join("step", i) + ".do"; {
		case s.Do == powerOn && isOn[s.Handset]:
			r.fail(path, "%s is on already", s.Handset)
		case s.Do == powerOn:
			isOn[s.Handset] = true
		case s.actor() == user && !isOn[s.Handset] && len(r.faults) == 0:
			r.fail(path, "%s is off: first give it a step with do = %q", s.Handset, powerOn)
		case s.Do == powerOff:
			isOn[s.Handset] = false
		}
		r.trial.steps = append(r.trial.steps, s)
	}
	for i, name := range r.trial.HandsetNames() {
		if _, ever := isOn[name]; !ever && len(r.faults) == 0 {
			r.fail(join("handset", i), "%s is never switched on: give it a step with do = %q", name, powerOn)
		}
	}
}

func (r *reader) readStep(path string, table stepTable) *step {
	s, names, faults := &step{stepTable: table, line: r.places.line(path)}, r.trial.HandsetNames(), len(r.faults)
	given := r.places.keysIn(path)
	if slices.Contains(given, "handset") {
		r.known(path+".handset", "handset", s.Handset, names)
	} else if len(names) == 1 {
		s.Handset = names[0]
	}
	if slices.Contains(given, "do") {
		var verbs []string
		for v := range actions {
			verbs = append(verbs, string(v))
		}
		r.known(path+".do", "action", string(s.Do), verbs)
	}
	if len(r.faults) == faults {
		r.checkAction(path, s, given)
	}
	r.period(path+".within_s", s.Within)
	r.period(path+".wait_s", s.Wait)
	s.ladders = r.readLadders(path+".expect", s.Expect, s.Handset)
	s.never = r.readNever(path+".never", s.Never, s.Handset)
	switch lasts := len(s.Expect) > 0 || s.Wait != 0; {
	case len(s.Never) > 0 && !lasts:
		r.fail(path+".never", "the step would end at once, so nothing could break its never: add wait_s or expect")
	case s.Within != 0 && len(s.Expect) == 0:
		r.fail(path+".within_s", "within_s limits a step's expect, and it has none: to let time pass, use wait_s")
	case s.Do == "" && !lasts && len(r.faults) == faults:
		r.fail(path, "the step is empty: give it do, expect or wait_s")
	}
	return s
}

func (r *reader) checkAction(path string, s *step, given []string) {
	a, faults := actions[s.Do], len(r.faults)
	for _, key := range given {
		if !slices.Contains(slices.Concat(keysOfEveryStep, a.needs, a.takes), key) {
			r.fail(join(path, key), "%s does not go with do = %q", key, s.Do)
		}
	}
	for _, key := range a.needs {
		if !slices.Contains(given, key) {
			r.fail(path+".do", "do = %q needs the key %s", s.Do, key)
		}
	}
	if s.Do != "" && s.Handset == "" && s.MEID == "" {
		r.fail(path+".do", "the trial has several handsets, so say which: handset = %q", r.trial.handsets()[0].Name)
	}
	if len(r.faults) > faults {
		return
	}
	for _, key := range given {
		r.checkArgument(join(path, key), key, s)
	}
	switch {
	case s.Do == setChannel && !slices.ContainsFunc(given, func(key string) bool { return slices.Contains(channelKeys, key) }):
		r.fail(path+".do", "do = %q needs one or more of %s", s.Do, strings.Join(channelKeys, ", "))
	case s.Do == setChannel:
		file := r.trial.config
		file.Virtual.Handsets = slices.Clone(file.Virtual.Handsets)
		s.changeChannel(&file.Virtual.Handsets[r.trial.indexOf(s.Handset)])
		r.validate(file, func(int) string { return path })
	case a.by == equipmentLists && s.equipment(castOf(r.trial)) == "":
		r.fail(path+".do", "the lists hold MEIDs, and %s has none", s.Handset)
	}
}

func (r *reader) checkArgument(path, key string, s *step) {
	var err error
	switch key {
	case "to", "from":
		if number := map[string]string{"to": s.To, "from": s.From}[key]; !isKeys(number) {
			r.known(path, "handset or number", number, r.trial.HandsetNames())
		}
	case "keys":
		if !isKeys(s.Keys) {
			r.fail(path, "keys takes 1 to %d of 0 to 9, * and #", maxKeys)
		}
	case "text":
		_, err = sms.Split(s.Text, sms.SplitOptions{})
	case "meid":
		err = new(store.EquipmentEntry).SetID(s.MEID)
	case "rc":
		if s.RC < 1 || s.RC > 3 {
			r.fail(path, "rc is 1, 2 or 3")
		}
	case "service_option":
		if s.ServiceOption < 1 || s.ServiceOption > 65535 {
			r.fail(path, "service_option is from 1 to 65535")
		}
	case "duration_s":
		r.period(path, s.Duration)
	}
	if err != nil {
		r.fail(path, "%s: %v", key, err)
	}
}

const maxKeys = 32

func isKeys(text string) bool {
	return text != "" && len(text) <= maxKeys && strings.Trim(text, "0123456789*#") == ""
}
