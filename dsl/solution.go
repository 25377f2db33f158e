package dsl

import (
	"context"
	"math"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem/solve"
	"github.com/cvxgo/cvxgo/solver"
)

// Solution is the outcome of a solve. Goroutines may share it.
type Solution struct {
	// Status says what is claimed. After a limit or numerical trouble, the values
	// are those of the best point found, or NaN if the work was stopped before the first.
	Status solver.Status
	// Objective is the objective's value. For an infeasible problem it is the
	// worst infinity, and for an unbounded one the limit along the ray.
	Objective float64
	// Note qualifies the status in a sentence, or is "".
	Note string
	// Conflict explains an infeasible problem, unless [WithConflictBudget] was zero.
	Conflict *Conflict
	// Unbounded lists the variables that run off in an unbounded problem.
	Unbounded []Expr
	Stats     Stats

	result    *solve.Result
	tolerance float64    // as in the settings
	mutex     sync.Mutex // guards binding, which remembers what it builds
	binding   *expr.Binding
	rebuilt   map[Constraint]*expr.Constraint
}

// Stats tell what a solve cost and how close it came.
type Stats struct {
	Iterations             int
	CompileTime, SolveTime time.Duration
	// The residuals and the gap are relative, as in [solver.Result].
	PrimalResidual, DualResidual, Gap float64
	// ConflictTime is that of the search for a conflict, which the other figures leave out.
	ConflictTime time.Duration
	// WarmStarted reports that the start given by [WithStart] or the settings was used.
	WarmStarted bool

	// Integers counts the entries of integer and boolean variables that the problem uses. If
	// there are any, Nodes counts those of the search, no point has an objective better than
	// Bound, and Gap is the distance between the two, relative to the objective. The
	// residuals, like the duals, are then those of the problem with the integers fixed.
	Integers, Nodes int
	Bound           float64
}

func newSolution(in *instance, r *solve.Result) *Solution {
	s := &Solution{
		Status: r.Status, Objective: r.Objective, Note: r.Note, Conflict: newConflict(r.Conflict, in),
		Stats:  Stats{r.Iterations, r.CompileTime, r.SolveTime, r.PrimalResidual, r.DualResidual, r.Gap, r.ConflictTime, r.Start.Result != nil && r.Start.WarmStarted, r.Integers, r.Nodes, r.Bound},
		result: r, tolerance: in.Settings.Tolerance, binding: in.Binding,
	}
	for _, v := range r.Unbounded {
		s.Unbounded = append(s.Unbounded, Expr(v.Ref()))
	}
	if in.Binding != nil {
		s.rebuilt = map[Constraint]*expr.Constraint{}
		for k, c := range in.given {
			if expr.ConstraintRef(c).Varies() {
				s.rebuilt[c] = in.Constraints[k]
			}
		}
	}
	return s
}

// Value returns the entries of an expression at the solution, in row-major order.
// The expression need not be convex or part of the problem. An argument outside
// a function's domain by a rounding error counts as on its edge, and a variable
// that the problem does not use is zero.
//
// The entries are NaN if the problem is infeasible or unbounded, and the result
// is nil if the expression has an error, or is a sparse matrix too large to be dense.
func (s *Solution) Value(e Expr) []float64 {
	s.mutex.Lock()
	n := s.binding.Node(expr.Ref(e))
	s.mutex.Unlock()
	if n.Bad() || expr.CheckDense(n) != nil {
		return nil
	}
	return s.result.Values(n)
}

// Scalar returns the value of an expression with one entry, and NaN for any other.
func (s *Solution) Scalar(e Expr) float64 {
	if values := s.Value(e); len(values) == 1 {
		return values[0]
	}
	return math.NaN()
}

// Vector returns [Solution.Value] as a vector, which is empty if that is.
func (s *Solution) Vector(e Expr) *mat.VecDense {
	values := s.Value(e)
	if len(values) == 0 {
		return &mat.VecDense{}
	}
	return mat.NewVecDense(len(values), values)
}

// Matrix returns [Solution.Value] with a row for each index of the first axis, so a vector gives a column.
func (s *Solution) Matrix(e Expr) *mat.Dense {
	values, rows := s.Value(e), append(e.Shape(), 1)[0]
	if len(values) == 0 {
		return &mat.Dense{}
	}
	return mat.NewDense(rows, len(values)/rows, values)
}

// Dual returns, for each entry of a constraint in row-major order, the rate at
// which the objective improves as the entry is loosened; for a = b, as b grows.
// It is nil for a constraint that the problem does not have.
func (s *Solution) Dual(c Constraint) []float64 {
	if rebuilt, ok := s.rebuilt[c]; ok {
		return s.result.Dual(rebuilt)
	}
	return s.result.Dual(c.inner())
}

// Ray returns the direction in which a variable can move for ever while the
// objective improves. It is nil unless the problem is unbounded.
func (s *Solution) Ray(variable Expr) []float64 { return s.result.Ray(variable.node()) }

// Nearby returns another solution that the solver cannot tell from this one. Its variables and duals
// are 0 where they have no effect within the tolerance, and elsewhere differ by about that share. The digits
// in which a value differs between the two mean nothing. Nearby compiles the problem again, and
// returns nil unless the solution is optimal at the first attempt.
func (s *Solution) Nearby(ctx context.Context) *Solution {
	r := s.result.Nearby(ctx, s.tolerance)
	if r == nil {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return &Solution{Status: s.Status, Objective: s.Objective, Stats: s.Stats, result: r, tolerance: s.tolerance, binding: s.binding.Clone(), rebuilt: s.rebuilt}
}
