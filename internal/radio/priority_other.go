//go:build !linux

package radio

import "errors"

// Prioritise would give the calling goroutine a real-time priority.
func Prioritise(int) error {
	return errors.New("only Linux offers it: set radio.priority = 0, and raise radio.lead_s if the radio underflows")
}
