package api

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"
)

// The kinds of capture.
const (
	TraceCapture     = "trace"
	RecordingCapture = "recording"
)

// captureSeconds holds each kind's usual and greatest length.
var captureSeconds = map[string]struct{ usual, most float64 }{TraceCapture: {600, 3600}, RecordingCapture: {5, 20}}

// Captures makes files while the network runs. Its methods are called off both loops.
type Captures interface {
	List() []Capture
	Start(kind string, length time.Duration) (Capture, error)
	Stop(id int) (Capture, error)
	Remove(id int) (Capture, error)
	// Download writes a capture that has ended to what open returns.
	Download(id int, open func(name string) io.Writer) error
}

// Capture is a trace or a recording. It is deleted when the run ends.
type Capture struct {
	ID      int     `json:"id"`
	Kind    string  `json:"kind"`
	Running bool    `json:"running"`
	Seconds float64 `json:"duration_s" doc:"The length asked for"`
	Bytes   int64   `json:"bytes"`
	Dropped int64   `json:"dropped" doc:"Records or blocks that the disk did not take in time"`
	Reason  string  `json:"reason,omitempty" doc:"Why it ended early by itself"`
}

// CaptureRequest starts a capture.
type CaptureRequest struct {
	Kind    string  `json:"kind" doc:"trace, for ANSI-41 as pcap, or recording, for both links as SigMF"`
	Seconds float64 `json:"duration_s,omitempty" doc:"For a trace 600 by default and 3600 at most; for a recording 5 and 20"`
}

func (s *Server) captureRoutes() []route {
	withID := func(act func(Captures, int) (Capture, error)) func(*http.Request) (Capture, error) {
		return func(r *http.Request) (Capture, error) { return act(s.backend.Captures, captureID(r)) }
	}
	return []route{
		get("GET /captures", "The traces and recordings of this run", func(*http.Request) ([]Capture, error) { return list(s.backend.Captures.List()), nil }),
		send("POST /captures", "Start a trace or a recording", s.startCapture),
		get("POST /captures/{id}/stop", "End a capture early", withID(Captures.Stop)),
		get("DELETE /captures/{id}", "Delete a capture", withID(Captures.Remove)),
		{pattern: "GET /captures/{id}/file", summary: "A trace as pcap, or a recording as a zip of SigMF files", responseMedia: binaryMedia, serve: s.downloadCapture},
	}
}

func captureID(r *http.Request) int {
	id, _ := strconv.Atoi(r.PathValue("id")) // no capture has the id 0
	return id
}

func (s *Server) startCapture(_ *http.Request, request CaptureRequest) (Capture, error) {
	seconds, known := captureSeconds[request.Kind]
	if !known {
		return Capture{}, badRequest("kind must be %s or %s", TraceCapture, RecordingCapture)
	}
	length, err := period("duration_s", cmp.Or(request.Seconds, seconds.usual), seconds.most)
	if err != nil {
		return Capture{}, err
	}
	return s.backend.Captures.Start(request.Kind, length)
}

func (s *Server) downloadCapture(w http.ResponseWriter, r *http.Request) error {
	begun := false
	err := s.backend.Captures.Download(captureID(r), func(name string) io.Writer {
		begun = true
		w.Header().Set("Content-Type", binaryMedia)
		attach(w, name)
		return patient{w}
	})
	if err != nil && begun {
		panic(http.ErrAbortHandler) // or the client would take a part for the whole
	}
	return err
}

func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", name))
}
