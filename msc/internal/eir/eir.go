// Package eir is the equipment identity register. Its lists are in the store.
package eir

import (
	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/msc/ansi41"
	"github.com/cdma1x/cdma1x/msc/internal/node"
)

// Serve makes n the EIR of the lists in db. This is X.S0008 6.2.
func Serve(n *node.Node, db *store.DB) {
	n.Handle(ansi41.CheckMEID, func(t *task.Task, request node.Request) (_ ansi41.Set, err error) {
		var status store.EquipmentStatus
		meid, _ := ansi41.MEID.Get(request.Set)
		t.Blocking(func() { status, err = db.CheckEquipment(meid) })
		if err != nil {
			return nil, err // 3-1
		}
		return ansi41.Set{ansi41.MEIDStatus.Of(ansi41.EquipmentStatus(status))}, nil // 2-1, 2-2
	})
}
