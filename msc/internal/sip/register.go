package sip

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/emiago/sipgo"
	wire "github.com/emiago/sipgo/sip"
)

const firstRetry, lastRetry = time.Second, time.Minute

// registration is one binding. diago's own would unregister the account's
// other devices too, and misses an expiry that comes in the Contact.
type registration struct {
	agent    *Agent
	callID   wire.CallIDHeader
	sequence uint32
	expiry   time.Duration
}

func (a *Agent) stayRegistered() {
	r := registration{agent: a, callID: wire.CallIDHeader(wire.GenerateTagN(32)), expiry: a.config.Account.Expiry}
	told, retry := "", firstRetry
	for a.closing.Err() == nil {
		granted, err := r.send(a.closing)
		if a.closing.Err() != nil {
			break
		}
		if news := fmt.Sprint(err); news != told {
			told = news
			a.config.Registered(err)
		}
		wait := retry
		if retry = min(2*retry, lastRetry); err == nil {
			wait, retry = max(granted/2, firstRetry), firstRetry
		}
		select {
		case <-time.After(wait):
		case <-a.closing.Done():
		}
	}
	if told == fmt.Sprint(nil) {
		r.expiry = 0
		_, _ = r.send(context.Background()) // failing that, it expires
	}
}

func (r *registration) send(ctx context.Context) (granted time.Duration, _ error) {
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	account, client := r.agent.config.Account, r.agent.client
	request := r.request()
	response, err := client.Do(ctx, request)
	if err == nil && challenges(response) && account.Password != "" {
		response, err = client.DoDigestAuth(ctx, request, response, sipgo.DigestAuth{Username: account.login(), Password: account.Password})
	}
	r.sequence = request.CSeq().SeqNo
	switch {
	case err != nil:
		return 0, fmt.Errorf("the registrar at %v gives no usable answer: check its address", account.Server)
	case response.IsSuccess():
		return r.granted(response), nil
	case challenges(response) || Status(response.StatusCode) == Forbidden:
		return 0, fmt.Errorf("the registrar answered %v: check the user and the password", Status(response.StatusCode))
	}
	if least, ok := secondsIn(response, "Min-Expires"); ok && least > r.expiry && r.expiry > 0 {
		r.expiry = least
		return r.send(ctx)
	}
	return 0, errors.New("the registrar answered " + Status(response.StatusCode).String())
}

func challenges(r *wire.Response) bool {
	return Status(r.StatusCode) == Unauthorized || Status(r.StatusCode) == ProxyUnauthorized
}

func (r *registration) request() *wire.Request {
	account := r.agent.config.Account
	request := wire.NewRequest(wire.REGISTER, account.uri(""))
	request.SetDestination(account.Server.String())
	from := &wire.FromHeader{Address: account.uri(account.User), Params: wire.NewParams()}
	from.Params.Add("tag", wire.GenerateTagN(16))
	expires := wire.ExpiresHeader(r.expiry / time.Second)
	for _, h := range []wire.Header{
		from, &wire.ToHeader{Address: from.Address}, &r.callID, &wire.CSeqHeader{SeqNo: r.sequence + 1, MethodName: wire.REGISTER},
		&wire.ContactHeader{Address: uriAt(account.User, r.agent.Addr())}, &expires,
	} {
		request.AppendHeader(h)
	}
	return request
}

// granted takes the shortest expiry in sight: to come back early does no harm.
func (r *registration) granted(response *wire.Response) time.Duration {
	granted := r.expiry
	if d, ok := secondsIn(response, "Expires"); ok {
		granted = min(granted, d)
	}
	for _, h := range response.GetHeaders("Contact") {
		if contact, ok := h.(*wire.ContactHeader); ok && contact.Address.Port == int(r.agent.Addr().Port()) {
			text, _ := contact.Params.Get("expires")
			if d, ok := seconds(text); ok {
				granted = min(granted, d)
			}
		}
	}
	return granted
}

func secondsIn(response *wire.Response, name string) (time.Duration, bool) {
	if h := response.GetHeader(name); h != nil {
		return seconds(h.Value())
	}
	return 0, false
}

func seconds(text string) (time.Duration, bool) {
	n, err := strconv.ParseUint(text, 10, 31)
	return time.Duration(n) * time.Second, err == nil
}
