package api

import (
	"net/http"

	"github.com/cdma1x/cdma1x/internal/store"
)

// EquipmentEntry is an entry of the EIR's lists.
type EquipmentEntry struct {
	List    string `json:"list" doc:"allow, block or track"`
	ID      string `json:"id" doc:"An MEID, IMEI or IMEISV, or FIRST..LAST"`
	Version string `json:"software_version,omitempty"`
	Note    string `json:"note,omitempty"`
}

// Equipment is a Listing of entries.
type Equipment Listing[EquipmentEntry]

// EquipmentStatus is what the lists say of one handset.
type EquipmentStatus struct {
	Status string `json:"status" doc:"normal, block, track or no-entry"`
}

func (s *Server) equipmentRoutes() []route {
	return []route{
		costly(s, "GET /equipment", "The entries of the EIR's lists", s.listEquipment).with(listingParameters...),
		send("POST /equipment", "Add an entry", s.addEquipment),
		get("GET /equipment/status/{id}", "What the lists say of an MEID, IMEI or IMEISV", s.checkEquipment),
		get("DELETE /equipment/{list}/{id}", "Remove an entry", s.removeEquipment).with(parameter{"software_version", "That of the entry, if it has one"}),
	}
}

func describeEntry(e store.EquipmentEntry) EquipmentEntry {
	return EquipmentEntry{List: string(e.List), ID: e.ID(), Version: e.Version.String(), Note: e.Note}
}

func (e EquipmentEntry) parse() (entry store.EquipmentEntry, err error) {
	entry.Note = e.Note
	if entry.List, err = store.ParseEquipmentList(e.List); err == nil {
		err = entry.SetID(e.ID)
	}
	if err == nil && e.Version != "" {
		entry.Version, err = store.ParseSoftwareVersion(e.Version)
	}
	if err != nil {
		return entry, badRequest("%v", err)
	}
	return entry, nil
}

func (s *Server) listEquipment(r *http.Request) (Equipment, error) {
	page, err := newPager[EquipmentEntry](r)
	if err != nil {
		return Equipment{}, err
	}
	for entry, err := range s.backend.DB.Equipment() {
		if err != nil {
			return Equipment{}, err
		}
		d := describeEntry(entry)
		page.offer(d, d.List, d.ID, d.Note)
	}
	return Equipment(page.Listing), nil
}

func (s *Server) addEquipment(_ *http.Request, given EquipmentEntry) (EquipmentEntry, error) {
	entry, err := given.parse()
	if err == nil {
		_, err = s.backend.DB.AddEquipment(entry)
	}
	return describeEntry(entry), err
}

func (s *Server) removeEquipment(r *http.Request) (EquipmentEntry, error) {
	entry, err := EquipmentEntry{List: r.PathValue("list"), ID: r.PathValue("id"), Version: r.URL.Query().Get("software_version")}.parse()
	if err == nil {
		_, err = s.backend.DB.RemoveEquipment(entry)
	}
	return describeEntry(entry), err
}

func (s *Server) checkEquipment(r *http.Request) (EquipmentStatus, error) {
	meid, version, err := store.ParseEquipmentID(r.PathValue("id"))
	if err != nil {
		return EquipmentStatus{}, badRequest("%v", err)
	}
	status, err := s.backend.DB.CheckEquipmentVersion(meid, version)
	return EquipmentStatus{status.String()}, err
}
