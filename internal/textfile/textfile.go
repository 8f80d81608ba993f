// Package textfile reads text files however an editor or a spreadsheet saved them.
package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns the text of a file of at most limit bytes, as Decode gives it.
func Read(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return "", err
	}
	if int64(len(data)) > limit {
		return "", fmt.Errorf("%s is larger than the limit of %d KiB", path, limit>>10)
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns UTF-8 with no byte-order mark and with every line ending in a
// line feed. Text that is not Unicode is read as Windows-1252.
func Decode(data []byte) (string, error) {
	text, _, err := DecodeWith(data, "")
	return text, err
}

// DecodeWith is Decode, but reads text that is not Unicode in the named code page,
// such as windows-1251 or shift_jis. With no name, it reports whether it had to guess.
func DecodeWith(data []byte, codePage string) (text string, guessed bool, err error) {
	var fallback encoding.Encoding = charmap.Windows1252
	if codePage != "" {
		if fallback, err = htmlindex.Get(codePage); err != nil {
			return "", false, fmt.Errorf("%.40q is not a known encoding: give one such as windows-1251, gbk or shift_jis", codePage)
		}
	}
	marked := encodingOf(data)
	decoded, err := cmp.Or(marked, fallback).NewDecoder().Bytes(data)
	if err != nil {
		return "", false, err
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		return "", false, errors.New("this is not a text file")
	}
	// Old DOS tools end a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(string(decoded), "\ufeff"), "\x1a")
	return lineEnds.Replace(text), marked == nil && codePage == "", nil
}

// encodingOf returns nil for text that is not Unicode.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data), starts("\ufeff"):
		return unicode.UTF8
	default:
		return nil
	}
}
