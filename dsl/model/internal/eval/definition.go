package eval

import (
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
)

// valueOf returns the value of a definition, which is computed once.
func (e *Evaluator) valueOf(d *layers.Definition) *value {
	return e.demand(d.ID, e.define)
}

func (e *Evaluator) define(d *layers.Definition) *value {
	switch d.Kind() {
	case "set":
		return e.set(d)
	case "param":
		return aliased(d, e.param(d))
	case "var":
		return e.variable(d)
	case layers.Objective:
		return e.objective(d)
	case layers.Constraint:
		return e.constraint(d)
	case "assert":
		return e.assert(d)
	case "output":
		return e.output(d)
	}
	return aliased(d, e.withTerms(d, func(operand) bool { return true }))
}

func (e *Evaluator) output(d *layers.Definition) *value {
	at := siteOf(d.Statement, d.Value)
	v := e.eval(at)
	if v != nil && v.kind == relation {
		return e.fail(at, "%s is a constraint, which has no value; write its comparison here, or report the difference of its sides", at.quoted())
	}
	if v != nil && !layers.IsPrivate(d.Label) { // It is reported with all its entries.
		if err := e.limits.Entries.CheckDense(v.Array); err != nil {
			return e.refuseDense(operand{v, at}, err)
		}
	}
	return v
}

// nameSite returns the place of a definition's name, or of its value if it has none.
func nameSite(d *layers.Definition) site {
	if d.Name != nil {
		return siteOf(d.Statement, d.Name)
	}
	return siteOf(d.Statement, d.Value)
}

// aliased makes messages speak of a value by its name.
func aliased(d *layers.Definition, v *value) *value {
	if v == nil || v.kind != symbolic && v.node == nil {
		return v
	}
	named := *v
	if named.node = nil; v.kind == symbolic {
		named.node = expr.Alias(v.node, d.Label, nameSite(d).source())
	}
	return &named
}

func (e *Evaluator) variable(d *layers.Definition) *value {
	dims, labels, ok := e.declaredSizes(d)
	if !ok {
		return nil
	}
	shape, ok := e.newShape(nameSite(d), dims...)
	if !ok {
		return nil
	}
	sign := expr.AnySign
	if d.Has("nonneg") {
		sign = expr.Nonneg
	} else if d.Has("nonpos") {
		sign = expr.Nonpos
	}
	node := expr.Variable(d.Label, shape, sign)
	if d.Has("boolean") {
		node.Whole(expr.Boolean)
	} else if d.Has("integer") {
		node.Whole(expr.Integer)
	}
	node = node.Within(e.limits.Entries).At(nameSite(d).source())
	return e.withStructure(d, &value{kind: symbolic, Array: array.Array{Shape: shape}, axes: labels, node: node})
}

// withTerms evaluates a let or the objective with the terms that layers add to
// it. accept vets each part.
func (e *Evaluator) withTerms(d *layers.Definition, accept func(operand) bool) *value {
	part := func(s layers.Statement) operand {
		x := e.operand(siteOf(s, s.Value))
		if x.value != nil && !accept(x) {
			x.value = nil
		}
		return x
	}
	total := part(d.Statement)
	for _, s := range d.Terms {
		whole := siteOf(s, &syntax.Expr{Span: s.Span, Kind: syntax.Name, Text: d.Label})
		before := operand{total.value, siteOf(s, s.Name)}
		// An alias would hide which term is to blame for a wrong curvature.
		if total.value != nil && (total.kind != symbolic || total.node.Curvature() == expr.Affine) {
			before.value = aliased(d, total.value)
		}
		total = operand{e.binary(whole, s.Word[:1], before, part(s)), whole}
	}
	return total.value
}

func (e *Evaluator) objective(d *layers.Definition) *value {
	v := e.withTerms(d, func(x operand) bool {
		switch {
		case x.kind == relation:
			e.fail(x.site, "an objective is an expression, but %s is a constraint; write constraints on lines of their own", x.quoted())
		case !e.arithmetic(x):
		case x.Shape.Size() != 1:
			e.fail(x.site, "an objective must be a scalar, but %s is %s; add its entries with sum", x.quoted(), x.describe())
		default:
			return e.finite(x, func(node *expr.Node) *problem.Problem {
				return &problem.Problem{Objective: node, Maximize: d.Word == "maximize"}
			})
		}
		return false
	})
	if v == nil {
		return nil
	}
	at := siteOf(d.Statement, d.Value)
	if errs := expr.ObjectiveErrors(e.nodeOf(operand{v, at}), d.Word == "maximize"); len(errs) > 0 {
		return e.reportAll(errs, at)
	}
	return v
}
