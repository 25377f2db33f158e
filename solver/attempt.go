package solver

import (
	"cmp"
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
)

const (
	// carefulFrom is the error below which steps keep central and track the variables.
	carefulFrom = 1e-2
	// dualWeight is how much an error in z counts beside one in x.
	dualWeight = 0.1
	// shortStep is the length below which a step counts as jammed.
	shortStep = 0.1
	// patience is how many steps may pass without progress. It is halved near the end.
	patience = 15
)

// attempt is one path from a starting point.
type attempt struct {
	*run
	step     ipm.Report // the last one
	distance float64    // of x from the optimum before it, if known

	// The iterate with the least rough error is kept in the workspace.
	keptError    float64
	keptProgress ipm.Progress
	isKeptJudged bool
	optimum      *Result
	holding

	// idle counts the steps since any measure of progress last beat its record.
	idle               int
	records            [4]float64
	shortSteps         int
	refits, sinceRefit int
	vanishing          vanishing
}

func newAttempt(r *run) *attempt {
	a := &attempt{run: r, distance: math.Inf(1)}
	a.forgetRecords()
	return a
}

func (a *attempt) forgetRecords() {
	a.keptError, a.isKeptJudged, a.idle = math.Inf(1), true, 0
	for k := range a.records {
		a.records[k] = math.Inf(1)
	}
}

// follow walks the central path. It returns a verified answer, or nil.
func (a *attempt) follow() *Result {
	for {
		p := a.measure()
		if a.looksSolved(&p) {
			if a.finish(); a.optimum != nil {
				return a.optimum
			}
			p = a.method.Measure()
		}
		if a.hasVanished(&p) {
			return a.vanishing.zero
		}
		if certificate := a.certify(&p); certificate != nil {
			a.judgeKept()
			return certificate
		}
		if a.isOutOfScale(&p) {
			p = a.refit()
		}
		if a.limitReached() != 0 || a.isStalled(&p) || !a.advance() {
			a.judgeKept()
			return cmp.Or(a.optimum, a.stalledAtZero())
		}
	}
}

func (a *attempt) measure() ipm.Progress {
	p := a.method.Measure()
	a.logIteration(&p, &a.step)
	a.method.Harmless = a.goal.harmlessShare(a.floorsAt(&p)) * a.settings.Tolerance
	return p
}

func (a *attempt) keep(p *ipm.Progress) {
	a.keptError, a.keptProgress, a.isKeptJudged = a.roughError(p), *p, false
	a.kept.Set(&a.method.Iterate)
}

// looksSolved keeps the iterate if it is the best so far, and reports whether to finish.
func (a *attempt) looksSolved(p *ipm.Progress) bool {
	e, tolerance := a.roughError(p), a.settings.Tolerance
	if e < a.keptError || e <= tolerance || a.best == nil && a.isKeptJudged {
		a.keep(p)
	}
	return e <= tolerance && !a.isObjectiveSmall(p)
}

// judgeKept puts the kept iterate to the judge.
func (a *attempt) judgeKept() {
	if a.isKeptJudged {
		return
	}
	a.isKeptJudged = true
	a.scaler.Unscale(a.unscaled, a.kept.Point, a.kept.Tau)
	result := a.judge.optimum(a.restore(a.unscaled, false), a.floorsAt(&a.keptProgress))
	if a.best == nil || result.worstError() <= max(a.best.worstError(), a.settings.Tolerance) {
		a.best = result
	}
	if result.worstError() <= a.settings.Tolerance {
		result.Status, a.optimum = Optimal, result
	}
}

// advance takes a step, and reports whether it could. When steps jam, it turns to
// the cones' cautious scalings, and then to centering.
func (a *attempt) advance() bool {
	m := a.method
	if !m.Prepare() {
		return false
	}
	isNear := a.keptError < carefulFrom
	if a.distance = math.Inf(1); isNear {
		if a.distance = m.Distance(a.goal.floor); a.canDeepen() {
			a.distance = max(a.distance, dualWeight*m.DualDistance())
		}
	}
	if a.shortSteps > 1 && a.step.Sigma < 1 && a.step.Alpha > 0 {
		a.step = m.Center()
	} else {
		a.step = m.Advance(isNear && a.isCurved)
	}
	a.iterations++
	a.sinceRefit++
	if a.shortSteps++; a.step.Alpha >= shortStep {
		a.shortSteps = 0
	}
	m.SetCautious(a.shortSteps > 0)
	return true
}

// isStalled reports whether progress has ended. Far from the end, a falling μ is
// progress even while the errors grow, as long as the steps are exact.
func (a *attempt) isStalled(p *ipm.Progress) bool {
	const gain, leastMu = 0.8, 1e-20
	mu := math.Inf(1)
	if a.step.Excess <= 1 && a.keptError > nearTolerance && p.Mu > leastMu {
		mu = p.Mu
	}
	a.idle++
	for k, measure := range [...]float64{a.roughError(p), p.NoPoint, p.NoBound, mu} {
		if measure < gain*a.records[k] {
			a.records[k], a.idle = measure, 0
		}
	}
	return a.idle > patience || a.idle > patience/2 && a.keptError < nearTolerance/10
}
