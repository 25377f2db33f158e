package data

import (
	"fmt"
	"strings"
)

// evidence is what a group of numbers tells of the decimal mark.
type evidence struct {
	shown marks
	// moneyInThousands is set by an amount like $85,000: money has no three decimals.
	moneyInThousands bool
}

func (e *evidence) add(c *cell) {
	e.shown |= c.decimal
	e.moneyInThousands = e.moneyInThousands || c.money && c.ambiguous == comma
}

// decimalMark settles a doubtful number by its column, then by the whole file,
// then by the separator. It returns 0 if none of them does.
func decimalMark(c *cell, column, file evidence, separator byte) marks {
	switch {
	case column.shown == point || column.shown == comma:
		return column.shown
	case file.shown == point || file.shown == comma:
		return file.shown
	case file.shown != 0:
		return 0
	case file.moneyInThousands || separator == ',':
		return point
	case separator == ';' && (c.ambiguous == comma || c.money):
		return comma
	case separator != ';' && c.ambiguous == point:
		return point
	}
	return 0
}

// number returns the value of a cell, or says why it has none.
func (c *cell) number(column, file evidence, separator byte) (value float64, fault string) {
	switch {
	case c.uncomputed:
		return 0, "the formula " + quote(c.text) + " was stored without its value, and cannot be computed here; open the workbook in a spreadsheet and save it"
	case c.kind == textCell:
		return c.truthValue()
	case c.ambiguous == 0:
		return c.value, ""
	}
	other := *c
	switch decimalMark(c, column, file, separator) {
	case c.ambiguous:
		return c.value, ""
	case 0:
		other.readFormatted(true)
		return 0, fmt.Sprintf("%s is ambiguous: it is %v with a decimal %s and %v with a thousands separator, "+
			"and the file's other numbers do not settle which; write it as %v or as %s",
			quote(c.text), c.value, c.ambiguous.name(), other.value, other.value, formatUnambiguous(c.value))
	}
	other.readFormatted(true)
	return other.value, ""
}

func (m marks) name() string {
	if m == comma {
		return "comma"
	}
	return "point"
}

// formatUnambiguous writes a number so that it does not have exactly three decimals.
func formatUnambiguous(v float64) string {
	s := fmt.Sprint(v)
	switch _, decimals, _ := strings.Cut(s, "."); len(decimals) {
	case 0:
		return s + ".0"
	case 3:
		return s + "0"
	}
	return s
}

func (c *cell) truthValue() (value float64, fault string) {
	switch {
	case strings.EqualFold(c.text, "true"):
		return 1, ""
	case strings.EqualFold(c.text, "false"):
		return 0, ""
	case isSpreadsheetError(c.text):
		return 0, quote(c.text) + " is a spreadsheet error, not a number; mend the cell and save the file again"
	case strings.HasPrefix(c.text, "="):
		return 0, quote(c.text) + " is a formula, not a number; save the file with its values"
	}
	return 0, quote(c.text) + " is not a number"
}

func isSpreadsheetError(text string) bool {
	return strings.HasPrefix(text, "#") && strings.ContainsAny(text, "!?") || strings.HasPrefix(text, "##")
}
