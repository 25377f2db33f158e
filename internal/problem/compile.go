package problem

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// A comparison between constants holds if it fails by less than this share of its terms.
const constantRounding = 1e-9

// A plan says which variant of the problem to compile.
type plan struct {
	// goal sets the program's objective, given the form of the one to minimize.
	// Without a goal, not even the objective's domain counts.
	goal func(c *compiler, cost canon.Affine)
	// only, unless nil, marks the items to include.
	only []bool
	// unsigned ignores the declared signs of variables.
	unsigned bool
	// keepBroken puts failed comparisons of constants in the program.
	keepBroken bool
	// keepSquares does not multiply out the squares in the objective.
	keepSquares bool
}

// compiled is a cone program with the way back from its answer.
type compiled struct {
	program *cone.Program
	layout  *canon.Layout
	columns map[*expr.Node]int
	fixed   map[*expr.Node][]float64
	// variables are in the order in which they were met.
	variables []*expr.Node
	// rows has the builder's row of each item, or noRow.
	rows []int32
	// broken lists the items that compare constants and fail.
	broken []brokenItem
	faults []*expr.Error
	// mean is set if a power mean stands in for the objective.
	mean *mean
	// hasPoles reports that the objective has logarithms or negative powers.
	hasPoles bool
	// hasCrossTerms reports that P is not diagonal, as when squares of sums were multiplied out.
	hasCrossTerms bool
}

const noRow = -1

type brokenItem struct {
	item int
	by   float64
}

// compiler holds what is large, and is dropped once the program is built.
type compiler struct {
	*expr.Lowerer
	problem *Problem
	plan    plan
	out     *compiled
	// adjust, if the goal sets it, gives the row of each item in its stead, and whether that is an equality.
	adjust func(item int, slack canon.Affine, equal bool) (canon.Affine, bool)
	origin *expr.Evaluator
}

// compile returns the context's error, or an [*expr.Error] if memory is short.
func (p *Problem) compile(ctx context.Context, plan plan) (*compiled, error) {
	c := &compiler{problem: p, plan: plan, out: &compiled{}}
	err := phase.Run(ctx, "compiling", c.compile)
	if !errors.Is(err, memory.ErrOutOfMemory) {
		return c.out, err
	}
	fault := &expr.Error{Cause: err.Error(), Err: err}
	if owner := c.Builder.Owner; owner < len(p.Constraints) {
		fault.Source = p.Constraints[owner].Source
	} else if p.Objective != nil {
		fault.Source = p.Objective.Source()
	}
	return nil, fault
}

func (c *compiler) compile(within *phase.Phase) {
	p, plan := c.problem, c.plan
	c.Lowerer = expr.NewLowerer(within)
	within.Allocate(p.itemCount(), 4)
	c.Fixed, c.out.fixed, c.Builder.KeepSquares = p.Fixed, p.Fixed, plan.keepSquares
	c.out.rows = slices.Repeat([]int32{noRow}, p.itemCount())
	if plan.only == nil {
		c.Builder.Reserve(p.itemCount())
	}
	c.addObjective()
	c.addConstraints()
	if !plan.unsigned {
		c.addSigns()
	}
	c.out.columns, c.out.variables = c.Columns, c.Variables
	b, out := c.Builder, c.out
	out.program, out.layout = b.Build()
	out.hasCrossTerms = !isDiagonal(&out.program.P)
	for _, owner := range b.Faults() {
		if owner == len(p.Constraints) {
			out.faults = append(out.faults, p.Objective.NonFiniteError())
		} else {
			out.faults = append(out.faults, p.Constraints[owner].NonFiniteError())
		}
	}
}

// isDiagonal takes an upper triangle.
func isDiagonal(p *cone.Matrix) bool {
	for j := range p.Cols {
		if rows, _ := p.Column(j); len(rows) > 0 && rows[0] < j {
			return false
		}
	}
	return true
}

func (c *compiler) addObjective() {
	if c.plan.goal == nil {
		return
	}
	p := c.problem
	c.Builder.Owner = len(p.Constraints)
	var cost canon.Affine
	if p.Objective != nil {
		cost = c.Builder.Scale(p.sense(), c.Objective(p.Objective))
	}
	c.plan.goal(c, cost)
}

func (c *compiler) addConstraints() {
	for k, constraint := range c.problem.Constraints {
		c.Builder.Owner = k
		size := constraint.Shape().Size()
		for part := range constraint.Parts() {
			first := c.problem.starts[k] + part*size
			if c.plan.only != nil && !slices.Contains(c.plan.only[first:first+size], true) {
				continue
			}
			c.addComparison(constraint, part, first, c.Constraint(constraint, part))
		}
	}
}

func (c *compiler) addComparison(constraint *expr.Constraint, part, first int, slacks []canon.Affine) {
	b := c.Builder
	var sizes []float64
	for i, slack := range slacks {
		item, equal := first+i, constraint.Relation() == expr.IsEqual
		switch {
		case c.plan.only != nil && !c.plan.only[item] || !equal && expr.IsOpen(slack):
		case isConstant(slack) && !math.IsNaN(slack.Const):
			b.Mention(slack)
			if by := shortfall(slack.Const, equal); by > 0 {
				if sizes == nil {
					sizes = c.constantSizes(constraint, part)
				}
				c.judgeConstant(item, by, sizes[i])
			}
		case b.Settled(slack):
			b.Mention(slack)
		default:
			if c.adjust != nil {
				slack, equal = c.adjust(item, slack, equal)
			}
			c.out.rows[item] = int32(b.Constrain(slack, equal))
		}
	}
}

// judgeConstant records a comparison of constants that fails by more than rounding.
func (c *compiler) judgeConstant(item int, by, size float64) {
	if by <= constantRounding*size && !math.IsInf(by, 1) {
		return
	}
	c.out.broken = append(c.out.broken, brokenItem{item, by})
	if c.plan.keepBroken {
		c.Builder.Nonneg(canon.Const(-1))
	}
}

func (c *compiler) constantSizes(constraint *expr.Constraint, part int) []float64 {
	if c.origin == nil {
		c.origin = expr.AtOrigin()
	}
	return c.origin.SlackSizes(constraint, part)
}

func isConstant(a canon.Affine) bool {
	for _, t := range a.Terms {
		if t.Value != 0 {
			return false
		}
	}
	return true
}

// shortfall is by how much a slack fails. It is at most zero if it holds.
func shortfall(slack float64, equal bool) float64 {
	if equal {
		return math.Abs(slack)
	}
	return -slack
}

func (c *compiler) addSigns() {
	b := c.Builder
	for _, v := range c.Variables {
		if v.Sign() == expr.AnySign {
			continue
		}
		direction := 1.0
		if v.Sign() == expr.Nonpos {
			direction = -1
		}
		for _, entry := range c.Rows(v) {
			if !b.Settled(entry) {
				b.Nonneg(b.Scale(direction, entry))
			}
		}
	}
}

// values returns the entries of each variable at the program's point or ray x.
func (c *compiled) values(x []float64) map[*expr.Node][]float64 {
	values := make(map[*expr.Node][]float64, len(c.columns))
	for v, first := range c.columns {
		entries := make([]float64, v.Shape().Size())
		for i := range entries {
			if place, ok := c.layout.Place(first + i); ok {
				entries[i] = x[place]
			}
			// A declared sign holds exactly, and no zero is negative.
			if v.Sign() == expr.Nonneg && entries[i] < 0 || v.Sign() == expr.Nonpos && entries[i] > 0 || entries[i] == 0 {
				entries[i] = 0
			}
		}
		values[v] = entries
	}
	return values
}

// point is like values, with the fixed entries put in.
func (c *compiled) point(x []float64) map[*expr.Node][]float64 {
	values := c.values(x)
	for v, fixed := range c.fixed {
		if values[v] == nil {
			values[v] = make([]float64, len(fixed))
		}
		for i, value := range fixed {
			if !math.IsNaN(value) {
				values[v][i] = value
			}
		}
	}
	return values
}

// duals returns the dual of each item, times a factor.
func (c *compiled) duals(z []float64, factor float64) []float64 {
	duals := make([]float64, len(c.rows))
	for item, row := range c.rows {
		if row == noRow {
			continue
		}
		if dual := c.layout.Dual(int(row), z); dual != 0 {
			duals[item] = factor * dual
		}
	}
	return duals
}
