package api

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/transfer"
)

const maxImportBytes = 32 << 20

var importParameters = []parameter{
	{"dry_run", "true checks the file, and changes nothing"},
	{"encoding", "The code page of a file that is not Unicode, such as windows-1251"},
}

func (s *Server) transferRoutes() []route {
	return []route{
		s.importRoute("subscribers", transfer.ImportSubscribers, parameter{"update", "true lets a row change a subscriber who is there already"}),
		s.importRoute("equipment", transfer.ImportEquipment, parameter{"list", "For rows that name none: allow, block or track"}),
		s.exportRoute("subscribers", "The subscribers as CSV, without their A-keys", transfer.ExportSubscribers),
		s.exportRoute("equipment", "The EIR's lists as CSV", func(db *store.DB, w io.Writer) (int, error) { return transfer.ExportEquipment(db, w) }),
	}
}

func (s *Server) importRoute(things string, run func(*store.DB, io.Reader, transfer.Options) (transfer.Report, error), own parameter) route {
	parameters := append(slices.Clone(importParameters), own)
	return route{
		pattern: "POST /" + things + "/import", summary: fmt.Sprintf("Import a CSV or xlsx file of up to %d MiB: all its rows, or none", maxImportBytes>>20),
		query: parameters, requestMedia: binaryMedia, response: reflect.TypeFor[transfer.Report](),
		serve: func(w http.ResponseWriter, r *http.Request) error {
			options, err := s.importOptions(r, parameters)
			if err != nil {
				return err
			}
			report, err := inTurn(r.Context(), s.importing, func() (transfer.Report, error) {
				file, err := readBody(w, r, maxImportBytes)
				if err != nil {
					return transfer.Report{}, err
				}
				return run(s.backend.DB, bytes.NewReader(file), options)
			})
			if err == nil {
				writeJSON(w, http.StatusOK, report)
			}
			return err
		},
	}
}

// importOptions refuses a parameter that it does not know: a misspelt dry_run must not import.
func (s *Server) importOptions(r *http.Request, known []parameter) (options transfer.Options, err error) {
	options.IMSIPrefix = s.backend.Cell.MCC.String() + s.backend.Cell.IMSI1112.String()
	for name, values := range r.URL.Query() {
		switch value := values[0]; {
		case !slices.ContainsFunc(known, func(p parameter) bool { return p.name == name }):
			return options, badRequest("an import takes no parameter %.30q", name)
		case name == "dry_run":
			options.DryRun, err = strconv.ParseBool(value)
		case name == "update":
			options.Update, err = strconv.ParseBool(value)
		case name == "encoding":
			options.CodePage = value
		case value != "":
			if options.List, err = store.ParseEquipmentList(value); err != nil {
				return options, badRequest("%v", err)
			}
		}
		if err != nil {
			return options, badRequest("%s must be true or false", name)
		}
	}
	return options, nil
}

// exportRoute makes the whole file first, so that a slow client does not hold the database.
func (s *Server) exportRoute(things, summary string, run func(*store.DB, io.Writer) (int, error)) route {
	const media = "text/csv"
	return route{pattern: "GET /" + things + "/export", summary: summary, responseMedia: media, serve: func(w http.ResponseWriter, r *http.Request) error {
		var file bytes.Buffer
		_, err := sparingly(r.Context(), s.working, func() (int, error) { return run(s.backend.DB, &file) })
		if err == nil {
			attach(w, things+".csv")
			writeBody(w, http.StatusOK, media+"; charset=utf-8", file.Bytes())
		}
		return err
	}}
}
