package dsl

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl/internal/array"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
)

// Expr is an immutable scalar or array expression. It is small, and passed by value.
type Expr expr.Ref

func (e Expr) node() *expr.Node { return expr.Ref(e).Node() }
func (e Expr) varies() bool     { return expr.Ref(e).Varies() }

// NewVariable returns a new scalar, vector or matrix variable. The name is for messages.
func NewVariable(name string, sizes ...int) Expr { return placed(variable(name, sizes, expr.AnySign)) }

// NewNonnegVariable returns a new variable with no negative entry. Unlike a
// constraint, the sign is known to the rules of convexity.
func NewNonnegVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonneg))
}

// NewNonposVariable returns a new variable with no positive entry.
func NewNonposVariable(name string, sizes ...int) Expr {
	return placed(variable(name, sizes, expr.Nonpos))
}

func variable(name string, sizes []int, sign expr.Sign) *expr.Node {
	shape, err := array.DefaultLimit.NewShape(sizes...)
	if err != nil {
		return expr.Failf("the variable %s cannot be made: %v", name, err)
	}
	return expr.Variable(name, shape, sign)
}

// Scalar returns a constant number.
func Scalar(v float64) Expr { return placed(expr.Scalar(v)) }

// Vector returns a constant vector with a copy of the values.
func Vector(values []float64) Expr { return placed(constant(values, len(values))) }

// Array returns a constant of up to three axes with a copy of the values, which are in row-major order.
func Array(values []float64, sizes ...int) Expr { return placed(constant(values, sizes...)) }

func constant(values []float64, sizes ...int) *expr.Node {
	shape, err := array.DefaultLimit.NewShape(sizes...)
	if err != nil {
		return expr.Failf("%v", err)
	}
	if len(values) != shape.Size() {
		return expr.Failf("%d values cannot fill the shape %v", len(values), shape)
	}
	return expr.Constant(array.Array{Shape: shape, Data: slices.Clone(values)})
}

// Matrix returns a constant with a copy of m. A [mat.Vector] gives a vector, not a column.
func Matrix(m mat.Matrix) Expr {
	if m == nil {
		return placed(expr.Failf("the matrix is nil"))
	}
	rows, cols := m.Dims()
	shape, err := array.DefaultLimit.NewShape(rows, cols)
	if err != nil {
		return placed(expr.Failf("%v", err))
	}
	data := make([]float64, shape.Size())
	if len(data) > 0 {
		mat.NewDense(rows, cols, data).Copy(m)
	}
	if _, ok := m.(mat.Vector); ok {
		shape = array.Of(len(data))
	}
	return placed(expr.Constant(array.Array{Shape: shape, Data: data}))
}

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

// AxisOption says along which axis a function works. With none it takes all entries.
type AxisOption struct {
	name  string
	value int
}

// Axis makes a function work along one axis: 0 gives a result for each column
// of a matrix, and 1 for each row. A negative axis counts from the last.
func Axis(axis int) AxisOption { return AxisOption{"axis", axis} }

// KeepDims leaves the reduced axes in the result, with size 1.
func KeepDims() AxisOption { return AxisOption{"keepdims", 1} }
