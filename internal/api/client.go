package api

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// EndpointFile is in a state folder, and tells the commands where its network is running.
const EndpointFile = "endpoint.json"

// Endpoint is how to reach a running network. It never holds the token.
type Endpoint struct {
	URL      string `json:"url"`
	CertFile string `json:"tls_cert,omitempty"` // to be trusted, so that a self-signed one works
}

// Publish writes the endpoint into a state folder, and returns the call that removes it.
func (e Endpoint) Publish(stateDir string) (remove func() error, err error) {
	path := filepath.Join(stateDir, EndpointFile)
	text, _ := json.Marshal(e) // two strings
	return func() error { return os.Remove(path) }, os.WriteFile(path, text, 0o600)
}

// FindEndpoint returns the given server, or else that of the state folder, or else the default.
func FindEndpoint(server, stateDir string) (Endpoint, error) {
	if server != "" || stateDir == "" {
		server = cmp.Or(server, DefaultAddress)
		if !strings.Contains(server, "://") {
			server = "http://" + server
		}
		if parsed, err := url.Parse(server); err != nil || parsed.Host == "" {
			return Endpoint{}, fmt.Errorf("%q is not the address of a server, such as %s", server, DefaultAddress)
		}
		return Endpoint{URL: strings.TrimSuffix(server, "/")}, nil
	}
	var e Endpoint
	text, err := os.ReadFile(filepath.Join(stateDir, EndpointFile))
	if errors.Is(err, fs.ErrNotExist) {
		return e, fmt.Errorf("no network is running on the state in %s: start one with `cdma1x run --state %[1]s`", stateDir)
	}
	if err == nil {
		err = json.Unmarshal(text, &e)
	}
	return e, err
}

// Client calls the API of a running network.
type Client struct {
	base, token string
	http        *http.Client
}

// NewClient returns a client that uses no proxy.
func NewClient(e Endpoint, token string) (*Client, error) {
	transport := &http.Transport{DisableKeepAlives: true}
	if e.CertFile != "" {
		var err error
		if transport.TLSClientConfig, err = trustOnly(e.CertFile); err != nil {
			return nil, err
		}
	}
	return &Client{base: e.URL, token: token, http: &http.Client{Transport: transport}}, nil
}

// trustOnly expects the certificate under its own name, which is seldom that of the loopback.
func trustOnly(certFile string) (*tls.Config, error) {
	text, err := os.ReadFile(certFile)
	if err != nil {
		return nil, err
	}
	block, rest := pem.Decode(text)
	for block != nil && block.Type != "CERTIFICATE" {
		block, rest = pem.Decode(rest)
	}
	if block == nil {
		return nil, fmt.Errorf("%s holds no certificate in PEM", certFile)
	}
	own, err := x509.ParseCertificate(block.Bytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", certFile, err)
	}
	config := &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
	config.RootCAs.AddCert(own)
	if len(own.DNSNames) > 0 {
		config.ServerName = strings.Replace(own.DNSNames[0], "*", "any", 1)
	} else if len(own.IPAddresses) > 0 {
		config.ServerName = own.IPAddresses[0].String()
	}
	return config, nil
}

// Refusal is the server's answer to a request that it did not carry out.
type Refusal struct {
	Status int
	Problem
}

func (r *Refusal) Error() string { return r.Problem.Error }

// Call sends in, unless that is nil, to a path under the API's prefix, and decodes the answer into out.
func (c *Client) Call(ctx context.Context, method, path string, in, out any) error {
	var body io.Reader
	if in != nil {
		text, err := json.Marshal(in)
		if err != nil {
			return err
		}
		body = bytes.NewReader(text)
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base+prefix+path, body)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	answer, err := c.http.Do(request)
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("gave up waiting for %s: %w", c.base, ctx.Err())
	}
	if err != nil {
		return fmt.Errorf("no network answers at %s (%w): start one with `cdma1x run`, or name it with --server or --state", c.base, errors.Unwrap(err))
	}
	defer func() { _ = answer.Body.Close() }()
	if answer.StatusCode != http.StatusOK {
		refusal := &Refusal{answer.StatusCode, Problem{c.base + " answered " + answer.Status}}
		_ = json.NewDecoder(io.LimitReader(answer.Body, maxJSONBytes)).Decode(&refusal.Problem) // or the status stands
		return refusal
	}
	return json.NewDecoder(answer.Body).Decode(out)
}
