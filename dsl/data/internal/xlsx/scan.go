package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// longestPiece bounds a tag and the text before it. A cell holds at most 32,767 characters.
const longestPiece = 1 << 20

// scanner streams the tags of an XML part. It allocates nothing, which makes it
// many times faster than encoding/xml on the millions of tags in a large sheet.
// Its slices last until the next call of next.
type scanner struct {
	pieces *bufio.Scanner
	// text is what stood before the tag, still escaped.
	text []byte
	// name has no namespace prefix. It is empty for a comment or a declaration.
	name, attributes []byte
	// An empty element both opens and closes.
	opens, closes bool
}

func newScanner(r io.Reader) *scanner {
	s := &scanner{pieces: bufio.NewScanner(r)}
	s.pieces.Buffer(make([]byte, 64<<10), longestPiece)
	s.pieces.Split(func(data []byte, _ bool) (int, []byte, error) {
		if n := pieceLength(data); n > 0 {
			return n, data[:n], nil
		}
		return 0, nil, nil
	})
	return s
}

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

// pieceLength finds the end of the first tag, or returns 0 if it is not all there.
func pieceLength(data []byte) int {
	start := bytes.IndexByte(data, '<')
	if start < 0 {
		return 0
	}
	if tag := data[start:]; len(tag) > 1 && tag[1] == '!' {
		closer := "-->"
		if bytes.HasPrefix(tag, []byte(cdataStart)) {
			closer = cdataEnd
		}
		if end := bytes.Index(tag, []byte(closer)); end >= 0 {
			return start + end + len(closer)
		}
		return 0
	}
	var quote byte
	for i := start; i < len(data); i++ {
		switch b := data[i]; {
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '>':
			return i + 1
		case b == '"' || b == '\'':
			quote = b
		}
	}
	return 0
}

func (s *scanner) next() bool {
	if !s.pieces.Scan() {
		return false
	}
	piece := s.pieces.Bytes()
	start := bytes.IndexByte(piece, '<')
	tag := piece[start+1 : len(piece)-1]
	s.text, s.name, s.attributes, s.opens, s.closes = piece[:start], nil, nil, true, false
	switch {
	case len(tag) == 0 || tag[0] == '!' || tag[0] == '?':
		s.attributes, s.opens = piece[start:], false
		return true
	case tag[0] == '/':
		tag, s.opens, s.closes = tag[1:], false, true
	case tag[len(tag)-1] == '/':
		tag, s.closes = tag[:len(tag)-1], true
	}
	first, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			first = end + 1
		}
	}
	s.name, s.attributes = tag[first:end], tag[end:]
	return true
}

func (s *scanner) is(name string) bool { return string(s.name) == name }

// err says why the part ended before its closing tag.
func (s *scanner) err() error {
	switch err := s.pieces.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("the workbook has a cell or tag past the limit of %d bytes", longestPiece)
	case err != nil:
		return damaged(err)
	}
	return damaged(io.ErrUnexpectedEOF)
}

// attribute consumes the tag's next attribute. Its name is nil if there is none.
func (s *scanner) attribute() (name, value []byte) {
	name, rest, _ := bytes.Cut(s.attributes, []byte("="))
	if rest = bytes.TrimSpace(rest); len(rest) == 0 {
		return nil, nil
	}
	value, s.attributes, _ = bytes.Cut(rest[1:], rest[:1])
	return bytes.TrimSpace(name), value
}

// content consumes the element that was just opened, and returns its text.
func (s *scanner) content() string {
	var text string
	for !s.closes && s.next() {
		if text += html.UnescapeString(string(s.text)); len(text) > longestPiece {
			break
		}
		if raw, ok := bytes.CutPrefix(s.attributes, []byte(cdataStart)); ok {
			text += strings.TrimSuffix(string(raw), cdataEnd)
		}
	}
	return text
}

var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// richText consumes a string item, and joins its runs without their phonetic guides.
func (s *scanner) richText() string {
	var runs strings.Builder
	for phonetic, done := false, s.closes; !done && s.next(); {
		switch {
		case s.is("rPh"):
			phonetic = !s.closes
		case s.is("t") && s.opens && !phonetic && runs.Len() < longestPiece:
			runs.WriteString(s.content())
		case s.is("si") || s.is("is"):
			done = true
		}
	}
	if !strings.Contains(runs.String(), "_x") {
		return runs.String()
	}
	return escapedRune.ReplaceAllStringFunc(runs.String(), func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
