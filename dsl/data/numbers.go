package data

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
	"github.com/cvxgo/cvxgo/internal/memory"
)

// Matrix returns all columns of numbers, and leaves out those of text.
func (t *Table) Matrix() (*Array, error) {
	var picked []int
	for j := range t.columns {
		// Without a header, an empty column between others may be missing data.
		spacer := t.isEmpty(j) && t.name(j) == "" && (t.header != nil || picked == nil)
		flags := t.isEmpty(j) && strings.HasSuffix(t.name(j), "_FLAGS")
		switch n := t.columns[j].counts; {
		case j == t.labelColumn || spacer || flags || slices.Contains(t.keys, j):
		case !t.IsText(j), 4*n[numberCell] >= n[textCell], t.holdsMalformedNumbers(j):
			picked = append(picked, j)
		}
	}
	if picked == nil {
		j := len(t.columns) - 1
		for i := range t.lines {
			if c := t.cells.Load().cell(i, j); c.kind == textCell {
				return nil, t.cellError(i, j, quote(c.text)+" is not a number, and the table has no column of numbers")
			}
		}
		return nil, &Error{File: t.file, Message: "the table has no column of numbers"}
	}
	return t.Columns(picked)
}

// holdsMalformedNumbers reports a column whose text is all like "5 kg" or "#REF!". It
// was meant as data, so it is not left out in silence.
func (t *Table) holdsMalformedNumbers(j int) bool {
	for i := range t.lines {
		c := t.cells.Load().cell(i, j)
		amount, unit, _ := strings.Cut(c.text, " ")
		if c.kind == textCell && !isSpreadsheetError(c.text) && c.text[0] != '=' &&
			(readCell(amount).kind != numberCell || strings.Contains(unit, " ") || dates.Is(c.text)) {
			return false
		}
	}
	return true
}

// Column returns one column as a vector.
func (t *Table) Column(j int) (*Array, error) {
	a, err := t.Columns([]int{j})
	if err != nil {
		return nil, err
	}
	a.Shape, a.Labels = a.Shape[:1], a.Labels[:1]
	return a, nil
}

// Columns returns the given columns as a matrix. Only their cells can make it fail.
func (t *Table) Columns(columns []int) (*Array, error) {
	picked := slices.Clone(columns)
	if err := t.checkPicked(picked); err != nil {
		return nil, err
	}
	g, values, changed := t.cells.Load(), make([]float64, 0, len(t.lines)*len(picked)), make([]bool, len(picked))
	for i := range t.lines {
		for k, j := range picked {
			if g.form(i, j).isPlainNumber() {
				values = append(values, g.columns[j].values[i*g.columns[j].stride])
				continue
			}
			value, err := t.number(g, i, j)
			if err != nil {
				return nil, err
			}
			values, changed[k] = append(values, value), changed[k] || !math.IsNaN(value) && value != g.bare(i, j).value
		}
	}
	a := &Array{Shape: []int{len(t.lines), len(picked)}, Values: values, Labels: [][]string{t.Texts(t.labelColumn), t.columnLabels(picked)}}
	a.freeze = func() { t.adopt(values, picked, changed) }
	a.errorAt = func(entry int, message string) *Error {
		if entry < 0 || entry >= len(t.lines)*len(picked) {
			return &Error{File: t.file, Message: message}
		}
		return t.cellError(entry/len(picked), picked[entry%len(picked)], message)
	}
	return a, nil
}

// adopt replaces the values of the picked columns by a matrix of them, except where that differs.
func (t *Table) adopt(matrix []float64, picked []int, changed []bool) {
	g := *t.cells.Load()
	if len(g.columns) > len(matrix) {
		return // Copying the columns would cost more than it saves.
	}
	g.columns = slices.Clone(g.columns)
	for k, j := range picked {
		if !changed[k] && j < len(g.columns) {
			g.columns[j].values, g.columns[j].stride = matrix[k:], len(picked)
		}
	}
	t.cells.Store(&g)
}

func (t *Table) checkPicked(picked []int) error {
	for _, j := range picked {
		if !t.has(j) {
			return &Error{File: t.file, Message: fmt.Sprintf("the table has %d columns, so there is no column %d", len(t.columns), j)}
		}
	}
	cells := len(picked)
	for _, line := range t.lines {
		cells += int(line.width)
	}
	if len(picked) > 0 && len(t.lines) > sparsest*cells/len(picked) {
		return &Error{File: t.file, Message: fmt.Sprintf("the table is %d×%d but nearly empty, which is past the limit of %d entries per cell",
			len(t.lines), len(picked), sparsest)}
	}
	if err := memory.Check(reading, 8*int64(len(t.lines))*int64(len(picked))); err != nil {
		return inFile(t.file, err)
	}
	return nil
}

// columnLabels gives a column without a name its position as its label.
func (t *Table) columnLabels(picked []int) []string {
	if t.header == nil {
		return nil
	}
	labels := make([]string, len(picked))
	for k, j := range picked {
		if labels[k] = t.name(j); labels[k] == "" {
			labels[k] = strconv.Itoa(k)
		}
	}
	return labels
}

// value returns the number in a cell, or says why it has none.
func (t *Table) value(g *grid, i, j int) (value float64, fault string) {
	c := g.bare(i, j)
	if c.kind == textCell || c.uncomputed || c.ambiguous != 0 && decimalMark(&c, t.columns[j].evidence, t.evidence, t.separator) != c.ambiguous {
		c = g.cell(i, j)
	}
	return c.number(t.columns[j].evidence, t.evidence, t.separator)
}

func (t *Table) number(g *grid, i, j int) (float64, error) {
	if width := int(t.lines[i].width); j >= width && t.sheet == "" {
		return 0, t.cellError(i, j, fmt.Sprintf("this row has %d of the table's %d cells; an empty cell needs its separator too", width, len(t.columns)))
	}
	value, fault := t.value(g, i, j)
	if fault == "" {
		return value, nil
	}
	if r := (row{grid: g, index: i, extent: len(t.columns)}); r.kind(j) == textCell && !r.hasNumbers() {
		if i > 0 && t.lines[i].number > t.lines[i-1].number+1 {
			fault += "; if a second table starts here, give a range that ends above it"
		} else if i == 0 && t.header != nil {
			fault += fmt.Sprintf("; line %d is taken as the header, and if that is a title, leave an empty line below it", t.headerLine)
		}
	}
	return 0, t.cellError(i, j, fault)
}

// inFile gives an error a file, unless it has its place already.
func inFile(name string, err error) error {
	if errors.Is(err, memory.ErrOutOfMemory) {
		return fmt.Errorf("%s: %w", name, err)
	}
	if placed, ok := errors.AsType[*Error](err); ok {
		return placed
	}
	return &Error{File: name, Message: err.Error()}
}
