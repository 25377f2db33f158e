// Package mip solves cone programs in which some variables must be whole, by branch and
// bound on a polyhedral outer approximation.
//
// Every point that it reports has been solved for with its integers fixed, and checked on the
// program as it was given.
package mip

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/defaults"
	"github.com/cvxgo/cvxgo/solver"
)

// Settings limit and observe a search. The zero value of each field is its default.
type Settings struct {
	// Solver has the settings of the continuous solves. Its TimeLimit and Log are those of the
	// whole search, and its MaxIterations bounds each solve. Start and Observer are not used.
	Solver solver.Settings
	// Gap is the relative distance from the bound within which a point is optimal. The default is 1e-6.
	Gap float64
	// MaxNodes ends the search as [solver.IterationLimit]. The default is no limit.
	MaxNodes int
	// Observer, if set, is called at each better point and every so many nodes, on the goroutine
	// of the search. It returns false to end the search as [solver.Interrupted].
	Observer func(Progress) (proceed bool)
}

// Progress is the state of a search.
type Progress struct {
	// Nodes have been solved, and Open are waiting.
	Nodes, Open int
	// Objective is that of the best point, and +Inf before the first. Bound and Gap are as in [Result].
	Objective, Bound, Gap float64
}

// Result is the outcome of a search.
type Result struct {
	// Result is that of the program with its integers fixed at the best point, so Z holds the
	// duals of that program. Without a point, its vectors are NaN. Its Status, Iterations and
	// Elapsed are those of the whole search:
	//
	//   - Optimal: the point is within Settings.Gap of the bound.
	//   - Infeasible: no point has whole integers. Z is a proof unless RestsOnIntegrality is set.
	//   - Unbounded: such a point exists, and X and S are a ray of the relaxation.
	//   - Inaccurate and NumericalError: part of the search failed, with and without a point.
	solver.Result
	// Bound is a value below which no point lies.
	Bound float64
	// Gap is Objective − Bound, relative to the objective. It is +Inf without a point.
	Gap float64
	// Nodes counts the nodes of the search tree that were solved.
	Nodes int
	// RestsOnIntegrality reports an infeasible program whose relaxation was not found infeasible.
	RestsOnIntegrality bool
}

// Solve solves the program, which it does not change. The error is for settings or a program that
// are malformed or not convex, and for [solver.ErrOutOfMemory]; every other outcome is a status.
// The same input gives the same result for any number of threads, unless time or memory runs short.
func Solve(ctx context.Context, program *cone.Program, settings Settings) (*Result, error) {
	start := time.Now()
	if err := settings.validate(); err != nil {
		return nil, err
	}
	if err := program.Validate(); err != nil {
		return nil, err
	}
	if len(program.Integer) == 0 {
		return solveContinuous(ctx, program, settings.Solver)
	}
	if limit := settings.Solver.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, start.Add(limit))
		defer cancel()
	}
	settings.Gap = cmp.Or(settings.Gap, defaults.Gap)
	result, err := solveInteger(ctx, program, settings)
	if err != nil {
		return nil, err
	}
	result.Elapsed = time.Since(start)
	return result, nil
}

func (s Settings) validate() error {
	switch {
	case !(s.Gap >= 0 && s.Gap < 1):
		return fmt.Errorf("mip: the gap is %g but must lie between 0 and 1", s.Gap)
	case s.MaxNodes < 0:
		return fmt.Errorf("mip: the node limit is %d but cannot be negative", s.MaxNodes)
	}
	// The solver judges its own settings, and a search may never call it.
	s.Solver.Log, s.Solver.Observer, s.Solver.Start = nil, nil, nil
	_, err := solver.Solve(context.Background(), &cone.Program{}, s.Solver)
	return err
}

func solveContinuous(ctx context.Context, program *cone.Program, settings solver.Settings) (*Result, error) {
	solved, err := solver.Solve(ctx, program, settings)
	if err != nil {
		return nil, err
	}
	result := &Result{Result: *solved, Bound: -inf, Gap: inf}
	switch solved.Status {
	case solver.Optimal:
		result.Bound, result.Gap = solved.Objective, 0
	case solver.Infeasible:
		result.Bound = inf
	}
	return result, nil
}
