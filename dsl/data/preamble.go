package data

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
)

// heading is how the rows above the data are taken. Its numbers index the rows.
type heading struct {
	// header is -1 if there is none. The data starts at first.
	header, first int
	// levels, unless nil, are the rows of a header that has several.
	levels []int
}

// heading finds the header, also where more rows than one stand between it and the data.
func (l *layout) heading() heading {
	start, dated := l.firstDated()
	if dated && len(l.rows) < 2*start+titleRows {
		// The text of the details must not outvote a few rows of numbers.
		for j, numeric := range newLayout(l.rows[start:], nil).numeric {
			l.numeric[j] = l.numeric[j] || numeric
		}
	}
	header, first := l.find()
	if !dated {
		start = first
		for start < len(l.rows)-1 && start < first+titleRows && !l.holdsData(&l.rows[start]) {
			start++
		}
	}
	if h, ok := l.levelsAbove(start); ok {
		return h
	}
	isUnusual := func(r row) bool { return !isUnits(&r) && !isRule(&r) && !isComment(&r) }
	if dated && header < start && (header < 0 || isDetail(&l.rows[header]) || slices.ContainsFunc(l.rows[header+1:start], isUnusual)) {
		if best := l.namesAbove(start); best >= 0 {
			return heading{header: best, first: l.endOfDetails(best, start)}
		}
	}
	return heading{header: header, first: first}
}

// firstDated returns the first row of a table whose rows start with dates.
func (l *layout) firstDated() (start int, ok bool) {
	last := len(l.rows) - 1
	for last > 0 && (!l.rows[last].hasNumbers() || isSentence(&l.rows[last])) {
		last--
	}
	corner := l.rows[last].first()
	isDated := func(r row) bool { return r.width > corner+1 && dates.Is(r.at(corner).text) }
	if !isDated(l.rows[last]) {
		return 0, false
	}
	start = slices.IndexFunc(l.rows, isDated)
	// Below other numbers, those that look like years are only amounts.
	amounts := slices.ContainsFunc(l.rows[:start], func(r row) bool { return r.kind(corner) == numberCell && r.extent > corner+1 })
	return start, start > 0 && !amounts && isDated(l.rows[min(start+1, last)])
}

// namesAbove picks the header among the rows that describe the columns of a dated table: the
// one with the expected names, or else with a name for the dates, or else the first of the fullest.
func (l *layout) namesAbove(start int) int {
	best, corner := -1, l.rows[start].first()
	var bestRank []int
	for i := range start {
		r := &l.rows[i]
		names := map[string]bool{}
		for j, c := range r.cells {
			if j > corner && j < len(l.numeric) && l.numeric[j] && c.kind != numberCell {
				names[c.text] = true
			}
		}
		rank := []int{l.matches(r), 0, len(names), 1}
		if isDateWord(r.word(corner)) {
			rank[1] = 1
		}
		if isSentence(r) || isUnits(r) || isDetail(r) {
			rank[3] = 0
		}
		if len(names) > 0 && !isComment(r) && slices.Compare(rank, bestRank) > 0 {
			best, bestRank = i, rank
		}
	}
	return best
}

// endOfDetails returns the first row of data. A row of numbers such as "Opening balance"
// is one, although it has no date.
func (l *layout) endOfDetails(header, start int) int {
	for start > header+1 {
		r := &l.rows[start-1]
		if n := l.countKinds(r); n[numberCell] == 0 || isDetail(r) {
			break
		}
		start--
	}
	return start
}

// levelsAbove recognizes the header that pandas writes for columns with two levels of
// names, such as yfinance's Price and Ticker. The name of the rows may follow on a row of its own.
func (l *layout) levelsAbove(start int) (heading, bool) {
	if start < 2 || start >= len(l.rows) {
		return heading{}, false
	}
	lower, corner := start-1, l.rows[start].first()
	cornerRow := l.rows[lower].extent == corner+1
	if cornerRow {
		lower--
	}
	if lower < 1 || l.rows[lower].afterGap {
		return heading{}, false
	}
	top, bottom := &l.rows[lower-1], &l.rows[lower]
	if top.kind(corner+1) != textCell || slices.Contains(l.numeric[bottom.extent:], true) || bottom.extent <= corner+1 || top.hasNumbers() ||
		l.holdsData(bottom) || isUnits(bottom) || isDetail(bottom) || isSentence(top) || bottom.has(blankCell, corner+1, bottom.extent) {
		return heading{}, false
	}
	upper, under := levelNames(top, corner, bottom.extent), levelNames(bottom, corner, bottom.extent)
	pairs := joinLevels(upper, under)
	named := isOneOf(top.word(corner), "price ticker attributes") && isOneOf(bottom.word(corner), "price ticker symbols")
	blank := top.kind(corner) == blankCell && bottom.kind(corner) == blankCell
	ok := distinct(pairs[corner+1:]) == len(pairs)-corner-1 && (named || (blank || cornerRow) && distinct(under[corner+1:]) < len(pairs)-corner-1)
	return heading{header: lower - 1, first: start, levels: []int{lower - 1, lower}}, ok
}

// levelNames gives each column beyond the corner a name. An empty cell is merged with the one to its left.
func levelNames(r *row, corner, width int) []string {
	names := make([]string, width)
	for j := corner + 1; j < width; j++ {
		if names[j] = label(r.at(j).text); names[j] == "" {
			names[j] = names[j-1]
		}
	}
	return names
}

// joinLevels names the columns by the level that tells them apart, or else by both.
func joinLevels(upper, lower []string) []string {
	first := slices.IndexFunc(upper, func(name string) bool { return name != "" })
	switch {
	case first < 0 || distinct(upper[first:]) == 1:
		return lower
	case distinct(lower[first:]) == 1:
		return upper
	}
	names := make([]string, len(upper))
	for j := range names {
		names[j] = strings.TrimSpace(upper[j] + " " + lower[j])
	}
	return names
}

func distinct(names []string) int { return len(slices.Compact(slices.Sorted(slices.Values(names)))) }
