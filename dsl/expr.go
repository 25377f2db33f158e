package dsl

import "github.com/cvxgo/cvxgo/internal/expr"

// Expr is an immutable scalar or array expression. It is small, and passed by value.
// Its underlying type is internal and may change.
type Expr expr.Ref

func (e Expr) node() *expr.Node { return expr.Ref(e).Node() }
func (e Expr) varies() bool     { return expr.Ref(e).Varies() }

// Named returns the same expression under a name for messages.
func (e Expr) Named(name string) Expr {
	return unary(func(n *expr.Node) *expr.Node { return expr.Alias(n, name, nil) }, e)
}

// Shape returns the size of each axis. It is empty for a scalar.
func (e Expr) Shape() []int { return e.node().Shape().Dims() }

// IsConvex reports whether the rules prove the expression convex. An affine one is convex and concave.
func (e Expr) IsConvex() bool { return e.is(expr.Convex) }

// IsConcave reports whether the rules prove the expression concave.
func (e Expr) IsConcave() bool { return e.is(expr.Concave) }

func (e Expr) is(want expr.Curvature) bool {
	return !e.node().Bad() && e.node().Curvature().Meets(want)
}

// Err returns the [Errors] met in building the expression, or nil. To be neither
// convex nor concave is no error: such an expression can still be evaluated.
func (e Expr) Err() error { return publish(e.node().Errors()) }

// String returns the expression in the modelling language, shortened if it is long.
func (e Expr) String() string { return e.node().String() }

// Add returns e + other.
func (e Expr) Add(other Expr) Expr { return binary(expr.Add, e, other) }

// Sub returns e − other.
func (e Expr) Sub(other Expr) Expr { return binary(expr.Sub, e, other) }

// Neg returns −e.
func (e Expr) Neg() Expr { return unary(expr.Neg, e) }

// Scale returns factor·e.
func (e Expr) Scale(factor float64) Expr { return binary(expr.Mul, Scalar(factor), e) }

// Mul returns the elementwise product. One factor must be constant, or both the same affine expression.
func (e Expr) Mul(other Expr) Expr { return binary(expr.Mul, e, other) }

// Div returns the elementwise quotient. The divisor must be constant, or else
// known to be nonnegative, under a constant.
func (e Expr) Div(other Expr) Expr { return binary(expr.Div, e, other) }

// MatMul returns the matrix product. A vector is a row on the left and a column on the right.
func (e Expr) MatMul(other Expr) Expr { return binary(expr.MatMul, e, other) }

// T returns the transpose. That of a vector is the vector.
func (e Expr) T() Expr { return unary(expr.Transpose, e) }

// Dot returns the inner product of two vectors.
func Dot(a, b Expr) Expr {
	return binary(func(a, b *expr.Node) *expr.Node {
		for _, n := range []*expr.Node{a, b} {
			if !a.Bad() && !b.Bad() && n.Shape().Rank() != 1 {
				return expr.Failf("Dot takes vectors, but %s", n.Sized()).Hintf("use MatMul for a matrix product")
			}
		}
		return expr.MatMul(a, b)
	}, a, b)
}

// Stack joins expressions of one shape along a new first axis, so that scalars make a vector.
func Stack(items ...Expr) Expr { return build(expr.Stack, items...) }
