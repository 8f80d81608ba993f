package a1

import (
	"errors"

	"github.com/cdma1x/cdma1x/internal/task"
	"github.com/cdma1x/cdma1x/l3/message"
)

// Services is the part of the Controller that reaches a handset wherever it is:
// on its traffic channel if it has one, and otherwise on the paging channel.
// Each request fails with ErrRefused, ErrNoAnswer or ErrBusy.
type Services interface {
	// RequestStatus asks for information records.
	RequestStatus(t *task.Task, h Handset, types ...message.RecordType) (message.Records, error)
	// SendBurst sends a short message's transport layer, and waits for the link's
	// acknowledgement. It fails at once with ErrTooLong if that needs a traffic channel.
	SendBurst(t *task.Task, h Handset, transport []byte) error

	// Challenge is the unique challenge.
	Challenge(t *task.Task, h Handset, randu uint32) (authu uint32, err error)
	// UpdateSSD sends RANDSSD, has sign answer the handset's own challenge, and
	// fails with ErrRefused if the handset rejects that answer.
	UpdateSSD(t *task.Task, h Handset, randssd uint64, sign func(randbs uint32) (authbs uint32, err error)) error
	// UpdateCount has a handset that is on a traffic channel add one to its COUNT.
	UpdateCount(t *task.Task, h Handset) error

	// Summon pages a handset for a service option, and returns its Page Response,
	// which does not go to Switch.Access. The handset then waits for Connect or Dismiss.
	Summon(t *task.Task, h Handset, option ServiceOption) (Access, error)
	// Dismiss lets a handset that waits for a channel go.
	Dismiss(h Handset)
	// Connect gives a traffic channel to a handset that has originated or been
	// summoned, and returns once a service option is connected. Its error names
	// the step that failed, and may wrap ErrNoChannel or ErrMaskInUse. Either
	// way the handset needs no Dismiss or RefuseCall.
	Connect(t *task.Task, h Handset, setup Setup, party Party) (Call, error)
}

// Why a service failed.
var (
	ErrTooLong   = errors.New("the message is too long for the paging channel")
	ErrNoChannel = errors.New("no traffic channel is free")
	ErrMaskInUse = errors.New("a handset with the same pESN is in a call, and the two would share a long code mask")
)

// Signature is the answer to the global challenge that came with an access.
type Signature struct {
	Asked bool // the cell broadcasts a RAND
	Given bool // the access had these fields, and its RANDC named a RAND of ours
	RAND  uint32
	AUTHR uint32
	COUNT uint8
}
