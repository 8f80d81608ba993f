package textfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/cdma1x/cdma1x/internal/textfile"
)

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	for name, saved := range map[string]string{
		"plain":        "a\né\n",
		"bom, crlf":    "\xef\xbb\xbfa\r\né\r\n",
		"cr":           "a\ré\r",
		"ctrl-z":       "a\r\né\r\n\x1a",
		"windows-1252": "a\r\n\xe9\r\n",
		"utf-16le":     "\xff\xfea\x00\n\x00\xe9\x00\n\x00",
		"utf-16be":     "\xfe\xff\x00a\x00\n\x00\xe9\x00\n",
		"utf-16 bare":  "a\x00\n\x00\xe9\x00\n\x00",
		"utf-32le":     "\xff\xfe\x00\x00a\x00\x00\x00\n\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
	} {
		if got, err := textfile.Decode([]byte(saved)); got != "a\né\n" || err != nil {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{"\x7fELF\x02\x00\x00": "not a text file", strings.Repeat("a", 1025): "limit of 1 KiB"} {
		path := filepath.Join(t.TempDir(), "f")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := textfile.Read(path, 1024); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Add([]byte("\xef\xbb\xbf\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := textfile.Decode(data); err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Errorf("%q", text)
		}
	})
}
