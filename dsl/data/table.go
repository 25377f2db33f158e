package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/cvxgo/cvxgo/dsl/data/internal/xlsx"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Table is the data rows of a file, without its titles and footers. Columns are
// numbered from 0 as they stand in the file. Goroutines may share a Table.
type Table struct {
	file, sheet string
	separator   byte
	header      []string
	headerLine  int
	// levels has the names on each row of a header with several.
	levels      [][]string
	cells       *sharedGrid
	lines       []line
	columns     []column
	labelColumn int
	// keys are the columns of numbers that identify the rows and are no data.
	keys []int
	// dates spell out the numbers of column dated.
	dated int
	dates []string
	notes []*Error
	evidence
}

// A sharedGrid is replaced as a whole when an array takes over some of its columns.
type sharedGrid = atomic.Pointer[grid]

// line is where a row stood, and how many cells it had.
type line struct{ number, width int32 }

type column struct {
	counts [textCell + 1]int
	evidence
}

// Notes lists what the user should hear of, such as a totals row that was left out.
func (t *Table) Notes() []*Error { return slices.Clone(t.notes) }

// Header returns a name for each column, "" where the header row has none. It is
// nil if the table has no header row.
func (t *Table) Header() []string { return slices.Clone(t.header) }

func (t *Table) name(j int) string {
	if j < len(t.header) {
		return t.header[j]
	}
	return ""
}

// Find returns the column with the given name, or else the one that has it in
// another letter case, or else -1. It is an error if several do.
func (t *Table) Find(name string) (int, error) {
	name = label(name)
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := -1
		for j, candidate := range t.header {
			if name == "" || !same(candidate, name) {
				continue
			}
			if found >= 0 {
				return -1, &Error{t.file, t.headerLine, j + 1, fmt.Sprintf("%s is ambiguous: column %s is named %s and column %s is named %s; rename one",
					quote(name), xlsx.Letters(found), quote(t.header[found]), xlsx.Letters(j), quote(candidate))}
			}
			found = j
		}
		if found >= 0 {
			return found, nil
		}
	}
	if columns := t.group(name); len(columns) == 1 {
		return columns[0], nil
	}
	return -1, nil
}

// group returns the columns that have a name on one of the header's several rows.
func (t *Table) group(name string) (columns []int) {
	for _, level := range t.levels {
		for j, candidate := range level {
			if name != "" && strings.EqualFold(candidate, name) {
				columns = append(columns, j)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// Group returns the table with only the columns that have a name on one row of a header
// with two, such as "Close" above a row of tickers. The other row then names them. It is nil if there are none.
func (t *Table) Group(name string) *Table {
	columns := t.group(name)
	if columns == nil {
		return nil
	}
	names := t.levels[0]
	if strings.EqualFold(names[columns[0]], name) {
		names = t.levels[1]
	}
	view := *t
	view.header, view.levels, view.keys = slices.Clone(t.header), nil, slices.Clone(t.keys)
	for j := range min(len(names), len(view.header)) {
		if _, inside := slices.BinarySearch(columns, j); inside {
			view.header[j] = names[j]
		} else if names[j] != "" {
			view.header[j], view.keys = "", append(view.keys, j)
		}
	}
	return &view
}

// Lookup is like [Table.Find], but a missing column is an error with the nearest match.
func (t *Table) Lookup(name string) (int, error) {
	j, err := t.Find(name)
	if j >= 0 || err != nil {
		return j, err
	}
	advice := "its columns are " + quoteSome(t.header)
	if t.header == nil {
		advice = "it has no header row"
	} else if match, ok := nearest.Match(name, t.header); ok && match != "" {
		advice = "did you mean " + quote(match) + "?"
	}
	return -1, &Error{t.file, t.headerLine, 0, fmt.Sprintf("the table has no column %s; %s", quote(name), advice)}
}

// IsText reports whether column j holds more text than numbers.
func (t *Table) IsText(j int) bool {
	return t.has(j) && t.columns[j].counts[textCell] > t.columns[j].counts[numberCell]
}

func (t *Table) has(j int) bool { return j >= 0 && j < len(t.columns) }

func (t *Table) isEmpty(j int) bool {
	n := t.columns[j].counts
	return n[numberCell]+n[wordCell]+n[textCell] == 0
}

// Texts returns the cells of column j as they are written.
func (t *Table) Texts(j int) []string {
	if !t.has(j) {
		return nil
	}
	if j == t.dated && t.dates != nil {
		return slices.Clone(t.dates)
	}
	g := t.cells.Load()
	return seq.Make(len(t.lines), func(i int) string { return label(g.cell(i, j).text) })
}

// cellError names a cell by its address and by its labels.
func (t *Table) cellError(i, j int, message string) *Error {
	number := int(t.lines[i].number)
	var names []string
	if t.sheet != "" {
		names = append(names, "sheet "+quote(t.sheet))
	}
	if t.labelColumn >= 0 && t.labelColumn != j {
		names = append(names, "row "+quote(t.cells.Load().cell(i, t.labelColumn).text))
	}
	if t.name(j) != "" {
		names = append(names, "column "+quote(t.name(j)))
	}
	place := "cell " + xlsx.Letters(j) + strconv.Itoa(number)
	if names != nil {
		place += " (" + strings.Join(names, ", ") + ")"
	}
	return &Error{t.file, number, j + 1, place + ": " + message}
}
