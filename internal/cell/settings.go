package cell

import (
	"github.com/cdma1x/cdma1x/bsc"
	"github.com/cdma1x/cdma1x/internal/config"
	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/virtual"
	"github.com/cdma1x/cdma1x/l3/message"
	"github.com/cdma1x/cdma1x/mac/lac"
	"github.com/cdma1x/cdma1x/msc"
	"github.com/cdma1x/cdma1x/msc/a1"
	"github.com/cdma1x/cdma1x/phy/access"
	"github.com/cdma1x/cdma1x/phy/band"
	"github.com/cdma1x/cdma1x/phy/forward"
	"github.com/cdma1x/cdma1x/phy/systime"
	"github.com/cdma1x/cdma1x/sdr/channel"
	"github.com/cdma1x/cdma1x/sdr/recording"
)

// settings is a checked configuration, in the terms of each layer.
type settings struct {
	config.File
	// The channel numbers are 1 and 0, unless a replayed recording has others.
	pcn, acn int
	// voice is set by openVoice, which reads the files that it needs.
	voice msc.VoiceConfig
}

func (s settings) bsc() bsc.Config {
	cell, probes := s.Cell, s.Access
	c := bsc.Config{
		BandClass: band.Class(cell.BandClass), Channel: uint16(cell.Channel),
		SID: uint16(cell.SID), NID: uint16(cell.NID), PilotPN: uint16(cell.PilotPN), BaseID: uint16(cell.BaseID),
		MCC: cell.MCC, IMSI1112: cell.IMSI1112, PRev: uint8(cell.PRev),
		PagingRate: forward.PagingRate(cell.PagingRate), LTMOff: int8(2 * cell.UTCOffsetHours),
		PrefMSIDType: message.PreferIMSIAndESN, UseTMSI: cell.AssignTMSI,
		MaxSlotCycleIndex: uint8(cell.MaxSlotCycle.SlotCycleIndex()), RegPrd: uint8(cell.RegPrd()),
		NomPwr: int8(probes.NomPwrDB), InitPwr: int8(probes.InitPwrDB),
		PwrStep: uint8(probes.PwrStepDB), NumStep: uint8(probes.NumStep),
		PamSz: uint8(probes.PamSz), MaxCapSz: uint8(probes.MaxCapSz),
		ProbePNRan: uint8(probes.ProbePNRan), AccTmo: uint8(probes.AccTmo()),
		Authenticate: s.Checks.Authenticate, MaxCalls: s.Calls.MaxCalls, TargetFER: s.Calls.TargetFER, MECAM: s.Calls.MEIDAssignment,
	}
	switch cell.Identity {
	case config.MINAndESN:
		c.PrefMSIDType = message.PreferIMSISAndESN
	case config.IMSIOnly:
		c.PrefMSIDType = message.PreferIMSI
	case config.IMSIAndMEID:
		c.ExtPrefMSIDType = message.PreferMEIDForESN
	case config.IMSIESNMEID, config.Fullest: // a cell below P_REV 11 does not send the field
		c.ExtPrefMSIDType = message.PreferMEIDAndESN
	case config.IMSIAndESN:
	}
	return c
}

func (s settings) addressing() lac.Cell {
	return lac.Cell{PRev: uint8(s.Cell.PRev), MCC: s.Cell.MCC, IMSI1112: s.Cell.IMSI1112}
}

func (s settings) forward() forward.Config {
	return forward.Config{PilotPN: s.Cell.PilotPN, PCN: s.pcn, PagingRate: forward.PagingRate(s.Cell.PagingRate), Equaliser: s.Cell.PhaseEqualiser}
}

func (s settings) access() access.ReceiverConfig {
	return access.ReceiverConfig{WindowChips: s.Access.WindowChips, Config: access.Config{
		PilotPN: s.Cell.PilotPN, BaseID: s.Cell.BaseID, PCN: s.pcn, ACN: s.acn, PamSz: s.Access.PamSz, MaxCapSz: s.Access.MaxCapSz,
	}}
}

func (s settings) carrier() band.Carrier {
	carrier, _ := band.Class(s.Cell.BandClass).Carrier(s.Cell.Channel) // the configuration was checked
	return carrier
}

// recordingKeys pairs each setting that a recording holds with its place in meta.
func (s *settings) recordingKeys(meta *recording.Meta) map[*int]**int {
	return map[*int]**int{
		&s.Cell.PilotPN: &meta.PilotPN, &s.Cell.BaseID: &meta.BaseID, &s.pcn: &meta.PCN, &s.acn: &meta.ACN,
		&s.Access.PamSz: &meta.PamSz, &s.Access.MaxCapSz: &meta.MaxCapSz,
	}
}

// adopt makes the cell the one that a recording was made in.
func (s *settings) adopt(meta recording.Meta) error {
	for setting, key := range s.recordingKeys(&meta) {
		if *key != nil {
			*setting = **key
		}
	}
	return s.access().Validate()
}

func (s settings) recordingMeta(description string, centerHz int64) recording.Meta {
	meta := recording.Meta{SampleRate: float64(systime.SampleRate), Format: "ci16_le", CenterHz: float64(centerHz), Description: description}
	for setting, key := range s.recordingKeys(&meta) {
		*key = setting
	}
	return meta
}

func virtualHandset(h config.Handset) virtual.Handset {
	v := virtual.Handset{
		Config: handset.Config{
			Name: h.Name, IMSI: h.IMSI, ESN: h.ESN, MEID: h.MEID, MobPRev: 6, Slotted: *h.SlotCycle != 0,
			VoiceOption: a1.ServiceOption(h.VoiceOption), AnswerAfter: h.AnswerAfter.Duration(), AKey: aKeyOf(h).CAVE(), Memory: &handset.Memory{},
			SkipsRegistration: h.SkipsRegistration, OnlyESN: h.Identity == config.ESNOnly, OnlyMEID: h.Identity == config.MEIDOnly,
		},
		PowerOn: systime.FromDuration(h.PowerOn.Duration()), PowerOff: systime.FromDuration(h.PowerOff.Duration()),

		DelayChips: h.DelayChips, FreqHz: h.FreqHz, EbN0DB: *h.EbN0DB, ForwardSNRDB: *h.ForwardSNRDB, DopplerHz: h.DopplerHz,
		PathLossDB: h.PathLossDB,
	}
	if v.Slotted {
		v.SlotCycleIndex = uint8(h.SlotCycle.SlotCycleIndex())
	}
	switch h.Kind {
	case config.ESNHandset:
		v.MobPRev = 3
	case config.ExtendedHandset:
		v.MobPRev = 11
	case config.RejectsStatus:
		v.Status = handset.RejectsStatus
	case config.RejectsFirstStatus:
		v.Status = handset.RejectsFirstStatus
	case config.IgnoresStatus:
		v.Status = handset.IgnoresStatus
	case config.MEIDHandset:
	}
	for _, path := range h.Paths {
		v.Paths = append(v.Paths, channel.Path{DelaySamples: path.DelayChips * systime.SamplesPerChip, GainDB: path.GainDB})
	}
	return v
}
