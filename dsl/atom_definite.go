package dsl

import (
	"math"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

// lastIsSemidefinite is the domain of a function whose last argument is a semidefinite matrix of order n.
func lastIsSemidefinite(n int) func(*canon.Builder, []canon.Affine) {
	return func(b *canon.Builder, x []canon.Affine) {
		x, _ = expr.Whiten(b, n, x[len(x)-n*n:])
		b.Semidefinite(n, b.SymmetricPart(n, x))
	}
}

// LogDet returns the logarithm of the determinant of a symmetric matrix. It implies that the matrix is positive semidefinite.
func LogDet(x Expr) Expr { return apply(logDetAtom, nil, x) }

var logDetAtom = expr.Register(&expr.Atom{
	Name: "log_det", Group: expr.GroupMatrix, Params: "X", Rules: "concave; not monotone; implies X >> 0", Labels: label.Symmetric,
	Doc: "The logarithm of the determinant of a symmetric matrix.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, n := symmetricArgument(c, "X")
		f := &expr.Func{Name: "log_det", Curvature: expr.Concave, Domain: lastIsSemidefinite(n), PoleOrder: n}
		f.Value = func(x []float64) float64 { return symmetric.LogDet(x, n) }
		// det X is the largest product of the diagonal of a lower triangular L with [X L; Lᵀ diag L] ⪰ 0
		// (Ben-Tal and Nemirovski, 2001).
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			x, w := expr.Whiten(b, n, x)
			for i := 0; i < len(w); i += n + 1 {
				t = t.Shift(2 * math.Log(w[i]))
			}
			l := auxiliarySymmetric(b, n)
			lower := func(i, j int) canon.Affine {
				if i < j {
					return canon.Affine{}
				}
				return l(i, j)
			}
			blockSemidefinite(b, n, n, b.SymmetricPart(n, x), lower, func(i, j int) canon.Affine { return timesIdentity(l(i, i))(i, j) })
			logs := seq.Make(n, func(int) canon.Affine { return b.Auxiliary() })
			for i, log := range logs {
				b.Exponential(log, one, l(i, i))
			}
			b.Nonneg(b.Minus(b.Plus(logs...), t))
		}
		return f.OfMatrices(x)
	},
})

// MatrixFrac returns xᵀP⁻¹x for a vector x, and its trace for a matrix. It implies that the symmetric P is positive semidefinite.
func MatrixFrac(x, p Expr) Expr { return apply(matrixFracAtom, nil, x, p) }

var matrixFracAtom = expr.Register(&expr.Atom{
	Name: "matrix_frac", Group: expr.GroupMatrix, Params: "x, P", Rules: "convex; nonnegative; not monotone; implies P >> 0",
	Labels: func(c *label.Call) label.Axes {
		c.Pair(1, 0, 1, 1)
		c.Pair(0, 0, 1, 0)
		c.Pair(0, 0, 1, 1)
		return label.Axes{}
	},
	Doc: "x @ inv(P) @ x for a symmetric P, and trace(x.T @ inv(P) @ x) if x is a matrix.",
	Build: func(c *expr.Arguments) *expr.Node {
		x := c.Node("x")
		p, n := symmetricArgument(c, "P")
		if s := x.Shape(); s.Rank() == array.MaxRank || append(s.Dims(), 1)[0] != n {
			return expr.Failf("matrix_frac needs a vector or a matrix with the %d rows of %s, but %s", n, p, x.Sized())
		}
		m := x.Shape().Size() / n
		if p.IsConstant() && !x.IsConstant() {
			return overConstant(c, x, n)
		}
		f := &expr.Func{Name: "matrix_frac", Curvature: expr.Convex, Sign: expr.Nonneg, Domain: lastIsSemidefinite(n)}
		f.Value = func(x []float64) float64 { return symmetric.InverseForm(x[n*m:], n, x[:n*m]) }
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			boundFraction(b, t, n, m, x[n*m:], byRows(x, m))
		}
		return f.OfMatrices(x, p)
	},
})

// overConstant is matrix_frac with a constant P, as a sum of squares, which needs no semidefinite cone.
func overConstant(c *expr.Arguments, x *expr.Node, n int) *expr.Node {
	p := c.Constant("P")
	if c.Failed() {
		return expr.Failed()
	}
	w, ok := symmetric.InverseRoot(p.Data, n)
	if !ok {
		return expr.Failf("a constant P in matrix_frac must be positive definite, but %s has the eigenvalue %.4g", c.Node("P"), symmetric.Eigenvalues(p.Data, n)[0]).
			Hintf("for a singular P, write x as psd_root(P).T @ u with a new variable u, and use sum_squares(u)")
	}
	whitened := expr.MatMul(expr.Constant(array.Array{Shape: array.Of(n, n), Data: w}), expr.Reshape(x, array.Of(n, x.Shape().Size()/n)))
	return sumSquaresAtom.Func.Reduce(whitened, array.AllAxes, false)
}

// boundFraction adds t ≥ tr XᵀP⁻¹X, which stays the same if X becomes WX and P becomes WPWᵀ.
func boundFraction(b *canon.Builder, t canon.Affine, n, m int, p []canon.Affine, x entries) {
	p, w := expr.Whiten(b, n, p)
	if plain := x; w != nil {
		x = func(i, j int) canon.Affine {
			return b.Dot(w[i*n:], seq.Make(i+1, func(k int) canon.Affine { return plain(k, j) }))
		}
	}
	b.Nonneg(b.Minus(t, matrixFraction(b, n, m, b.SymmetricPart(n, p), x)))
}

// matrixFraction returns a form that is at least tr XᵀP⁻¹X, for an n×m matrix X. By Schur's complement that is tr T
// with [P X; Xᵀ T] ⪰ 0. T has few entries if the columns of a wide X go into cones of their own, n at a time.
func matrixFraction(b *canon.Builder, n, m int, p, x entries) canon.Affine {
	width := max(m, 1)
	if m > wideRatio*n {
		width = n
	}
	var traces []canon.Affine
	for first := 0; first < max(m, 1); first += width {
		count := min(width, m-first)
		t := auxiliarySymmetric(b, count)
		blockSemidefinite(b, n, count, p, func(i, j int) canon.Affine { return x(i, first+j) }, t)
		traces = append(traces, t.trace(b, count))
	}
	return b.Plus(traces...)
}

// wideRatio is the number of columns for each row from which [matrixFraction] splits a matrix.
const wideRatio = 4

// TrInv returns the trace of the inverse of a symmetric matrix. It implies that the matrix is positive semidefinite.
func TrInv(x Expr) Expr { return apply(trInvAtom, nil, x) }

var trInvAtom = expr.Register(&expr.Atom{
	Name: "tr_inv", Group: expr.GroupMatrix, Params: "X", Rules: "convex; nonnegative; not monotone; implies X >> 0", Labels: label.Symmetric,
	Doc: "The trace of the inverse of a symmetric matrix.",
	Build: func(c *expr.Arguments) *expr.Node {
		x, n := symmetricArgument(c, "X")
		f := &expr.Func{Name: "tr_inv", Curvature: expr.Convex, Sign: expr.Nonneg, Domain: lastIsSemidefinite(n), PoleOrder: n, TendsToZero: true}
		f.Value = func(x []float64) float64 { return symmetric.InverseForm(x, n, symmetric.Identity(n)) }
		f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			boundFraction(b, t, n, n, x, timesIdentity(one))
		}
		return f.OfMatrices(x)
	},
})
