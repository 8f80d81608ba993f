package decode

import (
	"fmt"
	"strings"

	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
)

// Link is what a recording holds.
type Link int

// The links.
const (
	NoLink Link = iota
	Forward
	Reverse
)

// Summary says what was looked for and what was found.
type Summary struct {
	Seconds  float64
	Link     Link
	Mirrored bool
	Warnings []string // about damage to the file

	Messages map[string]int // by channel
	Unknown  int            // of those, how many were left raw in whole or in part

	// The forward link.
	Pilot       *forward.Pilot // at its strongest, if there was one
	Sync        *message.Sync  // the last
	BadCRCs     int
	PilotLosses int

	// The reverse link, which was not searched if any keys are missing.
	Channel     access.Config
	Start       systime.Chips
	WindowChips int
	MissingKeys []string
}

// maxStart is the last instant that SYS_TIME can express.
const maxStart = 1<<36*systime.Slot - 1

func (s Summary) checkSettings() error {
	if s.Start < 0 || s.Start > maxStart {
		return fmt.Errorf("a System Time of %d chips is not valid (valid: 0-%d)", s.Start, maxStart)
	}
	if s.WindowChips < 1 || s.WindowChips > access.MaxWindowChips {
		return fmt.Errorf("a window of %d chips is not valid (valid: 1-%d)", s.WindowChips, access.MaxWindowChips)
	}
	return s.Channel.Validate()
}

func (s *Summary) count(m Message) {
	if s.Messages == nil {
		s.Messages = map[string]int{}
	}
	s.Messages[m.Channel]++
	if m.Unknown {
		s.Unknown++
	}
}

// NeedsKeys returns an error that names the flags to give, if there was no
// pilot and the reverse link could not be searched.
func (s Summary) NeedsKeys() error {
	if s.Pilot != nil || len(s.MissingKeys) == 0 {
		return nil
	}
	flags := strings.ReplaceAll("--"+strings.Join(s.MissingKeys, ", --"), "_", "-")
	return fmt.Errorf("the recording lacks cdma:%s; to search it for access probes, give %s", strings.Join(s.MissingKeys, ", cdma:"), flags)
}

// Lines returns the summary for people.
func (s Summary) Lines() []string {
	var lines []string
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	for _, warning := range s.Warnings {
		say("Warning: %s.", warning)
	}
	if s.Mirrored {
		say("The spectrum is mirrored (I and Q exchanged, or Q negated), and was turned round for decoding.")
	}
	switch s.Link {
	case Forward:
		say("Forward link%s: %s.", s.cell(), s.pilot())
		say("%s and %s in %.2f s; %d unknown or partly raw, %d more with a bad CRC.",
			counted(s.Messages["sync"], "sync message"), counted(s.Messages["paging"], "paging message"), s.Seconds, s.Unknown, s.BadCRCs)
		if s.PilotLosses > 0 {
			say("The pilot was lost %s: the signal stopped or faded, or samples are missing.", counted(s.PilotLosses, "time"))
		}
		if s.Messages["paging"] == 0 {
			say("Paging channel %d had no message; --pcn chooses another.", s.Channel.PCN)
		}
	case Reverse:
		say("Reverse link: %s.", s.accessChannel())
		say("%s in %.2f s; %d unknown or partly raw.", counted(s.Messages["access"], "access message"), s.Seconds, s.Unknown)
	default:
		say("No message found in %.2f s. Looked, with the spectrum either way round, for:", s.Seconds)
		if s.Pilot != nil {
			say("  a forward link: found a pilot (%s) but no whole sync message, which can take 0.5 s of signal", s.pilot())
		} else {
			say("  a forward link: a pilot at any PN offset, within %d Hz of the centre", forward.MaxFreqHz)
		}
		if len(s.MissingKeys) == 0 {
			say("  a reverse link: access probes up to %d chips late, within %d Hz of the centre, with the first sample at %d chips and %s",
				s.WindowChips, access.DefaultMaxFreqHz, s.Start, s.accessChannel())
		}
	}
	return lines
}

func (s Summary) cell() string {
	if s.Sync == nil {
		return ""
	}
	return fmt.Sprintf(" of SID %d, NID %d, PILOT_PN %d, P_REV %d", s.Sync.SID, s.Sync.NID, s.Sync.PilotPN, s.Sync.PRev)
}

func (s Summary) pilot() string {
	return fmt.Sprintf("Ec/Io %.1f dB, carrier %+.0f Hz, sample clock %+.1f ppm", s.Pilot.EcIoDB, s.Pilot.FreqHz, s.Pilot.ClockPPM)
}

func (s Summary) accessChannel() string {
	c := s.Channel
	return fmt.Sprintf("PILOT_PN %d, BASE_ID %d, PCN %d, ACN %d, PAM_SZ %d, MAX_CAP_SZ %d", c.PilotPN, c.BaseID, c.PCN, c.ACN, c.PamSz, c.MaxCapSz)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
