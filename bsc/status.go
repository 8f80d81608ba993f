package bsc

import (
	"cmp"

	"github.com/cdma1x/cdma1x/internal/event"
	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/msc/a1"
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

func (c *Controller) requestStatus(t *task.Task, h *handset, types ...message.RecordType) (message.Records, error) {
	answer, err := c.request(t, h, &message.StatusRequest{RecordTypes: types}, func(m message.Message) bool {
		switch m.(type) {
		case *message.StatusResponse, *message.ExtendedStatusResponse:
			// A late answer to an earlier request has other records.
			records := message.RecordsOf(m)
			return len(records) == 0 || records[0].Type == types[0] || records.Find(types[0]) != nil
		default:
			return false
		}
	})
	if err != nil {
		return nil, err
	}
	return message.RecordsOf(answer), nil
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
