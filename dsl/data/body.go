package data

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	totalWords = "total totals sum subtotal summe gesamt insgesamt totale totaal somme suma"
	noteWords  = "note notes comment comments remark remarks description source unit units currency"
)

// arrange finds the header, the data rows and the kinds of the columns.
func (t *Table) arrange(rows []row, expected []string) error {
	if len(rows) == 0 {
		return &Error{File: t.file, Message: "the file is empty"}
	}
	l := newLayout(rows, expected)
	header, first := l.find()
	t.rows = rows[first:]
	if header >= 0 {
		if i := slices.IndexFunc(rows[:header], func(r row) bool { return l.holdsData(&r) }); i >= 0 {
			t.note(rows[i].line, fmt.Sprintf("line %d is taken as the header, so the numbers above it are left out", rows[header].line))
		}
		t.takeHeader(&rows[header])
	}
	t.dropFooter(l)
	if len(t.rows) == 0 {
		return &Error{t.file, rows[max(header, 0)].line, 0, "the table has a header but no rows of data"}
	}
	if err := t.measure(); err != nil {
		return err
	}
	t.survey()
	if t.dropTotals() {
		t.survey()
	}
	t.labelColumn = t.defaultLabels()
	return nil
}

// takeHeader also drops the rows below it that are no data: units, rules, comments
// and repeats of the header, as joined files have.
func (t *Table) takeHeader(header *row) {
	t.headerLine = header.line
	if len(t.rows) > 0 && lacksCorner(header, &t.rows[0]) && lacksCorner(header, &t.rows[len(t.rows)-1]) {
		t.header = append(t.header, "")
	}
	for _, c := range header.cells {
		t.header = append(t.header, label(c.text))
	}
	t.header[0] = strings.TrimPrefix(t.header[0], "# ")
	if len(t.rows) > 1 && isUnits(&t.rows[0]) {
		t.note(t.rows[0].line, "this row is taken as units and left out; the numbers below are read as they stand")
		t.rows = t.rows[1:]
	}
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		return isRule(&r) || header.cells[len(header.cells)-1].kind != numberCell &&
			slices.EqualFunc(r.cells, header.cells, func(a, b cell) bool { return a.text == b.text })
	})
}

func isRule(r *row) bool {
	return !slices.ContainsFunc(r.cells, func(c cell) bool {
		return c.kind != blankCell && (len(c.text) < 3 || strings.Trim(c.text, "-=:_") != "")
	})
}

// isSentence reports prose that its own commas have cut into cells.
func isSentence(r *row) bool { return r.padded && isProse(r.cells[0].text) }

// dropFooter removes comments, and the remarks below the last row of numbers.
func (t *Table) dropFooter(l *layout) {
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return isComment(&r) && l.countKinds(&r)[numberCell] == 0 })
	end := len(t.rows)
	for end > 0 && (!l.holdsData(&t.rows[end-1]) || isSentence(&t.rows[end-1])) {
		end--
	}
	if end == 0 {
		return
	}
	for i := end; i < len(t.rows); i++ {
		r, above := &t.rows[i], &t.rows[i-1]
		remark := isProse(r.cells[0].text) && (r.afterGap || strings.ContainsAny(r.cells[0].text, ":*©") || len(r.cells) != len(above.cells))
		if !l.holdsData(r) && (remark || r.afterGap && len(r.cells) < len(above.cells)) || remark && r.padded && !above.padded {
			t.note(r.line, "the text from this line on is taken as a footer and left out")
			t.rows = t.rows[:i]
			return
		}
	}
}

// measure finds the width of the table. In delimited text, a row with numbers
// beyond it has been cut in the wrong places, so that none of its cells is safe.
func (t *Table) measure() error {
	width, measuredBy := len(t.header), "the header has"
	if t.header == nil {
		width, measuredBy = len(t.rows[0].cells), fmt.Sprintf("line %d has", t.rows[0].line)
	}
	extent := 0
	for i := range t.rows {
		r := &t.rows[i]
		extent = max(extent, r.extent())
		if t.sheet != "" || r.extent() <= width {
			continue
		}
		if slices.ContainsFunc(r.cells[width:], func(c cell) bool { return c.kind == numberCell }) {
			hint := ""
			if t.separator == ',' {
				hint = `; a cell with a comma in it, such as "1,200", needs quotes`
			}
			return &Error{t.file, r.line, width + 1, fmt.Sprintf("this row has %d cells, but %s %d%s", r.extent(), measuredBy, width, hint)}
		}
	}
	for j, name := range t.header {
		if name != "" {
			extent = max(extent, j+1)
		}
	}
	if t.header != nil {
		t.header = append(t.header, make([]string, max(0, extent-len(t.header)))...)[:extent]
	}
	t.columns = make([]column, extent)
	return nil
}

// survey counts what each column holds.
func (t *Table) survey() {
	clear(t.columns)
	for _, r := range t.rows {
		for j := range min(len(r.cells), len(t.columns)) {
			t.columns[j].counts[r.cells[j].kind]++
			t.columns[j].add(&r.cells[j])
		}
	}
	t.evidence = evidence{}
	for j, c := range t.columns {
		if !t.IsText(j) {
			t.shown |= c.shown
			t.moneyInThousands = t.moneyInThousands || c.moneyInThousands
		}
	}
}

// dropTotals removes a last row that is called a total and is one.
func (t *Table) dropTotals() bool {
	last := &t.rows[len(t.rows)-1]
	called := slices.IndexFunc(last.cells, func(c cell) bool {
		return c.kind == textCell && isOneOf(strings.TrimPrefix(strings.ToLower(strings.TrimRight(c.text, ": ")), "grand "), totalWords)
	})
	if called < 0 || len(t.rows) < 2 {
		return false
	}
	for j := range t.columns {
		if last.at(j).kind == numberCell && t.endsInSum(j) {
			t.note(last.line, "this row holds the totals of the rows above it and is left out")
			t.rows = t.rows[:len(t.rows)-1]
			return true
		}
	}
	t.note(last.line, "the row "+quote(last.cells[called].text)+" is not the sum of the rows above it, so it is read as data")
	return false
}

func (t *Table) endsInSum(j int) bool {
	const rounding = 0.005
	var sum, size, value float64
	for i := range t.rows {
		if value, _ = t.rows[i].at(j).number(t.columns[j].evidence, t.evidence, t.separator); !math.IsNaN(value) {
			sum, size = sum+value, size+math.Abs(value)
		}
	}
	return size > 0 && math.Abs(sum-2*value) <= rounding*size
}

// defaultLabels picks the first column of text. If numbers stand to its left, it
// has to look like names and not like remarks.
func (t *Table) defaultLabels() int {
	leading := true
	for j := range t.columns {
		if t.IsText(j) && (leading || t.identifiesRows(j) && !isOneOf(t.name(j), noteWords)) {
			return j
		}
		leading = leading && t.isEmpty(j)
	}
	return -1
}

func (t *Table) identifiesRows(j int) bool {
	seen := make(map[string]bool, len(t.rows))
	for i := range t.rows {
		text := t.rows[i].at(j).text
		if text == "" || seen[text] {
			return false
		}
		seen[text] = true
	}
	return true
}

func (t *Table) note(line int, message string) {
	t.notes = append(t.notes, &Error{t.file, line, 0, message})
}
