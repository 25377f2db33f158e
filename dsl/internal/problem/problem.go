// Package problem compiles expressions to a cone program, solves it, and
// explains the answer in terms of the expressions.
package problem

import (
	"sort"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
)

// Problem is an objective and constraints, with all their numbers known.
type Problem struct {
	// Objective is nil if any feasible point will do.
	Objective   *expr.Node
	Maximize    bool
	Constraints []*expr.Constraint

	// An item is one entry of one comparison. Those of constraint k are numbered
	// from starts[k], comparison by comparison.
	starts []int
}

func (p *Problem) numberItems() {
	p.starts = make([]int, len(p.Constraints)+1)
	for k, c := range p.Constraints {
		p.starts[k+1] = p.starts[k] + c.Parts()*c.Shape().Size()
	}
}

func (p *Problem) itemCount() int { return p.starts[len(p.Constraints)] }

func (p *Problem) locate(item int) (constraint, part, entry int) {
	constraint = sort.SearchInts(p.starts, item+1) - 1
	size, offset := p.Constraints[constraint].Shape().Size(), item-p.starts[constraint]
	return constraint, offset / size, offset % size
}

// sense is the factor that turns the objective into one to minimize.
func (p *Problem) sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// Program returns the cone program that minimizes the objective, or its negation
// if it is to be maximized.
func (p *Problem) Program() (*cone.Program, []*expr.Error) {
	c, errs := p.compileChecked(plan{goal: asWritten, keepBroken: true})
	if errs != nil {
		return nil, errs
	}
	return c.program, nil
}

// compileChecked compiles the problem, or returns all its faults.
func (p *Problem) compileChecked(plan plan) (*compiled, []*expr.Error) {
	var errs []*expr.Error
	sound := p
	if p.Objective != nil {
		errs = expr.ObjectiveErrors(p.Objective, p.Maximize)
	}
	if errs != nil {
		sound = &Problem{Constraints: p.Constraints}
	}
	for k, c := range p.Constraints {
		if faults := c.Errors(); faults != nil || c.Bad() {
			errs = append(errs, faults...)
			sound = sound.without(k, p)
		}
	}
	if p.Objective != nil && p.Objective.Bad() {
		sound = &Problem{Constraints: sound.Constraints}
	}
	// The sound part is compiled in any case, for NaN and infinities show only then.
	sound.numberItems()
	c := sound.compile(plan)
	errs = append(errs, c.faults...)
	if errs == nil && sound != p {
		errs = []*expr.Error{{Message: "the problem is built on an expression that has an error"}}
	}
	return c, errs
}

// without returns a problem in which constraint k always holds. It copies the original only once.
func (p *Problem) without(k int, original *Problem) *Problem {
	if &p.Constraints[0] == &original.Constraints[0] {
		p = &Problem{Objective: p.Objective, Maximize: p.Maximize, Constraints: append([]*expr.Constraint(nil), p.Constraints...)}
	}
	p.Constraints[k] = expr.LessEq(expr.Scalar(0), expr.Scalar(0))
	return p
}

// asWritten minimizes the objective itself, with its squares in P.
func asWritten(c *compiler, cost canon.Affine) {
	b := c.Builder
	parts, linear := []canon.Affine{{}}, make([]canon.Term, 0, len(cost.Terms))
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); f != nil && f.Quadratic != nil && t.Value != 0 {
			if rest, ok := f.Quadratic(b, t.Value, x); ok {
				b.Replace(int(t.Col))
				parts = append(parts, rest)
				continue
			}
		}
		linear = append(linear, t)
	}
	parts[0] = canon.Affine{Terms: linear, Const: cost.Const}
	b.Minimize(b.Plus(parts...))
}
