package manual

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/testenv"
)

func firstGroups(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func goSource(t *testing.T) string {
	var all strings.Builder
	err := filepath.WalkDir(testenv.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".go") {
			all.WriteString(read(t, path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

func hasHeading(text, anchor string) bool {
	for _, heading := range firstGroups(`(?m)^#+ (.*)$`, text) {
		if strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestLinksLeadSomewhere(t *testing.T) {
	readme := read(t, filepath.Join(testenv.Root(t), "README.md"))
	for _, p := range pages(t) {
		if p.name != "README.md" && !strings.Contains(readme, "(docs/"+p.name+")") {
			t.Errorf("the README does not list %s", p.name)
		}
		for _, link := range firstGroups(`\]\(([^):]+)\)`, p.text) {
			file, anchor, _ := strings.Cut(link, "#")
			target := p.path
			if file != "" {
				target = filepath.Join(filepath.Dir(p.path), file)
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !hasHeading(read(t, target), anchor) {
				t.Errorf("%s: nothing is at %s", p.name, link)
			}
		}
	}
}

func TestWhatThePagesNameExists(t *testing.T) {
	root, source := testenv.Root(t), goSource(t)
	makefile := read(t, filepath.Join(root, "Makefile"))
	functions := strings.Join(firstGroups(`(?m)^func ((?:Test|Benchmark)\w+)`, source), " ") + " "
	for _, p := range pages(t) {
		for _, kind := range []struct {
			pattern string
			exists  func(string) bool
		}{
			{"`(Test\\w+)`", func(name string) bool { return strings.Contains(functions, name+" ") }},
			{` -(?:run|bench) '?([A-Z][a-z]\w*)`, func(part string) bool { return strings.Contains(functions, part) }},
			{"(?:`|    )make ([a-z0-9-]+)", func(target string) bool { return strings.Contains(makefile, "\n"+target+":") }},
			{"(?:`| \\./)((?:bench|bsc|cmd|hw|internal|l3|mac|msc|phy|sdr)/[\\w/-]*(?:\\.go)?)", func(path string) bool {
				_, err := os.Stat(filepath.Join(root, path))
				return err == nil
			}},
		} {
			for _, name := range firstGroups(kind.pattern, p.text) {
				if !kind.exists(name) {
					t.Errorf("%s names %s, which does not exist", p.name, name)
				}
			}
		}
	}
}

func TestEveryEventIsListed(t *testing.T) {
	listed, kinds := read(t, filepath.Join(testenv.Root(t), "docs", "commands.md")), firstGroups(`event\.Kind = "(\w+)"`, goSource(t))
	if len(kinds) < 50 {
		t.Fatalf("only %d kinds were found", len(kinds))
	}
	for _, kind := range kinds {
		if !strings.Contains(listed, "`"+kind+"`") {
			t.Errorf("the event %s is not listed", kind)
		}
	}
}
