package data

import (
	"strings"
	"unicode"
)

const unitWords = "unit units percent pct bp bps kg g mg t m km cm mm s sec min h hours d days years yr l ml kw kwh mw mwh " +
	"text string number numeric float double int integer date yyyy-mm-dd count pcs " + currencyCodes

func isComment(r *row) bool {
	return r.cells[0].text == "#" && r.extent() == 1 || strings.HasPrefix(r.cells[0].text, "# ")
}

// isTitle reports a row that reads as a sentence or as "key: value".
func isTitle(r *row) bool {
	first := r.cells[0].text
	return r.padded || strings.HasSuffix(first, ":") || strings.Contains(first, ": ") || r.extent() == 1 && isProse(first)
}

func isProse(s string) bool {
	words := 0
	for word := range strings.FieldsSeq(s) {
		if strings.ContainsFunc(word, unicode.IsLetter) {
			words++
		}
	}
	return words >= 3 || words > 0 && (strings.Contains(s, ": ") || strings.HasSuffix(s, ":") || strings.ContainsAny(s[:1], "*#") && words > 1 ||
		strings.HasPrefix(s, "©"))
}

// isUnits reports a row like "(%), USD, [kg]".
func isUnits(r *row) bool {
	units := 0
	for _, c := range r.cells {
		switch s := c.text; {
		case c.kind == numberCell:
			return false
		case s == "-" && len(r.cells) > 1:
			units++
		case c.kind != textCell:
		case strings.ContainsAny(s[:1], "([") && strings.ContainsAny(s[len(s)-1:], ")]"),
			strings.ContainsAny(s, "%$€£¥°") && !strings.ContainsAny(s, "0123456789"),
			strings.HasPrefix(s, "in "), isOneOf(s, unitWords):
			units++
		default:
			return false
		}
	}
	return units > 0
}
