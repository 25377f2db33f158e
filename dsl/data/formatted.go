package data

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// readFormatted reads a number as people and spreadsheets write it. With
// thousands, an ambiguous mark sets off thousands.
func (c *cell) readFormatted(thousands bool) bool {
	const longest = 400
	if len(c.text) > longest {
		return false
	}
	d := affixes{body: strings.Map(plainRune, c.text)}
	for d.strip() {
	}
	if d.signs > 1 || d.percents+d.currencies > 1 {
		return false
	}
	if d.body == "" && d.currencies == 1 && d.negative {
		c.value, c.kind = 0, numberCell // "$ -" is how accountants write zero
		return true
	}
	mantissa, exponent, ok := cutExponent(d.body)
	if !ok {
		return false
	}
	digits, decimal, ambiguous, ok := readMarks(mantissa)
	if !ok {
		return false
	}
	if ambiguous != 0 && mantissa != d.body {
		decimal, ambiguous = ambiguous, 0
	}
	if ambiguous != 0 && thousands {
		exponent += 3
	}
	value, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(exponent-2*d.percents), 64)
	if err != nil {
		return false
	}
	if d.negative {
		value = -value
	}
	*c = cell{text: c.text, value: value, kind: numberCell, decimal: decimal, ambiguous: ambiguous, money: d.currencies > 0}
	return true
}

// plainRune maps typographic signs, spaces and full-width forms to ASCII.
func plainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r == '−' || r == '–' || r == '‐' || r == '‑':
		return '-'
	case r == '’':
		return '\''
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

// affixes are the signs and units around the digits of a number.
type affixes struct {
	body                        string
	negative                    bool
	signs, percents, currencies int
}

// strip takes one sign, unit or pair of brackets off the body.
func (d *affixes) strip() bool {
	s := strings.Trim(d.body, " ")
	if d.body = s; s == "" {
		return false
	}
	first, last := s[0], s[len(s)-1]
	switch {
	case first == '(' && last == ')':
		d.body, d.negative, d.signs = s[1:len(s)-1], true, d.signs+1
	case first == '-' || first == '+':
		d.body, d.negative, d.signs = s[1:], first == '-', d.signs+1
	case last == '-':
		d.body, d.negative, d.signs = s[:len(s)-1], true, d.signs+1
	case last == '%':
		d.body, d.percents = s[:len(s)-1], d.percents+1
	default:
		if d.body = cutCurrency(s); d.body == s {
			return false
		}
		d.currencies++
	}
	return true
}

func cutCurrency(s string) string {
	if r, size := utf8.DecodeRuneInString(s); unicode.Is(unicode.Sc, r) {
		return s[size:]
	}
	if r, size := utf8.DecodeLastRuneInString(s); unicode.Is(unicode.Sc, r) {
		return s[:len(s)-size]
	}
	if country, rest, ok := strings.Cut(s, "$"); ok && isOneOf(country, "US A AU C CA HK NZ R S MX") {
		return rest
	}
	if code, rest, ok := strings.Cut(s, " "); ok && isOneOf(code, currencyCodes) {
		return rest
	}
	if at := strings.LastIndexByte(s, ' '); at >= 0 && isOneOf(s[at+1:], currencyCodes) {
		return s[:at]
	}
	return s
}

func cutExponent(s string) (mantissa string, exponent int, ok bool) {
	at := strings.IndexAny(s, "eE")
	if at < 0 {
		return s, 0, true
	}
	power, err := strconv.ParseInt(s[at+1:], 10, 16)
	return s[:at], int(power), err == nil
}

// readMarks rewrites digits with decimal and thousands marks as plain digits.
func readMarks(s string) (digits string, decimal, ambiguous marks, ok bool) {
	at := strings.LastIndexAny(s, ".,")
	if at < 0 {
		digits, ok = ungroup(s)
		return digits, 0, 0, ok && digits != ""
	}
	mark := markOf(s[at])
	whole, fraction := s[:at], s[at+1:]
	switch {
	case strings.IndexByte(whole, s[at]) >= 0:
		digits, ok = ungroup(s)
		return digits, (point | comma) &^ mark, 0, ok
	case couldBeThousands(whole, fraction):
		return whole + "." + fraction, 0, mark, true
	}
	whole, ok = ungroup(whole)
	return whole + "." + fraction, mark, 0, ok && fraction != "" && allDigits(fraction)
}

func couldBeThousands(before, after string) bool {
	return len(after) == 3 && isLeadingGroup(before) && allDigits(after)
}

func isLeadingGroup(s string) bool { return s != "" && len(s) <= 3 && s[0] != '0' && allDigits(s) }

// ungroup removes the marks between groups of three digits, or of two as in 12,34,567.
func ungroup(s string) (string, bool) {
	at := strings.IndexAny(s, ".,' _")
	if at < 0 {
		return s, allDigits(s)
	}
	groups := strings.Split(s, s[at:at+1])
	last := len(groups) - 1
	size := 3
	if s[at] == ',' && len(groups[1]) == 2 {
		size = 2
	}
	for _, group := range groups[1:last] {
		if len(group) != size {
			return "", false
		}
	}
	digits := strings.Join(groups, "")
	return digits, isLeadingGroup(groups[0]) && len(groups[last]) == 3 && allDigits(digits)
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}
