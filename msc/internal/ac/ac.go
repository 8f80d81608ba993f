// Package ac is the authentication centre. It never shares an SSD, so every
// signature comes here to be checked, and no secret is ever in a message.
package ac

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/cave"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Kinds of event that only the AC sends.
const (
	Authenticated event.Kind = "authenticated"
	Doubted       event.Kind = "authentication_doubted"
	Failed        event.Kind = "authentication_failed"
	SSDUpdated    event.Kind = "ssd_updated"
)

// Values of DenyAccess.
const (
	ssdUpdateFailed       = 2
	uniqueChallengeFailed = 4
	notAuthorized         = 10
)

const (
	countModulus = 64
	// reportTimer is how long the status report of an order is waited for. It outlasts paging and both challenges.
	reportTimer = time.Minute
)

// Config places an AC in its network.
type Config struct {
	HLR ansi41.Address
	// Keyholder is the HLR's choice of a subscriber for a handset, since the two share their records.
	Keyholder func(*task.Task, ident.Identity) (s store.Subscriber, fits bool, err error)
	Random    io.Reader
}

// AC belongs to the signalling loop.
type AC struct {
	*node.Node
	db     *store.DB
	config Config
	orders map[a1.Key]*order
}

// Task is what a handset can be ordered to do.
type Task int

// The tasks. An SSD update ends with a unique challenge.
const (
	UniqueChallenge Task = iota + 1
	SSDUpdate
	CountUpdate
)

// order is a task that a switch has been given, and has yet to report on.
type order struct {
	task       Task
	subscriber store.Subscriber
	// secret is what the handset will hold if all goes well.
	secret     store.SharedSecret
	set        ansi41.Set
	randbs     uint32
	challenged bool // the handset has sent randbs
	timer      *task.Timer
	outcome    *task.Mailbox[error] // if someone waits for it
}

// Serve makes n the AC of the subscribers in db.
func Serve(n *node.Node, db *store.DB, config Config) *AC {
	a := &AC{n, db, config, map[a1.Key]*order{}}
	n.Handle(ansi41.AuthenticationRequest, node.OnlyFrom(config.HLR, a.authenticationRequest))
	n.Handle(ansi41.BaseStationChallenge, node.OnlyFrom(config.HLR, a.baseStationChallenge))
	n.Handle(ansi41.AuthenticationStatusReport, node.OnlyFrom(config.HLR, a.statusReport))
	return a
}

// begin makes an order, which takes the place of any that the handset had.
func (a *AC) begin(who ident.Identity, what Task, s store.Subscriber, secret store.SharedSecret) (*order, error) {
	var random [7 + 3]byte // RANDSSD and RANDU
	if _, err := io.ReadFull(a.config.Random, random[:]); err != nil {
		return nil, fmt.Errorf("no random challenge could be had: %w", err)
	}
	o := &order{task: what, subscriber: s, secret: secret}
	if what == SSDUpdate {
		o.secret.SSD = s.AKey.CAVE().NewSSD(who.ESN, binary.BigEndian.Uint64(random[:])>>8)
		o.set = ansi41.Set{ansi41.RANDSSD.Of(random[:7])}
	}
	if what == CountUpdate {
		o.set = ansi41.Set{ansi41.UpdateCount.Of(1)}
	} else {
		randu := binary.BigEndian.Uint32(random[6:]) & 0xFFFFFF
		o.set = append(o.set, ansi41.RANDU.Of(randu), ansi41.AUTHU.Of(o.secret.SSD.SignUnique(who.ESN, who.MIN, randu)))
	}
	key := node.KeyOf(who)
	a.end(key, a.orders[key], errors.New("another authentication of the handset took its place"))
	o.timer = a.Loop.After(reportTimer, func() { a.end(key, o, fmt.Errorf("the switch did not report within %v", reportTimer)) })
	a.orders[key] = o
	return o, nil
}

// end closes an order, if it is still the handset's.
func (a *AC) end(key a1.Key, o *order, outcome error) {
	if o == nil || a.orders[key] != o {
		return
	}
	o.timer.Stop()
	delete(a.orders, key)
	if o.outcome != nil {
		o.outcome.Put(outcome)
	}
}

func (a *AC) load(t *task.Task, s store.Subscriber, esn ident.ESN) (secret store.SharedSecret, found bool, err error) {
	t.Blocking(func() { secret, found, err = a.db.SharedSecret(s.ID, esn) })
	return secret, found, err
}

func (a *AC) save(t *task.Task, s store.Subscriber, esn ident.ESN, secret store.SharedSecret) (err error) {
	t.Blocking(func() { err = a.db.SaveSharedSecret(s, esn, secret) })
	return err
}

// signs reports whether AUTHR is the answer to the global challenge for this access.
func signs(ssd cave.SSD, request node.Request, rand, authr uint32) bool {
	who := request.Identity()
	var digits string
	if dialled, ok := ansi41.Digits.Get(request.Set); ok {
		digits = dialled.Digits
	}
	inputs := []uint32{cave.AuthData(who.MIN, digits)}
	if data, ok := ansi41.AuthenticationData.Get(request.Set); ok {
		inputs[0] = data
	}
	if digits != "" && len(digits) < 6 { // some handsets fill with zeros, and not with IMSI_S1
		inputs = append(inputs, cave.AuthData(ident.MIN{}, digits))
	}
	return slices.ContainsFunc(inputs, func(data uint32) bool { return ssd.Sign(who.ESN, rand, data) == authr })
}
