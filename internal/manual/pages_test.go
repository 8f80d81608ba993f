package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

type page struct{ path, name, text string }

func pages(t *testing.T) (all []page) {
	root := testenv.Root(t)
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		all = append(all, page{path, filepath.Base(path), read(t, path)})
	}
	return all
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// A step is a file that the reader is to save, or a command and the output that is shown for it.
type step struct {
	file, command string
	lines         []string
}

var (
	fileComment = regexp.MustCompile(`^# ([\w-]+\.(?:toml|csv|txt))\b`)
	commandLine = regexp.MustCompile(`^(?:\w+=\S+ )*(?:cdma1x|go|make|tshark|curl) `)
)

// steps reads the code blocks, fenced or indented.
func (p page) steps() (steps []step) {
	fenced, open, first := false, false, false
	for line := range strings.Lines(p.text) {
		indented, line := strings.HasPrefix(line, "    "), strings.TrimSpace(line)
		command, prompted := strings.CutPrefix(line, "$ ")
		wasFirst := first
		first = false
		switch name := fileComment.FindStringSubmatch(line); {
		case strings.HasPrefix(line, "```"):
			fenced, open, first = !fenced, false, !fenced
		case !fenced && !indented:
			open = false
		case wasFirst && name != nil:
			steps, open = append(steps, step{file: name[1]}), true
		case prompted || commandLine.MatchString(line):
			command, _, _ = strings.Cut(command, "  # ")
			steps, open = append(steps, step{command: strings.TrimSpace(command)}), prompted
		case open:
			steps[len(steps)-1].lines = append(steps[len(steps)-1].lines, line)
		}
	}
	return steps
}
