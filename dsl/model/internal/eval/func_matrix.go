package eval

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
)

func init() {
	define(onNumbers(1, (*invocation).cov), &expr.Atom{Name: "cov", Params: "X",
		Labels: func(c *label.Call) label.Axes { return label.Axes{c.Args[0].Axes[1], c.Args[0].Axes[1]} },
		Doc:    "The sample covariance of the columns of X, which has one observation per row. It divides by n − 1."})
	define(onSquare(1, (*invocation).inverse), &expr.Atom{Name: "inv", Params: "A", Labels: label.Transposed, Instead: "for 1 / x entry by entry, with x positive, write inv_pos(x); for x @ inv(P) @ x, matrix_frac(x, P); and for trace(inv(P)), tr_inv(P)",
		Doc: "The inverse of a square matrix."})
	define(onSquare(2, (*invocation).solve), &expr.Atom{Name: "solve", Params: "A, b",
		Labels: func(c *label.Call) label.Axes {
			c.Pair(0, 0, 1, 0)
			return label.Axes{c.Args[0].Axes[1], c.Args[1].Axes[1]}
		},
		Doc: "The x with A @ x == b, for a square A and a vector or matrix b."})
	define(onSquare(1, (*invocation).cholesky), &expr.Atom{Name: "cholesky", Params: "S",
		Labels: func(c *label.Call) label.Axes { return label.Axes{c.Args[0].Axes[0]} },
		Doc:    "The lower triangular L with L @ L.T == S, for a positive definite S. For a singular S use psd_root."})
}

// onSquare returns f for a call with n arguments of finite numbers, of which the first is a square matrix.
func onSquare(n int, f builtin) builtin {
	return onNumbers(n, func(c *invocation) *value {
		for _, x := range c.args {
			if i := num.FirstNonFinite(x.Data); i >= 0 {
				why := x.quoted() + x.subscript(i) + " is " + formatNumber(x.Data[i])
				if math.IsNaN(x.Data[i]) {
					why += ": " + c.trace(x.Data[i])
				}
				return c.fail(x.site, "%s needs finite numbers, but %s", c.function.Name, why)
			}
		}
		if x := c.args[0]; x.Shape != array.Of(x.Shape.Dim(0), x.Shape.Dim(0)) {
			return c.fail(x.site, "%s needs a square matrix, but %s is %s", c.function.Name, x.quoted(), x.describe())
		}
		return f(c)
	})
}

func (c *invocation) cov() *value {
	x := c.args[0]
	if rank := x.Shape.Rank(); rank == 0 || rank > 2 || x.Shape.Dim(0) < 2 {
		return c.fail(x.site, "cov needs at least two observations, one in each row, but %s is %s", x.quoted(), x.describe())
	}
	columns := x.Shape.Size() / x.Shape.Dim(0)
	shape, ok := c.newShape(c.at, columns, columns)
	if !ok {
		return nil
	}
	if x.Shape.Rank() == 1 {
		shape = array.Shape{}
	}
	return c.traced(c.at, &value{Array: x.Covariance(shape)}, x)
}

func (c *invocation) inverse() *value {
	identity := c.outcome(c.at)(c.limits.Entries.Eye(c.args[0].Shape, 0))
	if identity == nil {
		return nil
	}
	return c.solved(c.args[0], identity.Array)
}

func (c *invocation) solve() *value {
	a, b, n := c.args[0], c.args[1], c.args[0].Shape.Dim(0)
	if rank := b.Shape.Rank(); rank == 0 || rank > 2 || b.Shape.Dim(0) != n {
		return c.fail(b.site, "solve needs a vector or matrix with the %d rows of %s, but %s is %s", n, a.quoted(), b.quoted(), b.describe())
	}
	return c.solved(a, b.Array)
}

func (c *invocation) solved(a operand, b array.Array) *value {
	if x, ok := array.Solve(a.Array, b); ok {
		return &value{Array: x}
	}
	return c.fail(a.site, "%s is singular, or too nearly so for %s; check for a row that is zero or repeats others", a.quoted(), c.function.Name)
}

func (c *invocation) cholesky() *value {
	const slack = 1e-6
	s, n := c.args[0], c.args[0].Shape.Dim(0)
	for i := range n {
		for j := range i {
			if math.Abs(s.Data[i*n+j]-s.Data[j*n+i]) > slack*math.Sqrt(math.Abs(s.Data[i*n+i]*s.Data[j*n+j])) {
				return c.fail(s.site, "cholesky needs a symmetric matrix, but entry %s of %s is %s and entry %s is %s",
					s.subscript(i*n+j), s.quoted(), s.entryText(i*n+j), s.subscript(j*n+i), s.entryText(j*n+i))
			}
		}
	}
	v := &value{Array: array.Full(s.Shape, 0)}
	if n == 0 {
		return v
	}
	var factor mat.Cholesky
	if matrix := mat.NewSymDense(n, s.Data); !factor.Factorize(matrix) {
		var eigen mat.EigenSym
		smallest := ""
		if eigen.Factorize(matrix, false) {
			smallest = ": its smallest eigenvalue is " + formatNumber(eigen.Values(nil)[0])
		}
		return c.fail(s.site, "cholesky needs a positive definite matrix, and %s is not%s; psd_root also takes a singular one", s.quoted(), smallest)
	}
	mat.NewDense(n, n, v.Data).Copy(factor.RawU().T())
	return v
}
