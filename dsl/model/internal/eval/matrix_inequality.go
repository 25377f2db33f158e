package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

func isMatrixOrder(op string) bool { return op == "<<" || op == ">>" }

// matrixInequalities makes the constraints of a chain of << or of >>, and returns the labels of their entries.
func (e *Evaluator) matrixInequalities(at site, op string, sides []operand) (related, bool) {
	if slices.ContainsFunc(sides, func(x operand) bool { return !e.arithmetic(x) }) {
		return related{}, false
	}
	nodes, join := e.nodesOf(sides), expr.MatrixLessEq
	if op == ">>" {
		join = expr.MatrixGreaterEq
	}
	var made related
	if len(nodes) != 3 {
		made.constraints = seq.Make(len(nodes)-1, func(i int) *expr.Constraint { return join(nodes[i], nodes[i+1]) })
	} else if op == "<<" {
		made.constraints = append(made.constraints, expr.MatrixBetween(nodes[0], nodes[1], nodes[2]))
	} else {
		made.constraints = append(made.constraints, expr.MatrixBetween(nodes[2], nodes[1], nodes[0]))
	}
	if i := slices.IndexFunc(made.constraints, (*expr.Constraint).Bad); i >= 0 {
		e.reportAll(made.constraints[i].Errors(), at)
		return made, false
	}
	entries := e.labelBy(at, label.Symmetric, numbers(made.constraints[0].Shape(), nil), 0, sides)
	if entries == nil {
		return made, false
	}
	made.axes = entries.axes
	return made, true
}

// ordersMatrices gives the one truth value of a matrix inequality between constants.
func (e *Evaluator) ordersMatrices(at site, op string, a, b operand) *value {
	made, ok := e.matrixInequalities(at, op, []operand{a, b})
	if !ok {
		return nil
	}
	rounding := constantRounding
	if e.mode == reporting {
		rounding = solutionRounding
	}
	return truth(expr.AtOrigin().MatrixShortfall(made.constraints[0], 0, rounding) == 0)
}

// The errors, as a share of the terms, that a comparison forgives in data and in a solution.
const constantRounding, solutionRounding = 1e-9, 1e-6

// withStructure makes a new variable symmetric or semidefinite, if it is declared so.
func (e *Evaluator) withStructure(d *layers.Definition, v *value) *value {
	structure, at := expr.Symmetric, nameSite(d)
	if d.Has("psd") {
		structure = expr.Semidefinite
	} else if !d.Has("symmetric") {
		return v
	}
	if node := v.node.WithStructure(structure); node.Bad() {
		return e.reportAll(node.Errors(), at)
	}
	if rows, columns := v.axes[0], v.axes[1]; rows != nil && columns != nil && !slices.Equal(rows.Names, columns.Names) {
		return e.fail(at, "a %v variable has the same labels on both axes, but %s has those of %s and of %s", structure, d.Label, rows.Source.Name, columns.Source.Name)
	}
	return v
}
