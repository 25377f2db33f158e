package solver

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

type run struct {
	*workspace
	limits
	program    *cone.Program
	settings   Settings
	iterations int
}

type floors struct{ primal, dual, objective float64 }

func floorsAt(p *ipm.Progress) floors {
	return floors{min(1, max(p.SizeX, 1e-4)), min(1, max(p.SizeZ, 1e-4)), 1e-6}
}

func objectiveSize(value, offset, terms, floor float64) float64 {
	return max(math.Abs(value+offset), 1e-4*terms, floor)
}

func (r *run) relativeGap(p *ipm.Progress) float64 {
	return p.Gap / min(objectiveSize(p.Objective, r.reduced.Offset, p.ObjectiveTerms, floorsAt(p).objective), objectiveSize(p.Objective, 0, p.ObjectiveTerms, floorsAt(p).objective))
}

func (r *run) merit(p *ipm.Progress) float64 {
	f := floorsAt(p)
	return max(r.relativeGap(p), p.Primal/(f.primal+p.SizeX), p.Dual/(f.dual+p.SizeZ))
}

func (r *run) solve() (*Result, error) {
	if err := r.load(r.program); err != nil {
		return nil, err
	}
	if r.method.FactorSize() >= leastSharedSize {
		r.pool.Start(r.settings.Threads)
		defer r.pool.Stop()
	}
	r.method.Stop = func() bool { return r.reached() != 0 }
	r.scaler.Reset()
	r.scaler.Balance()
	r.judge.setUnits(r.program, r.workspace)
	r.logSizes()
	result := r.attempt()
	if result.Status == Unbounded {
		feasibility := *r.program
		feasibility.P, feasibility.Q = cone.Matrix{}, make([]float64, len(r.program.Q))
		inner := run{workspace: new(workspace), limits: r.limits, program: &feasibility, settings: r.settings, iterations: r.iterations}
		found, err := inner.solve()
		if r.iterations = inner.iterations; err != nil || found.Status != Optimal {
			return found, err
		}
	}
	return result, nil
}

func (r *run) restore(it *ipm.Iterate, isRay bool) (*Result, presolve.Point) {
	n, m := len(r.program.Q), len(r.program.B)
	point := presolve.Point{X: make([]float64, n), S: make([]float64, m), Z: make([]float64, m)}
	tau := it.Tau
	if isRay {
		tau = 1
	}
	r.scaler.Unscale(r.unscaled, it.Point, tau)
	r.reduced.Restore(point, r.unscaled, isRay)
	return &Result{X: point.X, S: point.S, Z: point.Z}, point
}

func (r *run) candidate(it *ipm.Iterate, p *ipm.Progress) *Result {
	result, _ := r.restore(it, false)
	r.judge.optimum(result, floorsAt(p))
	switch worst := max(result.PrimalResidual, result.DualResidual, result.Gap); {
	case worst <= r.settings.Tolerance:
		result.Status = Optimal
	case worst <= 1e-4:
		result.Status = Inaccurate
	default:
		result.Status = NumericalError
	}
	return result
}

var finishK = knob.F("FINISH", 1)

func (r *run) attempt() *Result {
	m, tol, nan := r.method, r.settings.Tolerance, math.NaN()
	m.Start()
	var step ipm.Report
	var bestProgress ipm.Progress
	best, since := math.Inf(1), 0
	var stop Status
	for {
		p := m.Measure()
		r.logIteration(&p, &step)
		since++
		if merit := r.merit(&p); merit < best || r.iterations == 0 {
			best, bestProgress, since = merit, p, 0
			r.best.Set(&m.Iterate)
			if merit <= tol {
				if result := r.candidate(&m.Iterate, &p); result.Status == Optimal {
					if finishK == 0 {
						return result
					}
					return r.finish(result, p)
				}
			}
		}
		if p.NoPoint <= tol {
			result, proof := r.restore(&m.Iterate, true)
			if e := r.judge.noPoint(proof); e <= tol {
				return &Result{Status: Infeasible, X: sparse.Filled(len(proof.X), nan), S: sparse.Filled(len(proof.S), nan), Z: result.Z, Objective: math.Inf(1), PrimalResidual: nan, DualResidual: e, Gap: nan}
			}
		}
		if p.NoBound <= tol {
			result, ray := r.restore(&m.Iterate, true)
			if e := r.judge.noBound(ray); e <= tol {
				return &Result{Status: Unbounded, X: result.X, S: result.S, Z: sparse.Filled(len(ray.S), nan), Objective: math.Inf(-1), PrimalResidual: e, DualResidual: nan, Gap: nan}
			}
		}
		if stop = r.reached(); stop == 0 && r.iterations >= r.settings.MaxIterations {
			stop = IterationLimit
		}
		if stop != 0 || since > 40 || since > 8 && best < 1e-5 || !m.Prepare() {
			break
		}
		if step.Alpha < 0.05 && step.Sigma < 1 && r.iterations > 0 {
			step = m.Center()
		} else {
			step = m.Advance()
		}
		r.iterations++
	}
	result := r.candidate(&r.best, &bestProgress)
	if result.Status != Optimal && stop != 0 {
		result.Status = stop
	}
	return result
}

func (r *run) finish(result *Result, p ipm.Progress) *Result {
	m := r.method
	moved, centered, last := false, 0, math.Inf(1)
	for range 8 {
		if r.reached() != 0 || r.iterations >= r.settings.MaxIterations || !m.Prepare() {
			break
		}
		distance := m.Distance(1e-3 * p.SizeX)
		if r.settings.Log != nil {
			r.note(fmt.Sprint("distance ", distance))
		}
		if distance < 1e-7 || centered == 0 && distance > last/2 {
			break
		}
		var step ipm.Report
		if centered < 2 {
			if centered == 0 {
				last = distance
			}
			step = m.Center()
			centered++
		} else {
			step = m.Advance()
			centered = 0
		}
		r.iterations++
		next := m.Measure()
		r.logIteration(&next, &step)
		if !(r.merit(&next) <= r.settings.Tolerance) {
			break
		}
		p, moved = next, true
		r.best.Set(&m.Iterate)
	}
	if moved {
		if better := r.candidate(&r.best, &p); better.Status == Optimal {
			return better
		}
	}
	return result
}
