package cell

import (
	"context"

	"github.com/cdma1x/cdma1x/msc"
)

func (s settings) topology() msc.Topology { return msc.Topology{} }

func (c *cell) runHome(ctx context.Context) error { return ctx.Err() }
