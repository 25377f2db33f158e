package report

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Style says how text may be printed.
type Style struct {
	Colour bool
	// Width is the number of characters in a line; 0 means 100.
	Width int
	// Full switches off the shortening of long tables.
	Full bool
}

// The looks of text, as the parameters of a terminal's escape sequence.
const (
	Bold   = "1"
	Faint  = "2"
	Red    = "1;31"
	Green  = "1;32"
	Yellow = "1;33"
)

// Paint gives text a look, if the style has colour.
func (s Style) Paint(look, text string) string {
	if !s.Colour || text == "" {
		return text
	}
	return "\x1b[" + look + "m" + text + "\x1b[0m"
}

// isUnsafe reports a character that commands a terminal or turns text around.
func isUnsafe(r rune) bool {
	return unicode.IsControl(r) || r >= '\u2028' && r <= '\u202e' || r >= '\u2066' && r <= '\u2069'
}

// Plain spells out the characters of a user's text that would command a terminal.
func Plain(text string) string {
	if !strings.ContainsFunc(text, isUnsafe) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if isUnsafe(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// PlainLines is [Plain] for text of several lines.
func PlainLines(text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\t", " "), "\n")
	for i := range lines {
		lines[i] = Plain(lines[i])
	}
	return strings.Join(lines, "\n")
}

// Rounded writes v for a person, with so many significant digits and with commas
// between thousands. Digits before the point are never rounded away.
func Rounded(v float64, digits int) string {
	switch size := math.Abs(v); {
	case v == 0:
		return "0"
	case math.IsNaN(v):
		return "nan"
	case math.IsInf(v, 0):
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(v, 'g', -1, 64)), "+")
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(v, 'g', digits, 64)
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(math.Abs(v)))))
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', decimals, 64), ".")
	for at := len(whole) - 3; at > 0 && whole[at-1] != '-'; at -= 3 {
		whole = whole[:at] + "," + whole[at:]
	}
	if fraction = strings.TrimRight(fraction, "0"); fraction != "" {
		return whole + "." + fraction
	}
	return whole
}

// Count writes "1 row" or "1,200 rows".
func Count(n int, thing string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(thing, "y") && !strings.HasSuffix(thing, "ay"):
		thing = strings.TrimSuffix(thing, "y") + "ies"
	default:
		thing += "s"
	}
	return Rounded(float64(n), 1) + " " + thing
}

// Wrap indents one line of text, and breaks it at spaces to fit a width in terminal cells.
func Wrap(text, indent string, width int) string {
	words := strings.Split(strings.TrimRight(text, " "), " ")
	lines := []string{indent + words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; uniseg.StringWidth(*last+" "+word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, indent+word)
		}
	}
	return strings.TrimRight(strings.Join(lines, "\n"), " ")
}
