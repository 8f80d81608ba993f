package message

// FeatureNotification is the Feature Notification Message.
type FeatureNotification struct {
	Release bool
	Records Records
}

// Name returns "Feature Notification".
func (*FeatureNotification) Name() string { return "Feature Notification" }

func (m *FeatureNotification) fields(c coder) {
	c.Flag("RELEASE", &m.Release)
	c.recordsToEnd(&m.Records)
}
