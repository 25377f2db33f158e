package mip

import (
	"context"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip/internal/restrict"
	"github.com/cvxgo/cvxgo/solver"
)

var inf = math.Inf(1)

// solveInteger is depth-first branch and bound on conic relaxations.
func solveInteger(ctx context.Context, p *cone.Program, settings Settings) (*Result, error) {
	conic := restrict.New(p, solver.Settings{Tolerance: settings.Solver.Tolerance, MaxIterations: settings.Solver.MaxIterations, Threads: settings.Solver.Threads})
	type node struct {
		lower, upper []float64
		bound        float64
	}
	open := []node{{slices.Repeat([]float64{-inf}, len(p.Q)), slices.Repeat([]float64{inf}, len(p.Q)), -inf}}
	result, best, failed := &Result{Result: *restrict.Blank(p, 0), Bound: inf, Gap: inf}, inf, false
	var status solver.Status
	for len(open) > 0 && status == 0 {
		n := open[len(open)-1]
		relaxed, err := conic.Solve(ctx, n.lower, n.upper)
		if err != nil {
			return nil, err
		}
		if relaxed.Status == solver.TimeLimit || relaxed.Status == solver.Interrupted {
			status = relaxed.Status
			break
		}
		open = open[:len(open)-1]
		result.Nodes++
		switch {
		case relaxed.Status == solver.Infeasible && result.Nodes == 1:
			result.Result = *relaxed
			return result, nil
		case relaxed.Status == solver.Unbounded && result.Nodes == 1:
			feasibility := *p
			feasibility.P, feasibility.Q = cone.Matrix{}, make([]float64, len(p.Q))
			if result, err = solveInteger(ctx, &feasibility, settings); err == nil && result.Status == solver.Optimal {
				result.Result, result.Bound, result.Gap = *relaxed, -inf, inf
			}
			return result, err
		case relaxed.Status == solver.Infeasible:
			continue
		case relaxed.Status != solver.Optimal:
			result.Bound, failed = min(result.Bound, n.bound), true
			continue
		}
		column, most, whole := -1, -1.0, slices.Clone(relaxed.X)
		for _, j := range p.Integer {
			whole[j] = math.Round(whole[j])
			if f := math.Abs(relaxed.X[j] - whole[j]); n.lower[j] < n.upper[j] && f > most {
				column, most = j, f
			}
		}
		if most < 1e-4 {
			fixed, err := conic.Solve(ctx, whole, whole)
			if err != nil {
				return nil, err
			}
			if fixed.Status == solver.Optimal && fixed.Objective < best {
				result.Result, best = *fixed, fixed.Objective
			}
		}
		if column < 0 || relaxed.Objective >= best-settings.Gap*math.Abs(best) {
			result.Bound = min(result.Bound, relaxed.Objective)
			continue
		}
		down, up := node{n.lower, slices.Clone(n.upper), relaxed.Objective}, node{slices.Clone(n.lower), n.upper, relaxed.Objective}
		down.upper[column] = min(max(math.Floor(relaxed.X[column]), n.lower[column]), n.upper[column]-1)
		up.lower[column] = down.upper[column] + 1
		if open = append(open, up, down); result.Nodes == settings.MaxNodes {
			status = solver.IterationLimit
		}
		if settings.Observer != nil && !settings.Observer(Progress{result.Nodes, len(open), best, open[0].bound, inf}) {
			status = solver.Interrupted
		}
	}
	for _, n := range open {
		result.Bound = min(result.Bound, n.bound)
	}
	if result.Bound = min(result.Bound, best); best < inf {
		result.Gap = (best - result.Bound) / max(math.Abs(best), math.SmallestNonzeroFloat64)
	}
	switch {
	case status != 0:
	case failed && best < inf:
		status = solver.Inaccurate
	case failed:
		status = solver.NumericalError
	case best < inf:
		status = solver.Optimal
	default:
		status, result.Objective, result.RestsOnIntegrality = solver.Infeasible, inf, true
	}
	result.Status, result.Iterations = status, conic.Iterations
	return result, nil
}
