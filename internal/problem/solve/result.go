package solve

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/solver"
)

// Result is the outcome of a solve, in terms of the problem's expressions.
type Result struct {
	Status    solver.Status
	Objective float64
	// Note qualifies the status, or is "".
	Note     string
	Conflict *diagnose.Conflict
	// Unbounded lists the variables that run off.
	Unbounded []*expr.Node

	Iterations                           int
	CompileTime, SolveTime, ConflictTime time.Duration
	PrimalResidual, DualResidual, Gap    float64

	// Integers counts the integer columns. If there are any, no point is better than Bound, and Gap is relative to that.
	Integers, Nodes int
	Bound           float64

	// Start is the answer to the first cone program, from which a like problem can start.
	Start problem.Answer
	// Trail lists the variants that were solved, in order.
	Trail []Step

	problem      *problem.Problem
	values, rays map[*expr.Node][]float64
	duals        []float64 // by item

	mutex  sync.Mutex
	at     *expr.Evaluator
	places map[*expr.Constraint][]int
}

func (r *Result) hasPoint() bool { return r.values != nil }

// Values returns the entries of a good expression at the solution, or NaN if there is none.
func (r *Result) Values(n *expr.Node) []float64 {
	switch {
	case n.IsConstant():
		return append([]float64{}, expr.AtOrigin().Values(n)...)
	case !r.hasPoint():
		return unknown(n.Shape().Size())
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.at == nil {
		r.at = r.Start.Evaluator(r.values, 0)
	}
	return append([]float64{}, r.at.Values(n)...)
}

// Ray returns the direction in which a variable runs off, or nil unless the problem is unbounded.
func (r *Result) Ray(v *expr.Node) []float64 {
	if r.rays == nil || !v.IsVariable() {
		return nil
	}
	ray := make([]float64, v.Shape().Size())
	copy(ray, r.rays[v])
	return ray
}

// Dual returns the duals of a constraint, or nil if the problem does not have it.
func (r *Result) Dual(c *expr.Constraint) []float64 {
	places, size := r.placesOf(c), c.Shape().Size()
	switch {
	case places == nil:
		return nil
	case !r.hasPoint():
		return unknown(size)
	}
	duals := make([]float64, size)
	for _, k := range places {
		items := r.duals[r.problem.FirstItem(k, 0):r.problem.FirstItem(k, c.Parts())]
		for i := range duals {
			duals[i] += items[len(items)-size+i]
			if c.Relation() == expr.IsBetween {
				duals[i] -= items[i]
			}
		}
	}
	return duals
}

func (r *Result) placesOf(c *expr.Constraint) []int {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.places == nil {
		r.places = make(map[*expr.Constraint][]int, len(r.problem.Constraints))
		for k, c := range r.problem.Constraints {
			r.places[c] = append(r.places[c], k)
		}
	}
	return r.places[c]
}

func unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
