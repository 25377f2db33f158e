package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

// When every term of the objective tends to zero, no relative gap can close. The
// optimum may be zero, or only tiny: a utility of 1e-40 is common. It is taken for
// zero only if x stands still while it falls, and no b with a firm dual holds it up.

const (
	// leastDrift is the change of a variable, relative to its size and first unit,
	// that counts as moving while the objective falls by scaleRange.
	leastDrift = 1e-3
	// firmDual is the share of the largest dual from which one is not on its way to zero.
	firmDual = 1e-5
	// zeroLevel is the share of its first unit at which the fall need go no further.
	zeroLevel = 1e-15
)

// vanishing follows an objective on its way down.
type vanishing struct {
	level   float64   // its size at the last fall, or 0 before the first
	lastX   []float64 // and x then
	isStill bool      // over the last fall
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
		if v.isStill = v.level > 0 && !a.hasDrifted(); !v.isStill {
			v.zero = nil
		}
		v.level, v.lastX = max(size, math.SmallestNonzeroFloat64), append(v.lastX[:0], a.unscaled.X...)
	}
	if !v.isStill || size > a.settings.Tolerance*zeroShare*unit || a.isHeldUp() {
		return false
	}
	result := a.judge.zeroOptimum(a.restore(a.unscaled, false))
	if result.worstError() > a.settings.Tolerance {
		return false
	}
	result.Status, v.zero = Optimal, result
	return size <= zeroLevel*unit || a.step.Alpha < 0.5
}

func (a *attempt) hasDrifted() bool {
	for j, last := range a.vanishing.lastX {
		x, unit := a.unscaled.X[j], a.judge.first.column[a.reduced.ColumnOrigin[j]]
		if !(math.Abs(x-last) <= leastDrift*(math.Abs(x)+unit)) {
			return true
		}
	}
	return false
}

func (a *attempt) isHeldUp() bool {
	origin := a.reduced.RowOrigin
	dual := func(i int) float64 { return math.Abs(a.unscaled.Z[i]) * a.judge.first.row[origin[i]] }
	firm := firmDual * largest(len(origin), dual)
	for i, b := range a.reduced.B {
		if b != 0 && dual(i) > firm {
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
