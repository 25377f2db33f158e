// Package diagnose explains a problem that has no optimum: by a conflict among its
// constraints, by a domain with no interior, or by a ray. It does so by compiling
// variants of the problem, and its caller solves them.
package diagnose

import (
	"context"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

// Solve compiles and solves a variant of the problem.
type Solve func(problem.Variant) problem.Answer

// Feasibility keeps only the domain of the objective.
var Feasibility = problem.Variant{Name: "feasibility", Objective: func(c *problem.Compiler, cost canon.Affine) { c.Builder.Mention(cost) }}

// So much of the budget, or a third if that is less, is kept for the loosening and the implicit members.
const solvesAfterwards = 5

// Search explains why a problem is infeasible.
type Search struct {
	*problem.Problem
	Budget *conflict.Budget
	Solve  Solve
	// Strict is [StrictDomain] or [DefiniteDomain] if it is that which is infeasible. No least loosening exists then.
	Strict *problem.Variant

	set []int // the items in conflict
}

// ConstantConflict returns the conflict that is one item which fails at every point.
func ConstantConflict(p *problem.Problem, v problem.Violation) *Conflict {
	found := members(p, []int{v.Item})
	if v.By == 0 {
		return &Conflict{Members: found, Minimal: true}
	}
	return &Conflict{Members: found, Minimal: true, Loosen: found[0].Constraint, By: v.By}
}

// Find returns a conflict, given each item's dual in a certificate of infeasibility.
// Without a certificate, all items are suspects.
func (s *Search) Find(ctx context.Context, certificate []float64) *Conflict {
	if certificate == nil {
		certificate = slices.Repeat([]float64{1}, s.ItemCount())
	}
	found, reserve := &Conflict{}, min(solvesAfterwards, s.Budget.Limit/3)
	s.Budget.Limit -= reserve
	units, weights := s.units(certificate)
	itemsOf := func(chosen []int) []int { return seq.Map(chosen, func(k int) int { return units[k] }) }
	set, minimal := conflict.Find(weights, func(a, b int) bool { return s.alike(units[a], units[b]) },
		func(chosen []int) solver.Status { return s.probe(s.subset(itemsOf(chosen))).Status })
	s.set, found.Minimal = itemsOf(set), minimal
	found.Members = members(s.Problem, s.set)
	s.Budget.Limit += reserve
	if s.Strict == nil {
		s.findLoosening(found)
	}
	s.findImplicitMembers(ctx, found)
	found.Solves = s.Budget.Solves
	return found
}

// units returns the items that can be left out one by one, with their duals. The first item of a matrix inequality stands for all of it.
func (s *Search) units(certificate []float64) (items []int, duals []float64) {
	for k, c := range s.Constraints {
		width := 1
		if c.IsMatrix() {
			width = c.Shape().Size()
		}
		for item := s.FirstItem(k, 0); item < s.FirstItem(k, c.Parts()); item += width {
			items, duals = append(items, item), append(duals, num.MaxAbs(certificate[item:item+width]))
		}
	}
	return items, duals
}

// probe solves a variant. Its status is zero once the budget is spent.
func (s *Search) probe(v problem.Variant) problem.Answer {
	if !s.Budget.Spend() {
		return problem.Answer{Result: &solver.Result{}}
	}
	return s.Solve(v)
}

// alike reports whether two items are of one constraint as the user sees it, for whom a family is one.
func (s *Search) alike(a, b int) bool {
	j, _, _ := s.Locate(a)
	k, _, _ := s.Locate(b)
	return problem.SameFamily(s.Constraints[j], s.Constraints[k])
}

// subset returns the feasibility problem of some items.
func (s *Search) subset(items []int) problem.Variant {
	v := Feasibility
	if s.Strict != nil {
		v = *s.Strict
	}
	v.Only = make([]bool, s.ItemCount())
	for _, item := range items {
		v.Only[item] = true
	}
	return v
}

// findImplicitMembers names the integer variables, the declared signs and the objective's domain, if the conflict needs them.
func (s *Search) findImplicitMembers(ctx context.Context, found *Conflict) {
	v := s.subset(s.set)
	c, err := problem.Compile(ctx, s.Problem, v)
	if err != nil {
		return
	}
	var signed, semidefinite, booleans, integers []string
	for _, variable := range c.Variables {
		if variable.Integrality() == expr.Boolean {
			booleans = append(booleans, variable.Name())
		} else if variable.Sign() != expr.AnySign {
			signed = append(signed, variable.Name())
		}
		if variable.Structure() == expr.Semidefinite {
			semidefinite = append(semidefinite, variable.Name())
		}
		if variable.IsInteger() {
			integers = append(integers, variable.Name())
		}
	}
	// The user should hear of this even if the budget is spent.
	if v.Relaxed = true; len(c.Program.Integer) > 0 && s.Solve(v).Status == solver.Optimal {
		found.Integers, v.Relaxed, booleans = integers, false, nil
	}
	if v.Unsigned = true; len(signed)+len(semidefinite)+len(booleans) > 0 {
		// Without their signs, integers may be too many to search.
		if status := s.probe(v).Status; status == solver.Optimal || !v.Relaxed && status != solver.Infeasible {
			found.Signs, found.Semidefinite, found.Booleans = signed, semidefinite, booleans
		}
	}
	if s.Objective != nil && s.Objective.HasDomain() {
		found.Domain = s.probe(problem.Variant{Only: v.Only}).Status == solver.Optimal
	}
}
