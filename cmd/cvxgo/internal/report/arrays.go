package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/clip"
)

const (
	digits = 6

	mostRows, firstRows, lastRows = 24, 14, 5
	mostSlices                    = 3
	longestLabel                  = 32
)

// sheet is a block of numbers or strings with named rows and columns.
type sheet struct {
	rows, cols           int
	rowLabels, colLabels []string
	cell                 func(i, j int) string
}

// cellsOf returns a function that writes an entry of the array.
func cellsOf(a *model.Named) func(entry int) string {
	if a.Strings != nil {
		return func(entry int) string { return a.Strings[entry] }
	}
	return func(entry int) string { return Rounded(a.Numbers[entry], digits) }
}

func labelAt(labels []string, i int) string {
	if labels == nil {
		return strconv.Itoa(i)
	}
	return labels[i]
}

func shortLabel(labels []string, i int, style Style) string {
	if style.Full {
		return labelAt(labels, i)
	}
	return clip.Within(labelAt(labels, i), longestLabel)
}

// Arrays prints scalars as one list, vectors with the same labels side by side, and
// each matrix as a table. It reports whether it left anything out.
func Arrays(arrays []model.Named, style Style) (text string, shortened bool) {
	arrays = unpacked(arrays)
	p := printer{style: style}
	scalars := Grid{Numeric: []bool{false, true}, Indent: "  "}
	var groups [][]*model.Named
	for i := range arrays {
		a := &arrays[i]
		if len(a.Shape) == 0 {
			scalars.Rows = append(scalars.Rows, []string{a.Name, cellsOf(a)(0)})
		} else if k := slices.IndexFunc(groups, func(group []*model.Named) bool { return fitsBeside(a, group, style) }); k >= 0 {
			groups[k] = append(groups[k], a)
		} else {
			groups = append(groups, []*model.Named{a})
		}
	}
	if scalars.Rows != nil {
		p.blocks = append(p.blocks, scalars.Text(style))
	}
	for _, group := range groups {
		switch a := group[0]; {
		case slices.Contains(a.Shape, 0):
			p.blocks = append(p.blocks, "  "+Plain(a.Name)+" has no entries\n")
		case len(a.Shape) == 1:
			p.vectors(group)
		default:
			p.matrices(a)
		}
	}
	return strings.Join(p.blocks, "\n"), p.shortened
}

func fitsBeside(a *model.Named, group []*model.Named, style Style) bool {
	const columnWidth = 20
	return len(a.Shape) == 1 && a.Shape[0] > 0 && slices.Equal(a.Shape, group[0].Shape) &&
		slices.Equal(axisLabels(a, 0), axisLabels(group[0], 0)) && (len(group)+2)*columnWidth <= cmp.Or(style.Width, 100)
}

type printer struct {
	style     Style
	blocks    []string
	shortened bool
}

func (p *printer) vectors(group []*model.Named) {
	s := sheet{rows: group[0].Shape[0], cols: len(group), rowLabels: axisLabels(group[0], 0)}
	var cells []func(int) string
	for _, a := range group {
		s.colLabels, cells = append(s.colLabels, a.Name), append(cells, cellsOf(a))
	}
	s.cell = func(i, j int) string { return cells[j](i) }
	p.blocks = append(p.blocks, p.table(s, true))
}

// matrices prints a matrix, or an array of three axes slice by slice.
func (p *printer) matrices(a *model.Named) {
	axis := len(a.Shape) - 2
	rows, cols, cells := a.Shape[axis], a.Shape[axis+1], cellsOf(a)
	count := max(len(a.Numbers), len(a.Strings)) / (rows * cols)
	for k := range count {
		if k == mostSlices && !p.style.Full {
			p.blocks, p.shortened = append(p.blocks, fmt.Sprintf("  … %s of %s left out\n", Count(count-k, "more slice"), Plain(a.Name))), true
			return
		}
		title := a.Name
		if axis > 0 {
			title += "[" + labelAt(axisLabels(a, 0), k) + "]"
		}
		s := sheet{rows, cols, axisLabels(a, axis), axisLabels(a, axis+1), func(i, j int) string { return cells((k*rows+i)*cols + j) }}
		about := fmt.Sprintf("%d × %d", rows, cols)
		if cols > 8 && rows <= 8 {
			s = sheet{cols, rows, s.colLabels, s.rowLabels, func(j, i int) string { return cells((k*rows+i)*cols + j) }}
			about += ", shown transposed"
		}
		p.blocks = append(p.blocks, "  "+p.style.Paint(Bold, Plain(title))+" ("+about+")\n"+p.table(s, false))
	}
}

func (p *printer) table(s sheet, allColumns bool) string {
	rows, zeros := p.pickRows(s)
	cols := p.pickColumns(s, rows, allColumns)
	g := Grid{Header: []string{""}, Numeric: []bool{s.rowLabels == nil}, Indent: "  "}
	for _, j := range cols {
		g.Header, g.Numeric = append(g.Header, shortLabel(s.colLabels, j, p.style)), append(g.Numeric, true)
	}
	for _, i := range rows {
		if i < 0 {
			g.Rows = append(g.Rows, []string{"… " + Count(-i, "row") + " left out"})
			continue
		}
		row := []string{shortLabel(s.rowLabels, i, p.style)}
		for _, j := range cols {
			row = append(row, s.cell(i, j))
		}
		g.Rows = append(g.Rows, row)
	}
	if zeros > 0 {
		g.Rows = append(g.Rows, []string{"… " + Count(zeros, "row") + " of zeros left out"})
	}
	if len(cols) < s.cols {
		p.shortened = true
		g.Rows = append(g.Rows, []string{"… " + Count(s.cols-len(cols), "more column") + " left out"})
	}
	return g.Text(p.style)
}

// pickRows returns the rows to print, with −n in the place of n that are left out.
// Of a long table that is mostly zero, the other rows are the ones to see.
func (p *printer) pickRows(s sheet) (rows []int, zeros int) {
	for i := range s.rows {
		rows = append(rows, i)
	}
	if p.style.Full || s.rows <= mostRows {
		return rows, 0
	}
	p.shortened = true
	nonzero := slices.DeleteFunc(slices.Clone(rows), func(i int) bool {
		for j := range s.cols {
			if s.cell(i, j) != "0" {
				return false
			}
		}
		return true
	})
	if 2*len(nonzero) <= s.rows {
		rows, zeros = nonzero, s.rows-len(nonzero)
	}
	if n := len(rows); n > mostRows {
		rows = slices.Concat(rows[:firstRows], []int{firstRows + lastRows - n}, rows[n-lastRows:])
	}
	return rows, zeros
}

// pickColumns returns the columns that fit in a line.
func (p *printer) pickColumns(s sheet, rows []int, all bool) []int {
	rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return i < 0 })
	room := cmp.Or(p.style.Width, 100) - 2
	widest := 0
	for _, i := range rows {
		widest = max(widest, uniseg.StringWidth(shortLabel(s.rowLabels, i, p.style)))
	}
	room -= widest
	var cols []int
	for j := range s.cols {
		before, after := 0, 0
		for _, i := range rows {
			cell := s.cell(i, j)
			before, after = max(before, len(cell)-tail(cell)), max(after, tail(cell))
		}
		room -= 2 + max(before+after, uniseg.StringWidth(shortLabel(s.colLabels, j, p.style)))
		if room < 0 && j > 0 && !all && !p.style.Full {
			break
		}
		cols = append(cols, j)
	}
	return cols
}
