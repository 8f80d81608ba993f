package trial

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/internal/config"
)

// subject is what sort of thing a pattern looks for. Each is the key that names it.
type subject string

const (
	anEvent       subject = "event"
	aMessage      subject = "message"
	anOrder       subject = "order"
	anObservation subject = "observe"
)

// pattern is one item of an expect or a never.
type pattern struct {
	line         int
	subject      subject
	name         string
	handset      string // empty for any of the trial's
	from, to, on string
	within       config.Seconds
	conditions   []condition
}

// isAbout reports whether h is the thing that the pattern names, whatever its handset, route and fields.
func (p *pattern) isAbout(h *happening) bool { return h.names[p.subject] == p.name }

// concerns lets pass what names no handset, as some ANSI-41 messages do not.
func (p *pattern) concerns(h *happening) bool {
	return p.handset == "" || h.handset == "" || h.handset == p.handset
}

func (p *pattern) routes(h *happening) bool {
	agrees := func(want, got string) bool { return want == "" || want == got }
	return h.Message == nil || agrees(p.from, string(h.Node)) && agrees(p.to, string(h.Message.To)) && agrees(p.on, h.Message.Protocol)
}

func (p *pattern) matches(h *happening, c cast) bool {
	return p.isAbout(h) && p.concerns(h) && p.routes(h) && !slices.ContainsFunc(p.conditions, func(k condition) bool { return !k.holds(h, c) })
}

// noun is as in "Registration Accepted order".
func (p *pattern) noun() string {
	return p.name + " " + map[subject]string{anEvent: "event", aMessage: "message", anOrder: "order", anObservation: "observation"}[p.subject]
}

func (p *pattern) describe(c cast) string {
	text := p.noun()
	for _, part := range [][2]string{{" from %s", p.from}, {" to %s", p.to}, {" on the %s channel", p.on}} {
		if part[1] != "" {
			text += fmt.Sprintf(part[0], part[1])
		}
	}
	if len(c) > 1 && p.handset != "" {
		text += " for " + p.handset
	}
	var conditions []string
	for _, k := range p.conditions {
		conditions = append(conditions, k.describe(c))
	}
	if len(conditions) > 0 {
		text += " with " + strings.Join(conditions, ", ")
	}
	return text
}

func (r *reader) readLadders(path string, items []any, handset string) (ladders [][]*pattern) {
	if len(items) == 0 {
		return nil
	}
	if _, nested := items[0].([]any); !nested {
		return [][]*pattern{r.readPatterns(path, items, handset, false)}
	}
	for i, item := range items {
		if list, _ := item.([]any); len(list) > 0 {
			ladders = append(ladders, r.readPatterns(join(path, i), list, handset, false))
		} else {
			r.fail(join(path, i), "an expect that begins with a list must hold only lists, and none that is empty")
		}
	}
	return ladders
}

func (r *reader) readNever(path string, items []any, handset string) []*pattern {
	return r.readPatterns(path, items, handset, true)
}

func (r *reader) readPatterns(path string, items []any, handset string, forbidden bool) (patterns []*pattern) {
	for i, item := range items {
		table, ok := item.(map[string]any)
		if !ok {
			r.fail(join(path, i), `each item is a table, such as { event = "registered" } or { message = "Registration" }`)
			continue
		}
		p := patternReader{reader: r, pattern: &pattern{line: r.places.line(join(path, i)), handset: handset}, path: join(path, i), table: table}
		if p.readSubject() {
			p.readConditions(forbidden)
		}
		patterns = append(patterns, p.pattern)
	}
	return patterns
}

// patternReader checks one table.
type patternReader struct {
	*reader
	*pattern
	path  string
	table map[string]any
	keys  []string // that it may have, beside fields
	forms forms
}

// choice returns the value of a key, and whether that is absent or one of the choices.
func (p *patternReader) choice(key, what string, choices []string) (string, bool) {
	p.keys = append(p.keys, key)
	value, given := p.table[key]
	text, isText := value.(string)
	if given && !isText {
		p.fail(join(p.path, key), "%s takes a name in quotes", key)
		return "", false
	}
	return text, !given || p.known(join(p.path, key), what, text, choices)
}

func (p *patternReader) readSubject() (ok bool) {
	all := []string{string(anEvent), string(aMessage), string(anOrder), string(anObservation)}
	subjects := slices.DeleteFunc(slices.Clone(all), func(key string) bool { return p.table[key] == nil })
	if len(subjects) != 1 {
		p.fail(p.path, "each item needs just one of the keys %s; this has %s", strings.Join(all, ", "), cmp.Or(strings.Join(sortedKeys(p.table), ", "), "none"))
		return false
	}
	switch p.subject = subject(subjects[0]); p.subject {
	case anEvent:
		p.name, ok = p.choice("event", "event", sortedKeys(events))
		p.forms = events[p.name].and(formsOfIdentity).and(formsOfWords)
	case anObservation:
		p.name, ok = p.choice("observe", "observation", sortedKeys(observations))
		p.forms = observations[p.name]
	case anOrder:
		p.name, ok = p.choice("order", "order", sortedKeys(orders()))
		ok = ok && p.readRoute(orders()[p.name])
	case aMessage:
		if name, _ := p.table["message"].(string); orders()[name] != nil && airMessages()[name] == nil {
			p.fail(p.path+".message", "%q is an order: write order = %[1]q", name)
			return false
		}
		p.name, ok = p.choice("message", "message", append(sortedKeys(airMessages()), sortedKeys(operations())...))
		ok = ok && p.readRoute(airMessages()[p.name])
	}
	handset, _ := p.choice("handset", "handset", p.trial.HandsetNames())
	p.handset = cmp.Or(handset, p.handset)
	return ok
}

// readRoute takes the channels of an air message, and nil for one of ANSI-41.
func (p *patternReader) readRoute(channels map[string]forms) bool {
	faults, ends := len(p.faults), nodes[2:]
	if channels != nil {
		ends = nodes[:2]
		p.on, _ = p.choice("on", "channel", sortedKeys(airChannels))
	}
	p.from, _ = p.choice("from", "sender of "+p.name, ends)
	p.to, _ = p.choice("to", "receiver of "+p.name, ends)
	if len(p.faults) > faults {
		return false
	}
	p.forms = operations()[p.name]
	for name, fields := range channels {
		if air := airChannels[name]; cmp.Or(p.on, name) == name && cmp.Or(p.from, string(air.from)) == string(air.from) && cmp.Or(p.to, string(air.to)) == string(air.to) {
			p.forms = p.forms.and(fields)
		}
	}
	if p.forms == nil {
		p.fail(p.path, "there is no %s: it goes on the %s channel", p.describe(nil), strings.Join(sortedKeys(channels), " or "))
		return false
	}
	p.forms = p.forms.and(forms{"text": formsOfWords["text"]})
	return true
}

func (p *patternReader) readConditions(forbidden bool) {
	fields, what := sortedKeys(p.forms), "field of the "+p.noun()
	for _, key := range sortedKeys(p.table) {
		switch path, value := join(p.path, key), p.table[key]; {
		case slices.Contains(p.keys, key):
		case key == "within_s" && forbidden:
			p.fail(path, "never holds for the whole of its step, and takes no within_s: set the step's wait_s")
		case key == "within_s":
			seconds, _ := numberOf(value)
			p.within = config.Seconds(seconds)
			p.period(path, p.within)
		case key == "has" || key == "lacks":
			names, _ := value.([]any)
			if len(names) == 0 || len(fields) == 0 {
				p.fail(path, "%s takes a list of the fields of the %s, such as [\"MEID\"]", key, p.noun())
				continue
			}
			for _, name := range names {
				p.known(path, what, fmt.Sprint(name), fields)
				p.conditions = append(p.conditions, condition{field: fmt.Sprint(name), absent: key == "lacks"})
			}
		case !p.known(path, what, key, slices.Concat(fields, p.keys, []string{"within_s", "has", "lacks"})):
		case p.forms[key].kind == wordsForm && forbidden:
			p.fail(path, "never takes no %s, since a slip in the wording would let the trial pass: name the event or the fields", key)
		default:
			p.conditions = append(p.conditions, p.readCondition(path, key, p.forms[key], value))
		}
	}
}
