package message

import (
	"fmt"

	"github.com/cdma1x/cdma1x/internal/layout"
)

// OrderCode is ORDER. With ORDQ and the direction, it says what an order is.
type OrderCode uint8

// Values of ORDER.
const (
	OrderAbbreviatedAlert      OrderCode = 1
	OrderBaseChallenge         OrderCode = 2 // and, from the cell, its confirmation
	OrderSSDUpdateResult       OrderCode = 3
	OrderReorder               OrderCode = 4
	OrderParameterUpdate       OrderCode = 5 // and its confirmation; ORDQ numbers the request
	OrderAudit                 OrderCode = 6
	OrderIntercept             OrderCode = 9
	OrderAcknowledgement       OrderCode = 16
	OrderPilotMeasurement      OrderCode = 17
	OrderLock                  OrderCode = 18
	OrderServiceOptionRequest  OrderCode = 19
	OrderServiceOptionResponse OrderCode = 20
	OrderRelease               OrderCode = 21
	OrderLongCodeTransition    OrderCode = 23
	OrderConnect               OrderCode = 24
	OrderContinuousDTMF        OrderCode = 25 // ORDQ is a DTMFCode, or DTMFStop
	OrderStatusRequest         OrderCode = 26 // ORDQ is the record type
	OrderRegistration          OrderCode = 27
	OrderReject                OrderCode = 31
)

// ORDQ for OrderRegistration.
const (
	RegistrationAccepted           = 0
	RegistrationRequest            = 1
	RegistrationRejected           = 2
	RegistrationRejectedDeleteTMSI = 4
	RegistrationAcceptedRoaming    = 5 // with RoamIndi
)

// ORDQ for OrderRelease, OrderSSDUpdateResult and OrderLock. The low four bits of
// LockUntilPowerCycled and LockMaintenanceRequired may give a reason.
const (
	ReleaseServiceOptionRejected = 2
	SSDUpdateConfirmed           = 0
	SSDUpdateRejected            = 1
	LockUntilPowerCycled         = 0x10
	LockMaintenanceRequired      = 0x20
	Unlock                       = 0xFF
)

// ORDQ on a traffic channel: for a handset's OrderRelease, OrderLongCodeTransition and OrderContinuousDTMF.
const (
	ReleasePowerDown       = 1
	ReleaseServiceInactive = 2
	LongCodePublic         = 0
	LongCodePrivate        = 1
	DTMFStop               = 0xFF
)

// ORDQ for OrderReject.
const (
	RejectUnspecified = iota + 1
	RejectWrongState
	RejectBadStructure
	RejectFieldOutOfRange
	RejectUnknownType
	RejectNotSupported
	RejectWrongConfiguration
	RejectReplyTooLong
	RejectRecordNotSupported
	RejectRCMismatch   = 0x0E
	RejectPLCMMismatch = 0x1C
)

// Order is the Order Message, in either direction.
type Order struct {
	Code   OrderCode
	ORDQ   uint8
	Action // on the forward traffic channel

	ServiceOption uint16 // in a Service Option Request or Response; 0 refuses
	RoamIndi      uint8  // with RegistrationAcceptedRoaming
	RANDBS        uint32 // in a handset's OrderBaseChallenge
	AUTHBS        uint32 // in the cell's answer

	// In an OrderReject: the MSG_ID refused, and for an Order or a message of records, which.
	RejectedType   uint8
	RejectedOrder  OrderCode
	RejectedORDQ   uint8
	RejectedRecord RecordType

	Extra Raw // whatever follows the fields above
}

// Name returns "Order".
func (*Order) Name() string { return "Order" }

func (m *Order) fields(c coder) {
	if c.Channel == ForwardTrafficChannel {
		m.action(c)
	}
	c.U8("ORDER", 6, (*uint8)(&m.Code))
	c.Block(layout.Length{Name: "ADD_RECORD_LEN", Bits: 3}, &m.Extra, func() {
		if c.Remaining() > 0 || m.ORDQ != 0 || m.specific(c) != nil || m.Extra.Bits > 0 {
			c.U8("ORDQ", 8, &m.ORDQ)
		}
		if specific := m.specific(c); specific != nil {
			specific()
		}
	})
}

// specific returns the layout of the fields after ORDQ, if there are any.
func (m *Order) specific(c coder) func() {
	switch fromHandset := c.Channel.fromHandset(); {
	case m.Code == OrderBaseChallenge && fromHandset:
		return func() { c.U32("RANDBS", 32, &m.RANDBS) }
	case m.Code == OrderBaseChallenge:
		return func() { c.U32("AUTHBS", 18, &m.AUTHBS) }
	case m.Code == OrderRegistration && m.ORDQ == RegistrationAcceptedRoaming && !fromHandset:
		return func() { c.U8("ROAM_INDI", 8, &m.RoamIndi) }
	case m.Code == OrderServiceOptionRequest, m.Code == OrderServiceOptionResponse:
		return func() { c.U16("SERVICE_OPTION", 16, &m.ServiceOption) }
	case m.Code == OrderReject && fromHandset:
		return func() { m.rejected(c) }
	}
	return nil
}

func (m *Order) rejected(c coder) {
	c.U8("REJECTED_TYPE", 8, &m.RejectedType)
	switch c.Channel.Opposite().New(m.RejectedType).(type) {
	case *Order:
		c.Reserved(2)
		c.U8("REJECTED_ORDER", 6, (*uint8)(&m.RejectedOrder))
		c.U8("REJECTED_ORDQ", 8, &m.RejectedORDQ)
	case *FeatureNotification, *AlertWithInformation, *FlashWithInformation:
		c.U8("REJECTED_RECORD", 8, (*uint8)(&m.RejectedRecord))
	}
}

type orderKey struct {
	code OrderCode
	ordq uint8
}

var (
	cellOrders = map[orderKey]string{
		{OrderParameterUpdate, 0}:                           "Parameter Update",
		{OrderPilotMeasurement, 0}:                          "Pilot Measurement Request",
		{OrderLongCodeTransition, LongCodePublic}:           "Long Code Transition Request (public)",
		{OrderLongCodeTransition, LongCodePrivate}:          "Long Code Transition Request (private)",
		{OrderAbbreviatedAlert, 0}:                          "Abbreviated Alert",
		{OrderBaseChallenge, 0}:                             "Base Station Challenge Confirmation",
		{OrderReorder, 0}:                                   "Reorder",
		{OrderAudit, 0}:                                     "Audit",
		{OrderIntercept, 0}:                                 "Intercept",
		{OrderAcknowledgement, 0}:                           "Base Station Acknowledgement",
		{OrderLock, LockUntilPowerCycled}:                   "Lock Until Power-Cycled",
		{OrderLock, LockMaintenanceRequired}:                "Maintenance Required",
		{OrderLock, Unlock}:                                 "Unlock",
		{OrderRelease, 0}:                                   "Release",
		{OrderRelease, ReleaseServiceOptionRejected}:        "Release (service option rejected)",
		{OrderRegistration, RegistrationAccepted}:           "Registration Accepted",
		{OrderRegistration, RegistrationAcceptedRoaming}:    "Registration Accepted",
		{OrderRegistration, RegistrationRequest}:            "Registration Request",
		{OrderRegistration, RegistrationRejected}:           "Registration Rejected",
		{OrderRegistration, RegistrationRejectedDeleteTMSI}: "Registration Rejected (delete TMSI)",
	}
	handsetOrders = map[orderKey]string{
		{OrderParameterUpdate, 0}:                  "Parameter Update Confirmation",
		{OrderConnect, 0}:                          "Connect",
		{OrderLongCodeTransition, LongCodePublic}:  "Long Code Transition Request (public)",
		{OrderLongCodeTransition, LongCodePrivate}: "Long Code Transition Request (private)",
		{OrderRelease, ReleasePowerDown}:           "Release (powering down)",
		{OrderRelease, ReleaseServiceInactive}:     "Release (service inactive)",
		{OrderBaseChallenge, 0}:                    "Base Station Challenge",
		{OrderSSDUpdateResult, SSDUpdateConfirmed}: "SSD Update Confirmation",
		{OrderSSDUpdateResult, SSDUpdateRejected}:  "SSD Update Rejection",
		{OrderAcknowledgement, 0}:                  "Mobile Station Acknowledgement",
		{OrderRelease, 0}:                          "Release",
		{OrderReject, RejectUnspecified}:           "Mobile Station Reject (no reason given)",
		{OrderReject, RejectWrongState}:            "Mobile Station Reject (not accepted in this state)",
		{OrderReject, RejectBadStructure}:          "Mobile Station Reject (bad structure)",
		{OrderReject, RejectFieldOutOfRange}:       "Mobile Station Reject (field out of range)",
		{OrderReject, RejectUnknownType}:           "Mobile Station Reject (unknown type or order)",
		{OrderReject, RejectNotSupported}:          "Mobile Station Reject (capability not supported)",
		{OrderReject, RejectWrongConfiguration}:    "Mobile Station Reject (not in this configuration)",
		{OrderReject, RejectReplyTooLong}:          "Mobile Station Reject (reply would be too long)",
		{OrderReject, RejectRecordNotSupported}:    "Mobile Station Reject (record not supported in that band and mode)",
		{OrderReject, RejectRCMismatch}:            "Mobile Station Reject (RC does not match DEFAULT_CONFIG)",
		{OrderReject, RejectPLCMMismatch}:          "Mobile Station Reject (PLCM_TYPE mismatch)",
	}
)

// Describe names the order as it is on that channel, such as "Registration Accepted".
func (m *Order) Describe(channel Channel) string {
	names, key := cellOrders, orderKey{m.Code, m.ORDQ}
	if channel.fromHandset() {
		names = handsetOrders
	}
	switch digit, isDigit := DTMFKey(m.ORDQ); {
	case m.Code == OrderLock && m.ORDQ != Unlock, m.Code == OrderParameterUpdate:
		key.ordq &= 0xF0
	case m.Code == OrderServiceOptionRequest:
		return fmt.Sprintf("Service Option Request (option %d)", m.ServiceOption)
	case m.Code == OrderServiceOptionResponse:
		return fmt.Sprintf("Service Option Response (option %d)", m.ServiceOption)
	case m.Code == OrderContinuousDTMF && isDigit:
		return fmt.Sprintf("Continuous DTMF Tone (%c)", digit)
	case m.Code == OrderContinuousDTMF && m.ORDQ == DTMFStop:
		return "Continuous DTMF Tone (stop)"
	case m.Code == OrderStatusRequest && channel == ForwardTrafficChannel:
		return "Status Request (" + RecordType(m.ORDQ).Describe(ReverseTrafficChannel) + ")"
	}
	if name, ok := names[key]; ok {
		return name
	}
	return fmt.Sprintf("order %d with ORDQ %d", m.Code, m.ORDQ)
}
