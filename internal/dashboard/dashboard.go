// Package dashboard holds the pages by which a browser shows a running network.
// They are plain ES modules, served as they are, and use only the HTTP API.
package dashboard

import (
	"embed"
	"io/fs"
	"net/http"
	"path"
)

//go:embed web/*.html web/*.css web/*.js web/*.svg
var files embed.FS

// Handler serves the dashboard.
func Handler() http.Handler {
	web, _ := fs.Sub(files, "web") // the name is valid
	server := http.FileServerFS(web)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A host's own table of media types may be wrong, and a browser then refuses the modules.
		if path.Ext(r.URL.Path) == ".js" {
			w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
		}
		server.ServeHTTP(w, r)
	})
}
