package merton

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// Assets × periods² measures the memory that all re-plans take together. A solver and
	// a program are kept only while that is small for the periods left, and a start while it is for all.
	largestWithSolvers = 150_000
	largestWithStarts  = 2_000_000
	// With more holdings to decide, the analysis is too small a part of a solve to be worth its memory.
	mostHoldingsWithSolver = 1_000
)

// replan starts from the period's re-plan along the opening plan. The last path's
// would be as near, but a path must not depend on which came before it.
func (p *Policy) replan(ctx context.Context, period int, known point) (*dsl.Solution, error) {
	problem, start := p.instance.Problem(), p.starts[period].Load()
	if start == nil && len(p.assets)*p.periods*p.periods <= largestWithStarts {
		var err error
		if start, err = p.solve(ctx, problem, period, nil, p.known(p.opening, period, p.opening[p.w][period], math.NaN())); err != nil {
			return nil, err
		}
		p.starts[period].Store(start) // any other goroutine stores the same
	}
	return p.solve(ctx, problem, period, start, known)
}

func (p *Policy) solve(ctx context.Context, problem *dsl.Problem, period int, start *dsl.Solution, known ...point) (*dsl.Solution, error) {
	key := solverKey{problem, period}
	s := p.solvers.take(key)
	options := append(slices.Clip(p.options), dsl.WithSolver(s), dsl.WithStart(start), dsl.WithConflictBudget(0))
	if left := p.periods - period; len(p.assets)*left <= mostHoldingsWithSolver && len(p.assets)*left*left <= largestWithSolvers {
		defer p.solvers.put(key, s)
		options = append(options, dsl.Option(replan.KeepProgram()))
	}
	for _, values := range known {
		for variable, entries := range values {
			options = append(options, dsl.Option(replan.WithFixed(variable, entries)))
		}
	}
	solution, err := problem.Solve(ctx, options...)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return solution, err
}

// solverKey names a sparsity pattern: a problem has the same one whenever it is solved in the same period.
type solverKey struct {
	problem *dsl.Problem
	period  int
}

// solverPool keeps idle solvers with their analysis. It never holds more for a
// pattern than there were goroutines at work on it.
type solverPool struct {
	mutex sync.Mutex
	idle  map[solverKey][]*solver.Solver
}

func (p *solverPool) take(key solverKey) *solver.Solver {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := p.idle[key]
	if len(idle) == 0 {
		return new(solver.Solver)
	}
	p.idle[key] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

func (p *solverPool) put(key solverKey, s *solver.Solver) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.idle == nil {
		p.idle = map[solverKey][]*solver.Solver{}
	}
	p.idle[key] = append(p.idle[key], s)
}
