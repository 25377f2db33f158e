package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

const (
	// scaleRange is how far the iterate's sizes may stray from their units.
	scaleRange = 1e4
	// mostRefits lets the units move by some 150 orders of magnitude in all.
	mostRefits = 40
	// strainedRegularization is an ε that has been tuned down so far that the units are in doubt.
	strainedRegularization = 1e-10
)

// isOutOfScale reports whether to change units. That leaves the path as it is, and
// restores the meaning of the regularization and the floors. On the way to a
// certificate the point over τ grows without meaning anything, and is not followed.
func (a *attempt) isOutOfScale(p *ipm.Progress) bool {
	if a.sinceRefit < 2 || a.refits >= mostRefits || a.probation > 0 {
		return false
	}
	if a.isObjectiveSmall(p) && !p.NearRay {
		return true
	}
	m, r := a.method, a.step.Regularization
	isRay := p.NearRay && m.Kappa/m.Tau > 100*math.Abs(p.Objective) && a.sinceRefit < 20
	isInDoubt := a.hasHeld || a.isCurved && min(r.Variables, r.Rows) < strainedRegularization
	isMeaningful := a.relativeGap(p) < 0.1 || isInDoubt && !isRay
	return isMeaningful && (p.SizeX > scaleRange || p.SizeZ > scaleRange || a.step.Excess > 1 && a.sinceRefit > 10)
}

func (a *attempt) isObjectiveSmall(p *ipm.Progress) bool {
	return a.hasObjective && max(p.ObjectiveTerms, p.Gap) < 1/scaleRange
}

// refit changes to the units that the iterate shows, and measures it anew.
func (a *attempt) refit() ipm.Progress {
	a.judgeKept()
	a.changeUnits(0)
	a.judge.latest.set(a.program, a.workspace)
	a.forgetRecords()
	a.sinceRefit, a.refits = 0, a.refits+1
	a.note("rescaled to the iterate")
	p := a.method.Measure()
	a.keep(&p)
	return p
}

// changeUnits rescales the program and the iterate, and returns the factor by which μ changes.
func (a *attempt) changeUnits(reach float64) float64 {
	m, before, tau := a.method, a.scaler.Objective, a.method.Tau
	m.Normalize()
	a.scaler.Refit(m.Point, reach)
	m.Kappa *= a.scaler.Objective / before
	m.Reload()
	return a.scaler.Objective / before / (tau * tau)
}
