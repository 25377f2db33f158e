package replanner

import (
	"iter"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/replan"
)

func uses(constraints ...dsl.Constraint) iter.Seq[replan.Use] {
	return func(yield func(replan.Use) bool) {
		lowerer := expr.NewLowerer(nil)
		for k, c := range constraints {
			visit := func(entry int, v *expr.Node, index int) bool {
				return yield(replan.Use{Constraint: k, Entry: entry, Variable: dsl.Expr(v.Ref()), Index: index})
			}
			if c := expr.ConstraintRef(c).Constraint(); !c.Faulty() && !lowerer.Uses(c, visit) {
				return
			}
		}
	}
}

func shift(c dsl.Constraint, by dsl.Expr) dsl.Constraint {
	return dsl.Constraint(expr.ConstraintRef(c).Map(func(c *expr.Constraint, by []*expr.Node) *expr.Constraint {
		return c.Shift(by[0])
	}, expr.Ref(by)))
}
