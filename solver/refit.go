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
	// settledRefits is how often a vanishing objective is chased once x stands
	// still, before it is taken to be zero.
	settledRefits = 3
	// strainedRegularization is an ε that has been tuned down so far that the units are in doubt.
	strainedRegularization = 1e-10
)

// refitting is the history of an attempt's changes of units. Such a change leaves
// the path as it is. It restores the meaning of the regularization and the floors.
type refitting struct {
	refits, sinceRefit int
	settled            int
	// isDrifting says that x moved between the last two refits of a vanishing
	// objective, which may then be tiny rather than zero.
	isDrifting bool
	lastX      []float64
}

func (a *attempt) isVanishing(p *ipm.Progress) bool {
	return a.hasObjective && p.ObjectiveTerms < 1/scaleRange
}

func (a *attempt) isWorthChasing(p *ipm.Progress) bool {
	return a.isVanishing(p) && a.settled < settledRefits
}

// isOutOfScale reports whether to change units. On the way to a certificate the
// point over τ grows without meaning anything, and must not be followed.
func (a *attempt) isOutOfScale(p *ipm.Progress) bool {
	if a.sinceRefit < 2 || a.refits >= mostRefits {
		return false
	}
	if a.isWorthChasing(p) && !p.NearRay {
		a.noteDrift()
		return true
	}
	m, r := a.method, a.step.Regularization
	isRay := p.NearRay && m.Kappa/m.Tau > 100*math.Abs(p.Objective) && a.sinceRefit < 20
	isInDoubt := a.hasHeld || a.isCurved && min(r.Variables, r.Rows) < strainedRegularization
	isMeaningful := a.relativeGap(p) < 0.1 || isInDoubt && !isRay
	return isMeaningful && (p.SizeX > scaleRange || p.SizeZ > scaleRange || a.step.Excess > 1 && a.sinceRefit > 10)
}

// noteDrift compares x with what it was when the objective was last chased.
func (a *attempt) noteDrift() {
	const leastDrift = 1e-3
	a.scaler.Unscale(a.unscaled, a.method.Point, a.method.Tau)
	a.isDrifting = a.lastX == nil
	for j, last := range a.lastX {
		x, unit := a.unscaled.X[j], a.judge.first.column[a.reduced.ColumnOrigin[j]]
		a.isDrifting = a.isDrifting || math.Abs(x-last) > leastDrift*(math.Abs(x)+unit)
	}
	if a.lastX = append(a.lastX[:0], a.unscaled.X...); !a.isDrifting {
		a.settled++
	}
}

// refit changes to the units that the iterate shows, and measures it anew.
func (a *attempt) refit() ipm.Progress {
	a.judgeKept()
	m, before := a.method, a.scaler.Objective
	m.Normalize()
	a.scaler.Refit(m.Point)
	m.Kappa *= a.scaler.Objective / before
	m.Reload()
	a.judge.latest.set(a.program, a.workspace)
	a.forgetRecords()
	a.sinceRefit, a.refits = 0, a.refits+1
	a.note("rescaled to the iterate")
	p := m.Measure()
	a.keep(&p)
	return p
}
