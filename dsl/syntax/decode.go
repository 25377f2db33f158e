package syntax

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var lineEndings = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n")

// decode gives a saved file's text in UTF-8, with "\n" ending its lines.
func decode(src []byte) string {
	if saved := encodingOf(src); saved != nil {
		if text, err := saved.NewDecoder().Bytes(src); err == nil {
			src = text
		}
	}
	text := strings.ToValidUTF8(strings.TrimPrefix(string(src), "\uFEFF"), "\uFFFD")
	// Old DOS tools end a file with Ctrl-Z.
	text = strings.TrimSuffix(text, "\x1a")
	if strings.ContainsAny(text, "\r\u2028\u2029") {
		text = lineEndings.Replace(text)
	}
	return text
}

// encodingOf returns nil for UTF-8. Without a byte-order mark, UTF-16 shows
// itself by a zero in every other byte, since models are mostly ASCII.
func encodingOf(src []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range src[:min(len(src), 512)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(src, []byte{0xFF, 0xFE}), zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(src, []byte{0xFE, 0xFF}), zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(src), bytes.HasPrefix(src, []byte("\uFEFF")):
		return nil
	}
	return charmap.Windows1252
}
