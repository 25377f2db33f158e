package solver

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// judge measures answers against the program as it was given. It trusts nothing
// of the method but that s and z lie in their cones.
//
// A row's error is taken relative to the sizes of that row's own terms, plus a
// floor for rows whose terms all vanish, which comes from the row's unit.
type judge struct {
	program *cone.Program
	// first are the units that the data suggest, and latest those in use.
	first, latest units
	rows, columns []tally
}

// units are the sizes at which a scaling expects the rows' terms, the variables
// and the objective. A row or variable that the presolve removed has 0.
type units struct {
	row, column []float64
	objective   float64
}

func (u *units) set(p *cone.Program, w *workspace) {
	u.row, u.column, u.objective = sparse.Resized(u.row, len(p.B)), sparse.Resized(u.column, len(p.Q)), 1/w.scaler.Objective
	for k, origin := range w.reduced.ColumnOrigin {
		u.column[origin] = w.scaler.Column[k]
	}
	for k, origin := range w.reduced.RowOrigin {
		u.row[origin] = 1 / w.scaler.Row[k]
	}
}

// complete gives each row that the presolve removed the unit of its largest term.
func (u *units) complete(a *cone.Matrix) {
	largest := sparse.Filled(len(u.row), math.SmallestNonzeroFloat64)
	for c, unit := range u.column {
		rows, values := a.Column(c)
		for k, i := range rows {
			largest[i] = max(largest[i], math.Abs(values[k])*unit)
		}
	}
	for i, unit := range u.row {
		if unit == 0 {
			u.row[i] = largest[i]
		}
	}
}

// tally is a sum, and the sum of the sizes of its terms.
type tally struct{ sum, terms float64 }

func (t *tally) add(term float64) { t.sum, t.terms = t.sum+term, t.terms+math.Abs(term) }

// relative returns the sum as a share of its terms and a floor.
func (t tally) relative(floor float64) float64 {
	if t.sum == 0 {
		return 0
	}
	return math.Abs(t.sum) / (t.terms + floor)
}

// begin takes up a program that the workspace has just scaled.
func (j *judge) begin(p *cone.Program, w *workspace) {
	j.program = p
	j.rows, j.columns = slices.Grow(j.rows[:0], len(p.B))[:len(p.B)], slices.Grow(j.columns[:0], len(p.Q))[:len(p.Q)]
	j.first.set(p, w)
	j.latest.set(p, w)
}

// multiply tallies A·x by row, and Aᵀz + P·x by column. It returns xᵀPx.
func (j *judge) multiply(x, z []float64) float64 {
	clear(j.rows)
	clear(j.columns)
	p, quadratic := j.program, 0.0
	for c := range p.P.Cols {
		rows, values := p.P.Column(c)
		for k, i := range rows {
			j.columns[i].add(values[k] * x[c])
			if i != c {
				j.columns[c].add(values[k] * x[i])
			}
		}
	}
	for c, xc := range x {
		rows, values := p.A.Column(c)
		column := j.columns[c]
		quadratic += xc * column.sum
		for k, i := range rows {
			j.rows[i].add(values[k] * xc)
			column.add(values[k] * z[i])
		}
		j.columns[c] = column
	}
	return quadratic
}

// addSlacks adds s − share·b to the rows. An inequality's slack is worked out
// anew, so that only a true violation counts against it.
func (j *judge) addSlacks(s []float64, share float64) {
	i := 0
	for _, c := range j.program.Cones {
		isInequality := c.Kind == cone.Nonnegative || c.Kind == cone.SecondOrder && c.Dim == 1
		for end := i + c.Dim; i < end; i++ {
			row, b := &j.rows[i], j.program.B[i]
			if math.IsInf(b, 1) {
				s[i], *row = b, tally{}
				continue
			}
			row.add(-share * b)
			if isInequality {
				s[i] = max(0, -row.sum)
			}
			row.add(s[i])
		}
	}
}

// optimum returns the point with its objective and errors, but no status.
func (j *judge) optimum(point presolve.Point, floors floors) *Result {
	return j.measure(point, &j.latest, floors)
}

// zeroOptimum is like optimum for an objective that is zero, after which the latest units have run.
func (j *judge) zeroOptimum(point presolve.Point) *Result {
	return j.measure(point, &j.first, floors{leastRowShare, 1, zeroShare})
}

func (j *judge) measure(point presolve.Point, u *units, floors floors) *Result {
	p, result := j.program, &Result{X: point.X, S: point.S, Z: point.Z}
	quadratic := j.multiply(point.X, point.Z) / 2
	j.addSlacks(point.S, 1)

	// The objectives of x and z differ by sᵀz + xᵀ(dual error) − zᵀ(primal error).
	objective := tally{quadratic, quadratic}
	var slackness, primalShare, dualShare float64
	for c, x := range point.X {
		column, floor := &j.columns[c], 0.0
		column.add(p.Q[c])
		objective.add(p.Q[c] * x)
		dualShare += x * column.sum
		if u.column[c] > 0 {
			floor = floors.dual * u.objective / u.column[c]
		}
		result.DualResidual = max(result.DualResidual, column.relative(floor))
	}
	for i, z := range point.Z {
		row := j.rows[i]
		if z != 0 {
			slackness, primalShare = slackness+z*point.S[i], primalShare+z*row.sum
			objective.terms += math.Abs(z) * resolvedSize(p.B[i], row.terms)
		}
		if u.row[i] == 0 && row.relative(0) > cancellation {
			u.complete(&p.A)
		}
		result.PrimalResidual = max(result.PrimalResidual, row.relative(rowFloor(floors.primal*u.row[i], p.B[i])))
	}
	result.Objective = objective.sum + p.Offset
	gap := max(math.Abs(slackness+dualShare-primalShare), math.Abs(primalShare), math.Abs(dualShare))
	result.Gap = gap / objectiveSize(objective.sum, p.Offset, objective.terms, max(floors.objective*u.objective, math.SmallestNonzeroFloat64))
	return result
}

// resolvedSize is the size of a row's constant, raised a little where its terms
// are so much larger that their rounding shows beside it.
func resolvedSize(b, terms float64) float64 {
	const share, mostMultiple = 1e-4, 100
	return max(math.Abs(b), min(share*terms, mostMultiple*math.Abs(b)))
}

// rowFloor lowers the floor of a row whose constant shows that its unit is too large.
func rowFloor(floor, b float64) float64 {
	const mostMultiple, leastShare = 100, 1e-5
	if b == 0 {
		return floor
	}
	return min(floor, max(mostMultiple*math.Abs(b), leastShare*floor))
}

// cancellation is the share of its terms below which a sum has no trustworthy sign.
const cancellation = 1e-13

// certificateError has the largest errors of the equations that a certificate should meet.
type certificateError struct {
	// plain is in the equation's unit.
	plain float64
	// relative is beside the equation's own terms, so it is the same in any units.
	// It is taken over the margin by which the certificate's cost is negative.
	relative float64
}

var noCertificate = certificateError{math.Inf(1), math.Inf(1)}

// rounding is the share of its terms within which a sum may be zero.
const rounding = 2e-15

func (e *certificateError) add(t tally, factor, margin float64) {
	e.plain, e.relative = max(e.plain, math.Abs(t.sum)*factor), max(e.relative, (t.relative(0)-rounding)/margin)
}

// normalize scales the vectors so that costᵀv = −1 for the first of them. It
// returns the share of that sum's terms that does not cancel, or 0 if it cannot.
func normalize(cost []float64, vectors ...[]float64) float64 {
	var t tally
	for i, v := range vectors[0] {
		if v != 0 {
			t.add(cost[i] * v)
		}
	}
	if !(t.sum < -cancellation*t.terms) {
		return 0
	}
	for _, v := range vectors {
		for i := range v {
			v[i] /= -t.sum
		}
	}
	return t.relative(0)
}

// noPoint returns the error of z as a proof of infeasibility, and scales it to bᵀz = −1.
func (j *judge) noPoint(proof presolve.Point) certificateError {
	margin := normalize(j.program.B, proof.Z)
	if margin == 0 {
		return noCertificate
	}
	clear(proof.X)
	j.multiply(proof.X, proof.Z)
	var e certificateError
	for c, column := range j.columns {
		e.add(column, j.first.column[c], margin)
	}
	return e
}

// noBound is like noPoint for a ray x, which it scales to qᵀx = −1.
func (j *judge) noBound(ray presolve.Point) certificateError {
	margin := normalize(j.program.Q, ray.X, ray.S)
	if margin == 0 {
		return noCertificate
	}
	clear(ray.Z)
	curvature := tally{sum: j.multiply(ray.X, ray.Z)}
	for c, column := range j.columns {
		curvature.terms += math.Abs(ray.X[c]) * column.terms
	}
	j.addSlacks(ray.S, 0)
	if slices.Contains(j.first.row, 0) {
		j.first.complete(&j.program.A)
	}
	var e certificateError
	for i, row := range j.rows {
		if row.sum != 0 {
			e.add(row, j.first.objective/j.first.row[i], margin)
		}
	}
	for c, column := range j.columns {
		e.add(column, j.first.column[c], margin)
	}
	// The error in xᵀPx is the square of that in x, and P may be very ill-conditioned.
	if curvature.relative(0) > rounding/10 {
		e.relative = max(e.relative, 1)
	}
	return e
}
