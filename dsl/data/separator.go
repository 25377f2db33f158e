package data

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/textfile"
)

// The separator is judged on the top of a file.
const (
	sampleRows  = 60
	sampleBytes = 1 << 20
)

// bytesPerCell turns the limit on a file into one on its cells, which take more memory than their text.
const bytesPerCell = 5

// splitText finds the separator of a delimited text and cuts it into rows.
func (t *Table) splitText(text string, limit int64) ([]row, error) {
	s := splitter{rest: text}
	if first, rest, _ := strings.Cut(text, "\n"); declaredSeparator(first) != 0 {
		s = splitter{rest: rest, separator: declaredSeparator(first), line: 1}
	} else {
		s.separator = findSeparator(text[:min(len(text), sampleBytes)], strings.EqualFold(path.Ext(t.file), ".csv"))
	}
	if most := max(limit, textfile.DefaultLimit) / bytesPerCell; int64(len(text)) > most &&
		int64(strings.Count(text, string(rune(s.separator)))) > most {
		return nil, fmt.Errorf("the table is past the limit of %d cells; --max-file-size raises it", most)
	}
	rows := s.rows(math.MaxInt)
	if s.unclosed > 0 {
		return nil, &Error{t.file, s.unclosed, 0, `a cell on this line opens a quote (") that is never closed`}
	}
	t.separator = s.separator
	return rows, nil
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
	if absent('\t') && absent(';') && absent('|') && absent('$') && strings.Count(text, ",") > 4*(strings.Count(text, "\n")+1) {
		return ','
	}
	sample := func(separator byte) []row { return (&splitter{rest: text, separator: separator}).rows(sampleRows) }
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

func numberDigits(rows []row) int {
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

func cutRows(rows []row) int {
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
func commasAreInNumbers(lines []row) bool {
	first := slices.IndexFunc(lines, func(r row) bool { return r.cells[0].kind == numberCell })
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
func hasQuotedComma(text string, lines []row) bool {
	return slices.ContainsFunc(lines, func(r row) bool {
		c := r.cells[0]
		return c.kind == numberCell && strings.Contains(c.text, ",") && strings.Contains(text, `"`+c.text+`"`)
	})
}

// isSpaced reports whether rows are numbers between spaces, as numpy.savetxt writes.
func isSpaced(rows []row, namedCSV bool) bool {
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
