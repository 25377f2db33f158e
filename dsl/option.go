package dsl

import (
	"github.com/cvxgo/cvxgo/internal/option"
	"github.com/cvxgo/cvxgo/solver"
)

// Option changes one call of [Problem.Solve], [Problem.Check] or [Problem.Program].
// Its underlying type is internal and may change.
type Option option.Option

func newOption(change func(*option.Config)) Option { return Option(option.New(change)) }

// WithSettings sets the solver's tolerance, limits and log.
func WithSettings(settings solver.Settings) Option {
	return newOption(func(c *option.Config) { c.Settings = settings })
}

// WithSolver solves with s, which keeps its analysis from one problem to the
// next if they have the same pattern. Solving one Problem again needs no option for that.
func WithSolver(s *solver.Solver) Option { return newOption(func(c *option.Config) { c.Solver = s }) }

// WithStart starts from the optimum of a problem that differs a little, in its numbers or
// by some constraints or variables, which usually saves iterations. Any other solution,
// or nil, is ignored, as [Stats.WarmStarted] then shows.
func WithStart(near *Solution) Option {
	return newOption(func(c *option.Config) {
		if near != nil && near.result != nil {
			c.Start = near.result.Start
		}
	})
}

// WithConflictBudget bounds the extra solves that explain why a problem is
// infeasible. Zero leaves it unexplained. The default is 1,000 for a small
// problem, and falls to 20 for a large one.
func WithConflictBudget(solves int) Option {
	return newOption(func(c *option.Config) { c.ConflictBudget = max(solves, 0) })
}

// WithGap sets how near to the bound, relative to the objective, a point of a problem
// with integer variables must be to count as optimal. Zero means the default, 1e-6.
func WithGap(gap float64) Option { return newOption(func(c *option.Config) { c.Gap = gap }) }

// WithMaxNodes ends the search for whole numbers after so many nodes, as
// [solver.IterationLimit] with its best point. Zero means the default, no limit.
func WithMaxNodes(nodes int) Option {
	return newOption(func(c *option.Config) { c.MaxNodes = max(nodes, 0) })
}
