package data

import (
	"strings"
	"unicode"
)

const unitWords = "unit units percent pct bp bps kg g mg t m km cm mm s sec min h hours d days years yr l ml kw kwh mw mwh " +
	"text string number numeric float double int integer date yyyy-mm-dd count pcs " + currencyCodes

// detailWords start the labels of rows that describe the columns, as banks and statistics offices write them.
const detailWords = "unit units einheit multiplier dimension decimals dezimalstellen currency frequency source sources quelle fuente " +
	"description comment comments bemerkung note notes notas remark remarks category kategorie collection publication release last stand important"

func isDetail(r *row) bool {
	word, _, _ := strings.Cut(r.lead(), " ")
	return isOneOf(strings.TrimRight(word, ":"), detailWords) || isOneOf(strings.TrimSuffix(r.lead(), ":"), `Period\Unit`) || strings.EqualFold(r.lead(), "Series ID")
}

// isRule reports a line of dashes.
func isRule(r *row) bool {
	if r.hasNumbers() {
		return false
	}
	for _, c := range r.cells {
		if len(c.text) < 3 || strings.Trim(c.text, "-=:_") != "" {
			return false
		}
	}
	return true
}

// isSentence reports prose that its own commas have cut into cells.
func isSentence(r *row) bool { return r.padded && isProse(r.lead()) }

func isComment(r *row) bool {
	return r.isAlone() && r.lead() == "#" || strings.HasPrefix(r.lead(), "# ")
}

// isTitle reports a row that reads as a sentence or as "key: value".
func isTitle(r *row) bool {
	first := r.lead()
	return r.padded || strings.HasSuffix(first, ":") || strings.Contains(first, ": ") || r.isAlone() && isProse(first)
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
		case s == "-" && r.width > 1:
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
