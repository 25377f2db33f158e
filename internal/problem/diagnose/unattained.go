package diagnose

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// A term is dying out once it is this small beside the other rows of its cone.
	dyingOut = 1e-4
	// It is dead at this size. Then it must also be worth no more than this share of the objective.
	diedOut = 1e-6
	// Iterates that have no limit take more steps than this, about twice as many as those that do.
	slowIterations = 35
)

// decays yields the openings whose partner can tend to zero as they grow, but never be zero: eˣ as x falls, and 1/x as it
// rises. With each comes the size of that partner at a point, beside the row that keeps it from zero.
func (r *recession) decays(s []float64) iter.Seq2[opening, float64] {
	return func(yield func(opening, float64) bool) {
		for o := range r.openings {
			c, i := r.Cones[o.cone], r.starts[o.cone]
			level := floats.Norm(s[i+2:i+c.Dim], 2)
			if c.Kind == cone.Exponential {
				level = s[i+1]
			}
			if r.hasTerms[o.partner] && (isProduct(c) || o.sign < 0) && level > 0 && !yield(o, s[o.partner]/level) {
				return
			}
		}
	}
}

// Decay returns a direction in which terms such as eˣ or 1/x come ever closer to zero at no other cost, or nil if it finds none.
func Decay(a problem.Answer, solve SolveProgram) []float64 {
	r := newRecession(a.Program)
	var all []opening
	for o := range r.decays(a.S) {
		all = append(all, o)
	}
	return r.decay(all, solve)
}

func (r *recession) decay(openings []opening, solve SolveProgram) []float64 {
	if openings == nil {
		return nil
	}
	if ray := solve("decay", r.program(openings)); ray.Status == solver.Unbounded {
		return ray.X
	}
	return nil
}

// Unattained is like [Decay] for an optimum, and looks only at the terms that the solver has driven to zero.
// It solves nothing unless the answer looks like a limit.
func Unattained(a problem.Answer, solve SolveProgram) []float64 {
	r := newRecession(a.Program)
	var dead []opening
	hasLive, hasDying := false, false
	for o, size := range r.decays(a.S) {
		// The dual of the partner is the term's weight. That of the growing row is its slope, which must be as small.
		size = max(size, math.Abs(a.Z[o.row]/a.Z[o.partner]))
		if worth := math.Abs(a.Z[o.partner] * a.S[o.partner]); size <= dyingOut && worth <= diedOut*max(1, math.Abs(a.Objective)) {
			dead, hasDying = append(dead, o), hasDying || size > diedOut
		} else {
			hasLive = hasLive || o.sign < 0 || a.S[o.partner] <= a.S[o.row]
		}
	}
	// A logistic regression with an optimum has dead terms too, but they fade into the live ones, with which they share their variables.
	if hasDying && hasLive && a.Iterations <= slowIterations && !r.hasOwnVariable(a, dead) {
		return nil
	}
	return r.decay(dead, solve)
}

// hasOwnVariable reports whether some entry of a variable is in one of these rows, and in no other row of a curved cone or of P.
func (r *recession) hasOwnVariable(a problem.Answer, openings []opening) bool {
	const linear, listed, other = 0, 1, 2
	kinds := make([]uint8, len(r.B))
	for k, c := range r.Cones {
		for i := 0; i < c.Dim && c.Kind != cone.Zero && c.Kind != cone.Nonnegative; i++ {
			kinds[r.starts[k]+i] = other
		}
	}
	for _, o := range openings {
		kinds[o.row] = listed
	}
	for _, v := range a.Variables {
		for _, j := range a.Columns(v) {
			if j < 0 || r.P.Cols > 0 && r.P.ColStart[j] < r.P.ColStart[j+1] {
				continue
			}
			worst := uint8(linear)
			for i := range r.A.Column(j) {
				worst = max(worst, kinds[i])
			}
			if worst == listed {
				return true
			}
		}
	}
	return false
}
