package lp

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestName is four times what CPLEX and Gurobi allow, in bytes.
const longestName = 1024

type kind uint8

const (
	endOfFile kind = iota
	name
	number
	sign
	relation
	mark
)

type token struct {
	kind kind
	// text is "<=", ">=" or "=" for a relation.
	text        string
	start, line int
}

func (t token) is(text string) bool { return t.kind != name && t.text == text }

func (t token) isWord(word string) bool { return t.kind == name && strings.EqualFold(t.text, word) }

func (t token) isInfinity() bool { return t.isWord("inf") || t.isWord("infinity") }

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return strconv.Quote(t.text[:min(len(t.text), 40)])
}

// A scanner stands at a token. A copy of it looks ahead.
type scanner struct {
	text         string
	offset, line int
	token        token
	// lastLine is the line of the token before.
	lastLine int
}

// symbols has the longer spellings first. Those beyond ASCII come with pasted text.
var symbols = [...]struct {
	spelling, text string
	kind           kind
}{
	{"->", "->", mark}, {"+", "+", sign}, {"-", "-", sign},
	{"<=", "<=", relation}, {">=", ">=", relation}, {"=<", "<=", relation}, {"=>", ">=", relation},
	{"==", "=", relation}, {"=", "=", relation}, {"<", "<=", relation}, {">", ">=", relation},
	{"−", "-", sign}, {"–", "-", sign}, {"≤", "<=", relation}, {"≥", ">=", relation},
}

func (s *scanner) next() {
	s.skipBlanks()
	rest, t := s.text[s.offset:], token{start: s.offset, line: s.line}
	switch {
	case rest == "":
		t.line = max(s.token.line, 1)
	case isDigit(rest, 0), rest[0] == '.' && isDigit(rest, 1):
		t.kind, t.text = number, rest[:numberLength(rest)]
	case strings.IndexByte("[]*^/:,;", rest[0]) >= 0:
		t.kind, t.text = mark, rest[:1]
	default:
		for i := range symbols {
			if symbol := &symbols[i]; rest[0] == symbol.spelling[0] && strings.HasPrefix(rest, symbol.spelling) {
				t.kind, t.text = symbol.kind, symbol.text
				s.offset += len(symbol.spelling) - len(symbol.text)
				break
			}
		}
		if t.text == "" {
			t.kind, t.text = name, rest[:nameLength(rest, "+-*^]<>=:\\−≤≥")]
		}
	}
	s.offset += len(t.text)
	s.lastLine, s.token = s.token.line, t
}

// startsLine reports whether the token is the first of its line, or the end of the file.
func (s *scanner) startsLine() bool { return s.token.line > s.lastLine || s.token.kind == endOfFile }

func isBlank(r rune) bool {
	return r <= ' ' || r >= utf8.RuneSelf && (unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF')
}

func (s *scanner) skipBlanks() {
	for inComment := false; s.offset < len(s.text); {
		r, size := utf8.DecodeRuneInString(s.text[s.offset:])
		switch {
		case r == '\n':
			s.line, inComment = s.line+1, false
		case r == '\\':
			inComment = true
		case !inComment && !isBlank(r):
			return
		}
		s.offset += size
	}
}

func isDigit(text string, at int) bool { return at < len(text) && '0' <= text[at] && text[at] <= '9' }

func digitsEnd(text string, at int) int {
	for isDigit(text, at) {
		at++
	}
	return at
}

// numberLength leaves an e that starts no exponent to the name that follows.
func numberLength(text string) int {
	n := digitsEnd(text, 0)
	if n < len(text) && text[n] == '.' {
		n = digitsEnd(text, n+1)
	}
	if n+1 < len(text) && (text[n] == 'e' || text[n] == 'E') {
		first := n + 1
		if text[first] == '+' || text[first] == '-' {
			first++
		}
		if isDigit(text, first) {
			return digitsEnd(text, first)
		}
	}
	return n
}

// nameLength ends a name at a blank or at one of the stops. Those count for nothing in
// a subscript, as in x[a-b] or x(-1). It gives up once the name is too long.
func nameLength(text, stops string) int {
	depth, firstStop := 0, 0
	for i, r := range text {
		switch {
		case i > longestName:
			return i
		case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
		case isBlank(r) && firstStop > 0:
			return firstStop
		case isBlank(r):
			return i
		case (r == '[' || r == '(') && i > 0:
			depth++
		case (r == ']' || r == ')') && depth > 0:
			if depth--; depth == 0 {
				firstStop = 0
			}
		case !strings.ContainsRune(stops, r):
		case depth == 0:
			return i
		case firstStop == 0:
			firstStop = i
		}
	}
	if firstStop > 0 {
		return firstStop
	}
	return len(text)
}

// label takes the name before a colon, if one stands here. It may start with a digit or hold a sign.
func (s *scanner) label() string {
	rest := s.text[s.token.start:]
	n := nameLength(rest, "<>=:\\")
	after := strings.TrimLeft(rest[n:], " \t")
	if n == 0 || !strings.HasPrefix(after, ":") {
		return ""
	}
	// MOSEK marks a row with two limits by two colons.
	s.offset = len(s.text) - len(strings.TrimPrefix(after[1:], ":"))
	s.next()
	return rest[:n]
}

func (s *scanner) atLabel() bool {
	ahead := *s
	return ahead.label() != ""
}
