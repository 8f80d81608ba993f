package ansi41

import (
	"github.com/cdma1x/cdma1x/l3/ident"
	"github.com/cdma1x/cdma1x/msc/tcap"
)

// Parameters that say who a handset is.
var (
	MIN                   = define(8, "MobileIdentificationNumber", minCodec).as("MIN")
	ESN                   = define(9, "ElectronicSerialNumber", esnCodec).as("ESN")
	MobileDirectoryNumber = define(93, "MobileDirectoryNumber", numberCodec).as("MDN")
	IMSI                  = define(242, "IMSI", imsiCodec).headline()
	InformationRecord     = define(389, "Information_Record", recordCodec).headline()
	MEID                  = define(390, "MEID", meidCodec).headline()
	MEIDStatus            = define(391, "MEIDStatus", equipmentStatusCodec()).headline()
	RecordType            = define(392, "Record_Type", code[uint8](meanings{RecordTypeMEID: "MEID"})).headline()
	MEIDValidated         = flag(401, "MEIDValidated")
)

// Parameters of registration and qualification.
var (
	AuthorizationDenied          = define(13, "AuthorizationDenied", code[Denial](denials)).headline()
	AuthorizationPeriod          = define(14, "AuthorizationPeriod", periodCodec)
	QualificationInformationCode = define(17, "QualificationInformationCode", code[Qualification](meanings{
		1: "no information", 2: "validation only", 3: "validation and profile", 4: "profile only",
	}))
	MSCID            = define(21, "MSCID", switchCodec)
	SystemMyTypeCode = define(22, "SystemMyTypeCode", code[uint8](meanings{0: "not used"}))
	FaultyParameter  = define(26, "FaultyParameter", opaque(0))
	PCSSN            = define(32, "PC_SSN", typedAddressCodec)
	LocationAreaID   = define(33, "LocationAreaID", number[uint16](16))
	SystemAccessType = define(34, "SystemAccessType", code[Access](accesses))
	TerminalType     = define(47, "TerminalType", code[Terminal](meanings{
		1: "not distinguished", 32: "IS-95", 34: "J-STD-008", 35: "TIA/EIA-95-B", 36: "IS-2000",
	}))
	CancellationDenied = define(57, "CancellationDenied", code[uint8](meanings{1: "multiple access", 2: "busy"})).headline()
	DeregistrationType = define(73, "DeregistrationType", code[Deregistration](meanings{
		1: "unspecified", 2: "administrative", 3: "power-down",
	})).headline()
	CancellationType = define(85, "CancellationType", code[uint8](meanings{
		1: "serving system decides", 2: "report if in a call", 3: "discontinue",
	}))
	TransactionCapability     = define(123, "TransactionCapability", opaque(0))
	DeniedAuthorizationPeriod = define(167, "DeniedAuthorizationPeriod", periodCodec)
)

// Parameters of a subscriber's profile, which also holds MobileDirectoryNumber.
var (
	OriginationIndicator = define(23, "OriginationIndicator", code[uint8](meanings{
		1: "prior agreement", 2: "denied", 3: "local", 6: "national", 7: "international",
	}))
	TerminationRestrictionCode = define(24, "TerminationRestrictionCode", code[uint8](meanings{1: "denied", 2: "unrestricted"}))
	CallingFeaturesIndicator   = define(25, "CallingFeaturesIndicator", opaque(0))
	AuthenticationCapability   = define(78, "AuthenticationCapability", code[uint8](meanings{
		1: "not required", 2: "required", 128: "required and UIM capable",
	}))
	SMSOriginationRestrictions = define(115, "SMS_OriginationRestrictions", opaque(0))
	SMSTerminationRestrictions = define(117, "SMS_TerminationRestrictions", opaque(0))
)

var reports = meanings{1: "not attempted", 2: "no response", 3: "successful", 4: "failed"}

// Parameters of authentication. The alignment of their numbers is recalled, as
// are the values of CountUpdateReport and SSDUpdateReport.
var (
	AUTHR              = define(35, "AuthenticationResponse", number[uint32](18))
	AUTHBS             = define(36, "AuthenticationResponseBaseStation", number[uint32](18))
	AUTHU              = define(37, "AuthenticationResponseUniqueChallenge", number[uint32](18))
	CallHistoryCount   = define(38, "CallHistoryCount", number[uint8](8))
	RAND               = define(40, "RandomVariable", number[uint32](32))
	RANDBS             = define(41, "RandomVariableBaseStation", number[uint32](32))
	RANDSSD            = define(42, "RandomVariableSSD", opaque(7))
	RANDU              = define(43, "RandomVariableUniqueChallenge", number[uint32](24))
	SharedSecretData   = define(46, "SharedSecretData", opaque(16))
	SystemCapabilities = define(49, "SystemCapabilities", number[uint8](8))
	DenyAccess         = define(50, "DenyAccess", code[uint8](meanings{
		1: "unspecified", 2: "SSD update failed", 3: "COUNT update failed", 4: "unique challenge failed",
		5: "AUTHR mismatch", 6: "COUNT mismatch", 7: "process collision", 8: "parameters missing",
		9: "terminal type mismatch", 10: "MIN, IMSI, MEID or ESN not authorized",
	})).headline()
	UpdateCount           = define(51, "UpdateCount", code[uint8](meanings{1: "update"}))
	UniqueChallengeReport = define(124, "UniqueChallengeReport", code[uint8](reports)).headline()
	CountUpdateReport     = define(138, "CountUpdateReport", code[uint8](reports)).headline()
	SSDUpdateReport       = define(156, "SSDUpdateReport", code[uint8](reports)).headline()
	AuthenticationData    = define(161, "AuthenticationData", number[uint32](24))
)

// Parameters of call delivery.
var (
	BillingID          = define(1, "BillingID", callCodec)
	Digits             = define(4, "Digits", numberCodec).headline()
	AccessDeniedReason = define(20, "AccessDeniedReason", code[uint8](meanings{
		1: "unassigned number", 2: "inactive", 3: "busy", 4: "termination denied", 5: "no page response", 6: "unavailable",
	})).headline()
	CallingPartyNumberDigits1 = define(80, "CallingPartyNumberDigits1", numberCodec)
)

// Parameters of short messages.
var (
	SMSAddress                    = define(104, "SMS_Address", numberCodec)
	SMSBearerData                 = define(105, "SMS_BearerData", opaque(0)).oftenEmpty()
	SMSMessageCount               = define(108, "SMS_MessageCount", number[uint8](8))
	SMSNotificationIndicator      = define(109, "SMS_NotificationIndicator", code[uint8](meanings{1: "notify when available", 2: "do not notify"}))
	SMSOriginalDestinationAddress = define(110, "SMS_OriginalDestinationAddress", numberCodec).as("to")
	SMSOriginalOriginatingAddress = define(112, "SMS_OriginalOriginatingAddress", numberCodec).as("from")
	SMSTeleserviceIdentifier      = define(116, "SMS_TeleserviceIdentifier", number[uint16](16)).oftenEmpty()
	SMSMessageWaitingIndicator    = flag(118, "SMS_MessageWaitingIndicator")
	SMSAccessDeniedReason         = define(152, "SMS_AccessDeniedReason", code[uint8](meanings{
		1: "denied", 2: "postponed", 3: "unavailable", 4: "invalid",
	})).headline()
	SMSCauseCode = define(153, "SMS_CauseCode", code[uint8](meanings{
		0: "address vacant", 1: "translation failure", 3: "network failure", 4: "bad teleservice",
		32: "no page response", 33: "busy", 34: "no acknowledgment", 36: "postponed", 37: "out of service",
		38: "moved away", 96: "encoding problem", 97: "origination denied", 98: "termination denied",
	})).headline()
)

// Parameters of other services, known only so that captures of them can be read.
func init() {
	define(19, "RedirectionReason", number[uint8](8))
	define(87, "DestinationDigits", numberCodec)
	define(100, "RedirectingNumberDigits", numberCodec)
	define(184, "MobileStationMIN", minCodec)
	define(187, "NewlyAssignedMIN", minCodec)
	for tag, name := range map[uint32]string{
		2: "ServingCellID", 88: "DMH_RedirectionIndicator", 128: "ActionCode", 193: "ServiceIndicator",
		195: "TemporaryReferenceNumber", 275: "TimeDateOffset", 279: "TriggerType", 280: "WINCapability",
		305: "DMH_ServiceID", 308: "ReleaseCause", 309: "TimeOfDay",
	} {
		define(tag, name, opaque(0))
	}
}

// MSID returns the parameter that names a subscriber: the IMSI if who has one,
// and otherwise the MIN. It panics if who has neither.
func MSID(who ident.Identity) tcap.Parameter {
	if !who.IMSI.IsZero() {
		return IMSI.Of(who.IMSI)
	}
	return MIN.Of(who.MIN)
}

// Identity returns what the set says of a handset. An IMSI also gives the MIN.
func (s Set) Identity() ident.Identity {
	var who ident.Identity
	who.IMSI, _ = IMSI.Get(s)
	who.ESN, _ = ESN.Get(s)
	who.MEID, _ = MEID.Get(s)
	if who.MIN, _ = MIN.Get(s); who.MIN.IsZero() && !who.IMSI.IsZero() {
		who.MIN = who.IMSI.MIN()
	}
	return who
}
