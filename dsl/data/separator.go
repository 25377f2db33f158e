package data

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// The separator is judged on the top of a file.
const (
	sampleRows  = 60
	sampleBytes = 1 << 20
)

// newSplitter finds the separator of a delimited text.
func newSplitter(name, text string) *splitter {
	if first, rest, _ := strings.Cut(text, "\n"); declaredSeparator(first) != 0 {
		return &splitter{rest: rest, separator: declaredSeparator(first), line: 1}
	}
	return &splitter{rest: text, separator: findSeparator(text[:min(len(text), sampleBytes)], strings.EqualFold(path.Ext(name), ".csv"))}
}

// declaredSeparator reads Excel's first line "sep=;".
func declaredSeparator(line string) byte {
	line = strings.Trim(line, `" `)
	if len(line) > 4 && strings.EqualFold(line[:4], "sep=") && strings.ContainsAny(line[4:5], ",;\t|:") {
		return line[4]
	}
	return 0
}

// findSeparator picks the separator that leaves the most digits in numbers.
func findSeparator(text string, namedCSV bool) byte {
	absent := func(b byte) bool { return strings.IndexByte(text, b) < 0 }
	if hasQuotesBetweenSpaces(text) {
		return spaces
	}
	if absent('\t') && absent(';') && absent('|') && absent('$') && strings.Count(text, ",") > 4*(strings.Count(text, "\n")+1) {
		return ','
	}
	sample := func(separator byte) []record { return (&splitter{rest: text, separator: separator}).sample(sampleRows) }
	whole := sample(oneColumn)
	best, bestDigits, bestCuts := byte(oneColumn), numberDigits(whole), 0
	for _, separator := range []byte("\t;,|") {
		if absent(separator) {
			continue
		}
		rows := sample(separator)
		digits, cuts := numberDigits(rows), cutRows(rows)
		if digits > bestDigits || digits == bestDigits && cuts > bestCuts && 2*cuts >= len(rows) {
			best, bestDigits, bestCuts = separator, digits, cuts
		}
	}
	switch {
	case best == ',' && commasAreInNumbers(whole):
		return oneColumn
	case best == oneColumn && strings.Contains(text, `,`) && hasQuotedComma(text, whole):
		return ','
	case (best == oneColumn || bestDigits == 0) && isSpaced(sample(spaces), namedCSV):
		return spaces
	}
	return best
}

// hasQuotesBetweenSpaces recognizes R's write.table by its first two lines: the names in
// quotes, and a space and nothing else between the cells.
func hasQuotesBetweenSpaces(text string) bool {
	header, rest, _ := strings.Cut(text, "\n")
	second, _, _ := strings.Cut(rest, "\n")
	return quotedNames.MatchString(header) && (strings.Contains(header, `" "`) || namedValue.MatchString(second))
}

var (
	quotedNames = regexp.MustCompile(`^"[^"]*"( "[^"]*")* *$`)
	namedValue  = regexp.MustCompile(`^"[^"]*" [^ ,;|\t]`)
)

func numberDigits(rows []record) int {
	digits := 0
	for _, r := range rows {
		for _, c := range r.cells {
			if c.kind != numberCell {
				continue
			}
			for i := range len(c.text) {
				if isDigit(c.text[i]) {
					digits++
				}
			}
		}
	}
	return digits
}

func cutRows(rows []record) int {
	n := 0
	for _, r := range rows {
		if len(r.cells) > 1 {
			n++
		}
	}
	return n
}

// commasAreInNumbers tells a single column like "0,03" from two columns of whole
// numbers: by a header of one name, or by digits that no number starts with.
func commasAreInNumbers(lines []record) bool {
	first := slices.IndexFunc(lines, func(r record) bool { return r.cells[0].kind == numberCell })
	if first < 0 {
		return false
	}
	inside := false
	if first > 0 {
		above := lines[first-1].cells[0].text
		if strings.Contains(above, ",") {
			return false
		}
		inside = !lines[first].afterGap && !isProse(above)
	}
	for _, r := range lines[first:] {
		c := r.cells[0]
		if c.kind == textCell && strings.Contains(c.text, ",") || inside && strings.Count(c.text, ",") > 3 {
			return false
		}
		_, after, _ := strings.Cut(c.text, ",")
		inside = inside || len(after) > 1 && after[0] == '0' && isDigit(after[1]) || after != "" && c.money
	}
	return inside
}

// hasQuotedComma reports a single column in which a number like "1,200" had to be
// quoted, which shows that its writer separates by commas.
func hasQuotedComma(text string, lines []record) bool {
	return slices.ContainsFunc(lines, func(r record) bool {
		c := r.cells[0]
		return c.kind == numberCell && strings.Contains(c.text, ",") && strings.Contains(text, `"`+c.text+`"`)
	})
}

// isSpaced reports whether rows are numbers between spaces, as numpy.savetxt writes.
func isSpaced(rows []record, namedCSV bool) bool {
	spaced := 0
	for i, r := range rows {
		if len(r.cells) == 1 && (r.cells[0].kind == numberCell || i == 0 && !isProse(r.cells[0].text)) {
			return false
		}
		if len(r.cells) > 1 && len(r.cells[1].text) == 3 && r.cells[1].text[0] == '0' && allDigits(r.cells[1].text) {
			return false // the thousands of 12 000
		}
		cells := r.cells
		if !namedCSV && !isOneOf(cells[0].text, currencyCodes+" $ € £") {
			cells = cells[1:]
		}
		if len(r.cells) > 1 && !slices.ContainsFunc(cells, func(c cell) bool { return c.kind == textCell }) {
			spaced++
		}
	}
	return spaced > 0 && 2*spaced >= len(rows)
}
