package data

import (
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
)

// isNumericHeader recognizes column names that are numbers: years, a count (0, 1, 2 …) or tickers.
func (l *layout) isNumericHeader(i int) bool {
	r, below := &l.rows[i], &l.rows[i+1]
	corner := below.first()
	var names []float64
	whole, codes := true, true
	for _, c := range r.cells {
		if c.kind == numberCell {
			names, whole, codes = append(names, c.value), whole && allDigits(c.text), codes && isCode(c)
		}
	}
	c, label := r.at(corner), below.at(corner)
	switch {
	case len(names) == 0:
		return false
	case c.kind == blankCell && label.kind == textCell, isTimeAxis(c.text):
		return true
	case !whole:
		return isDateWord(c.text) && dates.Is(label.text)
	case codes && l.matches(r) > 0 && below.hasFractions():
		return true
	case c.kind == numberCell:
		return false
	case c.kind == blankCell:
		// The labels are numbers too: row numbers, dates, or the names again.
		if isEven(names) && names[0] == 0 && label.text == "0" || dates.Is(label.text) && !dates.Is(r.at(corner+1).text) ||
			len(names) > 1 && slices.Contains(names, label.value) && below.hasFractions() || codes && below.hasFractions() {
			return true
		}
	case isOneOf(c.text, cornerWords) && len(names) > 1 && isEven(names) && names[0] < names[1],
		dates.Is(label.text) && !dates.Is(c.text) && (codes || isDateWord(c.text)),
		isOneOf(c.text, cornerWords+" "+codeWords) && (label.kind == numberCell || codes && below.hasFractions()):
		return true
	}
	for j := corner + 1; j < below.extent; j++ {
		if isYear(below.at(j).value) {
			return false
		}
	}
	return isEven(names) && (len(names) != 2 || names[1] >= names[0]-1) && isYear(names[0]) && isYear(names[len(names)-1]) && (len(names) > 1 || l.countKinds(r)[textCell] > 0)
}

// isHeaderUnderTitles reports a header of numbers that shows itself so plainly that the text above it is no header.
func (l *layout) isHeaderUnderTitles(i int) bool {
	return isDateWord(l.rows[i].lead()) && l.isNumericHeader(i) && dates.Is(l.rows[i+1].at(l.rows[i+1].first()).text)
}

// isTimeAxis recognizes Eurostat's corner, as in unit,geo\TIME_PERIOD.
func isTimeAxis(corner string) bool {
	_, columns, _ := strings.Cut(corner, `\`)
	return isOneOf(columns, "time time_period")
}

// isCode reports a number that could be a ticker.
func isCode(c cell) bool { return c.kind == numberCell && len(c.text) >= 4 && allDigits(c.text) }

func (r *row) hasFractions() bool {
	for j := range r.extent {
		if c := r.grid.bare(r.index, j); c.kind == numberCell && c.value != math.Trunc(c.value) {
			return true
		}
	}
	return false
}

func isYear(v float64) bool { return v >= 1800 && v <= 2200 && v == math.Trunc(v) }

// isEven reports numbers that rise or fall in equal steps.
func isEven(v []float64) bool {
	for i := 1; i < len(v); i++ {
		if v[i] == v[i-1] || v[i]-v[i-1] != v[1]-v[0] {
			return false
		}
	}
	return true
}
