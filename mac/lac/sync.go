package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/message"
)

// SyncPDU is a message on the sync channel.
type SyncPDU struct {
	Message message.Message // a *message.Sync, or a *message.Unknown
	Remainder
}

// EncodeSync returns the octets of p.
func EncodeSync(p SyncPDU, cell Cell) ([]byte, error) { return encode(message.SyncChannel, &p, cell) }

// DecodeSync reads one sync channel message.
func DecodeSync(octets []byte, cell Cell) (SyncPDU, error) {
	var p SyncPDU
	if err := decode(message.SyncChannel, layout.NewDecoder(octets), octets, &p, cell); err != nil {
		return SyncPDU{}, err
	}
	return p, nil
}

func (p *SyncPDU) fields(c *layout.Coder, cell Cell) {
	pd, id := messageType(c, message.SyncChannel, 0, p.Message)
	p.body(c, pd<<6|id, &p.Message, message.Context{Channel: message.SyncChannel, PRev: cell.revision()})
	c.Pad(&p.Tail, crcBits)
}
