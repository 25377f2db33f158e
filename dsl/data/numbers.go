package data

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// sparsest bounds the entries of an array per cell that its file really has.
const sparsest = 100

// Matrix returns all columns of numbers, and leaves out those of text.
func (t *Table) Matrix() (*Array, error) {
	var picked []int
	for j := range t.columns {
		// Without a header, an empty column between others may be missing data.
		spacer := t.isEmpty(j) && t.name(j) == "" && (t.header != nil || picked == nil)
		switch n := t.columns[j].counts; {
		case j == t.labelColumn || spacer:
		case !t.IsText(j), 4*n[numberCell] >= n[textCell], t.holdsMalformedNumbers(j):
			picked = append(picked, j)
		}
	}
	if picked == nil {
		j := len(t.columns) - 1
		i := slices.IndexFunc(t.rows, func(r row) bool { return r.at(j).kind == textCell })
		if i < 0 {
			return nil, &Error{File: t.file, Message: "the table has no column of numbers"}
		}
		return nil, t.cellError(i, j, quote(t.rows[i].at(j).text)+" is not a number, and the table has no column of numbers")
	}
	return t.Columns(picked)
}

// holdsMalformedNumbers reports a column whose text is all like "5 kg" or "#REF!". It
// was meant as data, so it is not left out in silence.
func (t *Table) holdsMalformedNumbers(j int) bool {
	return !slices.ContainsFunc(t.rows, func(r row) bool {
		c := r.at(j)
		amount, unit, _ := strings.Cut(c.text, " ")
		return c.kind == textCell && !isSpreadsheetError(c.text) && (readCell(amount).kind != numberCell || strings.Contains(unit, " "))
	})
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
	a := &Array{
		Shape:  []int{len(t.rows), len(picked)},
		Values: make([]float64, 0, len(t.rows)*len(picked)),
		Labels: [][]string{t.Texts(t.labelColumn), t.columnLabels(picked)},
	}
	for i := range t.rows {
		for _, j := range picked {
			if c := t.rows[i].at(j); c.kind == numberCell && c.ambiguous == 0 {
				a.Values = append(a.Values, c.value)
				continue
			}
			value, err := t.number(i, j)
			if err != nil {
				return nil, err
			}
			a.Values = append(a.Values, value)
		}
	}
	a.errorAt = func(entry int, message string) *Error {
		if entry < 0 || entry >= len(t.rows)*len(picked) {
			return &Error{File: t.file, Message: message}
		}
		return t.cellError(entry/len(picked), picked[entry%len(picked)], message)
	}
	return a, nil
}

func (t *Table) checkPicked(picked []int) error {
	for _, j := range picked {
		if !t.has(j) {
			return &Error{File: t.file, Message: fmt.Sprintf("the table has %d columns, so there is no column %d", len(t.columns), j)}
		}
	}
	cells := len(picked)
	for _, r := range t.rows {
		cells += len(r.cells)
	}
	if len(picked) > 0 && len(t.rows) > sparsest*cells/len(picked) {
		return &Error{File: t.file, Message: fmt.Sprintf("the table is %d×%d but nearly empty, which is past the limit of %d entries per cell",
			len(t.rows), len(picked), sparsest)}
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

func (t *Table) number(i, j int) (float64, error) {
	r := &t.rows[i]
	if j >= len(r.cells) && t.sheet == "" {
		return 0, t.cellError(i, j, fmt.Sprintf("this row has %d of the table's %d cells; an empty cell needs its separator too",
			len(r.cells), len(t.columns)))
	}
	value, fault := r.at(j).number(t.columns[j].evidence, t.evidence, t.separator)
	if fault == "" {
		return value, nil
	}
	if r.at(j).kind == textCell && !slices.ContainsFunc(r.cells, func(c cell) bool { return c.kind == numberCell }) {
		if r.afterGap && i > 0 {
			fault += "; if a second table starts here, give it a file of its own"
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
