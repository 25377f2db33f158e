// Package scale equilibrates a program.
//
// With diagonal R and C and a number o, the scaled program has R·A·C, R·b, o·C·q
// and o·C·P·C. Its answer maps back as x = C·x̂, s = R⁻¹·ŝ and z = R·ẑ/o. The
// factors of a cone's rows are rectified so that it stays a cone of its kind.
package scale

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Scaler scales a program in place, and keeps the product of all it has applied.
type Scaler struct {
	Row, Column []float64
	Objective   float64
	// Stop is asked during a long fit whether to end it.
	Stop func() bool

	program *presolve.Program
	parts   []cones.Part
	product *sparse.Product

	// The rest means nothing between calls. A change is gathered as binary logarithms, and then applied.
	rowLog, columnLog []float64
	objectiveLog      float64
	weights, entries  []float64
	inBlock           []float64
	fit               logFit
}

// New returns a Scaler for whatever numbers the program will hold. It works in
// the idle vectors as far as they go, and so overwrites them at each change of scale.
func New(p *presolve.Program, parts []cones.Part, product *sparse.Product, idle [][]float64, within *phase.Phase) *Scaler {
	m, n := len(p.B), len(p.Q)
	s := &Scaler{
		Row: phase.Make[float64](within, m), Column: phase.Make[float64](within, n), program: p, parts: parts, product: product,
	}
	borrow := func(size int, vectors ...*[]float64) {
		for _, v := range vectors {
			if k := slices.IndexFunc(idle, func(room []float64) bool { return len(room) >= size }); k >= 0 {
				*v, idle[k] = idle[k][:size:size], idle[k][size:]
			} else {
				*v = phase.Make[float64](within, size)
			}
		}
	}
	f := &s.fit
	borrow(m, &s.rowLog, &s.weights, &s.entries, &s.inBlock, &f.bWeight, &f.rowData)
	borrow(n+2, &s.columnLog, &f.columnData, &f.counts, &f.u, &f.g, &f.scaled, &f.direction, &f.image)
	s.columnLog, f.Scaler, f.n = s.columnLog[:n], s, n
	return s
}

func (s *Scaler) reset() {
	for j := range s.Column {
		s.Column[j] = 1
	}
	for i := range s.Row {
		s.Row[i] = 1
	}
	s.Objective = 1
}

// Unscale sets dst to the point src/τ in the program's original units.
func (s *Scaler) Unscale(dst, src presolve.Point, tau float64) {
	byTau := 1 / tau
	for j, c := range s.Column {
		dst.X[j] = src.X[j] * byTau * c
	}
	byObjective := byTau / s.Objective
	for i, r := range s.Row {
		dst.S[i], dst.Z[i] = src.S[i]*byTau/r, src.Z[i]*r*byObjective
	}
}

// Scale takes a point from the original units to the present ones.
func (s *Scaler) Scale(point presolve.Point) {
	scalePoint(point, s.Row, s.Column, s.Objective)
}

func scalePoint(point presolve.Point, row, column []float64, objective float64) {
	for j := range point.X {
		point.X[j] /= column[j]
	}
	for i := range point.S {
		point.S[i], point.Z[i] = point.S[i]*row[i], point.Z[i]*objective/row[i]
	}
}

// rectify keeps the cones of their kind. The counts of entries are nil if they come from an iterate.
func (s *Scaler) rectify(rowLog, entries []float64) {
	for k := range s.parts {
		part := &s.parts[k]
		by := cones.RowWeights{Weights: part.Rows(s.weights)}
		if entries != nil {
			by.Entries = part.Rows(entries)
		}
		part.RectifyScaling(part.Rows(rowLog), by)
	}
}

// apply makes the gathered change, whose rows are rectified. A point
// that is not empty changes with the program.
func (s *Scaler) apply(point presolve.Point) {
	p, row, column := s.program, s.rowLog, s.columnLog
	exponentiate(row)
	exponentiate(column)
	objective := math.Exp2(s.objectiveLog)
	for i, r := range row {
		s.Row[i], p.B[i] = s.Row[i]*r, p.B[i]*r
	}
	for j, c := range column {
		s.Column[j], p.Q[j] = s.Column[j]*c, p.Q[j]*c*objective
		rows, values := p.P.Column(j)
		for k, i := range rows {
			values[k] *= c * objective * column[i]
		}
	}
	p.A.Scale(row, column)
	scalePoint(point, row, column, objective)
	s.Objective, p.Offset = s.Objective*objective, p.Offset*objective
	for k := range s.parts {
		s.parts[k].Rescale(s.parts[k].Rows(s.Row))
	}
}

func exponentiate(logs []float64) {
	last, power := 0.0, 1.0
	for i, l := range logs {
		if l != last {
			last, power = l, math.Exp(l*math.Ln2)
		}
		logs[i] = power
	}
}

// roughLog is log₂|v| within 0.09, read off the bits of v. It is exact at powers of 2.
func roughLog(v float64) float64 {
	const signBit, bias = 1 << 63, 1023 << 52
	return float64(int64(math.Float64bits(v)&^signBit)-bias) * 0x1p-52
}
