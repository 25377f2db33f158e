package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// judge measures answers against the program as it was given. It trusts nothing
// of the method but that s and z lie in their cones.
//
// A row's error is taken relative to the sizes of that row's own terms, plus a
// floor for rows whose terms all vanish. The floor comes from the row's unit: the
// size at which the scaling expects its terms.
type judge struct {
	program *cone.Program

	rowUnit, columnUnit []float64 // of Ax + s − b, and of x
	objectiveUnit       float64

	rows, columns []tally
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

// setUnits takes the units from the workspace's present scaling.
func (j *judge) setUnits(p *cone.Program, w *workspace) {
	j.program, j.objectiveUnit = p, 1/w.scaler.Objective
	j.rowUnit, j.columnUnit = sparse.Resized(j.rowUnit, len(p.B)), sparse.Resized(j.columnUnit, len(p.Q))
	j.rows, j.columns = append(j.rows[:0], make([]tally, len(p.B))...), append(j.columns[:0], make([]tally, len(p.Q))...)
	for k, origin := range w.reduced.ColumnOrigin {
		j.columnUnit[origin] = w.scaler.Column[k]
	}
	for k, origin := range w.reduced.RowOrigin {
		j.rowUnit[origin] = 1 / w.scaler.Row[k]
	}
}

// multiply tallies A·x by row, and Aᵀz + P·x by column. It returns xᵀPx.
func (j *judge) multiply(x, z []float64) float64 {
	clear(j.rows)
	clear(j.columns)
	p, quadratic := j.program, 0.0
	for c, xc := range x {
		rows, values := p.P.Column(c)
		for k, i := range rows {
			j.columns[i].add(values[k] * xc)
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

// worstRow returns the largest relative error of a row. The floor is in its units.
func (j *judge) worstRow(floor float64) float64 {
	worst := 0.0
	for i, row := range j.rows {
		if j.rowUnit[i] == 0 && row.relative(0) > worst {
			j.findMissingUnits()
		}
		worst = max(worst, row.relative(floor*j.rowUnit[i]))
	}
	return worst
}

// findMissingUnits gives each row that the presolve removed the unit of its largest term.
func (j *judge) findMissingUnits() {
	largest := sparse.Filled(len(j.rows), math.SmallestNonzeroFloat64)
	for c, unit := range j.columnUnit {
		rows, values := j.program.A.Column(c)
		for k, i := range rows {
			largest[i] = max(largest[i], math.Abs(values[k])*unit)
		}
	}
	for i, unit := range j.rowUnit {
		if unit == 0 {
			j.rowUnit[i] = largest[i]
		}
	}
}

// optimum fills in the objective and the errors of the result's point.
func (j *judge) optimum(result *Result, floors floors) {
	p := j.program
	quadratic := j.multiply(result.X, result.Z) / 2
	j.addSlacks(result.S, 1)
	result.PrimalResidual, result.DualResidual = j.worstRow(floors.primal), 0

	// The objectives of x and z differ by sᵀz + xᵀ(dual error) − zᵀ(primal error).
	objective := tally{quadratic, quadratic}
	var slackness, primalShare, dualShare float64
	for c, x := range result.X {
		column := &j.columns[c]
		column.add(p.Q[c])
		objective.add(p.Q[c] * x)
		dualShare += x * column.sum
		floor := 0.0
		if j.columnUnit[c] > 0 {
			floor = floors.dual * j.objectiveUnit / j.columnUnit[c]
		}
		result.DualResidual = max(result.DualResidual, column.relative(floor))
	}
	for i, z := range result.Z {
		if z != 0 {
			slackness, primalShare = slackness+z*result.S[i], primalShare+z*j.rows[i].sum
		}
	}
	result.Objective = objective.sum + p.Offset
	gap := max(math.Abs(slackness+dualShare-primalShare), math.Abs(primalShare), math.Abs(dualShare))
	result.Gap = gap / objectiveSize(objective.sum, p.Offset, objective.terms, floors.objective*j.objectiveUnit)
}

// noPoint returns the error of z as a proof of infeasibility, and scales it to
// bᵀz = −1. An error of ε shows that no x is feasible within 1/ε of its units.
func (j *judge) noPoint(proof presolve.Point) float64 {
	var bz tally
	for i, z := range proof.Z {
		if z != 0 {
			bz.add(j.program.B[i] * z)
		}
	}
	if !(bz.sum < -cancellation*bz.terms) {
		return math.Inf(1)
	}
	scaleBy(proof.Z, -1/bz.sum)
	clear(proof.X)
	j.multiply(proof.X, proof.Z)
	worst := 0.0
	for c, column := range j.columns {
		worst = max(worst, math.Abs(column.sum)*j.columnUnit[c])
	}
	return worst
}

// noBound is like noPoint for a ray x, which it scales to qᵀx = −1.
func (j *judge) noBound(ray presolve.Point) float64 {
	var qx tally
	for c, x := range ray.X {
		qx.add(j.program.Q[c] * x)
	}
	if !(qx.sum < -cancellation*qx.terms) {
		return math.Inf(1)
	}
	scaleBy(ray.X, -1/qx.sum)
	scaleBy(ray.S, -1/qx.sum)
	clear(ray.Z)
	j.multiply(ray.X, ray.Z)
	j.addSlacks(ray.S, 0)
	j.findMissingUnits()
	worst := 0.0
	for i, row := range j.rows {
		worst = max(worst, math.Abs(row.sum)/j.rowUnit[i]*j.objectiveUnit)
	}
	for c, column := range j.columns {
		worst = max(worst, math.Abs(column.sum)*j.columnUnit[c])
	}
	return worst
}

// cancellation is the share of its terms below which a sum has no trustworthy sign.
const cancellation = 1e-13

func scaleBy(v []float64, factor float64) {
	for i := range v {
		v[i] *= factor
	}
}
