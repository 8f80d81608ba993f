package api_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cdma1x/cdma1x/internal/api"
	"github.com/cdma1x/cdma1x/internal/api/apitest"
)

const token = "sixteen+or/more=characters"

type attempt struct {
	line, header, value string
	status              int
}

// try sends each request to the server under test. Other names stand only in headers.
func try(t *testing.T, url string, attempts ...attempt) {
	t.Helper()
	for _, a := range attempts {
		method, path, _ := strings.Cut(a.line, " ")
		r := request(t, method, url+path, "")
		if a.header == "Host" {
			r.Host = a.value
		} else if a.header != "" {
			r.Header.Set(a.header, a.value)
		}
		answer, body := exchange(t, r)
		if answer.StatusCode != a.status || strings.Contains(string(body), token) {
			t.Errorf("%+v: got %d %.200s", a, answer.StatusCode, body)
		}
		if !strings.Contains(answer.Header.Get("Content-Security-Policy"), "default-src 'none'") || answer.Header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%+v: the headers are %v", a, answer.Header)
		}
	}
}

func TestLoopbackRefusesOtherPeoplesPages(t *testing.T) {
	url := apitest.Start(t, apitest.Home).URL
	const health, session = "GET /api/v1/health", "POST /api/v1/session"
	try(t, url,
		attempt{health, "Host", "localhost:1", 200}, attempt{health, "Host", "[::1]:1", 200},
		attempt{health, "Host", "other.example", 403}, attempt{"GET /", "Host", "localhost.other.example", 403},
		attempt{"GET /metrics", "Host", "127.0.0.1.other.example", 403},
		attempt{session, "Origin", url, 200}, attempt{session, "Origin", "http://other.example", 403},
		attempt{session, "Origin", "http://127.0.0.1:1", 403}, attempt{session, "Origin", "null", 403},
		attempt{health, "Sec-Fetch-Site", "cross-site", 403}, attempt{health, "Sec-Fetch-Site", "same-site", 403},
		attempt{"GET /", "Sec-Fetch-Site", "cross-site", 200},
		attempt{line: "GET /api/v1/nothing", status: 404}, attempt{line: "POST /", status: 404}, attempt{line: "GET /nothing.js", status: 404},
	)
}

func TestTokenGuardsAllButThePages(t *testing.T) {
	network := apitest.Start(t, fmt.Sprintf("api.token = %q\n", token)+apitest.Home)
	for path, methods := range apitest.Ask[document](network, "GET /openapi.json", nil).Paths {
		for method := range methods {
			try(t, network.URL, attempt{line: strings.ToUpper(method) + " /api/v1" + path, status: 401})
		}
	}
	r := request(t, http.MethodPost, network.URL+"/api/v1/session", "")
	r.Header.Set("Authorization", "Bearer "+token)
	answer, _ := exchange(t, r)
	cookie := answer.Cookies()[0]
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode {
		t.Errorf("the cookie is %v", cookie)
	}
	const health = "GET /api/v1/health"
	try(t, network.URL,
		attempt{line: "GET /", status: 200}, attempt{line: "GET /main.js", status: 200}, attempt{line: "GET /metrics", status: 401},
		attempt{line: "GET /%61pi/v1/health", status: 401}, attempt{line: "GET /x/../api/v1/health", status: 401},
		attempt{"GET /metrics", "Authorization", "Bearer " + token, 200},
		attempt{health, "Authorization", "Bearer " + token[1:], 401}, attempt{health, "Authorization", "Bearer " + token + "x", 401},
		attempt{health, "Cookie", cookie.Name + "=" + cookie.Value, 200}, attempt{health, "Cookie", cookie.Name + "=x", 401},
	)
}

func TestAccessIsCheckedBeforeAnythingListens(t *testing.T) {
	for access, want := range map[api.Access]string{
		{Address: ":0"}:                                     "127.0.0.1:0",
		{Address: "localhost:8410"}:                         "127.0.0.1:8410",
		{Address: "0.0.0.0:8410", Token: token}:             "0.0.0.0:8410",
		{Address: "0.0.0.0:8410"}:                           "needs a token",
		{Address: "[::]:8410"}:                              "needs a token",
		{Address: "8410"}:                                   "give an IP address and a port",
		{Address: ":99999"}:                                 "give an IP address and a port",
		{Address: ":0", Token: "short"}:                     "too short",
		{Address: ":0", Token: token + "\n"}:                "cannot be sent in a header",
		{Address: ":0", Token: token, CertFile: "cert.pem"}: "needs both",
	} {
		got, err := access.Check()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) || strings.Contains(got, token) {
			t.Errorf("%+v: got %q, want %q", access, got, want)
		}
	}
}

// selfSigned writes a certificate for a name that is not the loopback's, with its key in the same file.
func selfSigned(t *testing.T) string {
	public, private, keyErr := ed25519.GenerateKey(nil)
	template := &x509.Certificate{DNSNames: []string{"bench.example"}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	certificate, signErr := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, marshalErr := x509.MarshalPKCS8PrivateKey(private)
	path := filepath.Join(t.TempDir(), "bench.pem")
	text := append(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})...)
	if err := errors.Join(keyErr, signErr, marshalErr, os.WriteFile(path, text, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTLSIsTrustedThroughTheStateFolder(t *testing.T) {
	network := apitest.Start(t, fmt.Sprintf("api = {token = %q, tls_cert = %q, tls_key = %[2]q}\n", token, selfSigned(t))+apitest.Home)
	if apitest.Ask[api.Health](network, "GET /health", nil).Status != "ok" || !strings.HasPrefix(network.URL, "https://") {
		t.Error("no health at", network.URL)
	}
	for endpoint, want := range map[api.Endpoint]string{
		{URL: network.URL, CertFile: selfSigned(t)}:             "certificate",
		{URL: strings.Replace(network.URL, "https", "http", 1)}: "400",
	} {
		client, err := api.NewClient(endpoint, token)
		if err == nil {
			err = client.Call(t.Context(), http.MethodGet, "/health", nil, new(api.Health))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", endpoint, err)
		}
	}
	path := filepath.Join(network.StateDir, api.EndpointFile)
	if text, err := os.ReadFile(path); err != nil || strings.Contains(string(text), token) {
		t.Errorf("%s, %v", text, err)
	}
	network.Stop()
	if _, err := os.Stat(path); err == nil {
		t.Error("the endpoint outlives its network")
	}
}

func TestBadBodiesAreRefusedWithTheirCause(t *testing.T) {
	s := newSession(t, apitest.Home)
	for body, cause := range map[string]string{
		`{"to": 5}`: "to cannot be this number", `{"too": "5"}`: `unknown field "too"`, `{} {}`: "more after", `{"to":`: "not the JSON expected",
		`[]`: "not the JSON expected", `{"wait_s": 3601}`: "0 to 3600",
	} {
		s.refuses("POST /sms", body, http.StatusBadRequest, cause)
	}
	s.refuses("POST /sms", `{"text": "`+strings.Repeat("x", 64<<10)+`"}`, http.StatusRequestEntityTooLarge, "64 KiB")

	// The length alone is enough: the body is never asked for.
	r := request(t, http.MethodPost, s.URL+"/api/v1/equipment/import", strings.Repeat("x", 32<<20+1))
	r.Header.Set("Expect", "100-continue")
	answer, body := exchange(t, r)
	s.expect(answer.StatusCode == http.StatusRequestEntityTooLarge && strings.Contains(string(body), "32 MiB"), answer.Status, string(body))
}
