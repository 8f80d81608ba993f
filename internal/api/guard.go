package api

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"reflect"
	"strings"
)

// Trusted Types with no policy make the browser refuse innerHTML and its like.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"frame-ancestors 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// sessionRoute is for browsers, which can put no header on an event stream or a download.
var sessionRoute = route{
	pattern: "POST /session", summary: "Set a cookie that stands for the token until the browser closes", response: reflect.TypeFor[none](),
	serve: func(w http.ResponseWriter, r *http.Request) error {
		http.SetCookie(w, &http.Cookie{
			Name: cookieName(r), Value: url.QueryEscape(bearerOf(r)), Path: prefix,
			HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode,
		})
		writeJSON(w, http.StatusOK, none{})
		return nil
	},
}

// cookieName keeps two networks on one host apart, since the ports of a host share its cookies.
func cookieName(r *http.Request) string {
	return "cdma1x_token_" + (&url.URL{Host: r.Host}).Port()
}

// isPage reports a request for the dashboard's own files, which tell nothing of the network.
func isPage(r *http.Request) bool {
	return (r.Method == http.MethodGet || r.Method == http.MethodHead) && !strings.HasPrefix(r.URL.Path, "/api/") && r.URL.Path != "/metrics"
}

// guard keeps other people's pages, and with a token other people, away from next.
func guard(token string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		switch {
		case token == "" && !namesLoopback(r.Host):
			// A page elsewhere can point its own name at 127.0.0.1.
			writeError(w, failure{http.StatusForbidden, "the Host header does not name this machine's loopback"})
		case isFromAnotherSite(r):
			writeError(w, failure{http.StatusForbidden, "requests from another origin are refused"})
		case token == "" || isPage(r) || isToken(bearerOf(r), token):
			next.ServeHTTP(w, r)
		default:
			w.Header().Set("WWW-Authenticate", "Bearer")
			writeError(w, failure{http.StatusUnauthorized, "a token is needed: send it as Authorization: Bearer TOKEN, or give it to a command in CDMA1X_TOKEN"})
		}
	})
}

func namesLoopback(hostport string) bool {
	host, _, err := net.SplitHostPort(hostport)
	if err != nil {
		host = strings.Trim(hostport, "[]")
	}
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// isFromAnotherSite lets a link from elsewhere open the dashboard, and no more.
func isFromAnotherSite(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		parsed, err := url.Parse(origin)
		return err != nil || !strings.EqualFold(parsed.Host, r.Host)
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
}

func bearerOf(r *http.Request) string {
	if token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok {
		return token
	}
	if cookie, err := r.Cookie(cookieName(r)); err == nil {
		token, _ := url.QueryUnescape(cookie.Value)
		return token
	}
	return ""
}

func isToken(given, token string) bool {
	return subtle.ConstantTimeCompare([]byte(given), []byte(token)) == 1
}
