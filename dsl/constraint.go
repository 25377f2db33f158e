package dsl

import (
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Constraint is an immutable elementwise relation between broadcast expressions, or a matrix inequality.
// An infinite bound, in some entries or in all, is no constraint. Its underlying type is internal and may change.
type Constraint expr.ConstraintRef

func (c Constraint) inner() *expr.Constraint { return expr.ConstraintRef(c).Constraint() }

// Le returns e ≤ other, for a convex e and a concave other.
func (e Expr) Le(other Expr) Constraint { return compare(caller(), expr.LessEq, e, other) }

// Ge returns e ≥ other, for a concave e and a convex other.
func (e Expr) Ge(other Expr) Constraint { return compare(caller(), expr.GreaterEq, e, other) }

// Eq returns e = other, for affine sides.
func (e Expr) Eq(other Expr) Constraint { return compare(caller(), expr.Equal, e, other) }

// Succeq returns e ⪰ other: that e − other is positive semidefinite. The sides are affine square matrices
// whose difference is symmetric, or one is the scalar 0. The dual is a positive semidefinite matrix.
func (e Expr) Succeq(other Expr) Constraint { return compare(caller(), expr.MatrixGreaterEq, e, other) }

// Preceq returns e ⪯ other, which is other.Succeq(e).
func (e Expr) Preceq(other Expr) Constraint { return compare(caller(), expr.MatrixLessEq, e, other) }

// Between returns lo ≤ e ≤ hi. Its dual is that of the upper bound less that of the lower one.
func (e Expr) Between(lo, hi Expr) Constraint {
	return relate(caller(), func(sides []*expr.Node) *expr.Constraint {
		return expr.Between(sides[0], sides[1], sides[2])
	}, lo, e, hi)
}

func compare(site callLine, relation func(a, b *expr.Node) *expr.Constraint, a, b Expr) Constraint {
	if a.varies() || b.varies() {
		return relate(site, func(sides []*expr.Node) *expr.Constraint { return relation(sides[0], sides[1]) }, a, b)
	}
	c := relation(a.node(), b.node())
	c.Source = site
	return Constraint(c.Ref())
}

func relate(site callLine, relation func([]*expr.Node) *expr.Constraint, sides ...Expr) Constraint {
	operation := func(nodes []*expr.Node) *expr.Constraint {
		c := relation(nodes)
		c.Source = site
		return c
	}
	nodes, refs, varies := unwrap(sides)
	if varies {
		return Constraint(expr.DeriveConstraint(operation(nodes), operation, refs))
	}
	return Constraint(operation(nodes).Ref())
}

// Named returns a new constraint with the same meaning and a name for reports.
// An index makes it a member of a family, which a [Conflict] shortens to "name[0..29]".
func (c Constraint) Named(name string, index ...int) Constraint {
	member := append([]int(nil), index...)
	return Constraint(expr.ConstraintRef(c).Map(func(c *expr.Constraint, _ []*expr.Node) *expr.Constraint {
		named := c.Copy()
		named.Name, named.Member = name, member
		return named
	}))
}

// Perspective returns the constraint on x/s, where x is every variable in it and
// s is an affine scalar. It implies s ≥ 0. Its dual is that of the constraint
// multiplied through by s.
func (c Constraint) Perspective(s Expr) Constraint {
	return Constraint(expr.ConstraintRef(c).Map(func(c *expr.Constraint, scale []*expr.Node) *expr.Constraint {
		return c.Perspective(scale[0])
	}, expr.Ref(s)))
}

// Name returns the name that [Constraint.Named] gave, or "".
func (c Constraint) Name() string { return c.inner().Name }

// Shape returns the size of each axis of the constraint and of its dual.
func (c Constraint) Shape() []int { return c.inner().Shape().Dims() }

// String returns the constraint in the modelling language.
func (c Constraint) String() string { return c.inner().String() }
