package ac

import (
	"errors"
	"fmt"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Values of the three reports.
const (
	noResponse = 2
	successful = 3
	failed     = 4
)

func inPlainWords(what string, report uint8, failure string) string {
	switch report {
	case noResponse:
		return "the handset did not answer the " + what
	case failed:
		return failure
	}
	return "the switch did not attempt the " + what
}

// statusReport takes the outcome of an order. A new SSD is stored only once the
// handset has confirmed it, and not if it then failed to sign with it.
func (a *AC) statusReport(t *task.Task, request node.Request) (result ansi41.Set, err error) {
	who := request.Identity()
	key := node.KeyOf(who)
	o := a.orders[key]
	if o == nil {
		return nil, &ansi41.Failure{Code: ansi41.OperationSequenceProblem}
	}
	update, hasUpdate := ansi41.SSDUpdateReport.Get(request.Set)
	challenge, hasChallenge := ansi41.UniqueChallengeReport.Get(request.Set)
	count, _ := ansi41.CountUpdateReport.Get(request.Set)

	var reason string
	switch {
	case o.task == CountUpdate && count == successful:
		o.secret.Count, o.secret.CountOrdered = (o.secret.Count+1)%countModulus, false
		err = a.save(t, o.subscriber, who.ESN, o.secret)
	case o.task == CountUpdate: // either COUNT is taken at its next access
		reason = inPlainWords("COUNT update", count, "the handset rejected the COUNT update")
	case o.task == SSDUpdate && (!hasUpdate || update != successful):
		reason = inPlainWords("SSD update", update, "the handset rejected the SSD update, so its A-key is not the subscriber's")
		result = a.deny(who, ssdUpdateFailed, reason)
	case o.task == SSDUpdate && !hasChallenge: // that report is still to come
		o.task = UniqueChallenge
		return nil, a.updated(t, who, o)
	case challenge != successful:
		reason = inPlainWords("unique challenge", challenge, "its answer to the unique challenge is wrong")
		result = a.deny(who, uniqueChallengeFailed, reason)
	default:
		if o.task == SSDUpdate {
			err = a.updated(t, who, o)
		}
		if err == nil {
			a.Emit(event.Event{Kind: Authenticated, Identity: who, Text: "authenticated by a unique challenge"})
		}
	}
	if reason != "" {
		a.end(key, o, errors.New(reason))
	} else {
		a.end(key, o, err)
	}
	return result, err
}

func (a *AC) updated(t *task.Task, who ident.Identity, o *order) error {
	err := a.save(t, o.subscriber, who.ESN, o.secret)
	if err == nil {
		a.Emit(event.Event{Kind: SSDUpdated, Identity: who, Text: "SSD updated"})
	}
	return err
}

// Direct orders a registered handset to do a task, and gives way until its switch has reported.
func (a *AC) Direct(t *task.Task, who ident.Identity, what Task) error {
	s, _, err := a.config.Keyholder(t, who)
	if err != nil {
		return err
	}
	if s.AKey.IsZero() {
		return errors.New("the subscriber has no A-key: give it one with `cdma1x subscriber set --a-key`")
	}
	secret, found, err := a.load(t, s, who.ESN)
	key := node.KeyOf(who)
	switch {
	case err != nil:
		return err
	case !found && what != SSDUpdate:
		return errors.New("the handset has no SSD from this network yet: run an SSD update first")
	case a.orders[key] != nil:
		return errors.New("the handset is being authenticated already: try again when that has ended")
	case what == CountUpdate:
		secret.CountOrdered = true
		if err := a.save(t, s, who.ESN, secret); err != nil {
			return err
		}
	}
	o, err := a.begin(who, what, s, secret)
	if err != nil {
		return err
	}
	o.outcome = new(task.Mailbox[error])
	if _, err := a.Invoke(t, a.config.HLR, ansi41.AuthenticationDirective, node.Naming(who, o.set...)); err != nil { // under ADT
		a.end(key, o, fmt.Errorf("the order did not reach the switch: %w", err))
	}
	err, _ = o.outcome.Wait(t, task.Forever)
	return err
}
