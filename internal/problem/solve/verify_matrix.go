package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

func (v *verifier) matrixInequality(c *expr.Constraint, part, first int) (mismatch string) {
	if c.Shape().Size() == 0 || !v.maps.HasRow(first) {
		return ""
	}
	by := v.matrixShortfall(c, part)
	if by == 0 {
		return ""
	}
	name := problem.Label(c)
	if len(c.Member) > 0 {
		name += array.Format(c.Member)
	}
	if math.IsNaN(by) {
		return outsideConstraint + name
	}
	return fmt.Sprintf("the constraint %s fails by an eigenvalue of %g at this point", name, -by)
}

// semidefiniteVariables checks those that were left to decide.
func (v *verifier) semidefiniteVariables() (mismatch string) {
	for _, x := range v.maps.Variables {
		if x.Structure() != expr.Semidefinite || !slices.ContainsFunc(v.maps.Columns(x), func(j int) bool { return j >= 0 }) {
			continue
		}
		if by := v.matrixShortfall(expr.MatrixGreaterEq(x, expr.Scalar(0)), 0); by != 0 {
			return fmt.Sprintf("%s is declared psd, but has the eigenvalue %g at this point", x.Name(), -by)
		}
	}
	return ""
}

// matrixShortfall is [symmetric.Shortfall] with the errors that [verifier.comparison] allows each entry.
func (v *verifier) matrixShortfall(c *expr.Constraint, part int) float64 {
	n, slack := c.Shape().Dim(0), v.at.Slack(c, part)
	if symmetric.IsDefinite(slack, n, func(int) float64 { return 0 }) {
		return 0
	}
	errs, bounds := v.ordinary().OfSlack(c, part), v.at.Bounds(c, part)
	if slices.Max(bounds) > 0 {
		for k, rounding := range v.rounding().OfSlack(c, part) {
			if bound := math.Sqrt(bounds[k/n*(n+1)]) * math.Sqrt(bounds[k%n*(n+1)]); bound > 0 {
				errs[k] = min(errs[k], v.loose*boundTolerance*bound+rounding)
			}
		}
	}
	return symmetric.Shortfall(slack, errs, n)
}
