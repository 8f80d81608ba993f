package trial

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cdma1x/cdma1x/l3/ident"
)

// form is what a field can hold. A condition that no such value could meet is refused.
type form struct {
	kind     formKind
	greatest float64            // of a code
	meanings map[string]float64 // of a code, in lower case
}

type formKind int

const (
	figureForm formKind = iota // any number
	codeForm                   // a whole number from 0
	flagForm                   // there or not
	hexForm
	esnForm
	meidForm
	imsiForm
	minForm
	digitsForm
	handsetForm
	textForm  // a user's, matched whole
	wordsForm // ours, matched in part
)

// condition is what one field must be.
type condition struct {
	field        string
	absent       bool
	written      string // as the file has it; empty if being there is enough
	kind         formKind
	text         string
	of           reference // stands for text, or for low and high
	low, high    float64
	mask, modulo uint64
}

// reference is a part of a handset's identity, as in "alice.meid".
type reference struct{ handset, part string }

var partOfForm = map[formKind]string{
	esnForm: "esn", meidForm: "meid", imsiForm: "imsi", minForm: "min", digitsForm: "mdn", figureForm: "pgslot", codeForm: "pgslot",
}

func (ref reference) text(c cast) string {
	m := c.named(ref.handset)
	return map[string]string{
		"esn": m.ESN.String(), "meid": m.MEID.String(), "imsi": m.IMSI.String(), "min": m.MIN.String(), "mdn": m.mdn, "pgslot": fmt.Sprint(m.MIN.PGSLOT()),
	}[ref.part]
}

// accepts reports whether one value of the field meets the condition.
func (k condition) accepts(f field, c cast) bool {
	switch {
	case k.written == "":
		return true
	case k.kind == wordsForm:
		return strings.Contains(strings.ToLower(f.text), strings.ToLower(k.text))
	case k.kind != figureForm && k.kind != codeForm:
		return f.text != "" && f.text == cmp.Or(k.text, k.of.text(c))
	}
	value, low, high := f.number, k.low, k.high
	if k.of != (reference{}) {
		low = float64(c.named(k.of.handset).MIN.PGSLOT())
		if k.modulo != 0 {
			low = math.Mod(low, float64(k.modulo))
		}
		high = low
	}
	if k.mask != 0 {
		value = float64(uint64(value) & k.mask)
	}
	if k.modulo != 0 {
		value = math.Mod(value, float64(k.modulo))
	}
	return f.isNumber && value >= low && value <= high
}

// holds reports whether any value of the field meets the condition, for a message may repeat a field.
func (k condition) holds(h *happening, c cast) bool {
	return k.absent != slices.ContainsFunc(h.fields, func(f field) bool { return f.name == k.field && k.accepts(f, c) })
}

func (k condition) describe(c cast) string {
	switch {
	case k.absent:
		return "no " + k.field
	case k.written == "":
		return k.field
	case k.of != (reference{}):
		return fmt.Sprintf("%s = %s (%s)", k.field, k.written, cmp.Or(k.of.text(c), "not known"))
	}
	return k.field + " = " + k.written
}

func (r *reader) readCondition(path, name string, f form, value any) condition {
	k := condition{field: name, kind: f.kind, written: literal(value)}
	text, isText := value.(string)
	switch {
	case f.kind == flagForm:
		r.fail(path, "%s has no value: write has = [%[1]q] or lacks = [%[1]q]", name)
	case f.kind == figureForm || f.kind == codeForm:
		r.readNumbers(path, &k, f, value)
	case !isText || text == "":
		r.fail(path, "%s takes text in quotes; for whether it is there, write has = [%[1]q] or lacks = [%[1]q]", name)
	case f.kind == handsetForm:
		k.text = text
		r.known(path, "handset", text, r.trial.HandsetNames())
	case partOfForm[f.kind] != "" && isReference(text):
		k.of = r.readReference(path, text, f.kind)
	default:
		var err error
		if k.text, err = canonical(f.kind, text); err != nil {
			r.fail(path, "%s: %v", name, err)
		}
	}
	return k
}

// isReference tells "alice.meid" from an identity whose digits are grouped by dots.
func isReference(text string) bool {
	dot := strings.LastIndex(text, ".")
	return dot >= 0 && strings.Trim(strings.ToUpper(text[dot+1:]), "0123456789ABCDEF") != ""
}

func (r *reader) readReference(path, text string, kind formKind) reference {
	var choices []string
	for _, name := range r.trial.HandsetNames() {
		choices = append(choices, name+"."+partOfForm[kind])
	}
	ref := reference{parent(text), partOfForm[kind]}
	if r.known(path, "value", text, choices) && ref.text(castOf(r.trial)) == "" {
		r.fail(path, "%s has no %s", ref.handset, strings.ToUpper(ref.part))
	}
	return ref
}

func stringOf[T fmt.Stringer](value T, err error) (string, error) { return value.String(), err }

// canonical writes text as a field of that kind has it.
func canonical(kind formKind, text string) (string, error) {
	switch kind {
	case esnForm:
		return stringOf(ident.ParseESN(text))
	case meidForm:
		return stringOf(ident.ParseMEID(text))
	case imsiForm:
		return stringOf(ident.ParseIMSI(text))
	case minForm:
		return stringOf(ident.ParseMIN(text))
	case digitsForm:
		if !isKeys(text) {
			return "", fmt.Errorf(`%.60q is neither a number of up to %d keys nor a handset's, such as "alice.mdn"`, text, maxKeys)
		}
	case hexForm:
		digits := strings.ToUpper(strings.ReplaceAll(strings.TrimPrefix(text, "0x"), " ", ""))
		if digits == "" || len(digits)%2 != 0 || strings.Trim(digits, "0123456789ABCDEF") != "" {
			return "", fmt.Errorf("%.60q is not whole octets in hex", text)
		}
		return digits, nil
	default:
	}
	return text, nil
}

func numberOf(value any) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	number, ok := value.(float64)
	return number, ok && !math.IsNaN(number)
}

var keysOfRange = []string{"is", "min", "max", "mask", "modulo"}

func (r *reader) readNumbers(path string, k *condition, f form, value any) {
	table, isTable := value.(map[string]any)
	if !isTable {
		table = map[string]any{"is": value}
	}
	faults, bounds := len(r.faults), 0
	k.low, k.high = math.Inf(-1), math.Inf(1)
	for _, key := range sortedKeys(table) {
		number, isNumber := numberOf(table[key])
		text, isText := table[key].(string)
		switch {
		case !r.known(join(path, key), "key", key, keysOfRange):
		case key == "is" && isText && isReference(text):
			k.of, k.low, k.high = r.readReference(path, text, f.kind), 0, 0
		case key == "is" && isText && len(f.meanings) > 0:
			r.known(path, "value of "+k.field, strings.ToLower(text), sortedKeys(f.meanings))
			k.low, k.high = f.meanings[strings.ToLower(text)], f.meanings[strings.ToLower(text)]
		case !isNumber:
			r.fail(path, "%s takes a number, or a range such as { min = 1, max = 3 }", k.field)
		case key == "is":
			k.low, k.high = number, number
		case key == "min":
			k.low = number
		case key == "max":
			k.high = number
		case number < 1 || number > 1<<52 || number != math.Floor(number):
			r.fail(path, "%s takes a whole number above 0", key)
		case key == "mask":
			k.mask = uint64(number)
		default:
			k.modulo = uint64(number)
		}
		if key == "min" || key == "max" {
			bounds++
		}
	}
	switch _, exact := table["is"]; {
	case len(r.faults) > faults:
	case exact == (bounds > 0):
		r.fail(path, "%s needs either is, or min and max or one of them", k.field)
	case !k.canHold(f):
		r.fail(path, "%s can never be %s", k.field, k.written)
	}
}

func (k condition) canHold(f form) bool {
	low, high := k.low, k.high
	if f.kind == codeForm {
		low, high = math.Ceil(max(low, 0)), math.Floor(min(high, f.greatest))
	}
	if k.modulo != 0 {
		high = min(high, float64(k.modulo-1))
	}
	if k.mask != 0 {
		if high = min(high, float64(k.mask)); low == high && (low < 0 || uint64(low)&^k.mask != 0) {
			return false
		}
	}
	return low <= high
}
