package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func utf16(order unicode.Endianness, text string) string {
	encoded, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

// savedForms returns a text as editors and spreadsheets save it.
func savedForms(text string) map[string]string {
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string]string{
		"CRLF": windows, "CR": strings.ReplaceAll(text, "\n", "\r"), "no last line end": strings.TrimSpace(text),
		"BOM": "\ufeff" + windows, "UTF-16LE": utf16(unicode.LittleEndian, windows), "UTF-16BE": utf16(unicode.BigEndian, text),
	}
}

func TestOrdinaryFilesWorkLikeCleanOnes(t *testing.T) {
	dir := t.TempDir()
	start := []string{"run", "--fast", "--start", "2026-06-15T12:00:00Z", "--duration"}
	mustCLI(t, append(start, "1.4s", "--record", dir)...)
	meta, err := os.ReadFile(filepath.Join(dir, "reverse.sigmf-meta"))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range []struct {
		name, text, want string
		use              func(path string) string
	}{
		{"cell.toml", "[[virtual.handset]]\nname = 'Bänk 1'\nimsi = '001012025550123'\nesn = '12345678'\n", `"Bänk 1" found the cell`,
			func(path string) string { return mustCLI(t, append(start, "1s", "--config", path)...) }},
		{"people.csv", "imsi,mdn,name\n001012025550123,101,Bänk 1\n001012025550124,102,\"Lab, 2\"\n", "Bänk 1",
			func(path string) string {
				state := t.TempDir()
				mustCLI(t, "subscriber", "import", "--state", state, path)
				return mustCLI(t, "subscriber", "list", "--json", "--state", state)
			}},
		{"trial.toml", "title = 'Bänk 1'\n[[handset]]\nimsi = '001012025550123'\nesn = '12345678'\n[[step]]\ndo = 'power_on'\nexpect = [{ event = 'registered' }]\n", "Bänk 1",
			func(path string) string { return mustCLI(t, "trial", "--json", path) }},
		{"reverse.sigmf-meta", string(meta), "Registration", func(path string) string { return mustCLI(t, "decode", path) }},
	} {
		result := func(text string) string {
			path := filepath.Join(dir, file.name)
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
			return file.use(path)
		}
		clean := result(file.text)
		if !strings.Contains(clean, file.want) {
			t.Errorf("%s gave %s", file.name, clean)
		}
		for form, text := range savedForms(file.text) {
			if got := result(text); got != clean {
				t.Errorf("%s with %s gave\n%s\nnot\n%s", file.name, form, got, clean)
			}
		}
	}
}

func TestOrdinaryHexIsReadHoweverItWasPasted(t *testing.T) {
	clean := mustCLI(t, "msg", "sms", "020701FC")
	for _, pasted := range [][]string{
		{"02 07 01 fc"}, {"02", "07", "01", "FC"}, {"02:07:01:FC"}, {"0x020701FC"}, {"0x02, 0x07, 0x01, 0xfc"}, {"0207\r\n01FC\n"}, {"02\u00a007\t01-FC"},
	} {
		if got := mustCLI(t, append([]string{"msg", "sms"}, pasted...)...); got != clean {
			t.Errorf("%q gave %s", pasted, got)
		}
	}
}
