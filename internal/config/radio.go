package config

// Radio names the radio, and how it is driven.
type Radio struct{}

func (Radio) check(checker, File) {}
