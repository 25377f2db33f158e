package dsl

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/option"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/solve"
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
	// last keeps its program too, if there are parameters.
	last atomic.Pointer[problem.Compiled]
}

// Minimize returns the problem of minimizing a convex scalar.
func Minimize(objective Expr) *Problem { return &Problem{objective: &objective, place: caller()} }

// Maximize returns the problem of maximizing a concave scalar.
func Maximize(objective Expr) *Problem {
	return &Problem{objective: &objective, maximize: true, place: caller()}
}

// Satisfy returns the problem of finding any point that meets the constraints.
func Satisfy(constraints ...Constraint) *Problem {
	return &Problem{constraints: copyAt(caller(), constraints)}
}

// SubjectTo returns a new problem with these constraints as well.
func (p *Problem) SubjectTo(constraints ...Constraint) *Problem {
	return &Problem{objective: p.objective, maximize: p.maximize, place: p.place, extends: p, constraints: copyAt(caller(), constraints)}
}

// copyAt makes each zero Constraint an error at the site, since it has no place of its own.
func copyAt(site callLine, constraints []Constraint) []Constraint {
	copied := slices.Clone(constraints)
	for k, c := range copied {
		if c == (Constraint{}) {
			bad := expr.Failf("constraint %d of those given here was never given a value", k).
				Hintf("a slice to append to must start with length 0").At(site)
			copied[k] = Constraint(expr.LessEq(bad, expr.Scalar(0)).Ref())
		}
	}
	return copied
}

// Maximizes reports whether the objective is to be maximized.
func (p *Problem) Maximizes() bool { return p.maximize }

// instance is a problem with its parameters' values put in.
type instance struct {
	option.Config
	*problem.Problem
	given []Constraint
}

func (p *Problem) instantiate(options []Option) *instance {
	in := &instance{Problem: &problem.Problem{Maximize: p.maximize}, given: p.allConstraints()}
	in.ConflictBudget = -1
	for _, o := range options {
		option.Option(o).Apply(&in.Config)
	}
	in.Fixed = in.Past
	if p.objective != nil {
		in.Objective = in.Binding.Node(expr.Ref(*p.objective))
	}
	in.Constraints = make([]*expr.Constraint, len(in.given))
	varies := make([]bool, len(in.given))
	for k, c := range in.given {
		in.Constraints[k], varies[k] = in.Binding.Constraint(expr.ConstraintRef(c)), expr.ConstraintRef(c).Varies()
	}
	if p.objective != nil && p.objective.varies() || slices.Contains(varies, true) {
		in.Varies, in.Last = varies, &p.last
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
		if fault.Source == nil {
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
	c, err := p.Compile(options...)
	if err != nil {
		return nil, err
	}
	return c.Program(), nil
}

// Compiled is a problem's cone program, with the way back to its variables.
type Compiled struct {
	compiled *problem.Compiled
	program  *cone.Program
}

// Compile is like [Problem.Program], for reading another solver's answer back.
func (p *Problem) Compile(options ...Option) (*Compiled, error) {
	in := p.instantiate(options)
	if in.Faults != nil {
		return nil, p.publish(in.Faults)
	}
	c, faults, _ := problem.CompileChecked(context.Background(), in.Problem, problem.Variant{Objective: problem.AsWritten, KeepViolated: true, Plain: true})
	if faults != nil {
		return nil, p.publish(faults)
	}
	return &Compiled{c, c.Program.Plain(nil)}, nil
}

// Program returns the cone program.
func (c *Compiled) Program() *cone.Program { return c.program }

// Columns returns the program's column for each entry of a variable, in row-major order.
// An entry that nothing uses has −1, and may be taken as zero. Entries [i, j] and [j, i]
// of a symmetric variable have one column. The result is nil for any other expression.
func (c *Compiled) Columns(variable Expr) []int {
	if !variable.node().IsVariable() {
		return nil
	}
	return c.compiled.Columns(variable.node())
}

// Solve solves the problem. The error is [Errors] for a faulty problem, or tells
// of senseless settings. Every other outcome, cancellation too, is a status.
func (p *Problem) Solve(ctx context.Context, options ...Option) (*Solution, error) {
	in := p.instantiate(options)
	if in.Faults != nil {
		return nil, p.publish(in.Faults)
	}
	if in.Solver == nil && !in.IsLast {
		if in.Solver = p.idle.Swap(nil); in.Solver == nil {
			in.Solver = new(solver.Solver)
		}
		defer p.idle.Store(in.Solver)
	}
	result, faults, err := solve.Solve(ctx, in.Problem, in.Options)
	switch {
	case faults != nil:
		return nil, p.publish(faults)
	case err != nil:
		return nil, err
	}
	if in.KeepStart != nil {
		in.KeepStart(result.Start)
	}
	return newSolution(in, result), nil
}
