// Package problem compiles expressions to a cone program, solves it, and
// explains the answer in terms of the expressions.
package problem

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Problem is an objective and constraints, with all their numbers known.
type Problem struct {
	// Objective is nil if any feasible point will do.
	Objective   *expr.Node
	Maximize    bool
	Constraints []*expr.Constraint
	// Fixed holds, for some variables, the entries that are already decided, and NaN for the others.
	Fixed map[*expr.Node][]float64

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
	c, errs, _ := p.compileChecked(context.Background(), plan{goal: asWritten, keepBroken: true})
	if errs != nil {
		return nil, errs
	}
	return c.program, nil
}

// compileChecked compiles the problem, or returns all its faults, or the context's error.
func (p *Problem) compileChecked(ctx context.Context, plan plan) (*compiled, []*expr.Error, error) {
	sound, errs := p.soundPart()
	// That is compiled in any case, for NaN and infinities show only then.
	sound.numberItems()
	c, err := sound.compile(ctx, plan)
	if fault, ok := errors.AsType[*expr.Error](err); ok {
		return nil, append(errs, fault), nil
	} else if err != nil {
		return nil, errs, err
	}
	errs = append(errs, c.faults...)
	if errs == nil && sound != p {
		errs = []*expr.Error{{Cause: "the problem is built on an expression that has an error"}}
	}
	return c, errs, nil
}

// soundPart returns the problem without its faulty parts, or itself if it has none, and their faults.
func (p *Problem) soundPart() (*Problem, []*expr.Error) {
	var errs []*expr.Error
	objective := p.Objective
	if objective != nil {
		if errs = expr.ObjectiveErrors(objective, p.Maximize); errs != nil || objective.Bad() {
			objective = nil
		}
	}
	if objective == p.Objective && !slices.ContainsFunc(p.Constraints, (*expr.Constraint).Faulty) {
		return p, nil
	}
	sound := &Problem{Objective: objective, Maximize: p.Maximize, Fixed: p.Fixed}
	for _, c := range p.Constraints {
		if c.Faulty() {
			errs = append(errs, c.Errors()...)
		} else {
			sound.Constraints = append(sound.Constraints, c)
		}
	}
	return sound, errs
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
