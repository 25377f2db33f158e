package cbf

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// matrices are those of PSDVAR or PSDCON. The entries of their lower triangles are numbered in a row.
type matrices struct {
	orders, lines, firsts []int
	entries               int
}

// mostEntries keeps the entries of all matrices within what a program may have.
const mostEntries = 1 << 30

func (p *parser) matrices(m *matrices) error {
	count, _, err := p.counts(1, "the number of matrices")
	for ; count > 0 && err == nil; count-- {
		var n int
		switch n, _, err = p.counts(1, "the order of a matrix"); {
		case err != nil:
		case n == 0:
			err = p.Errorf("a matrix of %s must have an order of at least 1", p.section)
		case float64(n)*float64(n)/2 > float64(mostEntries-m.entries):
			err = p.Errorf("with an order of %d, the matrices of %s have over a billion entries", n, p.section)
		default:
			m.orders, m.lines, m.firsts = append(m.orders, n), append(m.lines, p.Number), append(m.firsts, m.entries)
			m.entries += svec.Len(n)
		}
	}
	return err
}

// matrixCoordinates reads OBJFCOORD, FCOORD, HCOORD or DCOORD, with an entry of a matrix as each
// entry's row and the scalar row or variable, if there is one, as its column.
func (p *parser) matrixCoordinates(entries *lines.Entries) error {
	count, _, err := p.counts(1, "the number of entries")
	for ; count > 0 && err == nil; count-- {
		err = p.matrixEntry(entries)
	}
	rows := max(p.psdVar.entries, p.psdCon.entries)
	if err == nil {
		err = lines.CheckProgramMemory(rows, 0)
	}
	if err != nil {
		return err
	}
	if first, second, found := entries.Repeated(rows, max(p.constraints, p.variables, 1)); found {
		p.Number = entries.Lines[second]
		return p.Errorf("this place in %s, or its mirror image, has a value already, on line %d; give one triangle only", p.section, entries.Lines[first])
	}
	return nil
}

func (p *parser) matrixEntry(entries *lines.Entries) (err error) {
	m, section, matrixField, scalar := &p.psdVar, "PSDVAR", 0, 0
	switch p.section {
	case "FCOORD":
		if matrixField, err = 1, p.line(5, "a row, a matrix variable, a place in it and a value"); err == nil {
			scalar, err = p.index(p.Fields[0], "row", "CON", p.constraints)
		}
	case "HCOORD":
		if m, section, err = &p.psdCon, "PSDCON", p.line(5, "a matrix, a variable, a place in the matrix and a value"); err == nil {
			scalar, err = p.index(p.Fields[1], "variable", "VAR", p.variables)
		}
	case "DCOORD":
		m, section = &p.psdCon, "PSDCON"
		fallthrough
	default:
		err = p.line(4, "a matrix, a place in it and a value")
	}
	if err != nil {
		return err
	}
	k, err := p.index(p.Fields[matrixField], "matrix", section, len(m.orders))
	if err != nil {
		return err
	}
	last := p.Fields[len(p.Fields)-3:]
	var place [2]int
	for at, what := range [...]string{"row of the matrix", "column of the matrix"} {
		if place[at], err = p.index(last[at], what, section, m.orders[k]); err != nil {
			return err
		}
	}
	value, err := p.Finite(last[2])
	if m == &p.psdVar && place[0] != place[1] {
		value *= 2 // the entry and its mirror image
	}
	entries.Add(m.firsts[k]+svec.Index(m.orders[k], place[0], place[1]), scalar, value, p.Number)
	return err
}

// joinMatrices makes the entries of the matrix variables and constraints into variables and rows after the scalar ones.
func (p *parser) joinMatrices() {
	for _, e := range p.objectiveF.List {
		p.objective.Add(0, p.variables+e.Row, e.Value, 0)
	}
	for _, e := range p.f.List {
		p.a.Add(e.Col, p.variables+e.Row, e.Value, 0)
	}
	for _, e := range p.h.List {
		p.a.Add(p.constraints+e.Row, e.Col, e.Value, 0)
	}
	for _, e := range p.d.List {
		p.b.Add(p.constraints+e.Row, 0, e.Value, 0)
	}
	p.variables, p.constraints = p.variables+p.psdVar.entries, p.constraints+p.psdCon.entries
}

// addMatrices adds a cone for each, whose entries end before the given source.
func (b *builder) addMatrices(m *matrices, end int, bound bool) {
	for k, n := range m.orders {
		b.origin = Origin{Index: k, Bound: bound, Line: m.lines[k]}
		rows := slices.Grow([]rowCopy(nil), svec.Len(n))
		for j := range n {
			for i := j; i < n; i++ {
				rows = append(rows, rowCopy{end - m.entries + m.firsts[k] + len(rows), svec.Weight(i, j)})
			}
		}
		b.add(cone.Semidefinite, 0, rows...)
	}
}
