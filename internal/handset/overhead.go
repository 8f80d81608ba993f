package handset

import "github.com/cdma1x/cdma1x/l3/message"

// overhead is the set of messages that a handset must hold before it may send.
type overhead struct {
	configSeq uint8
	system    *message.SystemParameters
	extended  *message.ExtendedSystemParameters
	access    *message.AccessParameters
	neighbors bool
	channels  bool
}

func (o *overhead) complete() bool {
	return o.system != nil && o.extended != nil && o.access != nil && o.neighbors && o.channels
}

func (o *overhead) learn(m message.Message) {
	switch m := m.(type) {
	case *message.SystemParameters:
		o.expect(m.ConfigMsgSeq).system = m
	case *message.ExtendedSystemParameters:
		o.expect(m.ConfigMsgSeq).extended = m
	case *message.NeighborList:
		o.expect(m.ConfigMsgSeq).neighbors = true
	case *message.ExtendedNeighborList:
		o.expect(m.ConfigMsgSeq).neighbors = true
	case *message.CDMAChannelList:
		o.expect(m.ConfigMsgSeq).channels = true
	case *message.AccessParameters:
		o.access = m
	case *message.GeneralPage:
		o.expect(m.ConfigMsgSeq)
		if o.access != nil && o.access.AccMsgSeq != m.AccMsgSeq {
			o.access = nil
		}
	}
}

// expect drops what is held under any other CONFIG_MSG_SEQ.
func (o *overhead) expect(configSeq uint8) *overhead {
	if configSeq != o.configSeq {
		*o = overhead{configSeq: configSeq, access: o.access}
	}
	return o
}
