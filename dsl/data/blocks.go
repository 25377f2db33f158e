package data

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/data/internal/xlsx"
)

var errEmpty = errors.New("the file is empty")

// parseCells reads a range or the number of a table. With neither, it returns everything and 0.
func parseCells(part string) (area xlsx.Area, number int, ok bool) {
	if number, err := strconv.Atoi(part); err == nil || part == "" {
		return xlsx.Everything, number, number > 0 || part == ""
	}
	area, ok = xlsx.ParseArea(part)
	return area, 0, ok
}

// tableStarts returns the first row of each table. Another one starts where numbers are followed
// by an empty line or a title, and then by a header. The same header again only joins two files.
func tableStarts(rows []row) []int {
	starts, header, seen := []int{0}, -1, false
	for i := 0; i < len(rows); i++ {
		from := i
		for i < len(rows) && !isDataLine(rows, i) {
			i++
		}
		names := i - 1
		for names > from && (isUnits(&rows[names]) || isRule(&rows[names])) {
			names--
		}
		if i < len(rows) && names >= from && namesNumbers(&rows[names], &rows[i]) {
			start := slices.IndexFunc(rows[from:names+1], func(r row) bool { return r.afterGap || r.isAlone() && !rows[names].isAlone() })
			titled := slices.ContainsFunc(rows[from:names], func(r row) bool { return !isComment(&r) })
			if seen && start >= 0 && (titled || header < 0 || !rows[names].repeats(&rows[header])) {
				starts = append(starts, from+start)
			}
			header = names
		}
		seen = true
	}
	return starts
}

// isDataLine reports numbers that are neither in a sentence nor a header of years below an empty line.
func isDataLine(rows []row, i int) bool {
	r := &rows[i]
	if !r.hasNumbers() || r.afterGap && isSentence(r) {
		return false
	}
	apart := r.afterGap || i > 0 && rows[i-1].isAlone() && rows[i-1].afterGap && !r.isAlone()
	return !apart || i+1 == len(rows) || r.hasFractions() || !isYear(r.at(r.extent-1).value) || !newLayout(rows[i:i+2], nil).isNumericHeader(0)
}

// namesNumbers reports a row with a name above each number of a data row, but perhaps the first.
func namesNumbers(r, data *row) bool {
	named := 0
	for j := range data.extent {
		switch name := r.kind(j); {
		case data.kind(j) != numberCell || j == data.first() && name == blankCell:
		case name == blankCell || isOneOf(r.word(j), standIns) || isSpreadsheetError(r.word(j)):
			return false
		case name != wordCell:
			named++
		}
	}
	return named > 0 && !isComment(r) && !isRule(r)
}

// pickTable returns the table of a number, or with 0 the only one that has the most of the expected names.
func (r *reader) pickTable(from Table, rows []row, number int) (*draft, error) {
	if len(rows) == 0 {
		return nil, errEmpty
	}
	starts := append(tableStarts(rows), len(rows))
	block := func(k int) *draft { return newDraft(from, rows[starts[k]:starts[k+1]], r.expected) }
	count := len(starts) - 1
	if number > count {
		return nil, fmt.Errorf("there is no table %d, since the last is number %d", number, count)
	} else if number > 0 {
		return block(number - 1), nil
	}
	// What stands above the header is details of the file, unless it is plainly a table.
	whole, first := newDraft(from, rows, r.expected), 0
	for first+1 < count && starts[first+1] <= len(rows)-len(whole.body) && !block(first).isPlainTable() {
		first++
	}
	if first == count-1 {
		return whole, nil
	}
	best, most, rival := first, -1, -1
	for k := first; k < count; k++ {
		if score := block(k).score(); score > most {
			best, most, rival = k, score, -1
		} else if score == most && rival < 0 {
			rival = k
		}
	}
	if rival >= 0 {
		return nil, &Error{r.file, rows[starts[rival]].line, 0, fmt.Sprintf(
			"a second table starts here, and either could be meant; pick one with table=%d or table=%d in read, or with %s#%s%[1]d",
			best+1, rival+1, r.file, strings.TrimPrefix(from.sheet+"!", "!"))}
	}
	d := block(best)
	d.note(rows[starts[best]].line, fmt.Sprintf("of %d tables, only the one that starts here is read, since it has the wanted columns", count))
	return d, nil
}

func (d *draft) isPlainTable() bool {
	return d.header != nil && len(d.body) > 1 && !slices.ContainsFunc(d.body, func(r row) bool { return !d.holdsData(&r) }) &&
		(d.headerRow.lead() == "" || isOneOf(d.headerRow.lead(), cornerWords) || d.headerRow.extent > d.headerRow.first()+2)
}

// score counts the expected names that the table has.
func (d *draft) score() int {
	n := 0
	for _, name := range d.expected {
		if j, err := d.Find(name); j >= 0 || err != nil || d.group(name) != nil {
			n++
		}
	}
	return n
}
