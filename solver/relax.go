package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// A relaxation switches rows off. Its proof of infeasibility holds for the program, and so
// does its optimum if that meets those rows.

func (r *run) solveFeasibility(program blocked.Program) *Result {
	program.P, program.Q = cone.Matrix{}, make([]float64, len(program.Q))
	sub := r.subRun(&program, feasibilityIterations)
	sub.depth = r.depth
	return cmp.Or(r.await(sub), &Result{})
}

// replaceEpigraphs returns the program with rows of a kind and constant in place of the
// nonsymmetric cones that hold a variable of the objective. Such a cone is often zero in a
// certificate, and the path tends to that corner of it only logarithmically.
func (r *run) replaceEpigraphs(kind cone.Kind, b float64) blocked.Program {
	p := *r.program
	hasCost := make([]bool, len(p.B))
	for j, q := range p.Q {
		for i := range p.A.Column(j) {
			hasCost[i] = hasCost[i] || q != 0
		}
	}
	p.B, p.Cones = slices.Clone(p.B), slices.Clone(p.Cones)
	from := 0
	for k, c := range p.Cones {
		if !cones.IsSymmetric(c.Kind) && slices.Contains(hasCost[from:from+c.Dim], true) {
			p.Cones[k] = cone.Cone{Kind: kind, Dim: c.Dim}
			copy(p.B[from:], slices.Repeat([]float64{b}, c.Dim))
		}
		from += c.Dim
	}
	return p
}

// withoutEpigraphs returns a proof of infeasibility that needs none of those cones, or nil.
func (r *run) withoutEpigraphs() *Result {
	p := r.replaceEpigraphs(cone.Nonnegative, math.Inf(1))
	if slices.Equal(p.Cones, r.program.Cones) {
		return nil
	}
	r.note("trying without the objective and its cones")
	if found := r.solveFeasibility(p); found.Status == Infeasible {
		return found
	}
	return nil
}

// findRay looks, once in a run, for a ray along which those cones stay as they are, and
// else returns nil. A ray does not depend on b, so it takes b = 0.
func (r *run) findRay() *Result {
	if r.soughtRay || !r.hasObjective || r.depth >= mostRestatements {
		return nil
	}
	r.note("looking for a ray")
	p := r.replaceEpigraphs(cone.Zero, 0)
	for i, b := range p.B {
		if !math.IsInf(b, 1) {
			p.B[i] = 0
		}
	}
	sub := r.subRun(&p, feasibilityIterations/2)
	r.soughtRay, sub.soughtRay, sub.isCorrection, sub.feasibility = true, true, true, &Result{Status: Optimal}
	if found := r.await(sub); found != nil && found.Status == Unbounded {
		return found
	}
	return nil
}

// withoutFarBounds returns an optimum nearer to the origin and its run, or nil. The path leads to the
// middle of the set of optima, which a bound of 1e9 puts where the digits of x no longer reach the data.
func (r *run) withoutFarBounds(far *Result) (*Result, *run) {
	const leastSlack = 1e-3 // of a row's terms, like its constant
	if r.depth >= mostRestatements {
		return nil, nil
	}
	p, sizes := *r.program, r.verifier.rowSizes(far)
	p.B = slices.Clone(p.B)
	i := 0
	for _, c := range p.Cones {
		for end := i + c.Dim; i < end; i++ {
			if c.Kind == cone.Nonnegative && min(far.S[i], p.B[i]) > leastSlack*sizes[i] {
				p.B[i] = math.Inf(1)
			}
		}
	}
	if slices.Equal(p.B, r.program.B) {
		return nil, nil
	}
	r.note("trying without the far bounds")
	sub := r.subRun(&p, feasibilityIterations)
	near := r.await(sub)
	if near == nil || near.Status != Optimal {
		return nil, nil
	}
	for i, slack := range substitute.Shift(r.program, near.X).B {
		if p.B[i] != r.program.B[i] {
			if near.S[i] = slack; slack < 0 {
				return nil, nil
			}
		}
	}
	return near, sub
}
