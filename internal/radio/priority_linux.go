package radio

import (
	"fmt"
	"runtime"

	"golang.org/x/sys/unix"
)

// Prioritise gives the calling goroutine a thread of its own at a real-time
// priority. The thread ends with the goroutine.
func Prioritise(priority int) error {
	runtime.LockOSThread()
	// The vendors' libraries start threads, which should not inherit it.
	attributes := unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: uint32(priority), Flags: unix.SCHED_FLAG_RESET_ON_FORK}
	if err := unix.SchedSetAttr(0, &attributes, 0); err != nil {
		runtime.UnlockOSThread()
		return fmt.Errorf("%w: add \"YOUR_USER - rtprio 99\" to /etc/security/limits.conf, and log in again", err)
	}
	return nil
}
