package ansi41

// Values of SMS_NotificationIndicator.
const (
	SMSNotify      = 1
	SMSDoNotNotify = 2
)

// Values of SMS_AccessDeniedReason.
const (
	SMSAccessDenied = iota + 1
	SMSAccessPostponed
	SMSAccessUnavailable
	SMSAccessInvalid
)
