package cell

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/event"
)

// listen serves the API, and returns the call that says where. A run in real
// time does so unless it is told not to, and a fast one only if it is told to.
func (c *cell) listen() (announce func(), err error) {
	settings := c.settings.API
	asked := cmp.Or(c.options.Listen, settings.Listen)
	if asked == "off" || asked == "" && c.options.Fast {
		return func() {}, nil
	}
	access := api.Access{
		Address: cmp.Or(asked, api.DefaultAddress), Token: cmp.Or(os.Getenv("CDMA1X_TOKEN"), settings.Token),
		CertFile: settings.TLSCert, KeyFile: settings.TLSKey,
	}
	if _, err := access.Check(); err != nil {
		return nil, InputError{err}
	}
	server := api.NewServer(c.backend())
	listener, err := api.Listen(access, server)
	if asked == "" && errors.Is(err, syscall.EADDRINUSE) {
		access.Address = ":0"
		listener, err = api.Listen(access, server)
	}
	if err != nil {
		return nil, err
	}
	c.onClose(listener.Close)
	if err := c.publish(listener.URL); err != nil {
		return nil, err
	}
	return func() {
		c.events.Emit(event.Event{Kind: eventListening, Node: event.Radio, Text: "dashboard and API at " + listener.URL,
			Values: map[string]float64{"port": float64(listener.Port)}})
	}, nil
}

// publish lets the commands find the network by its state folder.
func (c *cell) publish(url string) (err error) {
	if c.options.StateDir == "" {
		return nil
	}
	endpoint := api.Endpoint{URL: url}
	if cert := c.settings.API.TLSCert; cert != "" {
		if endpoint.CertFile, err = filepath.Abs(cert); err != nil {
			return err
		}
	}
	remove, err := endpoint.Publish(c.options.StateDir)
	if err == nil {
		c.onClose(remove)
	}
	return err
}
