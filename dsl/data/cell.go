package data

import (
	"math"
	"strconv"
	"strings"
)

type cellKind uint8

const (
	blankCell cellKind = iota
	numberCell
	// wordCell is a word for a number that is missing or infinite. It may as well
	// be a name ("NA", "INF"), so it says nothing about the kind of its column.
	wordCell
	textCell
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

func markOf(b byte) marks {
	if b == ',' {
		return comma
	}
	return point
}

// cell is one field of a table, read without regard to its neighbours.
type cell struct {
	text string
	// value reads an ambiguous mark as a decimal mark.
	value float64
	kind  cellKind
	// decimal is the decimal mark that this number proves its writer to use.
	decimal marks
	// ambiguous is the mark in a number like 1,200, which may set off thousands.
	ambiguous marks
	money     bool
	// uncomputed marks a workbook's formula that has no value. It counts as a number, so that it is never passed over.
	uncomputed bool
}

const (
	missingWords  = "nan na n/a #n/a n.a. <na> null none nil missing nd n.d. nat -nan (na) #nv #n/d \\n - -- – — . .. ... … ? :"
	currencyCodes = "USD EUR GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK INR BRL MXN ZAR HKD SGD KRW kr kr. zł Kč Fr."
)

func readCell(text string) cell {
	c := cell{text: trim(text), value: math.NaN()}
	switch {
	case c.text == "":
	case c.readPlain(), c.readWord(), c.readFormatted(false):
	case len(c.text) > 1 && c.text[0] == '\'' && strings.ContainsAny(c.text[1:2], "=+-@"):
		c.text, c.kind = c.text[1:], textCell // The apostrophe only keeps a spreadsheet from taking it as a formula.
	default:
		c.kind = textCell
	}
	return c
}

// readPlain reads a number as programs write it.
func (c *cell) readPlain() bool {
	s := c.text
	value, at, ok := shortDecimal(s)
	if !ok {
		for i := range len(s) {
			if b := s[i]; !isDigit(b) && b != '.' && b != '-' && b != '+' && b|0x20 != 'e' {
				return false
			}
		}
		var err error
		if value, err = strconv.ParseFloat(s, 64); err != nil {
			return false
		}
		at = strings.IndexByte(s, '.')
	}
	c.value, c.kind = value, numberCell
	switch {
	case at < 0:
	case len(s)-at == 4 && couldBeThousands(strings.TrimLeft(s[:at], "+-"), s[at+1:]):
		c.ambiguous = point
	default:
		c.decimal = point
	}
	return true
}

// shortDecimal reads a number whose digits and power of ten are both exact in a
// float64, so that their quotient is rounded correctly. It also finds the point.
func shortDecimal(s string) (value float64, at int, ok bool) {
	const mostPlaces, exactBelow = 22, 1 << 53
	if s == "" || len(s) > mostPlaces {
		return 0, 0, false
	}
	start, sign := 0, 1.0
	if s[0] == '-' {
		start, sign = 1, -1
	}
	var digits uint64
	at = -1
	for i := start; i < len(s); i++ {
		switch b := s[i]; {
		case isDigit(b) && digits < exactBelow:
			digits = 10*digits + uint64(b-'0')
		case b == '.' && at < 0:
			at = i
		default:
			return 0, 0, false
		}
	}
	if value = sign * float64(digits); at >= 0 {
		value /= math.Pow10(len(s) - at - 1)
	}
	return value, at, digits < exactBelow && isDigit(s[len(s)-1])
}

func (c *cell) readWord() bool {
	unsigned := strings.TrimLeft(c.text, "+-−")
	switch {
	case len(c.text) > len("-infinity  "):
		return false
	case isOneOf(unsigned, "inf infinity ∞"):
		c.value = math.Inf(1)
		if strings.HasPrefix(c.text, "-") || strings.HasPrefix(c.text, "−") {
			c.value = math.Inf(-1)
		}
	case !isOneOf(c.text, missingWords) && c.text != "#N/A N/A":
		return false
	}
	c.kind = wordCell
	return true
}
