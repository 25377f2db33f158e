package scale

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Effort is how closely the logarithms are fitted.
type Effort struct {
	// tolerance is the root mean square, in bits, by which the factors may still be off.
	tolerance float64
	steps     int
}

// Quick stops early on purpose. It removes the units of single rows and columns,
// but not a slow drift along a chain of them, where the fit is a poor guide.
// Thorough removes that too.
var (
	Quick    = Effort{tolerance: 0.1, steps: 30}
	Thorough = Effort{tolerance: 1e-4, steps: 1000}
)

// Balance scales a program that is not scaled yet, from its data alone, so that the
// largest entries of A's rows and columns, of b and of the objective are near 1.
func (s *Scaler) Balance(effort Effort) {
	s.reset()
	cones.LevelUnits(s.parts, nil)
	s.fitLogs(effort, nil)
	s.refitMatrices(effort)
	s.equilibrate()
	s.sizeVariables()
	s.sizeObjective()
	s.apply(presolve.Point{})
}

// equilibrate adds a step of Ruiz's method to the gathered change: each row and
// column is divided by the square root of its largest entry.
func (s *Scaler) equilibrate() {
	a, largest, inColumns := &s.program.A, s.fit.rowData, s.fit.u
	sparse.Fill(largest, math.Inf(-1))
	sparse.Fill(inColumns, math.Inf(-1))
	for k := range a.Blocks {
		s.findLargest(&a.Blocks[k], largest, inColumns)
	}
	for j, c := range s.columnLog {
		rows, values := a.Loose.Column(j)
		inColumn := inColumns[j]
		for k, i := range rows {
			l := roughLog(values[k]) + c + s.rowLog[i]
			if l > inColumn {
				inColumn = l
			}
			if l > largest[i] {
				largest[i] = l
			}
		}
		if inColumn > math.Inf(-1) {
			s.columnLog[j] -= inColumn / 2
		}
	}
	firstMatrix := s.firstMatrixRow()
	for i, l := range largest {
		if math.IsInf(l, -1) || i >= firstMatrix && l < -noiseBits {
			largest[i] = 0
		}
	}
	s.rectify(largest, s.entries)
	kernel.AddScaled(s.rowLog, -0.5, largest)
}

// findLargest raises the largest logarithms of the rows and columns to those of a block under the gathered change.
func (s *Scaler) findLargest(b *sparse.Block, inRows, inColumns []float64) {
	rowLog, largest := s.fit.bWeight[:len(b.Rows)], s.inBlock[:len(b.Rows)]
	for k, i := range b.Rows {
		rowLog[k], largest[k] = s.rowLog[i]+roughLog(b.RowScale[k]), inRows[i]
	}
	for j, scale := range b.ColumnScale {
		c, inColumn := s.columnLog[b.From+j]+roughLog(scale), math.Inf(-1)
		for k, v := range b.Column(j)[:len(rowLog)] {
			l := roughLog(v) + c + rowLog[k]
			if l > inColumn {
				inColumn = l
			}
			if l > largest[k] {
				largest[k] = l
			}
		}
		inColumns[b.From+j] = inColumn
	}
	kernel.Scatter(inRows, largest, b.Rows)
}

// looseReach is how far, in bits, loose bounds may raise the scale of x above
// what the other rows show that x must reach.
const looseReach = 10

// sizeVariables picks the common scale of x and s from b, and then shrinks each
// loose inequality that is larger than that.
func (s *Scaler) sizeVariables() {
	from, to := s.inequalities()
	isLoose := func(i int) bool { return from <= i && i < to && s.program.B[i] > 0 }
	size := math.Inf(-1)
	loose := s.fit.rowData[:0]
	for i, b := range s.program.B {
		if l := roughLog(b) + s.rowLog[i]; isLoose(i) {
			loose = append(loose, l)
		} else if b != 0 {
			size = max(size, l)
		}
	}
	if len(loose) > 0 {
		slices.Sort(loose)
		if typical := loose[len(loose)/4]; math.IsInf(size, -1) {
			size = typical
		} else {
			size = max(size, min(typical, size+looseReach))
		}
	}
	if math.IsInf(size, -1) {
		return
	}
	for j := range s.columnLog {
		s.columnLog[j] += size
	}
	for i := range s.rowLog {
		s.rowLog[i] -= size
		if isLoose(i) {
			s.rowLog[i] = min(s.rowLog[i], -roughLog(s.program.B[i]))
		}
	}
}

// sizeObjective brings the largest entry of q and P to 1.
func (s *Scaler) sizeObjective() {
	size := math.Inf(-1)
	for j, q := range s.program.Q {
		if q != 0 {
			size = max(size, roughLog(q)+s.columnLog[j])
		}
		rows, values := s.program.P.Column(j)
		for k, i := range rows {
			size = max(size, roughLog(values[k])+s.columnLog[i]+s.columnLog[j])
		}
	}
	s.objectiveLog = 0
	if !math.IsInf(size, -1) {
		s.objectiveLog = -size
	}
}
