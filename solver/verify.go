package solver

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// verifier measures answers against the program as it was given. It trusts nothing
// of the method but that s and z lie in their cones.
//
// A row's error is taken relative to the sizes of that row's own terms, plus a
// floor for rows whose terms all vanish, which comes from the row's scale factor.
type verifier struct {
	program *blocked.Program
	// first are those that the data suggest, and latest those in use. They share their memory while they are the same.
	first, latest scaleFactors
	rows, columns []sumWithMagnitude
	leeway        float64
}

// scaleFactors are the sizes at which a scaling expects the rows' terms, the variables
// and the objective. A row or variable that the presolve removed has 0.
type scaleFactors struct {
	row, column []float64
	objective   float64
}

func (u *scaleFactors) set(r *run) {
	p, w := r.program, r.workspace
	u.row, u.column, u.objective = phase.Resized(r.iterating, u.row, len(p.B)), phase.Resized(r.iterating, u.column, len(p.Q)), 1/w.scaler.Objective
	for k, origin := range w.reduced.ColumnOrigin {
		u.column[origin] = w.scaler.Column[k]
	}
	for k, origin := range w.reduced.RowOrigin {
		u.row[origin] = 1 / w.scaler.Row[k]
	}
}

// complete gives each row that the presolve removed the factor of its largest term.
func (u *scaleFactors) complete(a *blocked.Matrix) {
	largest := slices.Repeat([]float64{math.SmallestNonzeroFloat64}, len(u.row))
	for c, unit := range u.column {
		for i, value := range a.Column(c) {
			largest[i] = max(largest[i], math.Abs(value)*unit)
		}
	}
	for i, unit := range u.row {
		if unit != 0 {
			largest[i] = unit
		}
	}
	u.row = largest
}

// sumWithMagnitude is a sum, and the sum of the sizes of its terms.
type sumWithMagnitude struct{ sum, magnitude float64 }

func (t sumWithMagnitude) plus(term float64) sumWithMagnitude {
	return sumWithMagnitude{t.sum + term, t.magnitude + math.Abs(term)}
}

func (t *sumWithMagnitude) add(term float64) { *t = t.plus(term) }

// relative returns the sum as a share of its terms and a floor.
func (t sumWithMagnitude) relative(floor float64) float64 {
	if t.sum == 0 {
		return 0
	}
	return math.Abs(t.sum) / (t.magnitude + floor)
}

// begin takes up a program that the workspace has just scaled.
func (v *verifier) begin(r *run) {
	p := r.program
	v.program, v.leeway = p, residualLeeway(p)
	v.rows, v.columns = slices.Grow(v.rows[:0], len(p.B))[:len(p.B)], slices.Grow(v.columns[:0], len(p.Q))[:len(p.Q)]
	v.first.set(r)
	v.latest = v.first
}

// multiply sums A·x by row, and Aᵀz + P·x by column. It returns xᵀPx.
func (v *verifier) multiply(x, z []float64) float64 {
	clear(v.rows)
	clear(v.columns)
	p, quadratic := v.program, 0.0
	for c := range p.P.Cols {
		rows, values := p.P.Column(c)
		for k, i := range rows {
			v.columns[i].add(values[k] * x[c])
			if i != c {
				v.columns[c].add(values[k] * x[i])
			}
		}
	}
	for c, xc := range x {
		rows, values := p.A.Loose.Column(c)
		column := v.columns[c]
		quadratic += xc * column.sum
		for k, i := range rows {
			v.rows[i].add(values[k] * xc)
			column = column.plus(values[k] * z[i])
		}
		v.columns[c] = column
	}
	for k := range p.A.Blocks {
		v.multiplyBlock(&p.A.Blocks[k], x, z)
	}
	return quadratic
}

func (v *verifier) multiplyBlock(b *blocked.Block, x, z []float64) {
	const rowsAtOnce = 256
	var sums [rowsAtOnce]sumWithMagnitude
	var duals [rowsAtOnce]float64
	for first := 0; first < len(b.Rows); first += rowsAtOnce {
		rows := b.Rows[first:min(first+rowsAtOnce, len(b.Rows))]
		rowScale, sums, duals := b.RowScale[first:][:len(rows)], sums[:len(rows)], duals[:len(rows)]
		for k, i := range rows {
			sums[k], duals[k] = v.rows[i], z[i]
		}
		for col, j := range b.Cols {
			column, scale, xj := v.columns[j], b.ColScale[col], x[j]
			for k, value := range b.Column(int32(col))[first:][:len(rows)] {
				entry := rowScale[k] * (value * scale)
				sums[k].add(entry * xj)
				column = column.plus(entry * duals[k])
			}
			v.columns[j] = column
		}
		for k, i := range rows {
			v.rows[i] = sums[k]
		}
	}
}

// addSlacks adds s − share·b to the rows. An inequality's slack is worked out
// anew, so that only a true violation counts against it.
func (v *verifier) addSlacks(s []float64, share float64) {
	i := 0
	for _, c := range v.program.Cones {
		isInequality := c.Kind == cone.Nonnegative || c.Kind == cone.SecondOrder && c.Dim == 1
		for end := i + c.Dim; i < end; i++ {
			row, b := &v.rows[i], v.program.B[i]
			if math.IsInf(b, 1) {
				s[i], *row = b, sumWithMagnitude{}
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
func (v *verifier) optimum(point presolve.Point, floors floors) *Result {
	return v.measure(point, &v.latest, floors)
}

func (v *verifier) measure(point presolve.Point, u *scaleFactors, floors floors) *Result {
	p, result := v.program, &Result{X: point.X, S: point.S, Z: point.Z}
	quadratic := v.multiply(point.X, point.Z) / 2
	v.addSlacks(point.S, 1)

	// The objectives of x and z differ by sᵀz + xᵀ(dual error) − zᵀ(primal error).
	objective := sumWithMagnitude{quadratic, quadratic}
	var slackness, primalShare, dualShare float64
	var violations, complementarity, sensitivity float64 // Σ|z·residual|, Σ|z·s| and Σ|x|·(the column's terms)
	for c, x := range point.X {
		column, floor := &v.columns[c], 0.0
		column.add(p.Q[c])
		objective.add(p.Q[c] * x)
		dualShare, sensitivity = dualShare+x*column.sum, sensitivity+math.Abs(x)*column.magnitude
		if u.column[c] > 0 {
			floor = floors.dual * u.objective / u.column[c]
		}
		result.DualResidual = max(result.DualResidual, column.relative(floor))
	}
	// The largest residual beside a row's terms or, where a matrix may run off without any cancelling, beside what is left of them.
	var ofTerms, ofRemainder float64
	inMatrices, primalTerms := 0.0, objective.magnitude
	next, end := 0, 0 // the cone after that of row i, and its first row
	for i, z := range point.Z {
		row := v.rows[i]
		for ; i >= end; next++ {
			end += p.Cones[next].Dim
		}
		if z != 0 {
			slackness, primalShare = slackness+z*point.S[i], primalShare+z*row.sum
			objective.magnitude += math.Abs(z * p.B[i])
			if violations += math.Abs(z * row.sum); cones.IsImplicit(p.Cones[next-1].Kind) {
				inMatrices += math.Abs(z * point.S[i])
			} else {
				complementarity += math.Abs(z * point.S[i])
			}
		}
		result.precision.addRow(row, p.B[i], point.S[i], v.first.row[i], p.Cones[next-1].Kind == cone.Nonnegative)
		if u.row[i] == 0 && row.relative(0) > cancellation {
			u.complete(&p.A)
		}
		residual := row.relative(rowFloor(floors.primal*u.row[i], p.B[i]))
		if result.PrimalResidual = max(result.PrimalResidual, residual); v.leeway == 1 {
			ofTerms = max(ofTerms, residual)
		} else if residual > rounding {
			ofRemainder = max(ofRemainder, math.Abs(row.sum)/max(math.Abs(p.B[i]), math.Abs(point.S[i]), v.first.row[i]))
		}
	}
	// In a matrix that runs off, the entries of sᵀz are no guide to the size of the objective.
	complementarity += min(inMatrices, primalTerms, objective.magnitude-primalTerms)
	result.Objective = objective.sum + p.Offset
	gap := max(math.Abs(slackness+dualShare-primalShare), math.Abs(primalShare)/v.leeway, math.Abs(dualShare)/v.leeway)
	terms, sensitivity := objective.magnitude+complementarity, sensitivity+objective.magnitude
	size := objectiveSize(objective.sum, p.Offset, terms, floors.objective*u.objective)
	result.Gap = gap / max(size, epsilon*sensitivity/defaultTolerance, math.SmallestNonzeroFloat64)

	e := &result.precision
	e.effect, e.resolution = max(gap, math.Abs(dualShare), violations, epsilon*sensitivity), epsilon*max(sensitivity, zeroShare*v.first.objective)
	e.size, e.terms = max(math.Abs(result.Objective), cancelledShare*complementarity), max(terms, zeroShare*v.first.objective)
	if value := math.Abs(result.Objective); value > distinctMultiple*e.effect {
		e.size = min(e.size, distinctMultiple*distinctMultiple*value)
	}
	e.complementarity = complementarity
	if e.cancelling = sensitivity / max(terms, size); sensitivity > scaleRange*e.size {
		// Rows without a dual cancel as much, and their residuals are as large beside what is left.
		e.effect, e.isLoose = max(e.effect, (ofTerms-rounding)*sensitivity, ofRemainder*e.size), e.isLoose || e.isVisible
	}
	// Far enough out along a ray, the data are lost in the rounding of Ax and Px, and any point passes.
	if e.isLost = e.isLost || epsilon*e.cancelling > nearTolerance; e.isLost {
		result.Gap = max(result.Gap, 1)
	}
	return result
}

// rowFloor lowers the floor of a row whose constant shows that its scale factor is too large.
func rowFloor(floor, b float64) float64 {
	const mostMultiple, leastShare = 100, 1e-5
	if b == 0 {
		return floor
	}
	return min(floor, max(mostMultiple*math.Abs(b), leastShare*floor))
}

// epsilon is the spacing of float64 numbers near 1.
const epsilon = 0x1p-52

// cancellation is the share of its terms below which a sum has no trustworthy sign.
const cancellation = 1e-13

// certificateError has the largest errors of the equations that a certificate should meet.
type certificateError struct {
	// plain is under the first scaling.
	plain float64
	// relative is beside the equation's own terms, so it is the same in any units.
	// It is taken over the margin by which the certificate's cost is negative.
	relative float64
	// cancelling is the size of the terms of that cost over their sum.
	cancelling float64
}

var noCertificate = certificateError{plain: math.Inf(1), relative: math.Inf(1)}

// rounding is the share of its terms within which a sum may be zero.
const rounding = 2e-15

func (e *certificateError) add(t sumWithMagnitude, factor, margin float64) {
	e.plain, e.relative = max(e.plain, math.Abs(t.sum)*factor), max(e.relative, (t.relative(0)-rounding)/margin)
}

// normalize scales the vectors so that costᵀv = −1 for the first of them. It
// returns the share of that sum's terms that does not cancel, or 0 if it cannot.
func normalize(cost []float64, vectors ...[]float64) float64 {
	var t sumWithMagnitude
	for i, v := range vectors[0] {
		if v != 0 {
			t.add(cost[i] * v)
		}
	}
	if !(t.sum < -cancellation*t.magnitude) {
		return 0
	}
	for _, v := range vectors {
		for i := range v {
			v[i] /= -t.sum
		}
	}
	return t.relative(0)
}

// infeasibilityError returns the error of z as a proof of infeasibility, and scales it to bᵀz = −1.
func (v *verifier) infeasibilityError(proof presolve.Point) certificateError {
	margin := normalize(v.program.B, proof.Z)
	if margin == 0 {
		return noCertificate
	}
	clear(proof.X)
	v.multiply(proof.X, proof.Z)
	e := certificateError{cancelling: 1 / margin}
	for c, column := range v.columns {
		e.add(column, v.first.column[c], margin)
	}
	return e
}

// unboundednessError is like infeasibilityError for a ray x, which it scales to qᵀx = −1.
func (v *verifier) unboundednessError(ray presolve.Point) certificateError {
	margin := normalize(v.program.Q, ray.X, ray.S)
	if margin == 0 {
		return noCertificate
	}
	clear(ray.Z)
	curvature := sumWithMagnitude{sum: v.multiply(ray.X, ray.Z)}
	for c, column := range v.columns {
		curvature.magnitude += math.Abs(ray.X[c]) * column.magnitude
	}
	v.addSlacks(ray.S, 0)
	if slices.Contains(v.first.row, 0) {
		v.first.complete(&v.program.A)
	}
	var e certificateError
	for i, row := range v.rows {
		if row.sum != 0 {
			e.add(row, v.first.objective/v.first.row[i], margin)
		}
	}
	for c, column := range v.columns {
		e.add(column, v.first.column[c], margin)
	}
	// The error in xᵀPx is the square of that in x, and P may be very ill-conditioned.
	if curvature.relative(0) > rounding/10 {
		e.relative = max(e.relative, 1)
	}
	return e
}

// isWithinRounding reports whether a proof of infeasibility, with bᵀz = −1, rests on the last bits of the rows at x.
func (v *verifier) isWithinRounding(x, z []float64) bool {
	v.multiply(x, z)
	terms := 0.0
	for i, row := range v.rows {
		if z[i] != 0 {
			terms += math.Abs(z[i]) * (row.magnitude + math.Abs(v.program.B[i]))
		}
	}
	return rounding*terms > 1
}

// rowSizes returns the size of each row's constant or slack at a point, or its scale factor if that is larger.
func (v *verifier) rowSizes(at *Result) []float64 {
	v.first.complete(&v.program.A)
	sizes := make([]float64, len(v.rows))
	for i := range sizes {
		sizes[i] = max(math.Abs(v.program.B[i]), math.Abs(at.S[i]), v.first.row[i])
	}
	return sizes
}

// isUnderdetermined reports whether an optimum has fewer active rows and squares than variables.
func (v *verifier) isUnderdetermined(at *Result, rowSizes []float64) bool {
	free := len(at.X)
	for j := range v.program.P.Cols {
		if rows, _ := v.program.P.Column(j); len(rows) > 0 {
			free--
		}
	}
	i := 0
	for _, c := range v.program.Cones {
		dual, slack := 0.0, 0.0
		for end := i + c.Dim; i < end; i++ {
			z, s := math.Abs(at.Z[i])*rowSizes[i]/at.precision.terms, math.Abs(at.S[i])/rowSizes[i]
			if dual, slack = max(dual, z), max(slack, s); c.Kind == cone.Zero || c.Kind == cone.Nonnegative && z > s {
				free--
			}
		}
		// On the boundary of a curved cone, s may still move along itself.
		switch {
		case cones.IsLinear(c.Kind) || dual < closeError*slack:
		case slack < closeError*dual:
			free -= c.Dim
		default:
			free -= c.Dim - 1
		}
	}
	return free > 0
}
