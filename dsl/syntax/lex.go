package syntax

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/foreign"
)

type scanner struct {
	text   string
	offset int
	last   token
	// midLine means that the line has had a token.
	midLine  bool
	comments cursor
}

// Tokens take many times the memory of their text, so a file is read in batches of about batchTokens.
const (
	batchTokens = 4096
	allTokens   = math.MaxInt32
)

// lex cuts text into tokens and comments. What it cannot read becomes a tBad.
func lex(text string) (tokens, comments cursor) {
	s := scanner{text: text}
	tokens = s.batch(nil, allTokens)
	return tokens, s.comments
}

// batch reads whole statements into the room of tokens, until it has at least so many or the text ends.
func (s *scanner) batch(tokens cursor, least int) cursor {
	// Dense text has about one token in two bytes; growing the list would copy it many times.
	tokens = slices.Grow(tokens[:0], min((len(s.text)-s.offset)/2, least, 1<<19))
	begin, depth := s.offset, 0
	for s.offset < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.offset:])
		if isBlank(r) {
			s.midLine = s.midLine && r != '\n'
			s.offset += size
			continue
		}
		start := s.offset
		t := s.next(r)
		t.Span, t.first = Span{start, s.offset}, !s.midLine
		if t.first && depth == 0 && len(tokens) >= least && t.startsOperand() && tokens[len(tokens)-1].endsOperand() {
			s.offset = start
			break
		}
		switch s.last, s.midLine = t, true; {
		case t.kind == tComment:
			s.comments = append(s.comments, t)
			continue
		case t.opens():
			depth++
		case t.closes():
			depth = max(depth-1, 0)
		}
		if len(tokens) == cap(tokens) { // The rest is likely as dense.
			tokens = slices.Grow(tokens, min(3*len(tokens), len(tokens)/8+int(float64(len(tokens))*float64(len(s.text)-s.offset)/float64(s.offset-begin))))
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// isBlank counts the invisible characters that come with pasted text as space.
func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' || r == '\u2060' || r == '\u200E' || r == '\u200F'
}

func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func isNamePart(r rune) bool {
	return isLetter(r) || unicode.IsDigit(r) || r >= utf8.RuneSelf && (unicode.IsMark(r) || '₀' <= r && r <= '₉')
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func bad(format string, args ...any) token {
	return token{kind: tBad, text: fmt.Sprintf(format, args...)}
}

func (s *scanner) peek(ahead int) byte {
	if s.offset+ahead >= len(s.text) {
		return 0
	}
	return s.text[s.offset+ahead]
}

func (s *scanner) take(belongs func(rune) bool) string {
	rest := s.text[s.offset:]
	if end := strings.IndexFunc(rest, func(r rune) bool { return !belongs(r) }); end >= 0 {
		rest = rest[:end]
	}
	s.offset += len(rest)
	return rest
}

func (s *scanner) next(r rune) token {
	switch {
	case r == '#':
		return token{kind: tComment, text: strings.TrimRightFunc(s.take(func(r rune) bool { return r != '\n' }), isBlank)}
	case isLetter(r):
		return s.name()
	case isDigit(s.peek(0)), r == '.' && isDigit(s.peek(1)):
		return s.number()
	case r == '\'' && s.last.End == s.offset && s.last.endsOperand() && !s.last.isName("include"):
		s.offset++
		return bad("write .T rather than ' for a transpose")
	case closingQuotes(r) != "":
		return s.quoted(r)
	}
	return s.symbol(r)
}

func (s *scanner) name() token {
	text := s.take(isNamePart)
	if reserved, ok := reservedWords[text]; ok {
		return token{kind: reserved, text: text}
	}
	return token{kind: tName, text: norm.NFC.String(text)}
}

func (s *scanner) digits() {
	for isDigit(s.peek(0)) || s.peek(0) == '_' && isDigit(s.peek(1)) {
		s.offset++
	}
}

func (s *scanner) exponent() string {
	if s.peek(0) != 'e' && s.peek(0) != 'E' {
		return ""
	}
	for _, sign := range []string{"", "+", "-", "−"} {
		if strings.HasPrefix(s.text[s.offset+1:], sign) && isDigit(s.peek(1+len(sign))) {
			start := s.offset
			s.offset += 1 + len(sign)
			s.digits()
			return strings.Replace(s.text[start:s.offset], "−", "-", 1)
		}
	}
	return ""
}

func (s *scanner) number() token {
	start := s.offset
	s.digits()
	if s.peek(0) == '.' && s.peek(1) != '.' {
		s.offset++
		if isDigit(s.peek(0)) {
			s.digits()
		}
	}
	mantissa := strings.ReplaceAll(s.text[start:s.offset], "_", "")
	exponent := strings.ReplaceAll(s.exponent(), "_", "")
	if s.peek(0) == '%' {
		s.offset++
		mantissa = hundredth(mantissa)
	}
	written := s.text[start:s.offset]
	if rest := s.take(func(r rune) bool { return isNamePart(r) || r == '.' }); rest != "" {
		return gluedToNumber(written, rest)
	}
	value, err := strconv.ParseFloat(mantissa+exponent, 64)
	if err != nil {
		return bad("%s is too large for a number; write inf for infinity", shorten(written))
	}
	return token{kind: tNumber, number: value}
}

// hundredth moves the decimal point, so that 7% is the very number 0.07.
func hundredth(mantissa string) string {
	whole, fraction, _ := strings.Cut(mantissa, ".")
	whole = "00" + whole
	return whole[:len(whole)-2] + "." + whole[len(whole)-2:] + fraction
}

func gluedToNumber(number, rest string) token {
	number, rest = shorten(number), shorten(rest)
	r, _ := utf8.DecodeRuneInString(rest)
	switch {
	case strings.HasSuffix(number, "%"):
		return bad("%s is a percentage, and there is no modulo operator; for a remainder use mod(a, b)", number)
	case strings.HasPrefix(rest, ".."):
		return token{kind: tBad, text: symbols[".."].text}
	case unicode.IsLetter(r) && rest != "e" && rest != "E":
		return bad("%s%s is neither a number nor a name; for a product write %[1]s * %[2]s", number, rest)
	}
	return bad("%s%s is not a number; numbers look like 3, 0.5, 1e-3, 1_000_000 or 5%%", number, rest)
}

// closingQuotes returns the quotes that may end a string opened by r. Word
// processors curl them, and not always both.
func closingQuotes(r rune) string {
	switch r {
	case '"':
		return `"`
	case '\'':
		return `'`
	case '“', '”', '„':
		return `”“"`
	case '‘', '’':
		return `’‘'`
	}
	return ""
}

// quoted reads a string. A backslash escapes only a quote or a backslash, so
// that a Windows path reads as it is written.
func (s *scanner) quoted(open rune) token {
	s.offset += utf8.RuneLen(open)
	closers := closingQuotes(open)
	var text strings.Builder
	for s.offset < len(s.text) && s.peek(0) != '\n' {
		r, size := utf8.DecodeRuneInString(s.text[s.offset:])
		s.offset += size
		if strings.ContainsRune(closers, r) {
			return token{kind: tString, text: norm.NFC.String(text.String())}
		}
		if next := s.peek(0); r == '\\' && (next == '\\' || next == '"' || next == '\'') {
			r = rune(next)
			s.offset++
		}
		text.WriteRune(r)
	}
	return bad("this string is never closed; end it with %c on the same line", []rune(closers)[0])
}

func (s *scanner) symbol(r rune) token {
	size := utf8.RuneLen(r)
	for _, n := range [...]int{size + 1, size} {
		if found, ok := symbols[s.text[s.offset:min(s.offset+n, len(s.text))]]; ok {
			s.offset = min(s.offset+n, len(s.text))
			return token{kind: found.kind, text: found.text}
		}
	}
	s.offset += size
	if r == '.' {
		return s.afterDot()
	}
	if !unicode.IsPrint(r) {
		return bad("the invisible character %U cannot stand here; delete it", r)
	}
	return bad("the character %c (%[1]U) has no meaning here", r)
}

func (s *scanner) afterDot() token {
	switch name := shorten(s.take(isNamePart)); {
	case name == "T":
		return token{kind: tMark, text: ".T"}
	case name == "":
		return bad("a dot stands only in a number or in .T")
	case name == "cvx" || name == "csv":
		return bad("a file's name needs quotes, as in include \"limits.cvx\"")
	case s.last.isName("s") && name == "t":
		return bad("write subject to rather than s.t., or leave it out")
	case slices.ContainsFunc(modules, s.last.isName):
		prefix := s.last.text + "."
		for ; s.peek(0) == '.'; name = shorten(s.take(isNamePart)) {
			prefix, s.offset = shorten(prefix+name+"."), s.offset+1
		}
		if translation, ok := foreign.Functions[name]; ok {
			return bad("names take no prefix, and there is no function %s%s", name, translation.Hint())
		}
		return bad("names take no prefix: leave out %s", prefix)
	case slices.Contains(foreign.Methods, name):
		return bad("only .T can follow a dot; call a function instead, as in %s(x)", name)
	case name == "value":
		return bad("only .T can follow a dot; in an output, a variable stands for its value")
	default:
		if translation, ok := foreign.Functions[name]; ok {
			return bad("only .T can follow a dot%s", translation.Hint())
		}
		return bad("only .T can follow a dot")
	}
}

// modules are the names under which Python's libraries are usually imported.
var modules = []string{"np", "numpy", "cp", "cvx", "cvxpy", "math", "scipy"}

// shorten cuts text that is too long to quote in a message.
func shorten(text string) string {
	const most = 40
	return clip.After(text, most)
}
