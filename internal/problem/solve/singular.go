package solve

import (
	"fmt"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/symmetric"
	"github.com/cvxgo/cvxgo/solver"
)

// A matrix with a unit diagonal is singular but for rounding if it has an eigenvalue below this.
const singularEigenvalue = 1e-14

// checkDefiniteDomain reports the problem infeasible if the constraints keep the argument of log_det or tr_inv singular.
// To the solver an ill-conditioned matrix looks the same, so it must also be singular at a central feasible point.
func (r *run) checkDefiniteDomain(a problem.Answer) bool {
	if r.Objective == nil {
		return false
	}
	poles := r.Objective.MatrixPoles()
	if poles == nil || !r.gaveUp(a.Status) && singularAt(a, poles) == nil {
		return false
	}
	call := singularAt(r.feasible(), poles)
	if call == nil {
		return false
	}
	if a = r.briefly("the objective may be infinite")(diagnose.DefiniteDomain); a.Status != solver.Infeasible {
		r.mayBeInfinite = a.Status != solver.Optimal
		return false
	}
	r.reportInfeasible(a, &diagnose.DefiniteDomain)
	r.result.Note = fmt.Sprintf("wherever the constraints hold, the matrix in %s is singular to working precision, so the objective is infinite", call)
	return true
}

// singularAt returns a call whose argument is singular at an optimal answer, or nil.
func singularAt(a problem.Answer, calls []*expr.Node) *expr.Node {
	if a.Status != solver.Optimal {
		return nil
	}
	at := a.Evaluator(a.Point(a.X), 0)
	for _, call := range calls {
		f, args := call.Func()
		n, matrix := f.PoleOrder, at.Values(args[0])
		if !symmetric.IsDefinite(matrix, n, func(i int) float64 { return -singularEigenvalue * matrix[i*n+i] }) {
			return call
		}
	}
	return nil
}
