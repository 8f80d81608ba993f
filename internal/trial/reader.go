package trial

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/cdma1x/cdma1x/internal/config"
)

// reader checks a document, and collects its faults.
type reader struct {
	trial  *Trial
	places places
	faults []error
}

func (r *reader) fail(path, format string, args ...any) {
	fault := fmt.Errorf(format, args...)
	if line := r.places.line(path); line > 0 {
		fault = fmt.Errorf("line %d: %w", line, fault)
	}
	r.faults = append(r.faults, fault)
}

// known reports whether name is among the choices, and is a fault if it is not.
func (r *reader) known(path, what, name string, choices []string) bool {
	switch {
	case slices.Contains(choices, name):
		return true
	case len(r.faults) > maxFaults: // it will only be counted
		r.fail(path, "unknown %s", what)
	default:
		r.fail(path, "unknown %s %.60q; the nearest is %q", what, name, config.Nearest(name, choices))
	}
	return false
}

func (r *reader) period(path string, seconds config.Seconds) {
	if _, given := r.places.lines[path]; given && !(seconds > 0 && seconds <= maxSeconds) {
		r.fail(path, "%s must be above 0, and at most %d", path[len(parent(path))+1:], maxSeconds)
	}
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// stepFor names what takes the place of each key by which `cdma1x run` scripts a handset.
var stepFor = map[string]string{
	"power_on_s": "power_on", "power_off_s": "power_off", "page_at_s": "page", "answer_after_s": "answer",
	"call_at_s": "dial", "call_to": "dial", "call_duration_s": "hang_up", "sms_at_s": "send_sms", "sms_to": "send_sms", "sms_text": "send_sms",
}

var (
	inPattern  = regexp.MustCompile(`(^|\.)(expect|never)\.`)
	handsetKey = regexp.MustCompile(`^handset\.\d+\.(\w+)$`)
	loneTable  = regexp.MustCompile(`^(handset|step)\.\D`)
)

// checkKeys refuses what the decoder lets pass. It takes Never for never, so that one could replace the other.
func (r *reader) checkKeys() {
	for _, path := range r.places.paths {
		key := strings.TrimPrefix(path[len(parent(path)):], ".")
		switch ofHandset := handsetKey.MatchString(path); {
		case key != strings.ToLower(key) && !inPattern.MatchString(strings.ToLower(path)):
			r.fail(path, "unknown key %.60q; the nearest is %.60q", key, strings.ToLower(key))
		case loneTable.MatchString(path):
			table, _, _ := strings.Cut(path, ".")
			r.fail(table, "each %s begins with [[%[1]s]], in double brackets", table)
			return
		case ofHandset && stepFor[key] != "":
			r.fail(path, "%s has no place in a trial: use a step with do = %q", key, stepFor[key])
		case ofHandset && (key == "speech" || key == "record"):
			r.fail(path, `%s has no place in a trial: expect { observe = "speech" } to check what a handset hears`, key)
		}
	}
}

var handsetName = regexp.MustCompile(`^\pL[\pL\pN_ -]{0,31}$`)

func (r *reader) readHandsets() {
	t := r.trial
	if count := len(t.handsets()); count == 0 || count > maxHandsets {
		r.fail("handset", "a trial needs from 1 to %d [[handset]] tables, and this has %d", maxHandsets, count)
		return
	}
	t.config.FillHandsets()
	for i, h := range t.handsets() {
		if path := join("handset", i) + ".name"; !handsetName.MatchString(h.Name) {
			r.fail(path, "a handset's name is a letter, then up to 31 letters, digits, spaces, - and _")
		} else if t.indexOf(h.Name) != i {
			r.fail(path, "two handsets are named %q", h.Name)
		}
	}
	r.validate(t.config, func(index int) string { return join("handset", index) })
}

var faultOfConfig = regexp.MustCompile(`^(?:virtual\.handset "(.*?)": )?([\w.]+): `)

// validate gives each fault of a configuration its line.
func (r *reader) validate(file config.File, tableOfHandset func(index int) string) {
	for _, fault := range split(file.Validate()) {
		text, path := strings.TrimPrefix(fault.Error(), "virtual."), "calls" // whose faults alone name no key
		if parts := faultOfConfig.FindStringSubmatch(fault.Error()); parts != nil && parts[1] != "" {
			path = join(tableOfHandset(r.trial.indexOf(parts[1])), parts[2])
		} else if parts != nil {
			path = parts[2]
		}
		r.fail(path, "%s", text)
	}
}

// needsOf lists the settings that only a person can give a running cell and a real handset.
func needsOf(text string, handsets []config.Handset) (needs []string) {
	var doc struct {
		Cell, Access, Checks, Calls map[string]any
		Handset                     []map[string]any
	}
	_ = toml.Unmarshal([]byte(text), &doc) // it has been decoded once
	for name, table := range map[string]map[string]any{"cell": doc.Cell, "access": doc.Access, "checks": doc.Checks, "calls": doc.Calls} {
		for key, value := range table {
			needs = append(needs, fmt.Sprintf("%s.%s = %s", name, key, literal(value)))
		}
	}
	slices.Sort(needs)
	for i, table := range doc.Handset {
		if handsets[i].MEID.IsZero() {
			needs = append(needs, handsets[i].Name+" has no MEID")
		}
		for _, key := range sortedKeys(table) {
			switch key {
			case "name", "imsi", "meid", "esn", "subscription":
			case "a_key":
				needs = append(needs, handsets[i].Name+" has its subscriber's A-key")
			default:
				needs = append(needs, fmt.Sprintf("%s has %s = %s", handsets[i].Name, key, literal(table[key])))
			}
		}
	}
	return needs
}

// literal writes a value much as TOML does.
func literal(value any) string {
	var items []string
	switch value := value.(type) {
	case string:
		return fmt.Sprintf("%q", value)
	case []any:
		for _, item := range value {
			items = append(items, literal(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case map[string]any:
		for _, key := range sortedKeys(value) {
			items = append(items, key+" = "+literal(value[key]))
		}
		return "{ " + strings.Join(items, ", ") + " }"
	default:
		return fmt.Sprint(value)
	}
}
