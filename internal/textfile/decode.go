package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/cvxgo/cvxgo/internal/memory"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffed is how many bytes tell the kind of a file.
const sniffed = 1024

var binaryKinds = [...]struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or an office document; unpack it, or save it as text"},
	{"\xd0\xcf\x11\xe0", "an old .xls or password-protected workbook; save it as .xlsx or .csv"},
	{"\x1f\x8b", "a gzip file; unpack it"},
	{"BZh91AY", "a bzip2 file; unpack it, or pack it with gzip"},
	{"\xfd7zXZ", "an xz file; unpack it, or pack it with gzip"},
	{"\x28\xb5\x2f\xfd", "a zstd file; unpack it, or pack it with gzip"},
	{"%PDF-", "a PDF document"},
	{"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
	{"PAR1\x15", "a Parquet file; save it as .csv"},
	{"{\\rtf", "rich text; save it as plain text"},
}

// Decode returns content as UTF-8 with "\n" for every line end. It reads UTF-8,
// UTF-16 and UTF-32, and takes bytes that are none of these as Windows-1252.
func Decode(content []byte) (string, error) {
	text, err := View(content)
	if err == nil {
		err = memory.Check(reading, int64(len(text)))
	}
	if err != nil {
		return "", err
	}
	return strings.Clone(text), nil
}

// View is like [Decode], but makes no copy of content that needs no change. The text and
// its substrings may then be used only while content stays as it is.
func View(content []byte) (string, error) {
	for _, kind := range binaryKinds {
		if bytes.HasPrefix(content, []byte(kind.magic)) {
			return "", fmt.Errorf("this is not a text file but %s", kind.advice)
		}
	}
	wide := wideEncoding(content)
	if wide != nil || bytes.IndexByte(content, '\r') >= 0 || !utf8.Valid(content) {
		if err := memory.Check(reading, int64(len(content))); err != nil {
			return "", err
		}
	}
	if wide != nil {
		var err error
		if content, err = wide.NewDecoder().Bytes(content); err != nil {
			return "", fmt.Errorf("the text is damaged (%w)", err)
		}
	}
	if isBinary(content) {
		return "", errors.New("this is not a text file")
	}
	text := toUTF8(content)
	text = strings.TrimLeft(text, "\ufeff")
	text = strings.TrimRight(text, "\x1a\x00")
	if !strings.Contains(text, "\r") {
		return text, nil
	}
	var lines strings.Builder
	lines.Grow(len(text))
	_, err := lineEnds.WriteString(&lines, text)
	return lines.String(), err
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func wideEncoding(content []byte) encoding.Encoding {
	head := string(content[:min(len(content), sniffed)])
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(n, other int) bool { return n > len(head)/4 && other <= n/8 }
	switch {
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe"), mostly(zeros[1], zeros[0]):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff"), mostly(zeros[0], zeros[1]):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

func isBinary(content []byte) bool {
	head := content[:min(len(content), sniffed)]
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < 0x1a {
			controls++
		}
	}
	return controls > 4 && controls > len(head)/16
}

// toUTF8 keeps what is UTF-8 already, since files edited on two systems mix both.
func toUTF8(content []byte) string {
	if utf8.Valid(content) {
		return unsafe.String(unsafe.SliceData(content), len(content))
	}
	var text strings.Builder
	text.Grow(len(content) + len(content)/8)
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		text.WriteRune(r)
		content = content[size:]
	}
	return text.String()
}

// LooksMisread reports whether content is in a code page other than Windows-1252,
// so that [Decode] garbles its letters. Western words have no long runs of accents,
// and no signs or accented capitals between their small letters.
func LooksMisread(content []byte) bool {
	if wideEncoding(content) != nil || utf8.Valid(content) {
		return false
	}
	for _, run := range bytes.FieldsFunc(content, func(r rune) bool { return r < utf8.RuneSelf }) {
		if len(run) >= 4 && !utf8.Valid(run) {
			return true
		}
	}
	var before, middle rune
	for _, after := range toUTF8(content) + "\n" {
		if middle >= utf8.RuneSelf && isMisplaced(before, middle, after) {
			return true
		}
		before, middle = middle, after
	}
	return false
}

// isMisplaced reports whether a character beyond ASCII makes no sense between its neighbours.
func isMisplaced(before, r, after rune) bool {
	switch {
	case r == utf8.RuneError:
		return true
	case unicode.IsUpper(r):
		return unicode.IsLower(before) || unicode.IsUpper(before) && unicode.IsLower(after)
	case unicode.IsLetter(r) || strings.ContainsRune("\u00A0\u00AD’‘´–—·…", r):
		return false
	}
	return unicode.IsLetter(before) && unicode.IsLetter(after)
}

// Unfence blanks the Markdown code fence around a text that was copied from a
// chat or a README. Line numbers stay as they were.
func Unfence(text string) string {
	body := strings.TrimLeft(text, " \n")
	if !strings.HasPrefix(body, "```") {
		return text
	}
	above := strings.Count(text[:len(text)-len(body)], "\n") + 1
	_, body, _ = strings.Cut(body, "\n")
	return strings.Repeat("\n", above) + strings.TrimSuffix(strings.TrimRight(body, " \n"), "```")
}
