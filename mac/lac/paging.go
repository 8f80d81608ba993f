package lac

import (
	"github.com/cdma1x/cdma1x/internal/layout"
	"github.com/cdma1x/cdma1x/l3/message"
)

// PagingPDU is a message on the paging channel. It has either Message or Directed.
type PagingPDU struct {
	// Message is for every handset: an overhead message, a *message.GeneralPage or a *message.Unknown.
	Message message.Message
	// Pages are the records of a General Page.
	Pages []Page
	// Directed holds one message for one address or, if they are all orders, several.
	Directed []Directed
	Remainder
}

// Directed is a paging channel message for one address.
type Directed struct {
	ARQ
	Address Address
	Message message.Message
}

// First returns Message, or else the first directed message.
func (p PagingPDU) First() message.Message {
	if p.Message == nil && len(p.Directed) > 0 {
		return p.Directed[0].Message
	}
	return p.Message
}

// EncodePaging returns the octets of p.
func EncodePaging(p PagingPDU, cell Cell) ([]byte, error) {
	return encode(message.PagingChannel, &p, cell)
}

// DecodePaging reads one paging channel message.
func DecodePaging(octets []byte, cell Cell) (PagingPDU, error) {
	var p PagingPDU
	if err := decode(message.PagingChannel, layout.NewDecoder(octets), octets, &p, cell); err != nil {
		return PagingPDU{}, err
	}
	return p, nil
}

func (p *PagingPDU) fields(c *layout.Coder, cell Cell) {
	context := message.Context{Channel: message.PagingChannel, PRev: cell.revision()}
	pd, id := messageType(c, context.Channel, 0, p.First())
	id |= pd << 6
	if !c.Decoding() && c.Err() == nil {
		p.checkParts(c, id)
	}
	if context.Channel.Directed(id) {
		p.directed(c, id, context)
	} else {
		p.body(c, id, &p.Message, context)
	}
	if _, ok := p.Message.(*message.GeneralPage); ok {
		layout.WhileValid(c, 8, &p.Pages, func(page *Page) { page.fields(c) })
	}
	c.Pad(&p.Tail, crcBits)
}

func (p *PagingPDU) directed(c *layout.Coder, id uint8, context message.Context) {
	record := func(d *Directed) {
		d.arq(c)
		d.Address.fields(c)
		p.body(c, id, &d.Message, context)
	}
	layout.Set(c, &p.Directed, make([]Directed, 1))
	if c.Err() != nil {
		return
	}
	record(&p.Directed[0])
	if repeats(p.Directed[0].Message) {
		more := p.Directed[1:]
		layout.WhileValid(c, 8, &more, record)
		if c.Decoding() {
			p.Directed = append(p.Directed, more...)
		}
	}
}

// repeats reports whether one PDU may hold several of m's kind, each with its own address.
func repeats(m message.Message) bool {
	_, ok := m.(*message.Order)
	return ok
}

// checkParts refuses a PDU that has parts which its kind of message would not send.
func (p *PagingPDU) checkParts(c *layout.Coder, id uint8) {
	name := p.First().Name()
	_, isPage := p.Message.(*message.GeneralPage)
	switch directed := message.PagingChannel.Directed(id); {
	case directed && p.Message != nil:
		c.Fail("%s needs an address: put it in Directed", name)
	case !directed && len(p.Directed) > 0:
		c.Fail("%s takes no address: leave Directed empty and put it in Message", name)
	case !isPage && len(p.Pages) > 0:
		c.Fail("page records belong in a General Page, not in %s", name)
	}
	for i, d := range p.Directed {
		if other, err := message.PagingChannel.ID(d.Message); i > 0 && (err != nil || other != id || !repeats(p.First())) {
			c.Fail("only orders can share a PDU")
		}
	}
}
