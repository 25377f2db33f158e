package solver

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// When every term of the objective tends to zero, no relative gap can close. The optimum
// may be zero, or only tiny: a utility of 1e-40 is common. So the entries of the iterate
// that fall with the objective are set to zero. If the optimum is zero, that is the limit
// of the path, and meets the KKT conditions relative to their own terms, in any units.
const (
	// An entry tends to zero if it falls to fallShare while the objective falls by scaleRange, as a 13th root does.
	fallShare = 0.5
	// The limit is claimed at once with residuals of exactError. With closeError, as from a
	// flat objective, it is claimed when the path stalls, or after mostFalls more falls.
	closeError, mostFalls = 1e-6, 3
)

// zeroObjective follows an objective on its way down.
type zeroObjective struct {
	level float64 // its size at the last fall, or 0 before the first
	// The points at that fall and at the one before.
	last, earlier presolve.Point
	// candidate is the point whose limit is closest, or nil, and falls counts those since the first.
	candidate *Result
	error     float64
	falls     int
}

// trackZeroObjective returns the optimum once the objective is known to be zero, and else nil.
func (a *attempt) trackZeroObjective() *Result {
	v, point := &a.zero, a.unscaled
	size := max(a.progress.ObjectiveTerms, a.progress.Gap) / a.scaler.Objective
	if !a.hasObjective || !(size < a.verifier.first.objective/math.Sqrt(scaleRange)) {
		return nil
	}
	a.scaler.Unscale(point, a.method.Point, a.method.Tau)
	if v.last.X == nil || size < v.level/scaleRange {
		v.level, v.earlier = size, v.last
		v.last = presolve.Point{X: slices.Clone(point.X), S: slices.Clone(point.S), Z: slices.Clone(point.Z)}
		if v.candidate != nil {
			v.falls++
		}
	}
	if v.earlier.X == nil && !(size < a.verifier.first.objective*cancellation) {
		return nil
	}
	limit, e := a.zeroLimit(v.earlier)
	if e <= min(exactError, a.settings.Tolerance) {
		return limit
	}
	if e <= closeError && (v.candidate == nil || e < v.error) {
		a.scaler.Unscale(point, a.method.Point, a.method.Tau)
		result := a.verifier.measure(a.restore(point, false), &a.verifier.first, floors{leastRowShare, 1, zeroShare})
		if result.worstError() <= a.settings.Tolerance {
			result.Status, result.precision, v.candidate, v.error = Optimal, precision{terms: result.precision.terms}, result, e
		}
	}
	if v.falls < mostFalls {
		return nil
	}
	return v.candidate
}

// zeroLimit returns the limit of the unscaled iterate, and its error as an optimum of zero.
func (r *run) zeroLimit(earlier presolve.Point) (*Result, float64) {
	point, first, p := r.unscaled, &r.verifier.first, &r.reduced
	dropFalling(point.X, earlier.X, func(j int) float64 { return 1 / first.column[p.ColumnOrigin[j]] })
	dropFalling(point.S, earlier.S, func(i int) float64 { return 1 / first.row[p.RowOrigin[i]] })
	dropFalling(point.Z, earlier.Z, func(i int) float64 { return first.row[p.RowOrigin[i]] })
	// These must be zero if the objective's terms are.
	for j, q := range p.Q {
		if q != 0 {
			point.X[j] = 0
		}
	}
	from := 0
	for _, c := range p.Cones {
		s, z := point.S[from:from+c.Dim], point.Z[from:from+c.Dim]
		for i := range z {
			if p.B[from+i] != 0 {
				z[i] = 0
			}
		}
		if from += c.Dim; !cones.Contains(c, s, 0) || !cones.DualContains(c, z, 0) {
			return nil, math.Inf(1)
		}
	}
	limit := r.verifier.measure(r.restore(point, false), first, floors{})
	limit.Status, limit.Gap, limit.precision = Optimal, 0, precision{terms: limit.precision.terms, isLoose: limit.precision.isLoose, isRough: limit.PrimalResidual > rounding}
	return limit, limit.worstError()
}

// dropFalling zeroes the entries that have fallen from an earlier point, or are rounding errors once scaled.
func dropFalling(v, earlier []float64, factor func(int) float64) {
	size := func(i int) float64 { return math.Abs(v[i]) * factor(i) }
	noise := cancellation * largest(len(v), size)
	for i := range v {
		if size(i) <= noise || earlier != nil && math.Abs(v[i]) <= fallShare*math.Abs(earlier[i]) {
			v[i] = 0
		}
	}
}
