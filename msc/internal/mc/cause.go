package mc

import "fmt"

// Cause is a value of SMS_CauseCode, and an error that says it in plain words.
type Cause uint8

// The causes that the centre gives or tells apart.
const (
	AddressVacant     Cause = 0
	BadAddress        Cause = 1
	Congestion        Cause = 2
	NetworkFailure    Cause = 3
	BadTeleservice    Cause = 4
	NoPageResponse    Cause = 32
	Busy              Cause = 33
	NoAcknowledgement Cause = 34
	MemoryFull        Cause = 35
	DeliveryPostponed Cause = 36
	OutOfService      Cause = 37
	MovedAway         Cause = 38
	BadEncoding       Cause = 96
	OriginationDenied Cause = 97
	TerminationDenied Cause = 98
	NotSupported      Cause = 100
	TooLong           Cause = 106
)

var plainWords = map[Cause]string{
	AddressVacant:     "no subscriber has that number",
	BadAddress:        "the address cannot be used",
	Congestion:        fmt.Sprintf("too many messages are waiting: the limits are %d for one number and %d in all", MaxWaitingEach, MaxWaiting),
	NetworkFailure:    "the network failed",
	BadTeleservice:    "the handset does not know that kind of message",
	NoPageResponse:    "the handset did not answer its page",
	Busy:              "the handset is busy",
	NoAcknowledgement: "the handset did not acknowledge it",
	MemoryFull:        "the handset's memory is full",
	DeliveryPostponed: "the handset is not registered",
	OutOfService:      "the handset is out of service",
	MovedAway:         "the handset has left its cell",
	BadEncoding:       "the message cannot be decoded",
	OriginationDenied: "the sender has no number, or may not send messages",
	TerminationDenied: "the recipient may not receive messages",
	NotSupported:      "that type of message is not supported",
	TooLong:           "the message is too long",
}

func (c Cause) Error() string {
	if words, ok := plainWords[c]; ok {
		return words
	}
	return fmt.Sprintf("SMS cause code %d", uint8(c))
}

// isPermanent says, of a switch's answer, that trying again cannot help. A switch
// that does not know the handset may only have lost it to another.
func (c Cause) isPermanent() bool {
	const firstGeneralProblem = 96
	return c == BadTeleservice || c >= firstGeneralProblem
}
