package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/symmetric"
	"github.com/cvxgo/cvxgo/solver"
)

// A matrix with a unit diagonal may be singular if it has an eigenvalue below the first of these,
// which is what the solver's tolerance leaves, and below the second rounding leaves its determinant only five digits.
const suspectEigenvalue, singularEigenvalue = 1e-7, 1e-11

// checkDefiniteDomain reports the problem infeasible if the constraints keep the argument of log_det or tr_inv singular. To the
// solver an ill-conditioned matrix looks the same, so unless it is seen to be singular, the answer only loses its claim.
func (r *run) checkDefiniteDomain(a problem.Answer) bool {
	if r.Objective == nil {
		return false
	}
	poles, point := r.Objective.MatrixPoles(), a
	if poles != nil && r.gaveUp(a.Status) {
		point = r.feasible()
	}
	suspect := singularAt(point, poles, suspectEigenvalue)
	if suspect == nil {
		return false
	}
	definite := r.briefly("the objective may be infinite")(diagnose.DefiniteDomain)
	call := singularAt(point, poles, singularEigenvalue)
	switch r.mayBeInfinite = definite.Status != solver.Optimal; {
	case definite.Status == solver.Infeasible && call != nil && hasClearRank(point, call):
		r.reportInfeasible(definite, &diagnose.DefiniteDomain)
		r.result.Note = fmt.Sprintf("wherever the constraints hold, the matrix in %s is singular but for rounding, so the objective is infinite", call)
		return true
	case definite.Status == solver.Infeasible || call != nil:
		if r.nearlySingular = suspect; a.Status == solver.Optimal {
			a.Status = solver.Inaccurate
		}
	}
	return false
}

// singularAt returns a call whose argument has an eigenvalue below a share of its diagonal at an optimal answer, or nil.
func singularAt(a problem.Answer, calls []*expr.Node, share float64) *expr.Node {
	if calls == nil || a.Status != solver.Optimal {
		return nil
	}
	at := a.Evaluator(a.Point(a.X), 0)
	for _, call := range calls {
		f, args := call.Func()
		n, matrix := f.PoleOrder, at.Values(args[0])
		if !symmetric.IsDefinite(matrix, n, func(i int) float64 { return -share * matrix[i*n+i] }) {
			return call
		}
	}
	return nil
}

// hasClearRank reports whether each eigenvalue of a call's argument is either rounding or well above it.
// Those of a matrix that is only ill-conditioned fall off step by step.
func hasClearRank(a problem.Answer, call *expr.Node) bool {
	f, args := call.Func()
	n, matrix := f.PoleOrder, a.Evaluator(a.Point(a.X), 0).Values(args[0])
	values, _ := symmetric.Eigen(matrix, seq.Make(n, func(i int) float64 { return cmp.Or(math.Sqrt(math.Abs(matrix[i*n+i])), 1) }))
	return !slices.ContainsFunc(values, func(v float64) bool { return singularEigenvalue < v && v < 10*suspectEigenvalue })
}
