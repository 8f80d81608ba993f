package trial

import (
	"cmp"
	"slices"

	"github.com/cdma1x/cdma1x/internal/cell"
	"github.com/cdma1x/cdma1x/l3/ident"
)

// member is the handset, virtual or real, that plays one of a trial's.
type member struct {
	name string
	ident.Identity
	mdn string
}

// cast has a member for each of a trial's handsets, in their order.
type cast []member

// castOf returns the handsets as the file describes them.
func castOf(t *Trial) (c cast) {
	for _, h := range t.handsets() {
		c = append(c, member{h.Name, ident.Identity{IMSI: h.IMSI, MIN: h.IMSI.MIN(), ESN: h.ESN, MEID: h.MEID}, cell.SubscriberOf(h).MDN})
	}
	return c
}

// named returns the zero member for a name that is not a handset's.
func (c cast) named(name string) member {
	if i := slices.IndexFunc(c, func(m member) bool { return m.name == name }); i >= 0 {
		return c[i]
	}
	return member{}
}

// number returns a handset's telephone number, or else the text itself.
func (c cast) number(nameOrDigits string) string {
	return cmp.Or(c.named(nameOrDigits).mdn, nameOrDigits)
}

// owner names the one handset that an identity points to. It is foreign if it can be none of them.
func (c cast) owner(id ident.Identity) (name string, foreign bool) {
	if id.MIN.IsZero() && !id.IMSI.IsZero() {
		id.MIN = id.IMSI.MIN()
	}
	left, narrowed := c, false
	// The first part that is there decides. The rest only tell apart handsets that share it.
	for _, part := range []func(ident.Identity) string{
		func(id ident.Identity) string { return id.MIN.String() },
		func(id ident.Identity) string { return id.MEID.String() },
		func(id ident.Identity) string { return id.ESN.String() },
	} {
		if part(id) == "" {
			continue
		}
		same := slices.DeleteFunc(slices.Clone(left), func(m member) bool { return part(m.Identity) != part(id) })
		switch {
		case len(same) == 1:
			return same[0].name, false
		case len(same) == 0 && !narrowed:
			return "", true
		case len(same) > 1:
			left, narrowed = same, true
		}
	}
	return "", false
}
