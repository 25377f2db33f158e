package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// When every term of the objective tends to zero, no relative gap can close. The
// optimum may be zero, or only tiny: a utility of 1e-40 is common. It is taken for
// zero only if x stands still while it falls, and no b with a firm dual holds it up.

const (
	// leastDrift is the change of a variable, relative to its size and unit,
	// that counts as moving while the objective falls by scaleRange.
	leastDrift = 1e-3
	// settledDrift is the change at which x is accurate enough.
	settledDrift = 1e-8
	// firmDual is the share of the largest dual from which one that has not fallen is no rounding error.
	firmDual = 1e-5
	// zeroLevel is the share of its first unit at which the fall need go no further.
	zeroLevel = 1e-15
)

// vanishing follows an objective on its way down.
type vanishing struct {
	level        float64   // its size at the last fall, or 0 before the first
	lastX, lastZ []float64 // and the point then
	drift        float64   // over the last fall
	// zero is a point that is optimal if the objective is zero, or nil.
	zero *Result
}

// hasVanished follows the objective, and reports whether it is now known to be zero.
func (a *attempt) hasVanished(p *ipm.Progress) bool {
	v, unit := &a.vanishing, a.judge.first.objective
	size := max(p.ObjectiveTerms, p.Gap) / a.scaler.Objective
	if !a.hasObjective || !(size < unit/scaleRange) {
		return false
	}
	a.scaler.Unscale(a.unscaled, a.method.Point, a.method.Tau)
	if v.level == 0 || size < v.level/scaleRange {
		if v.drift = math.Inf(1); v.level > 0 && !a.isHeldUp() {
			v.drift = a.drift()
		}
		if !(v.drift <= leastDrift) {
			if v.zero != nil && v.level <= zeroLevel*unit {
				return true // rounding has taken over
			}
			v.zero = nil
		}
		v.level = size
		v.lastX, v.lastZ = append(v.lastX[:0], a.unscaled.X...), append(v.lastZ[:0], a.unscaled.Z...)
	}
	if size > 0 && !(v.drift <= leastDrift) || size > a.settings.Tolerance*zeroShare*unit {
		return false
	}
	result := a.judge.zeroOptimum(a.restore(a.unscaled, false))
	if result.worstError() > a.settings.Tolerance {
		return false
	}
	result.Status, v.zero = Optimal, result
	isSettled := v.drift <= settledDrift && result.PrimalResidual <= a.settings.Tolerance/100
	return size == 0 || size <= zeroLevel*unit && isSettled || a.step.Alpha < 0.5
}

// drift is the largest change of a variable over the last fall, relative to its size
// and unit. Loose bounds can make the first unit far too large, so it is cut to the
// least value at which the variable meets a number of the data, short of rounding.
func (a *attempt) drift() float64 {
	const leastShare = 1e-9
	p, x := &a.reduced.Program, a.unscaled.X
	first := func(j int) float64 { return a.judge.first.column[a.reduced.ColumnOrigin[j]] }
	floor := leastShare * largest(len(x), func(j int) float64 { return math.Abs(x[j]) / first(j) })
	return largest(len(x), func(j int) float64 {
		unit := min(first(j), max(finestValue(p, j)*a.scaler.Column[j], floor*first(j)))
		return math.Abs(x[j]-a.vanishing.lastX[j]) / (math.Abs(x[j]) + unit)
	})
}

// finestValue is the least size at which a term of variable j equals a b or its q.
func finestValue(p *presolve.Program, j int) float64 {
	finest := math.Inf(1)
	rows, values := p.A.Column(j)
	for k, i := range rows {
		if p.B[i] != 0 {
			finest = min(finest, math.Abs(p.B[i]/values[k]))
		}
	}
	if _, values = p.P.Column(j); len(values) > 0 && p.Q[j] != 0 {
		finest = min(finest, math.Abs(p.Q[j]/values[len(values)-1]))
	}
	return finest
}

func (a *attempt) isHeldUp() bool {
	origin := a.reduced.RowOrigin
	dual := func(i int) float64 { return math.Abs(a.unscaled.Z[i]) * a.judge.first.row[origin[i]] }
	firm := firmDual * largest(len(origin), dual)
	for i, b := range a.reduced.B {
		if b != 0 && dual(i) > firm && 3*math.Abs(a.unscaled.Z[i]) > math.Abs(a.vanishing.lastZ[i]) {
			return true
		}
	}
	return false
}

// stalledAtZero returns the optimum of an attempt in which rounding ended the fall, or nil.
func (a *attempt) stalledAtZero() *Result {
	if a.limitReached() != 0 {
		return nil
	}
	return a.vanishing.zero
}
