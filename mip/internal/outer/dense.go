package outer

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/domain"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// An objective is dense if it has leastDenseTerms squares of several columns, which fill leastDensity of their matrix.
	leastDenseTerms, leastDensity = 10, 0.2
	// rowsPerCoupled bounds the rows that are left for descent, beside the columns of those squares.
	rowsPerCoupled = 1
)

// denseBuilder writes the program for package descent. Any row may be left out, since only a bound is wanted.
type denseBuilder struct {
	*builder
	*descent.Problem
	// place is each column's in R, or -1.
	place []int
}

// addDense sets Dense, if the objective ½‖terms‖² + linear is dense and the rows are few. The model must have no other columns yet.
func (b *builder) addDense(terms []term, linear form) {
	n := len(b.Cost)
	p := &descent.Problem{Diagonal: make([]float64, n), Switch: slices.Repeat([]int{-1}, n)}
	d := denseBuilder{b, p, slices.Repeat([]int{-1}, n)}
	if !d.setObjective(terms, linear) {
		return
	}
	d.pairSwitches()
	if d.selectRows(); len(p.Rows) > rowsPerCoupled*len(p.Coupled) {
		return
	}
	d.eliminateFree()
	d.moveToDiagonal()
	for j, isInteger := range b.Integer {
		b.Keep[j] = b.Keep[j] || isInteger
	}
	b.Dense = p
}

func (d *denseBuilder) setObjective(terms []term, linear form) bool {
	p := d.Problem
	var coupled []form
	entries := 0
	parts := []form{d.expand(d.resolve(linear))}
	for _, t := range terms {
		f := d.expand(t.form)
		parts = append(parts, form{f.index, f.value, f.constant / 2}.times(f.constant))
		if len(f.index) == 1 {
			p.Diagonal[f.index[0]] += f.value[0] * f.value[0]
			continue
		}
		coupled, entries = append(coupled, f), entries+len(f.index)
		for _, j := range f.index {
			if d.place[j] < 0 {
				d.place[j], p.Coupled = len(p.Coupled), append(p.Coupled, j)
			}
		}
	}
	n := len(p.Coupled)
	if len(coupled) < leastDenseTerms || n > largestFactored || float64(entries) < leastDensity*float64(n*len(coupled)) {
		return false
	}
	d.within.Allocate(3*n*n, 8)
	p.R = make([]float64, n*n)
	row := make([]float64, n)
	for _, f := range coupled {
		clear(row)
		for k, j := range f.index {
			row[d.place[j]] = f.value[k]
		}
		d.within.Step(n * len(f.index))
		for k, j := range f.index {
			floats.AddScaled(p.R[d.place[j]*n:][:n], f.value[k], row)
		}
	}
	for _, part := range parts {
		d.sum.add(1, part)
	}
	cost := d.sum.take()
	p.Cost, p.Offset = make([]float64, len(p.Diagonal)), cost.constant
	for k, j := range cost.index {
		p.Cost[j] = cost.value[k]
	}
	return true
}

// pairSwitches gives each binary to the first column that it switches off, and finds that column's range while it is on.
func (d *denseBuilder) pairSwitches() {
	p, box := d.Problem, domain.New(d.linearProblem(), d.Integer)
	p.Lower, p.Upper = slices.Clone(d.Model.Lower), slices.Clone(d.Model.Upper)
	if !box.Propagate() {
		return
	}
	box.Commit()
	isTaken := make([]bool, len(p.Switch))
	for j := range p.Switch {
		if d.place[j] < 0 && p.Diagonal[j] == 0 && p.Cost[j] == 0 {
			continue
		}
		p.Lower[j], p.Upper[j] = box.Lower[j], box.Upper[j]
		on, ok := d.indicators[j]
		if !ok || on.constant != 0 || d.Integer[j] {
			continue
		}
		z := on.index[0]
		if isTaken[z] || d.place[z] >= 0 || p.Diagonal[z] != 0 {
			continue
		}
		if box.Tighten(domain.Change{Column: z, Lower: 1, Upper: 1}) && box.Propagate() && (p.Diagonal[j] > 0 || box.Upper[j]-box.Lower[j] < inf) {
			p.Switch[j], p.Lower[j], p.Upper[j], isTaken[z] = z, box.Lower[j], box.Upper[j], true
		}
		box.Undo(0)
	}
}

// selectRows leaves out the rows that only bound one block, and those that only define a column which is no longer used.
// Rows that share an auxiliary column, which has no part in the objective, are judged together.
func (d *denseBuilder) selectRows() {
	p := d.Problem
	blockOf := make([]int, len(p.Switch))
	for j := range blockOf {
		if blockOf[j] = j; !d.Integer[j] && d.place[j] < 0 && p.Diagonal[j] == 0 && p.Cost[j] == 0 {
			blockOf[j] = -1
		}
	}
	for j, z := range p.Switch {
		if z >= 0 {
			blockOf[z] = j
		}
	}
	var rows []simplex.Row
	for _, row := range d.Model.Rows {
		f := d.resolve(form{index: row.Index, value: row.Value})
		if !slices.ContainsFunc(f.index, func(j int) bool {
			_, isDefined := d.definition[j]
			return isDefined && blockOf[j] < 0 && p.Lower[j] == -inf && p.Upper[j] == inf
		}) {
			rows = append(rows, simplex.Row{Index: f.index, Value: f.value, Lower: row.Lower - f.constant, Upper: row.Upper - f.constant})
		}
	}
	sets, lastRow := newPartition(len(rows)), map[int]int{}
	for i, row := range rows {
		for _, j := range row.Index {
			if other, ok := lastRow[j]; ok && blockOf[j] < 0 {
				sets.join(i, other)
			}
			lastRow[j] = i
		}
	}
	for _, members := range sets.groups() {
		first, isLocal := -1, true
		for _, i := range members {
			for _, j := range rows[i].Index {
				if first < 0 {
					first = blockOf[j]
				}
				isLocal = isLocal && (blockOf[j] < 0 || blockOf[j] == first)
			}
		}
		for _, i := range members {
			if !isLocal {
				p.Rows = append(p.Rows, rows[i])
			}
		}
	}
}

// eliminateFree minimizes over each coupled column that nothing restricts, such as an intercept.
func (d *denseBuilder) eliminateFree() {
	p := d.Problem
	n := len(p.Coupled)
	isInRow := make([]bool, len(p.Cost))
	for _, row := range p.Rows {
		for _, j := range row.Index {
			isInRow[j] = true
		}
	}
	diagonal := make([]float64, n)
	for k := range diagonal {
		diagonal[k] = p.R[k*n+k]
	}
	for k, j := range p.Coupled {
		row := p.R[k*n:][:n]
		pivot := row[k] + p.Diagonal[j]
		if d.Integer[j] || isInRow[j] || p.Switch[j] >= 0 || p.Lower[j] > -inf || p.Upper[j] < inf || pivot <= leastEigenvalue*diagonal[k] {
			continue
		}
		d.within.Step(n * n)
		row[k] = 0
		for i, v := range row {
			if i != k {
				floats.AddScaled(p.R[i*n:][:n], -v/pivot, row)
				p.R[i*n+k], p.Cost[p.Coupled[i]] = 0, p.Cost[p.Coupled[i]]-v*p.Cost[j]/pivot
			}
		}
		clear(row)
		p.Offset, p.Cost[j], p.Diagonal[j] = p.Offset-p.Cost[j]*p.Cost[j]/pivot/2, 0, 0
	}
}

// moveToDiagonal takes what it can from R if that is definite. The bound needs it for columns with a wide range.
func (d *denseBuilder) moveToDiagonal() {
	p := d.Problem
	n := len(p.Coupled)
	var places []int
	for k := range n {
		if p.R[k*n+k] > 0 {
			places = append(places, k)
		}
	}
	if len(places) == 0 {
		return
	}
	var rest mat.SymDense
	rest.SubsetSym(mat.NewSymDense(n, p.R), places)
	if _, least := unitDiagonal(&rest); least > leastEigenvalue {
		for _, k := range places {
			share := 0.99 * least * p.R[k*n+k]
			p.R[k*n+k], p.Diagonal[p.Coupled[k]] = p.R[k*n+k]-share, p.Diagonal[p.Coupled[k]]+share
		}
	}
}

// scaleDense puts Dense in the unit of the model's objective.
func (b *builder) scaleDense() {
	if p := b.Dense; p != nil {
		for _, v := range [][]float64{p.R, p.Cost, p.Diagonal} {
			floats.Scale(1/b.objectiveUnit, v)
		}
		p.Offset /= b.objectiveUnit
	}
}
