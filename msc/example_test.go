package msc_test

import (
	"fmt"
	"os"
	"time"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
)

// printingBSC stands in for a BSC, of which this example needs one method.
type printingBSC struct{ a1.Controller }

func (printingBSC) Accept(h a1.Handset) { fmt.Println("accepted", h.IMSI) }

func Example() {
	dir, _ := os.MkdirTemp("", "state")
	defer func() { _ = os.RemoveAll(dir) }()
	db, _ := store.Open(dir)
	defer func() { _ = db.Close() }()
	imsi, _ := ident.ParseIMSI("001012025550123")
	meid, _ := ident.ParseMEID("AF0123450ABCDE")
	_ = db.AddSubscribers(store.Subscriber{IMSI: imsi, MIN: imsi.MIN(), MDN: "2025550145", MEID: meid})

	loop := task.NewLoop(time.Now(), task.Lockstep)
	defer loop.Close()
	network, _ := msc.New(loop, nil, db, msc.Config{SID: 1})
	network.Attach(printingBSC{})

	who := ident.Identity{IMSI: imsi, MIN: imsi.MIN(), ESN: meid.PseudoESN(), MEID: meid}
	network.Access(a1.Access{Kind: a1.PowerUpRegistration, Handset: a1.Handset{Identity: who, MobPRev: 11, HasMEID: true}})
	loop.Advance(loop.Now())
	fmt.Println("MEID validated:", network.Registered()[0].MEIDValidated)
	// Output:
	// accepted 001012025550123
	// MEID validated: true
}
