// Package restrict solves a cone program with its integer columns fixed or bounded, and otherwise
// continuous. Fixed columns are moved into the constants first, so that no tolerance applies to them.
package restrict

import (
	"context"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// rounding is the share of its terms within which a sum may be zero.
	rounding = 1e-15
	// A row of fixed columns may miss by dataTolerance of its terms, as decimals of nine digits do,
	// but by no more than stepTolerance of what one step of an integer changes.
	dataTolerance, stepTolerance = 1e-8, 1e-6
)

// Solver solves the restrictions of one program.
type Solver struct {
	program  *cone.Program
	settings solver.Settings
	solver   solver.Solver
	// Iterations counts the steps of all solves.
	Iterations int
}

// New returns a Solver that uses the settings for each solve.
func New(program *cone.Program, settings solver.Settings) *Solver {
	return &Solver{program: program, settings: settings}
}

// restriction is a program without its fixed columns, and without the rows that those decide.
type restriction struct {
	given *cone.Program
	cone.Program
	// x has the values of the fixed columns.
	x []float64
	// column and row give the new place of each given line, or -1.
	column, row []int
	rows        []rowState
}

// rowState is a given row once the fixed columns are moved to its constant.
type rowState struct {
	constant float64
	// slack is by how much the constant may be off.
	slack float64
	// sign is −1 if the restriction has the row negated, and otherwise 1.
	sign       float64
	isConstant bool
}

// Solve bounds each integer column j by lower[j] and upper[j]. The result has the sizes of the
// given program, so it lacks the duals of those bounds. Z is NaN if the fixed values alone break a row.
func (s *Solver) Solve(ctx context.Context, lower, upper []float64) (*solver.Result, error) {
	r := &restriction{given: s.program}
	r.fixColumns(lower, upper)
	if !r.selectRows() {
		return Blank(s.program, solver.Infeasible), nil
	}
	if err := r.assemble(lower, upper); err != nil {
		return nil, err
	}
	result := &solver.Result{Status: solver.Optimal}
	if len(r.Q) > 0 {
		var err error
		if result, err = s.solver.Solve(ctx, &r.Program, s.settings); err != nil {
			return nil, err
		}
		s.Iterations += result.Iterations
	}
	return r.expand(result), nil
}

// Blank returns a result that has no point.
func Blank(p *cone.Program, status solver.Status) *solver.Result {
	nan := math.NaN()
	blank := func(n int) []float64 { return slices.Repeat([]float64{nan}, n) }
	result := &solver.Result{
		Status: status, X: blank(len(p.Q)), S: blank(len(p.B)), Z: blank(len(p.B)),
		Objective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan,
	}
	if status == solver.Infeasible {
		result.Objective = math.Inf(1)
	}
	return result
}

func (r *restriction) fixColumns(lower, upper []float64) {
	p := r.given
	r.x, r.column = make([]float64, len(p.Q)), make([]int, len(p.Q))
	for _, j := range p.Integer {
		if lower[j] == upper[j] {
			r.x[j], r.column[j] = lower[j]+0, -1 // adding 0 turns −0 into 0
		}
	}
	for j, q := range p.Q {
		if r.column[j] == 0 {
			r.column[j], r.Q = len(r.Q), append(r.Q, q)
		}
	}
	type sum struct {
		num.Extended
		terms, step float64
	}
	sums := make([]sum, len(p.B))
	r.rows = make([]rowState, len(p.B))
	for i, b := range p.B {
		sums[i], r.rows[i] = sum{num.Extended{High: b}, math.Abs(b), math.Inf(1)}, rowState{sign: 1, isConstant: true}
	}
	for j := range p.A.Cols {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			switch v, s := values[k], &sums[i]; {
			case v == 0:
			case r.column[j] >= 0:
				r.rows[i].isConstant = false
			default:
				s.AddProduct(-v, r.x[j])
				s.terms, s.step = s.terms+math.Abs(v*r.x[j]), min(s.step, math.Abs(v))
			}
		}
	}
	for i, s := range sums {
		row := &r.rows[i]
		if row.constant = s.Rounded(); math.IsInf(p.B[i], 1) {
			row.constant, row.isConstant = p.B[i], true
			continue
		}
		noise := min(rounding*s.terms, s.step/4)
		if math.Abs(row.constant) <= noise {
			row.constant = 0
		}
		row.slack = noise + min(dataTolerance*s.terms, stepTolerance*s.step)
	}
}

// assemble fills in the program for the rows that were selected, and adds the bounds.
func (r *restriction) assemble(lower, upper []float64) (err error) {
	p := r.given
	var a, quadratic []cone.Entry
	for j := range p.A.Cols {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			if r.row[i] >= 0 && r.column[j] >= 0 {
				a = append(a, cone.Entry{Row: r.row[i], Col: r.column[j], Value: r.rows[i].sign * values[k]})
			}
		}
	}
	for _, j := range p.Integer {
		for _, bound := range [...]struct{ sign, value float64 }{{-1, lower[j]}, {1, upper[j]}} {
			if r.column[j] >= 0 && num.IsFinite(bound.value) {
				a = append(a, cone.Entry{Row: len(r.B), Col: r.column[j], Value: bound.sign})
				r.addLinear(cone.Nonnegative, bound.sign*bound.value)
			}
		}
	}
	for j := range p.P.Cols {
		rows, values := p.P.Column(j)
		for k, i := range rows {
			switch ci, cj := r.column[i], r.column[j]; {
			case ci >= 0 && cj >= 0:
				quadratic = append(quadratic, cone.Entry{Row: ci, Col: cj, Value: values[k]})
			case ci >= 0:
				r.Q[ci] += values[k] * r.x[j]
			case cj >= 0:
				r.Q[cj] += values[k] * r.x[i]
			}
		}
	}
	r.Offset, _ = Objective(p, r.x)
	if r.A, err = cone.NewMatrix(len(r.B), len(r.Q), a); err != nil {
		return err
	}
	r.P, err = cone.NewMatrix(len(r.Q), len(r.Q), quadratic)
	return err
}

// expand puts a result in the terms of the given program.
func (r *restriction) expand(solved *solver.Result) *solver.Result {
	p := r.given
	result := Blank(p, solved.Status)
	result.Objective, result.Gap = solved.Objective, solved.Gap
	result.PrimalResidual, result.DualResidual = solved.PrimalResidual, solved.DualResidual
	if math.IsNaN(solved.Objective) {
		return result
	}
	isRay, isProof := solved.Status == solver.Unbounded, solved.Status == solver.Infeasible
	for j, k := range r.column {
		switch {
		case k >= 0:
			if result.X[j] = solved.X[k]; slices.Contains(solved.NearlyDependent, k) {
				result.NearlyDependent = append(result.NearlyDependent, j)
			}
		case isRay:
			result.X[j] = 0
		case !isProof:
			result.X[j] = r.x[j]
		}
	}
	for i, k := range r.row {
		switch {
		case k >= 0:
			result.S[i], result.Z[i] = r.rows[i].sign*solved.S[k], r.rows[i].sign*solved.Z[k]
		case isRay:
			result.S[i] = 0
		case isProof:
			result.Z[i] = 0
		default:
			result.S[i], result.Z[i] = r.rows[i].constant, 0
		}
	}
	if !isRay && !isProof {
		r.clamp(result.X)
		result.Objective, _ = Objective(p, result.X)
	}
	return result
}

// clamp puts each column within the rows that bound it alone. The solver may miss
// those by its tolerance, and a column that is switched off should be exactly 0.
func (r *restriction) clamp(x []float64) {
	kinds, entries := make([]cone.Kind, 0, len(r.B)), make([]int, len(r.B))
	for _, c := range r.Cones {
		kinds = append(kinds, slices.Repeat([]cone.Kind{c.Kind}, c.Dim)...)
	}
	for k, i := range r.A.RowIndex {
		if r.A.Values[k] != 0 {
			entries[i]++
		}
	}
	for j, column := range r.column {
		if column < 0 {
			continue
		}
		rows, values := r.A.Column(column)
		for k, i := range rows {
			if a := values[k]; entries[i] == 1 && a != 0 && (kinds[i] == cone.Zero || kinds[i] == cone.Nonnegative && a*x[j] > r.B[i]) {
				x[j] = r.B[i]/a + 0
			}
		}
	}
}

// Objective returns the objective at x, summed in extended precision, and the sum of the sizes of its terms.
func Objective(p *cone.Program, x []float64) (value, terms float64) {
	sum := num.Extended{High: p.Offset}
	for j, q := range p.Q {
		slope, size := num.Extended{High: q}, math.Abs(q)
		if p.P.Cols > 0 {
			rows, values := p.P.Column(j)
			for k, i := range rows {
				v := values[k]
				if i == j {
					v /= 2
				}
				slope.AddProduct(v, x[i])
				size += math.Abs(v * x[i])
			}
		}
		sum.AddMultiple(x[j], slope)
		terms += size * math.Abs(x[j])
	}
	return sum.Rounded(), terms + math.Abs(p.Offset)
}
