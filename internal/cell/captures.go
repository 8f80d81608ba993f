package cell

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/msc"
)

const maxCaptures = 8

// capture is a folder of files. What changes in it is under the lock of captures.
type capture struct {
	api.Capture
	dir     string
	outputs []output
	// detach returns once the loops have let go of the outputs.
	detach  func()
	stopped chan struct{}
}

// captures implements api.Captures.
type captures struct {
	settings settings
	traces   *traceTap
	links    [2]linkTap // forward and reverse

	mu     sync.Mutex
	held   []*capture
	lastID int
	closed bool
}

func (cs *captures) List() (list []api.Capture) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for _, c := range cs.held {
		list = append(list, c.describe())
	}
	return list
}

func (c *capture) describe() api.Capture {
	described := c.Capture
	for _, out := range c.outputs {
		described.Dropped += out.Dropped()
	}
	files, _ := os.ReadDir(c.dir) // what cannot be read has no size
	for _, file := range files {
		if info, err := file.Info(); err == nil {
			described.Bytes += info.Size()
		}
	}
	return described
}

func (cs *captures) Start(kind string, length time.Duration) (api.Capture, error) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	switch {
	case cs.closed:
		return api.Capture{}, msc.ErrClosed
	case kind == api.RecordingCapture && cs.settings.Network.HomeOnly():
		return api.Capture{}, msc.ErrNoCell
	case slices.ContainsFunc(cs.held, func(c *capture) bool { return c.Running && c.Kind == kind }):
		return api.Capture{}, api.Conflict("a %s is being made already: stop it first", kind)
	case len(cs.held) == maxCaptures:
		return api.Capture{}, api.Conflict("%d captures are held, which is the limit: delete one", maxCaptures)
	}
	dir, err := os.MkdirTemp("", "cdma1x-capture-") // private
	if err != nil {
		return api.Capture{}, err
	}
	cs.lastID++
	c := &capture{Capture: api.Capture{ID: cs.lastID, Kind: kind, Running: true, Seconds: length.Seconds()}, dir: dir, stopped: make(chan struct{})}
	start := cs.startTrace
	if kind == api.RecordingCapture {
		start = cs.startRecording
	}
	isOver, err := start(c, length)
	if err != nil {
		return api.Capture{}, errors.Join(err, c.closeOutputs(), os.RemoveAll(dir))
	}
	cs.held = append(cs.held, c)
	go cs.watch(c, c.outputs, isOver)
	return c.describe(), nil
}

// watch stops a capture that is over or has failed.
func (cs *captures) watch(c *capture, outputs []output, isOver func() bool) {
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for !isOver() && !slices.ContainsFunc(outputs, func(out output) bool { return out.Err() != nil }) {
		select {
		case <-tick.C:
		case <-c.stopped:
			return
		}
	}
	cs.mu.Lock()
	defer cs.mu.Unlock()
	c.stop()
}

func (c *capture) closeOutputs() (err error) {
	for _, out := range c.outputs {
		err = errors.Join(err, out.Close())
	}
	return err
}

func (c *capture) stop() {
	if !c.Running {
		return
	}
	c.Running = false
	c.detach()
	close(c.stopped)
	if err := c.closeOutputs(); err != nil {
		c.Reason = err.Error()
	}
	c.Dropped = c.describe().Dropped
	c.outputs = nil // their buffers are large
}

func (cs *captures) with(id int, act func(*capture) error) (api.Capture, error) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for _, c := range cs.held {
		if c.ID == id {
			err := act(c)
			return c.describe(), err
		}
	}
	return api.Capture{}, api.NotFound("there is no such capture")
}

func (cs *captures) Stop(id int) (api.Capture, error) {
	return cs.with(id, func(c *capture) error { c.stop(); return nil })
}

func (cs *captures) Remove(id int) (api.Capture, error) {
	return cs.with(id, func(c *capture) error {
		c.stop()
		cs.held = slices.DeleteFunc(cs.held, func(other *capture) bool { return other == c })
		return os.RemoveAll(c.dir)
	})
}

func (cs *captures) Download(id int, open func(name string) io.Writer) error {
	var dir string
	c, err := cs.with(id, func(c *capture) error { dir = c.dir; return nil })
	switch {
	case err != nil:
		return err
	case c.Running:
		return api.Conflict("the %s is still being made: stop it, or wait", c.Kind)
	case c.Kind == api.TraceCapture:
		return copyFile(open(fmt.Sprintf("trace-%d.pcap", id)), filepath.Join(dir, traceFile))
	}
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(open(fmt.Sprintf("recording-%d.zip", id)))
	for _, file := range files {
		header := &zip.FileHeader{Name: file.Name(), Method: zip.Store, Modified: time.Now()} // noise does not compress
		header.SetMode(0o600)
		w, err := archive.CreateHeader(header)
		if err == nil {
			err = copyFile(w, filepath.Join(dir, file.Name()))
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, file)
	return errors.Join(err, file.Close())
}

func (cs *captures) close() (err error) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for _, c := range cs.held {
		c.stop()
		err = errors.Join(err, os.RemoveAll(c.dir))
	}
	cs.held, cs.closed = nil, true
	return err
}
