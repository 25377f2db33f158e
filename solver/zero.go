package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/presolve"
)

// When every term of the objective tends to zero, no relative gap can close. The
// optimum may be zero, or only tiny: a utility of 1e-40 is common. It is taken for
// zero only if x stands still while it falls.
const (
	// A variable moves if it changes by leastDrift of its size and scale while the
	// objective falls by scaleRange. At settledDrift it is as accurate as the tolerance.
	leastDrift, settledDrift = 1e-3, 1e-8
	// zeroLevel is the share of its first scale at which the objective is rounding error.
	zeroLevel = 1e-15
)

// zeroObjective follows an objective on its way down.
type zeroObjective struct {
	level float64   // its size at the last fall, or 0 before the first
	lastX []float64 // and the point then
	drift float64   // over the last fall
	// candidate is a point that is optimal if the objective is zero, or nil.
	candidate *Result
}

// trackZeroObjective returns the optimum once the objective is known to be zero, and else nil.
func (a *attempt) trackZeroObjective() *Result {
	v, unit := &a.zero, a.verifier.first.objective
	size := max(a.progress.ObjectiveTerms, a.progress.Gap) / a.scaler.Objective
	if !a.hasObjective || !(size < unit/scaleRange) {
		return nil
	}
	a.scaler.Unscale(a.unscaled, a.method.Point, a.method.Tau)
	if v.level == 0 || size < v.level/scaleRange {
		if v.drift = math.Inf(1); v.level > 0 {
			v.drift = a.drift()
		}
		if !(v.drift <= leastDrift) {
			if v.candidate != nil && v.level <= zeroLevel*unit {
				return v.candidate // rounding has taken over
			}
			v.candidate = nil
		}
		v.level = size
		v.lastX = append(v.lastX[:0], a.unscaled.X...)
	}
	if size > 0 && !(v.drift <= leastDrift) || size > a.settings.Tolerance*zeroShare*unit {
		return nil
	}
	result := a.verifier.zeroOptimum(a.restore(a.unscaled, false))
	if result.worstError() > a.settings.Tolerance {
		return nil
	}
	result.Status, v.candidate = Optimal, result
	isSettled := v.drift <= settledDrift && result.PrimalResidual <= a.settings.Tolerance/100
	if size == 0 || size <= zeroLevel*unit && isSettled || a.step.Alpha < slowStep {
		return result
	}
	return nil
}

// drift is the largest change of a variable over the last fall, relative to its size
// and scale. Loose bounds can make the first scale far too large, so it is cut to the
// least value at which the variable meets a number of the data, short of rounding.
func (a *attempt) drift() float64 {
	const leastShare = 1e-9
	p, x := &a.reduced.Program, a.unscaled.X
	first := func(j int) float64 { return a.verifier.first.column[a.reduced.ColumnOrigin[j]] }
	floor := leastShare * largest(len(x), func(j int) float64 { return math.Abs(x[j]) / first(j) })
	return largest(len(x), func(j int) float64 {
		unit := min(first(j), max(finestValue(p, j)*a.scaler.Column[j], floor*first(j)))
		return math.Abs(x[j]-a.zero.lastX[j]) / (math.Abs(x[j]) + unit)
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
