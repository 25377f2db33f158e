package data

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
)

const totalWords = "total totals sum subtotal summe gesamt insgesamt totale totaal somme suma"

// draft is a table whose header is known, and whose other rows are still to be sorted out.
type draft struct {
	*Table
	*layout
	// body is the rows below the header, and titles those above it.
	body, titles []row
	headerRow    *row
}

// newDraft finds the header of some rows. The table says where they are from.
func newDraft(from Table, rows []row, expected []string) *draft {
	d := &draft{Table: &from, layout: newLayout(rows, expected)}
	d.notes = slices.Clone(d.notes)
	h := d.heading()
	d.body, d.titles = rows[h.first:], rows[:max(0, h.header)]
	if h.header < 0 {
		return d
	}
	d.headerRow, d.headerLine = &rows[h.header], rows[h.header].line
	if i := slices.IndexFunc(d.titles, func(r row) bool { return d.holdsData(&r) }); i >= 0 {
		d.note(rows[i].line, fmt.Sprintf("line %d is taken as the header, so the numbers above it are left out", d.headerLine))
	}
	if h.levels != nil {
		d.takeLevels(h)
	} else {
		d.takeHeader(rows[h.header+1 : h.first])
	}
	return d
}

func (d *draft) takeLevels(h heading) {
	corner, above := d.body[0].first(), &d.rows[h.first-1]
	for _, i := range h.levels {
		d.levels = append(d.levels, levelNames(&d.rows[i], corner, len(d.numeric)))
	}
	if d.header = slices.Clone(joinLevels(d.levels[0], d.levels[1])); above.extent == corner+1 {
		d.header[corner] = label(above.at(corner).text)
	}
}

// takeHeader also leaves out the rows right below it that describe the columns.
func (d *draft) takeHeader(details []row) {
	header, body := d.headerRow, d.body
	if len(body) > 0 && lacksCorner(header, &body[0]) && lacksCorner(header, &body[len(body)-1]) {
		d.header = append(d.header, "")
	}
	for j := range header.width {
		d.header = append(d.header, label(header.at(j).text))
	}
	d.header[0] = strings.TrimPrefix(d.header[0], "# ")
	if len(details) > 1 && !isDateWord(d.name(body[0].first())) && body[0].first() < len(d.header) {
		d.header[body[0].first()] = "" // It names its own row, as the cells below it do.
	}
	for len(d.body) > 1 && (isUnits(&d.body[0]) || isDetail(&d.body[0]) && d.countKinds(&d.body[0])[textCell] > 0 && !d.body[0].hasNumbers()) {
		details, d.body = append(slices.Clip(details), d.body[0]), d.body[1:]
	}
	switch details = slices.DeleteFunc(slices.Clone(details), func(r row) bool { return isRule(&r) || isComment(&r) || r.repeats(header) }); {
	case len(details) == 1 && isUnits(&details[0]):
		d.note(details[0].line, "this row is taken as units and left out; the numbers below are read as they stand")
	case len(details) > 0:
		d.note(details[0].line, fmt.Sprintf("the rows from here to line %d are taken as details of the columns and left out; the numbers below are read as they stand",
			details[len(details)-1].line))
	}
}

// finish settles the data rows and the kinds of the columns. The grid then holds nothing else.
func (d *draft) finish() (*Table, error) {
	t, header, g := d.Table, d.headerRow, d.rows[0].grid
	missing := d.declaredMissing()
	d.body = slices.DeleteFunc(d.body, func(r row) bool {
		return isComment(&r) && d.countKinds(&r)[numberCell] == 0 ||
			header != nil && (isRule(&r) || header.kind(header.extent-1) != numberCell && r.repeats(header))
	})
	if d.dropFooter(); len(d.body) == 0 {
		return nil, &Error{t.file, cmp.Or(t.headerLine, 1), 0, "the table has a header but no rows of data"}
	}
	if err := d.measure(); err != nil {
		return nil, err
	}
	d.noteWholeFirstRow()
	g.keep(d.body, len(t.columns))
	t.cells.Store(g)
	t.lines = make([]line, len(d.body))
	for i, r := range d.body {
		t.lines[i] = line{int32(r.line), int32(r.width)}
	}
	t.markMissing(missing)
	if t.survey(); t.dropTotals() {
		t.survey()
	}
	t.findLabels(d.body[0].quoted && d.body[0].unquotedNumber)
	return t, nil
}

// dropFooter removes the remarks below the last row of numbers.
func (d *draft) dropFooter() {
	end := len(d.body)
	for end > 0 && (!d.holdsData(&d.body[end-1]) || isSentence(&d.body[end-1])) {
		end--
	}
	for i := end; i < len(d.body) && end > 0; i++ {
		r, above := &d.body[i], &d.body[i-1]
		remark := isProse(r.lead()) && (r.afterGap || strings.ContainsAny(r.lead(), ":*©") || r.width != above.width)
		if !d.holdsData(r) && (remark || r.afterGap && r.width < above.width || d.isRemark(r, &d.body[end-1])) || remark && r.padded && !above.padded {
			d.note(r.line, "the text from this line on is taken as a footer and left out")
			d.body = d.body[:i]
			return
		}
	}
}

// isRemark reports a last row of text that is no data row with bad cells, since it lacks the label or date that the data has.
func (d *draft) isRemark(r, data *row) bool {
	corner := data.first()
	label, above := r.at(corner), data.at(corner)
	switch {
	case above.kind == textCell && dates.Is(above.text):
		return !dates.Is(label.text) && !slices.ContainsFunc(d.body[:min(len(d.body), titleRows)], func(r row) bool {
			return r.index < data.index && !dates.Is(r.at(corner).text)
		})
	case above.kind == textCell && label.kind == textCell:
		return isDetail(r) && d.countKinds(r)[textCell] > 0
	}
	for _, c := range r.cells {
		if isProse(c.text) {
			return true
		}
	}
	return isDetail(r)
}

// measure finds the width of the table. In delimited text, a row with numbers
// beyond it has been cut in the wrong places, so that none of its cells is safe.
func (d *draft) measure() error {
	t := d.Table
	width, measuredBy := len(t.header), "the header has"
	if t.header == nil {
		width, measuredBy = d.body[0].width, fmt.Sprintf("line %d has", d.body[0].line)
	}
	extent := 0
	for i := range d.body {
		r := &d.body[i]
		if extent = max(extent, r.extent); t.sheet == "" && r.has(numberCell, width, r.extent) {
			hint := ""
			if t.separator == ',' {
				hint = `; a cell with a comma in it, such as "1,200", needs quotes`
			}
			return &Error{t.file, r.line, width + 1, fmt.Sprintf("this row has %d cells, but %s %d%s", r.extent, measuredBy, width, hint)}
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

// noteWholeFirstRow tells of a first row that may be tickers or the numbers of the columns, above rows of fractions.
func (d *draft) noteWholeFirstRow() {
	if d.header != nil || len(d.body) < 2 || d.body[0].isAlone() || !d.body[1].hasFractions() {
		return
	}
	first, codes, counts := d.body[0].first(), d.body[0].hasNumbers(), true
	for j, c := range d.body[0].cells {
		below := d.body[1].at(j)
		codes = codes && (isCode(c) && math.Abs(below.value) < c.value/10 || c.kind != numberCell && j == first)
		counts = counts && c.text == strconv.Itoa(j-first) && !allDigits(below.text)
	}
	if codes || counts {
		d.note(d.body[0].line, "this row is read as data, though its numbers are unlike those below; if they are names, give a range without this row")
	}
}

var missingMark = regexp.MustCompile(`-99+(\.9+)?`)

// declaredMissing reads a title such as "Missing data are indicated by -99.99 or -999".
func (d *draft) declaredMissing() (values []float64) {
	for _, r := range d.titles[:min(len(d.titles), titleRows)] {
		if !strings.Contains(strings.ToLower(r.lead()), "missing") {
			continue
		}
		for _, c := range r.cells {
			for _, mark := range missingMark.FindAllString(c.text, 4) {
				value, _ := strconv.ParseFloat(mark, 64)
				values = append(values, value)
			}
		}
	}
	return values
}

func (t *Table) markMissing(values []float64) {
	noted := false
	for _, s := range t.cells.Load().columns {
		for i := 0; values != nil && i < len(s.values); i++ {
			if !slices.Contains(values, s.values[i]) {
				continue
			}
			if !noted {
				t.note(int(t.lines[i].number), fmt.Sprintf("%v is read as a missing number, as the text above the table says", s.values[i]))
			}
			s.values[i], noted = math.NaN(), true
		}
	}
}

// survey counts what each column holds.
func (t *Table) survey() {
	g := t.cells.Load()
	clear(t.columns)
	t.evidence = evidence{}
	for j := range g.columns {
		column := &t.columns[j]
		for i := range min(len(t.lines), len(g.columns[j].forms)) {
			c := g.bare(i, j)
			column.counts[c.kind]++
			column.add(&c)
		}
		if !t.IsText(j) {
			t.shown |= column.shown
			t.moneyInThousands = t.moneyInThousands || column.moneyInThousands
		}
	}
}

// dropTotals removes a last row that is called a total and is one.
func (t *Table) dropTotals() bool {
	g, last, called := t.cells.Load(), len(t.lines)-1, ""
	for j := len(t.columns) - 1; j >= 0; j-- {
		if g.form(last, j).kind() != textCell {
			continue
		}
		if text := g.cell(last, j).text; isOneOf(strings.TrimPrefix(strings.ToLower(strings.TrimRight(text, ": ")), "grand "), totalWords) {
			called = text
		}
	}
	if called == "" || last == 0 {
		return false
	}
	line := int(t.lines[last].number)
	for j := range t.columns {
		// A total that has no value cannot be checked.
		if c := g.bare(last, j); c.uncomputed || c.kind == numberCell && t.endsInSum(j) {
			t.note(line, "this row holds the totals of the rows above it and is left out")
			t.lines = t.lines[:last]
			return true
		}
	}
	t.note(line, "the row "+quote(called)+" is not the sum of the rows above it, so it is read as data")
	return false
}

func (t *Table) endsInSum(j int) bool {
	const rounding = 0.005
	var sum, size, value float64
	for i := range t.lines {
		if value, _ = t.value(t.cells.Load(), i, j); !math.IsNaN(value) {
			sum, size = sum+value, size+math.Abs(value)
		}
	}
	return size > 0 && math.Abs(sum-2*value) <= rounding*size
}

func (t *Table) note(line int, message string) {
	t.notes = append(t.notes, &Error{t.file, line, 0, message})
}
