package mps

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
)

func (p *parser) quadraticRecord() error {
	if len(p.Fields) != 3 && len(p.Fields) != 5 {
		return p.Errorf("a line in %s has two columns and a value, but this one has %d fields", p.section, len(p.Fields))
	}
	i, entries := p.LateColumn(p.Fields[0], p.Number), &p.triangle
	if p.section == "QMATRIX" {
		entries = &p.square
	}
	for pair := range slices.Chunk(p.Fields[1:], 2) {
		value, err := p.Finite(pair[1])
		if err != nil {
			return err
		}
		entries.Add(i, p.LateColumn(pair[0], p.Number), value, p.Number)
	}
	return nil
}

// joinQuadratic adds up what QUADOBJ and QMATRIX give.
func (p *parser) joinQuadratic() error {
	names := func(e cone.Entry) (row, column string) { return p.Columns[e.Row].Name, p.Columns[e.Col].Name }
	if k, value, mirror := p.asymmetry(&p.square); k >= 0 {
		row, column := names(p.square.List[k])
		return diag.OnLine(p.square.Lines[k], "QMATRIX lists both triangles of a symmetric matrix, but (%.40q, %.40q) is %g and its mirror is %g; "+
			"for one triangle, use QUADOBJ", row, column, value, mirror)
	}
	cross := slices.IndexFunc(p.triangle.List, func(e cone.Entry) bool { return e.Row != e.Col && e.Value != 0 })
	if k, _, _ := p.asymmetry(&p.triangle); k < 0 && cross >= 0 {
		row, column := names(p.triangle.List[cross])
		return diag.OnLine(p.triangle.Lines[cross], "QUADOBJ lists one triangle, but the entry (%.40q, %.40q) of Q is given twice, once as its mirror; "+
			"some readers add the two and others keep one, so name the section QMATRIX if it is the whole matrix, or else join each pair", row, column)
	}
	for k, e := range p.triangle.List {
		p.Q.Add(min(e.Row, e.Col), max(e.Row, e.Col), e.Value, p.triangle.Lines[k])
	}
	for k, e := range p.square.List {
		if e.Row <= e.Col {
			p.Q.Add(e.Row, e.Col, e.Value, p.square.Lines[k])
		}
	}
	if first, second, found := p.Q.Repeated(len(p.Columns), len(p.Columns)); found {
		row, column := names(p.Q.List[second])
		p.Notef(p.Q.Lines[second], "the entry (%.40q, %.40q) of Q is also on line %d; entries that repeat are added up", row, column, p.Q.Lines[first])
	}
	return nil
}

// asymmetry returns the first entry whose place sums to another value than its mirror, or -1.
func (p *parser) asymmetry(entries *lines.Entries) (k int, value, mirror float64) {
	// Writers may round the two triangles apart.
	const tolerance = 1e-6
	if len(entries.List) == 0 {
		return -1, 0, 0
	}
	sums, _ := cone.NewMatrix(len(p.Columns), len(p.Columns), entries.List) // every entry names two columns
	at := func(i, j int) float64 {
		rows, values := sums.Column(j)
		if k, found := slices.BinarySearch(rows, i); found {
			return values[k]
		}
		return 0
	}
	for k, e := range entries.List {
		if value, mirror := at(e.Row, e.Col), at(e.Col, e.Row); math.Abs(mirror-value) > tolerance*math.Abs(value) {
			return k, value, mirror
		}
	}
	return -1, 0, 0
}
