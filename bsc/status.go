package bsc

import (
	"cmp"
	"errors"
	"slices"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/band"
)

// RequestMEID implements a1.Controller.
func (c *Controller) RequestMEID(t *task.Task, who a1.Handset) (ident.MEID, error) {
	h := c.handsetFor(who)
	records, err := c.requestStatus(t, h, message.RecordMEID)
	if err != nil {
		return ident.MEID{}, err
	}
	if h.MEID = records.Identity().MEID; h.MEID.IsZero() {
		return ident.MEID{}, a1.ErrRefused
	}
	return h.MEID, nil
}

// RequestStatus implements a1.Services.
func (c *Controller) RequestStatus(t *task.Task, who a1.Handset, types ...message.RecordType) (message.Records, error) {
	if len(types) == 0 {
		return nil, errors.New("a Status Request must name a record")
	}
	return c.requestStatus(t, c.handsetFor(who), types...)
}

func (c *Controller) requestStatus(t *task.Task, h *handset, types ...message.RecordType) (message.Records, error) {
	if channel := c.channelOf(t, h); channel != nil && channel.StatusByOrder() {
		return channel.OrderStatus(t, types)
	}
	answers := func(m message.Message) bool {
		// A late answer to an earlier request has other records.
		records := message.RecordsOf(m)
		return (is[*message.StatusResponse](m) || is[*message.ExtendedStatusResponse](m)) &&
			(len(records) == 0 || slices.ContainsFunc(records, func(r message.Record) bool { return slices.Contains(types, r.Type) }))
	}
	answer, err := c.ask(t, h, &message.StatusRequest{RecordTypes: types}, answers)
	if errors.Is(err, a1.ErrRefused) && slices.Contains(types, message.RecordTerminal) {
		answer, err = c.ask(t, h, &message.StatusRequest{Qualifier: c.ownBandAndMode(), RecordTypes: types}, answers)
	}
	return message.RecordsOf(answer), err
}

// ownBandAndMode is for handsets that give Terminal Information only for a stated band and mode.
func (c *Controller) ownBandAndMode() message.Qualifier {
	const cdmaInPCS, cdmaInCellular = 0, 1 // OP_MODE
	qualifier := message.Qualifier{Type: message.QualBandClassAndMode, BandClass: uint8(c.config.BandClass), OpMode: cdmaInPCS}
	if c.config.BandClass == band.Cellular {
		qualifier.OpMode = cdmaInCellular
	}
	return qualifier
}

// missingRecords lists what an MSID leaves out of what a REGNOT must have.
func missingRecords(sent ident.Identity) []message.RecordType {
	switch {
	case sent.MIN.IsZero():
		return []message.RecordType{message.RecordIMSI}
	case sent.ESN.IsZero() && sent.MEID.IsZero():
		return []message.RecordType{message.RecordESN}
	default:
		return nil
	}
}

// identify asks a handset for the rest of its identity, and turns away one that does not give it.
func (c *Controller) identify(t *task.Task, h *handset, missing []message.RecordType) bool {
	records, err := c.requestStatus(t, h, missing...)
	id, told := h.Identity, records.Identity()
	if missing[0] == message.RecordESN {
		id.ESN = told.ESN
	} else {
		id.IMSI, id.MIN = told.IMSI, told.MIN
	}
	if id.MIN.IsZero() || id.ESN.IsZero() {
		c.emit(h, event.Event{Kind: eventUnidentified, Level: event.Warning,
			Text: "the handset did not give its " + describeRecords(missing), Reason: cmp.Or(err, a1.ErrRefused).Error()})
		c.tell(h, registrationOrder(message.RegistrationRejected))
		return false
	}
	if id != h.Identity {
		c.roster.rename(h, id)
		c.reportClashes(h)
	}
	return true
}
