package trial

import (
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/cdma1x/cdma1x/internal/config"
)

//go:embed builtin/*.toml
var builtin embed.FS

// BuiltinNames returns the names of the trials that come with the program, in order.
func BuiltinNames() (names []string) {
	entries, _ := fs.ReadDir(builtin, "builtin") // it is embedded
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".toml"))
	}
	return names
}

// BuiltinText returns the file of a built-in trial.
func BuiltinText(name string) (string, error) {
	text, err := builtin.ReadFile("builtin/" + name + ".toml")
	if err != nil {
		return "", fmt.Errorf("there is no built-in trial %.60q; the nearest is %q", name, config.Nearest(name, BuiltinNames()))
	}
	return string(text), nil
}

// Builtin returns a built-in trial.
func Builtin(name string) (*Trial, error) {
	text, err := BuiltinText(name)
	if err != nil {
		return nil, err
	}
	return Parse(name+".toml", text)
}
