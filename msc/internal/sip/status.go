package sip

import "fmt"

// Status is a final SIP answer.
type Status int

// The answers that we give or act on.
const (
	OK                 Status = 200
	BadRequest         Status = 400
	Unauthorized       Status = 401
	Forbidden          Status = 403
	NotFound           Status = 404
	ProxyUnauthorized  Status = 407
	Timeout            Status = 408
	Gone               Status = 410
	Unavailable        Status = 480
	AddressIncomplete  Status = 484
	Busy               Status = 486
	Cancelled          Status = 487
	NotAcceptable      Status = 488
	ServiceUnavailable Status = 503
	BusyEverywhere     Status = 600
	Declined           Status = 603
	NotFoundAnywhere   Status = 604
)

var phrases = map[Status]string{
	OK: "OK", BadRequest: "Bad Request", Unauthorized: "Unauthorized", Forbidden: "Forbidden", NotFound: "Not Found",
	ProxyUnauthorized: "Proxy Authentication Required", Timeout: "Request Timeout", Gone: "Gone",
	Unavailable: "Temporarily Unavailable", AddressIncomplete: "Address Incomplete", Busy: "Busy Here",
	Cancelled: "Request Terminated", NotAcceptable: "Not Acceptable Here", ServiceUnavailable: "Service Unavailable",
	BusyEverywhere: "Busy Everywhere", Declined: "Decline", NotFoundAnywhere: "Does Not Exist Anywhere",
}

func (s Status) phrase() string { return phrases[s] }

// String uses our own words, never the peer's.
func (s Status) String() string {
	if s.phrase() == "" {
		return fmt.Sprint(int(s))
	}
	return fmt.Sprintf("%d %s", int(s), s.phrase())
}
