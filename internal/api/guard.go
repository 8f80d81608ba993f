package api

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// tokenCookie lets a browser that has opened /?token=... once go on without it.
const tokenCookie = "cdma1x_token"

const contentSecurityPolicy = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'"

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
		case token == "" || isToken(bearerOf(r), token):
			next.ServeHTTP(w, r)
		case r.Method == http.MethodGet && r.URL.Path == "/" && isToken(r.URL.Query().Get("token"), token):
			http.SetCookie(w, &http.Cookie{
				Name: tokenCookie, Value: url.QueryEscape(token), Path: "/",
				HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteStrictMode,
			})
			http.Redirect(w, r, "/", http.StatusSeeOther)
		default:
			w.Header().Set("WWW-Authenticate", "Bearer")
			writeError(w, failure{http.StatusUnauthorized, "a token is needed: send it as Authorization: Bearer TOKEN, or open /?token=TOKEN"})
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
	if cookie, err := r.Cookie(tokenCookie); err == nil {
		token, _ := url.QueryUnescape(cookie.Value)
		return token
	}
	return ""
}

func isToken(given, token string) bool {
	return subtle.ConstantTimeCompare([]byte(given), []byte(token)) == 1
}
