package data

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// titleRows is how far down a header is looked for below rows that hold numbers.
const titleRows = 40

// cornerWords are names that people give the column of row labels.
const cornerWords = "asset assets name label id index date year age period ticker symbol item product country region"

// standIns are words that people write in place of a number.
const standIns = "tbd tba tbc unknown missing none nil pending error n.a. n.d. x xx xxx"

// layout finds where the data of a file starts, and the header above it.
type layout struct {
	rows []row
	// numeric marks the columns that hold mostly numbers.
	numeric  []bool
	expected []string
}

func newLayout(rows []row, expected []string) *layout {
	var numbers, texts []int
	for _, r := range rows {
		for j := range r.extent {
			if j == len(numbers) {
				numbers, texts = append(numbers, 0), append(texts, 0)
			}
			// Text above a column's first number may be a title or a header.
			if kind := r.kind(j); kind == numberCell || kind == wordCell && texts[j] == 0 && j > r.grid.left {
				numbers[j]++
			} else if kind == textCell && numbers[j] > 0 {
				texts[j]++
			}
		}
	}
	l := &layout{rows: rows, numeric: make([]bool, len(numbers)), expected: expected}
	for j := range numbers {
		l.numeric[j] = numbers[j] > 0 && numbers[j] >= texts[j]
	}
	return l
}

// countKinds counts the cells of each kind that a row has in the numeric columns.
func (l *layout) countKinds(r *row) (counts [textCell + 1]int) {
	for j := range r.extent {
		if l.numeric[j] {
			counts[r.kind(j)]++
		}
	}
	return counts
}

func (l *layout) holdsData(r *row) bool {
	n := l.countKinds(r)
	return (n[numberCell] > 0 || n[wordCell] > 0 && n[textCell] == 0 && !isOneOf(r.lead(), cornerWords)) && !isComment(r)
}

// find returns the index of the header row, or -1, and that of the first data row.
func (l *layout) find() (header, first int) {
	top := l.endOfMetadata()
	first = top
	for first < len(l.rows) && !l.holdsData(&l.rows[first]) {
		first++
	}
	if first == len(l.rows) {
		return l.findAmongText()
	}
	header = l.bestHeader(top, first)
	if first+1 < len(l.rows) && (header < 0 && l.isNumericHeader(first) || header >= 0 && l.isHeaderUnderTitles(first)) {
		header = first
	}
	if header >= 0 {
		return header, header + 1
	}
	for first > top && l.isEmptyRecord(first-1) {
		first--
	}
	return -1, first
}

// findAmongText handles a file with no numbers: a list of names, or a bare header.
func (l *layout) findAmongText() (header, first int) {
	widest := 0
	for i := range l.rows {
		if l.matches(&l.rows[i]) > 0 {
			return i, i + 1
		}
		if l.rows[i].extent > l.rows[widest].extent {
			widest = i
		}
	}
	if r := &l.rows[widest]; !r.isAlone() || isOneOf(r.lead(), cornerWords) {
		return widest, widest + 1
	}
	return -1, 0
}

// endOfMetadata skips details such as "Rows, 250" above the header. They hold
// numbers, but are narrower than the header or set off from it by an empty row.
func (l *layout) endOfMetadata() int {
	widest, numbers, headed := 0, false, false
	for i := range min(len(l.rows)-1, titleRows) {
		r, below := &l.rows[i], &l.rows[i+1]
		if i+2 < len(l.rows) && isUnits(below) {
			below = &l.rows[i+2]
		}
		if numbers && l.canBeHeader(r, below) && l.countKinds(r)[numberCell] == 0 && (!headed || l.matches(r) > 0) &&
			(r.extent > widest || r.afterGap && r.kind(r.grid.left) != numberCell || l.matches(r) > 0 ||
				l.isNames(r) && (l.isHeaderUnderTitle(r, &l.rows[i-1]) || i == 1 && endsInYear(&l.rows[0]))) {
			return i
		}
		if l.matches(r) > 0 && !l.holdsData(r) || r.kind(r.grid.left) == numberCell && !r.isAlone() {
			return 0
		}
		headed = headed || !numbers && r.extent == len(l.numeric) && l.canBeHeader(r, below) && !l.holdsData(r) && !isTitle(r)
		numbers = numbers || l.holdsData(r)
		widest = max(widest, r.extent)
	}
	return 0
}

// endsInYear reports a title such as "Returns, 2024", whose only number is a year at its end.
func endsInYear(r *row) bool {
	last := r.extent - 1
	return last > 0 && isYear(r.at(last).value) && !r.has(numberCell, 0, last)
}

// canBeHeader reports whether r names at least half of the numbers in a data row.
func (l *layout) canBeHeader(r, data *row) bool {
	shift := 0
	if lacksCorner(r, data) {
		shift = 1
	}
	numbers, named := 0, 0
	for j := range data.extent {
		if kind := data.kind(j); kind == numberCell || kind == wordCell {
			numbers++
			if j >= shift && r.kind(j-shift) != blankCell {
				named++
			}
		}
	}
	if r.isAlone() && !data.isAlone() && (shift == 0 || isProse(r.lead())) {
		return false
	}
	return named > 0 && 2*named >= numbers
}

// lacksCorner reports a header with no cell above the row labels, as R writes it. Labels
// that are numbers are in quotes there, or else they count the rows.
func lacksCorner(header, data *row) bool {
	switch {
	case header.width != data.width-1 || header.kind(0) == blankCell || data.kind(data.width-1) == blankCell && !data.quoted:
		return false
	case header.quoted && data.quoted && data.kind(data.width-1) != textCell && !isOneOf(header.word(0), cornerWords):
		return true
	case data.kind(0) == numberCell:
		return header.quoted && data.quoted || !header.hasNumbers() && countsRows(header)
	}
	return data.kind(0) == textCell && data.kind(header.width) == numberCell && !isOneOf(header.word(0), cornerWords)
}

// countsRows reports whether the first column counts from 0 or 1, from below the header to the end.
func countsRows(header *row) bool {
	rows := len(header.grid.columns[0].forms) - header.index - 1
	first := header.grid.bare(header.index+1, 0).value
	for i := range rows {
		if header.grid.bare(header.index+1+i, 0).value != first+float64(i) {
			return false
		}
	}
	return rows > 1 && (first == 0 || first == 1)
}

// bestHeader picks among the rows from top up to the first data row. Of two equal
// neighbours the upper one wins, so that a row of bad cells is reported, not lost,
// unless the lower one is plainly names.
func (l *layout) bestHeader(top, first int) int {
	best := -1
	var bestRank []int
	for i := top; i < first; i++ {
		r := &l.rows[i]
		if !l.canBeHeader(r, &l.rows[first]) {
			continue
		}
		rank := []int{l.matches(r), 1, min(fullness(r), 2*l.rows[first].width)}
		if isTitle(r) && (!r.padded || !l.rows[first].padded) || isUnits(r) || best >= 0 && isDetail(r) && isOneOf(l.rows[best].lead(), cornerWords) {
			rank[1] = 0
		}
		if order := slices.Compare(rank, bestRank); order > 0 || order == 0 && (r.afterGap || best < i-1 || rank[1] == 0 || l.isNames(r) && l.isHeaderUnderTitle(r, &l.rows[best])) {
			best, bestRank = i, rank
		}
	}
	if best >= 0 && bestRank[0] == 0 && isTitle(&l.rows[best]) && l.rows[first].afterGap {
		return -1
	}
	return best
}

// isHeaderUnderTitle reports whether r, which is all words, is the header and the row above it
// a title. One word alone may be a malformed number, so it needs another sign.
func (l *layout) isHeaderUnderTitle(r, above *row) bool {
	return l.countKinds(r)[textCell] > 1 || isOneOf(r.lead(), cornerWords) ||
		above.isAlone() && strings.Contains(above.lead(), " ")
}

// isNames reports a row with a different word above each column of numbers.
func (l *layout) isNames(r *row) bool {
	seen := map[string]bool{}
	for j, numeric := range l.numeric {
		c := r.at(j)
		if !numeric {
			continue
		}
		first, _ := utf8.DecodeRuneInString(c.text)
		if c.kind != textCell || !unicode.IsLetter(first) || seen[c.text] || isOneOf(c.text, standIns) {
			return false
		}
		seen[c.text] = true
	}
	return true
}

func (l *layout) matches(r *row) int {
	n := 0
	for _, c := range r.cells {
		if (c.kind >= wordCell || isCode(c) && !r.hasFractions()) && slices.ContainsFunc(l.expected, func(name string) bool { return strings.EqualFold(name, c.text) }) {
			n++
		}
	}
	return n
}

// fullness counts 2 for each distinct name, and 1 for an empty corner.
func fullness(r *row) int {
	names := map[string]bool{}
	for _, c := range r.cells {
		names[c.text] = true
	}
	if r.kind(r.grid.left) == blankCell {
		return 2*len(names) + 1
	}
	return 2 * len(names)
}

// isEmptyRecord reports a label with empty cells, right above the data.
func (l *layout) isEmptyRecord(i int) bool {
	r, below := &l.rows[i], &l.rows[i+1]
	return !below.afterGap && r.width == below.width && below.kind(r.grid.left) == textCell && !isTitle(r)
}
