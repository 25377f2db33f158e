package solver

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

// attempt is one path from a starting point.
type attempt struct {
	*run
	step ipm.Report // the last one

	// The iterate with the least rough error is kept in the workspace.
	keptError    float64
	keptProgress ipm.Progress
	isKeptJudged bool

	reserve      *Result
	reserveError float64

	// idle counts the steps since any measure last fell well below its record.
	idle       int
	records    [4]float64
	shortSteps int
	distance   float64
	sinceRefit int
	refits     int
	vanishings int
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
	a.method.Start()
	for {
		p := a.measure()
		if a.isSolved(&p) {
			return a.finish(p)
		}
		if a.isOutOfScale(&p) {
			p = a.refit()
		}
		if certificate := a.certify(&p); certificate != nil {
			a.judgeKept()
			return certificate
		}
		if a.limitReached() != 0 {
			return a.judgeKept()
		}
		if a.isStalled(&p) || !a.advance() {
			if optimum := a.judgeKept(); optimum != nil {
				return optimum
			}
			if a.best.Status == Optimal {
				return a.best
			}
			return a.trustedReserve()
		}
	}
}

func (a *attempt) measure() ipm.Progress {
	p := a.method.Measure()
	a.logIteration(&p, &a.step)
	return p
}

func (a *attempt) keep(p *ipm.Progress) {
	a.keptError, a.keptProgress, a.isKeptJudged = a.roughError(p), *p, false
	a.kept.Set(&a.method.Iterate)
}

// isSolved keeps the iterate if it is the best so far, and reports whether it is optimal.
func (a *attempt) isSolved(p *ipm.Progress) bool {
	e := a.roughError(p)
	if e < a.keptError || e <= a.settings.Tolerance || a.best == nil && a.isKeptJudged {
		a.keep(p)
	}
	return e <= a.settings.Tolerance && !a.isVanishing(p) && a.judgeKept() != nil
}

// judgeKept puts the kept iterate to the judge, and returns it if it is optimal.
func (a *attempt) judgeKept() *Result {
	if a.isKeptJudged {
		return nil
	}
	a.isKeptJudged = true
	a.scaler.Unscale(a.unscaled, a.kept.Point, a.kept.Tau)
	result := a.judge.optimum(a.restore(a.unscaled, false), floorsAt(&a.keptProgress))
	if result.worstError() <= a.settings.Tolerance {
		result.Status, a.best = Optimal, result
		return result
	}
	if a.best == nil || a.best.Status != Optimal && result.worstError() < a.best.worstError() {
		a.best = result
	}
	return nil
}

const shortStep = 0.1

func (a *attempt) advance() bool {
	if !a.method.Prepare() {
		return false
	}
	a.distance = math.Inf(1)
	if a.keptError < carefulFrom {
		a.distance = a.method.Distance(distanceFloor)
	}
	if a.shortSteps > 0 && a.step.Sigma < 1 && a.step.Alpha > 0 {
		a.step = a.method.Center()
	} else {
		a.step = a.method.Advance(a.isCurved && a.keptError < carefulFrom)
	}
	a.iterations++
	a.sinceRefit++
	if a.shortSteps++; a.step.Alpha >= shortStep {
		a.shortSteps = 0
	}
	a.method.SetCautious(a.shortSteps >= 2)
	return true
}

var patience = int(knob.F("PATIENCE", 15))

func (a *attempt) isStalled(p *ipm.Progress) bool {
	a.idle++
	for k, measure := range [...]float64{a.roughError(p), p.NoPoint, p.NoBound, p.Mu} {
		if measure < 0.7*a.records[k] && (k < 3 || a.step.Excess <= 1 && a.keptError > 1e-4 && measure > 1e-20) {
			a.records[k], a.idle = measure, 0
		}
	}
	return a.idle > patience || a.idle > patience/2 && a.keptError < 1e-5
}

var (
	carefulFrom = knob.F("CF", 1e-3)
	refitRange  = knob.F("REFIT", 1e4)
)

func (a *attempt) isVanishing(p *ipm.Progress) bool {
	return p.ObjectiveTerms < 1/refitRange && a.vanishings < 12 && a.hasObjective
}

var tunedK = knob.F("TUNED", 1e-10)

func (a *attempt) isOutOfScale(p *ipm.Progress) bool {
	if a.sinceRefit < 2 || a.refits > 60 {
		return false
	}
	if a.isVanishing(p) && !p.NearRay {
		if a.vanishings++; a.sinceRefit <= 4 {
			a.vanishings += 3
		}
		return true
	}
	isRay := a.method.Kappa/a.method.Tau > 100*math.Abs(p.Objective) && p.NearRay && a.sinceRefit < 20
	r := a.step.Regularization
	isMeaningful := a.relativeGap(p) < 0.1 || a.isCurved && !isRay && (a.reserve != nil || min(r.Variables, r.Rows) < tunedK)
	return isMeaningful && (p.SizeX > refitRange || p.SizeZ > refitRange || a.step.Excess > 1 && a.sinceRefit > 10)
}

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
	return m.Measure()
}
