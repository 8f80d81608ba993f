package msc

import (
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/hlr"
	"github.com/cdma1x/cdma1x/msc/internal/node"
	"github.com/cdma1x/cdma1x/msc/internal/vlr"
	"github.com/cdma1x/cdma1x/msc/store"
)

// registers are the nodes of this process other than the switch.
type registers struct{}

const hlrNumber = 2

func serveRegisters(shared node.Shared, plan plan, db *store.DB, config Config, registered []store.Registration) (*registers, error) {
	if plan.home {
		hlr.Serve(node.New(shared, plan.hlr), db, ansi41.Switch{MarketID: config.SID, Number: hlrNumber})
	}
	if plan.serving {
		vlr.Serve(node.New(shared, plan.vlr), plan.hlr, registered)
	}
	return &registers{}, nil
}
