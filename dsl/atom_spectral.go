package dsl

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

// entries gives the forms of a matrix.
type entries func(i, j int) canon.Affine

// symmetricArgument returns an argument that must be a symmetric matrix, and its order. A scalar counts as 1×1.
func symmetricArgument(c *expr.Arguments, name string) (*expr.Node, int) {
	x := c.Node(name)
	if x.Shape().Rank() == 0 {
		return x, 1
	}
	var bad *expr.Node
	switch {
	case !x.IsSquare():
		bad = expr.Failf("%s needs a square matrix, but %s", c.Name(), x.Sized())
	case x.Shape().Size() == 0:
		bad = expr.Failf("%s needs at least one entry, but %s is empty", c.Name(), x)
	default:
		bad = expr.CheckSymmetric(x, fmt.Sprintf("%s, as the argument of %s,", x, c.Name()))
	}
	if bad != nil {
		c.Fail(bad)
		return expr.Scalar(1), 1
	}
	return x, x.Shape().Dim(0)
}

// auxiliarySymmetric returns a new symmetric matrix of free variables.
func auxiliarySymmetric(b *canon.Builder, n int) entries {
	forms := seq.Make(svec.Len(n), func(int) canon.Affine { return b.Auxiliary() })
	return func(i, j int) canon.Affine { return forms[svec.Index(n, i, j)] }
}

func (m entries) trace(b *canon.Builder, n int) canon.Affine {
	return b.Plus(seq.Make(n, func(i int) canon.Affine { return m(i, i) })...)
}

func (m entries) transposed() entries { return func(i, j int) canon.Affine { return m(j, i) } }

func byRows(x []canon.Affine, cols int) entries {
	return func(i, j int) canon.Affine { return x[i*cols+j] }
}

// timesIdentity returns t·I.
func timesIdentity(t canon.Affine) entries {
	return func(i, j int) canon.Affine {
		if i == j {
			return t
		}
		return canon.Affine{}
	}
}

// blockSemidefinite adds [P X; Xᵀ Q] ⪰ 0 for an m×n matrix X.
func blockSemidefinite(b *canon.Builder, m, n int, p, x, q entries) {
	b.Semidefinite(m+n, func(i, j int) canon.Affine {
		switch {
		case i < m:
			return p(i, j)
		case j < m:
			return x(j, i-m)
		}
		return q(i-m, j-m)
	})
}

// LambdaMax returns the largest eigenvalue of a symmetric matrix.
func LambdaMax(x Expr) Expr { return apply(lambdaMaxAtom, nil, x) }

var lambdaMaxAtom = expr.Register(&expr.Atom{
	Name: "lambda_max", Group: expr.GroupMatrix, Params: "X", Rules: "convex; not monotone", Labels: label.Symmetric,
	Doc:   "The largest eigenvalue of a symmetric matrix.",
	Build: func(c *expr.Arguments) *expr.Node { return extremeEigenvalues(c, 1) },
})

// LambdaMin returns the smallest eigenvalue of a symmetric matrix.
func LambdaMin(x Expr) Expr { return apply(lambdaMinAtom, nil, x) }

var lambdaMinAtom = expr.Register(&expr.Atom{
	Name: "lambda_min", Group: expr.GroupMatrix, Params: "X", Rules: "concave; not monotone", Labels: label.Symmetric,
	Doc:   "The smallest eigenvalue of a symmetric matrix.",
	Build: func(c *expr.Arguments) *expr.Node { return extremeEigenvalues(c, -1) },
})

// LambdaSumLargest returns the sum of the k largest eigenvalues of a symmetric matrix.
func LambdaSumLargest(x Expr, k float64) Expr { return apply(lambdaSumLargestAtom, nil, x, Scalar(k)) }

var lambdaSumLargestAtom = expr.Register(&expr.Atom{
	Name: "lambda_sum_largest", Group: expr.GroupMatrix, Params: "X, k", Rules: "convex; not monotone", Labels: label.Symmetric,
	Doc:   "The sum of the k largest eigenvalues of a symmetric matrix. A fraction takes that part of the next one.",
	Build: func(c *expr.Arguments) *expr.Node { return extremeEigenvalues(c, 1) },
})

// LambdaSumSmallest returns the sum of the k smallest eigenvalues of a symmetric matrix.
func LambdaSumSmallest(x Expr, k float64) Expr {
	return apply(lambdaSumSmallestAtom, nil, x, Scalar(k))
}

var lambdaSumSmallestAtom = expr.Register(&expr.Atom{
	Name: "lambda_sum_smallest", Group: expr.GroupMatrix, Params: "X, k", Rules: "concave; not monotone", Labels: label.Symmetric,
	Doc:   "The sum of the k smallest eigenvalues of a symmetric matrix.",
	Build: func(c *expr.Arguments) *expr.Node { return extremeEigenvalues(c, -1) },
})

// extremeEigenvalues is the sum of the k largest eigenvalues, or with direction −1 of the k smallest.
func extremeEigenvalues(c *expr.Arguments, direction float64) *expr.Node {
	x, n := symmetricArgument(c, "X")
	k := c.Number("k", 1)
	c.Require(k > 0, "k", "be positive", k)
	f := &expr.Func{Name: c.Name(), Curvature: expr.Convex}
	if direction < 0 {
		f.Curvature = expr.Concave
	}
	if c.Has("k") {
		f.Extra = extra(k)
	}
	f.Value = func(x []float64) (sum float64) {
		values := symmetric.Eigenvalues(x, n)
		if direction > 0 {
			slices.Reverse(values)
		}
		for i, v := range values {
			sum += min(max(k-float64(i), 0), 1) * v
		}
		return sum
	}
	f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		matrix := b.SymmetricPart(n, x)
		boundEigenvalues(b, b.Scale(direction, t), func(i, j int) canon.Affine { return b.Scale(direction, matrix(i, j)) }, n, k)
	}
	return f.OfMatrices(x)
}

// boundEigenvalues adds that t is at least the sum of the k largest eigenvalues, which is the least
// k·s + tr Z with Z ⪰ 0 and Z + s·I ⪰ X (Alizadeh, 1995).
func boundEigenvalues(b *canon.Builder, t canon.Affine, x entries, n int, k float64) {
	switch {
	case k >= float64(n):
		b.Nonneg(b.Minus(t, x.trace(b, n)))
		for i := range n * n {
			b.Mention(x(i/n, i%n))
		}
	case k <= 1:
		level := timesIdentity(b.Scale(1/k, t))
		b.Semidefinite(n, func(i, j int) canon.Affine { return b.Minus(level(i, j), x(i, j)) })
	default:
		s, z := b.Auxiliary(), auxiliarySymmetric(b, n)
		b.Semidefinite(n, z)
		b.Semidefinite(n, func(i, j int) canon.Affine { return b.Minus(b.Plus(z(i, j), timesIdentity(s)(i, j)), x(i, j)) })
		b.Nonneg(b.Minus(t, b.Plus(b.Scale(k, s), z.trace(b, n))))
	}
}

// SigmaMax returns the largest singular value of a matrix, which is its spectral norm.
func SigmaMax(x Expr) Expr { return apply(sigmaMaxAtom, nil, x) }

var sigmaMaxAtom = expr.Register(&expr.Atom{
	Name: "sigma_max", Group: expr.GroupMatrix, Params: "X", Rules: "convex; nonnegative; not monotone",
	Doc:   `The largest singular value, like norm(X, "spectral").`,
	Build: func(c *expr.Arguments) *expr.Node { return singularNorm(c, spectralNorm) },
})

// NormNuc returns the nuclear norm of a matrix: the sum of its singular values.
func NormNuc(x Expr) Expr {
	return build(func(nodes []*expr.Node) *expr.Node { return normAtom.Call([]expr.Arg{{Node: nodes[0]}, {Text: "nuc"}}) }, x)
}

// singularNorms are the norms of a matrix's singular values, by the name that norm takes.
var singularNorms = map[string]func(m, n int) *expr.Func{"spectral": spectralNorm, "nuc": nuclearNorm}

// singularNorm applies a norm to the singular values. A single row or column has one, which is its length.
func singularNorm(c *expr.Arguments, norm func(m, n int) *expr.Func) *expr.Node {
	x := c.Node("x")
	switch s := x.Shape(); {
	case c.Has("axis") || c.Has("keepdims"):
		return expr.Failf("a norm of the singular values is that of a whole matrix, so it takes neither axis nor keepdims")
	case s.Rank() == array.MaxRank:
		return expr.Failf("singular values are those of a matrix, but %s", x.Sized())
	case s.Rank() < 2 || min(s.Dim(0), s.Dim(1)) <= 1:
		return pnorm(x, 2, array.AllAxes, false)
	default:
		return norm(s.Dim(0), s.Dim(1)).OfMatrices(x)
	}
}

// singularValues returns them descending, or NaN if an entry is not finite.
func singularValues(x []float64, m, n int) []float64 {
	var svd mat.SVD
	if num.FirstNonFinite(x) >= 0 || !svd.Factorize(mat.NewDense(m, n, x), mat.SVDNone) {
		return []float64{math.NaN()}
	}
	return svd.Values(nil)
}

func spectralNorm(m, n int) *expr.Func {
	return &expr.Func{
		Name: "sigma_max", Curvature: expr.Convex, Sign: expr.Nonneg,
		Value: func(x []float64) float64 { return singularValues(x, m, n)[0] },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			long, short, tall := upright(x, m, n)
			if long <= slenderRatio*short {
				blockSemidefinite(b, long, short, timesIdentity(t), tall, timesIdentity(t))
				return
			}
			// t·I ⪰ XᵀX/t, and that is a sum over groups of rows.
			var shares []entries
			for first := 0; first < long; first += short {
				shares = append(shares, auxiliarySymmetric(b, short))
				group := func(i, j int) canon.Affine { return tall(first+i, j) }
				blockSemidefinite(b, min(short, long-first), short, timesIdentity(t), group, shares[len(shares)-1])
			}
			b.Semidefinite(short, func(i, j int) canon.Affine {
				return b.Minus(timesIdentity(t)(i, j), b.Plus(seq.Map(shares, func(share entries) canon.Affine { return share(i, j) })...))
			})
		},
	}
}

// A matrix with this many times as many rows as columns, or the reverse, gets many small cones in place of a large one.
const slenderRatio = 8

// upright returns an m×n matrix or its transpose, whichever has more rows, with its sizes.
func upright(x []canon.Affine, m, n int) (long, short int, tall entries) {
	if m >= n {
		return m, n, byRows(x, n)
	}
	return n, m, byRows(x, n).transposed()
}

// nuclearNorm is the least (tr P + tr XᵀP⁻¹X)/2 (Fazel, Hindi and Boyd, 2001).
func nuclearNorm(m, n int) *expr.Func {
	return &expr.Func{
		Name: "norm", Extra: `, "nuc"`, Curvature: expr.Convex, Sign: expr.Nonneg,
		Value: func(x []float64) float64 { return floats.Sum(singularValues(x, m, n)) },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			long, short, tall := upright(x, m, n)
			p := auxiliarySymmetric(b, short)
			rest := matrixFraction(b, short, long, p, tall.transposed())
			b.Nonneg(b.Minus(b.Scale(2, t), b.Plus(p.trace(b, short), rest)))
		},
	}
}
