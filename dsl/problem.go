package dsl

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
	"github.com/cvxgo/cvxgo/dsl/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// Problem is an immutable objective with constraints. Goroutines may solve it at the same time.
type Problem struct {
	objective *Expr
	maximize  bool
	place     expr.Source

	// A problem has the constraints of the one it extends, and then its own.
	extends     *Problem
	constraints []Constraint

	// idle keeps the last solve's analysis for the next one.
	idle atomic.Pointer[solver.Solver]
}

// Minimize returns the problem of minimizing a convex scalar.
func Minimize(objective Expr) *Problem { return &Problem{objective: &objective, place: caller()} }

// Maximize returns the problem of maximizing a concave scalar.
func Maximize(objective Expr) *Problem {
	return &Problem{objective: &objective, maximize: true, place: caller()}
}

// Satisfy returns the problem of finding any point that meets the constraints.
func Satisfy(constraints ...Constraint) *Problem {
	return &Problem{constraints: slices.Clone(constraints)}
}

// SubjectTo returns a new problem with these constraints as well.
func (p *Problem) SubjectTo(constraints ...Constraint) *Problem {
	return &Problem{objective: p.objective, maximize: p.maximize, place: p.place, extends: p, constraints: slices.Clone(constraints)}
}

// Maximizes reports whether the objective is to be maximized.
func (p *Problem) Maximizes() bool { return p.maximize }

// Option changes one call of [Problem.Solve], [Problem.Check] or [Problem.Program].
type Option struct{ apply func(*config) }

type config struct {
	problem.Options
	binding *expr.Binding
	fixed   map[*expr.Node][]float64
	faults  []*expr.Error
}

// WithSettings sets the solver's tolerance, limits and log.
func WithSettings(settings solver.Settings) Option {
	return Option{func(c *config) { c.Settings = settings }}
}

// WithSolver solves with s, which keeps its analysis from one problem to the
// next if they have the same pattern. Solving one Problem again needs no option for that.
func WithSolver(s *solver.Solver) Option { return Option{func(c *config) { c.Solver = s }} }

// WithStart starts from the optimum of a problem that differs a little in its
// numbers, which usually saves iterations. Any other solution, or nil, is ignored.
func WithStart(near *Solution) Option {
	return Option{func(c *config) {
		if near != nil && near.result != nil {
			c.Start = near.result.Start
		}
	}}
}

// WithConflictBudget bounds the extra solves that explain why a problem is
// infeasible. Zero leaves it unexplained. The default is 1,000 for a small
// problem, and falls to 20 for a large one.
func WithConflictBudget(solves int) Option {
	return Option{func(c *config) { c.ConflictBudget = max(solves, 0) }}
}

// instance is a problem with its parameters' values put in.
type instance struct {
	config
	*problem.Problem
	given []Constraint
}

func (p *Problem) instantiate(options []Option) *instance {
	in := &instance{Problem: &problem.Problem{Maximize: p.maximize}, given: p.allConstraints()}
	in.ConflictBudget = -1
	for _, option := range options {
		if option.apply != nil {
			option.apply(&in.config)
		}
	}
	in.Fixed = in.fixed
	if p.objective != nil {
		in.Objective = in.binding.Node(expr.Ref(*p.objective))
	}
	in.Constraints = make([]*expr.Constraint, len(in.given))
	for k, c := range in.given {
		in.Constraints[k] = in.binding.Constraint(expr.ConstraintRef(c))
	}
	return in
}

func (p *Problem) allConstraints() []Constraint {
	var parts [][]Constraint
	for ; p != nil; p = p.extends {
		if len(p.constraints) > 0 {
			parts = append(parts, p.constraints)
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	slices.Reverse(parts)
	return slices.Concat(parts...)
}

// publish gives the faults that have no place of their own that of the objective.
func (p *Problem) publish(faults []*expr.Error) error {
	for i, fault := range faults {
		if fault.Source == nil && fault.Constraint == nil {
			placed := *fault
			placed.Source = p.place
			faults[i] = &placed
		}
	}
	return publish(faults)
}

// Check returns the problem's [Errors], or nil, without solving it.
func (p *Problem) Check(options ...Option) error {
	_, err := p.Program(options...)
	return err
}

// Program returns the cone program, for another solver. Its optimal value is the
// problem's, negated if the problem [Problem.Maximizes].
func (p *Problem) Program(options ...Option) (*cone.Program, error) {
	in := p.instantiate(options)
	if in.faults != nil {
		return nil, p.publish(in.faults)
	}
	program, faults := in.Program()
	return program, p.publish(faults)
}

// Solve solves the problem. The error is [Errors] for a faulty problem, or tells
// of senseless settings. Every other outcome, cancellation too, is a status.
func (p *Problem) Solve(ctx context.Context, options ...Option) (*Solution, error) {
	in := p.instantiate(options)
	if in.faults != nil {
		return nil, p.publish(in.faults)
	}
	if in.Solver == nil {
		if in.Solver = p.idle.Swap(nil); in.Solver == nil {
			in.Solver = new(solver.Solver)
		}
		defer p.idle.Store(in.Solver)
	}
	result, faults, err := in.Solve(ctx, in.Options)
	switch {
	case faults != nil:
		return nil, p.publish(faults)
	case err != nil:
		return nil, err
	}
	return newSolution(in, result), nil
}
