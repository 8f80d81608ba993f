package sip

import (
	"cmp"
	"net/netip"
	"net/url"
	"strings"

	wire "github.com/emiago/sipgo/sip"

	"github.com/cdma1x/cdma1x/msc/internal/tone"
)

const maxNumber = 32

// numberIn returns the keys that the user part of an address stands for, or ""
// if it is not a telephone number. Nothing else of a peer's text goes further.
func numberIn(user string) string {
	user, _, _ = strings.Cut(user, ";")
	user, err := url.PathUnescape(user)
	if err != nil {
		return ""
	}
	var number []byte
	for _, c := range []byte(strings.TrimPrefix(user, "+")) {
		switch {
		case strings.IndexByte(tone.Keys, c) >= 0 && len(number) < maxNumber:
			number = append(number, c)
		case strings.IndexByte("-.() ", c) < 0:
			return ""
		}
	}
	return string(number)
}

// escape makes any text a user part.
func escape(user string) string {
	return strings.NewReplacer("+", "%20", "%2B", "+", "%2A", "*").Replace(url.QueryEscape(user))
}

func uriAt(user string, host netip.AddrPort) wire.Uri {
	return wire.Uri{Scheme: "sip", User: escape(user), Host: host.Addr().String(), Port: int(host.Port())}
}

func (a Account) uri(user string) wire.Uri {
	if a.Domain != "" {
		return wire.Uri{Scheme: "sip", User: escape(user), Host: a.Domain}
	}
	return uriAt(user, a.Server)
}

func (a Account) login() string { return cmp.Or(a.AuthUser, a.User) }

// callerHeaders say who calls. caller is a number, or empty.
func (a *Agent) callerHeaders(account Account, caller string) []wire.Header {
	from := &wire.FromHeader{DisplayName: caller, Address: uriAt(cmp.Or(caller, "anonymous"), a.Addr()), Params: wire.NewParams()}
	if account.User != "" {
		from.Address = account.uri(account.User)
	}
	if caller == "" {
		return []wire.Header{from}
	}
	asserted := uriAt(caller, a.Addr())
	return []wire.Header{from, wire.NewHeader("P-Asserted-Identity", "<"+asserted.String()+">")}
}

// parties reads who calls whom.
func (a *Agent) parties(invite *wire.Request) (caller, called string) {
	called = invite.Recipient.User
	if user := a.config.Account.User; user != "" && called == escape(user) {
		called = invite.To().Address.User // a registrar sends every call to our contact
	}
	caller = numberIn(invite.From().Address.User)
	if h := invite.GetHeader("P-Asserted-Identity"); h != nil {
		var asserted wire.Uri
		if _, err := wire.ParseAddressValue(h.Value(), &asserted, nil); err == nil {
			caller = cmp.Or(numberIn(asserted.User), caller)
		}
	}
	if h := invite.GetHeader("Privacy"); h != nil && !strings.EqualFold(h.Value(), "none") {
		caller = ""
	}
	return caller, numberIn(called)
}
