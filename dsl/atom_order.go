package dsl

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

// registerReduction registers a reduction with no other argument, which needs at least one entry.
func registerReduction(doc string, f *expr.Func) *expr.Atom {
	return expr.Register(&expr.Atom{
		Name: f.Name, Group: expr.GroupReduction, Params: reductionParams, Doc: doc, Func: f,
		Build: func(c *expr.Arguments) *expr.Node {
			if c.Length() == 0 {
				return expr.Failed()
			}
			return c.Reduce(f)
		},
	})
}

func extreme(doc string, f *expr.Func, elementwise string) *expr.Atom {
	f.OfNonzeros = expr.OneZero(f.Value)
	a := registerReduction(doc, f)
	a.Instead = "use " + elementwise + " to compare entry by entry"
	return a
}

// Max returns the largest entry.
func Max(x Expr, axis ...AxisOption) Expr { return apply(maxAtom, axis, x) }

var maxAtom = extreme("The largest entry.", greatest("max"), "maximum")

// Min returns the smallest entry.
func Min(x Expr, axis ...AxisOption) Expr { return apply(minAtom, axis, x) }

var minAtom = extreme("The smallest entry.", least("min"), "minimum")

// Cummax returns the running maxima. A matrix needs an [Axis].
func Cummax(x Expr, axis ...AxisOption) Expr { return apply(cummaxAtom, axis, x) }

var cummaxAtom = expr.Register(&expr.Atom{
	Name: "cummax", Group: expr.GroupReduction, Params: "x, *, axis=", Func: runningMax,
	Labels: label.OfFirst,
	Doc:    "The running maxima. A matrix needs an axis.",
	Build:  func(c *expr.Arguments) *expr.Node { return runningMax.Scan(alongAxis(c)) },
})

var runningMax = greatest("cummax")

// Ptp returns the largest entry less the smallest.
func Ptp(x Expr, axis ...AxisOption) Expr { return apply(ptpAtom, axis, x) }

var ptpAtom = registerReduction("The largest entry less the smallest.", &expr.Func{
	Name: "ptp", Curvature: expr.Convex, Sign: expr.Nonneg,
	Value: extent, OfNonzeros: expr.OneZero(extent),
	Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		bottom := b.Auxiliary()
		below(b, bottom, x)
		above(b, b.Plus(bottom, t), x)
	},
})

func extent(x []float64) float64 { return slices.Max(x) - slices.Min(x) }

// SumLargest returns the sum of the k largest entries. A fraction takes that part of the next one.
func SumLargest(x Expr, k float64, axis ...AxisOption) Expr {
	return apply(sumLargestAtom, axis, x, Scalar(k))
}

var sumLargestAtom = expr.Register(&expr.Atom{
	Name: "sum_largest", Group: expr.GroupReduction, Params: "x, k, *, axis=, keepdims=false", Rules: "convex; increasing",
	Doc:   "The sum of the k largest entries. A fraction takes that part of the next one.",
	Build: func(c *expr.Arguments) *expr.Node { return sumExtremes(c, 1) },
})

// SumSmallest returns the sum of the k smallest entries.
func SumSmallest(x Expr, k float64, axis ...AxisOption) Expr {
	return apply(sumSmallestAtom, axis, x, Scalar(k))
}

var sumSmallestAtom = expr.Register(&expr.Atom{
	Name: "sum_smallest", Group: expr.GroupReduction, Params: "x, k, *, axis=, keepdims=false", Rules: "concave; increasing",
	Doc:   "The sum of the k smallest entries.",
	Build: func(c *expr.Arguments) *expr.Node { return sumExtremes(c, -1) },
})

func sumExtremes(c *expr.Arguments, direction float64) *expr.Node {
	k := c.Number("k", 1)
	c.Require(k > 0, "k", "be positive", k)
	f := tail(k, direction, 1)
	f.Name, f.Extra = c.Name(), extra(k)
	return c.Reduce(f)
}

// tail is weight times the sum of the k largest entries, or with direction −1 the
// k smallest. The first is the least k·q + Σ max(xᵢ − q, 0) over q.
func tail(k, direction, weight float64) *expr.Func {
	f := &expr.Func{Curvature: expr.Convex, SignFrom: signOfFirst, Monotonicity: monotone(expr.Increasing)}
	if direction < 0 {
		f.Curvature = expr.Concave
	}
	f.Value = func(x []float64) (sum float64) {
		if floats.HasNaN(x) {
			return floats.Sum(x)
		}
		sorted := slices.Sorted(slices.Values(x))
		if direction > 0 {
			slices.Reverse(sorted)
		}
		for i := 0; i < len(sorted) && float64(i) < k; i++ {
			sum += min(1, k-float64(i)) * sorted[i]
		}
		return weight * sum
	}
	f.OfNonzeros = func(x []float64, zeros int) (sum float64) {
		slices.SortFunc(x, func(a, b float64) int { return cmp.Compare(direction*b, direction*a) })
		for i, v := range x {
			if direction*v < 0 {
				i += zeros
			}
			if share := min(1, k-float64(i)); share > 0 {
				sum += share * v
			}
		}
		if floats.HasNaN(x) {
			return floats.Sum(x)
		}
		return weight * sum
	}
	f.Cone = func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
		bound := b.Scale(direction, b.Plus(x...))
		if k < float64(len(x)) {
			q, excess := b.Auxiliary(), make([]canon.Affine, len(x))
			for i := range x {
				excess[i] = b.Auxiliary()
				above(b, excess[i], []canon.Affine{b.Minus(b.Scale(direction, x[i]), q), {}})
			}
			bound = b.Plus(append(excess, b.Scale(k, q))...)
		}
		b.Nonneg(b.Dot([]float64{direction, -weight}, []canon.Affine{t, bound}))
	}
	return f
}

// CVaR returns the conditional value at risk: the mean of the largest share 1 − beta of the entries.
func CVaR(x Expr, beta float64, axis ...AxisOption) Expr {
	return apply(cvarAtom, axis, x, Scalar(beta))
}

var cvarAtom = expr.Register(&expr.Atom{
	Name: "cvar", Group: expr.GroupReduction, Params: "x, beta, *, axis=, keepdims=false", Rules: "convex; increasing",
	Doc: "The conditional value at risk: the mean of the largest share 1 - beta of the entries, for 0 ≤ beta < 1.",
	Build: func(c *expr.Arguments) *expr.Node {
		beta := c.Number("beta", 0)
		c.Require(beta >= 0 && beta < 1, "beta", "be at least 0 and below 1", beta)
		k := (1 - beta) * float64(c.Length())
		f := tail(k, 1, 1/k)
		f.Name, f.Extra = "cvar", extra(beta)
		return c.Reduce(f)
	},
})

// Dotsort returns the inner product of the sorted entries of x and of a constant w,
// which is padded with zeros to the size of x.
func Dotsort(x, w Expr) Expr { return apply(dotsortAtom, nil, x, w) }

var dotsortAtom = expr.Register(&expr.Atom{
	Name: "dotsort", Group: expr.GroupReduction, Params: "X, W",
	Labels: label.OfResult, // sorting makes the order of the entries irrelevant
	Doc:    "The inner product of the sorted entries of X and of a constant W, which is padded with zeros.",
	Rules:  "convex; increasing if W is nonnegative, decreasing if it is nonpositive",
	Build: func(c *expr.Arguments) *expr.Node {
		x, given := c.Node("X"), c.Constant("W").Data
		if bad := expr.CheckDense(x); bad != nil {
			return bad
		}
		if len(given) > x.Shape().Size() {
			return expr.Failf("dotsort cannot have more weights than entries, but %s and %s", c.Node("W").Sized(), x.Sized())
		}
		w := make([]float64, x.Shape().Size())
		copy(w, given)
		slices.Sort(w)
		levels := slices.Compact(slices.Clone(w))
		if _, err := expr.LimitOf(x).NewShape(len(w), len(levels)); err != nil {
			return expr.Failf("dotsort needs a constraint for each entry and each distinct weight: %v", err)
		}
		return dotsort(w, levels).Reduce(x, array.AllAxes, false)
	},
})

// dotsort is the value of the best assignment of entries to weights, and its cone form that problem's dual.
func dotsort(w, levels []float64) *expr.Func {
	sign := expr.SignOf(w...)
	return &expr.Func{
		Name: "dotsort", Extra: ", …", Curvature: expr.Convex, Monotonicity: monotone(expr.AwayFromZero.For(sign)),
		SignFrom: func(args []*expr.Node) expr.Sign { return args[0].Sign().Times(sign) },
		Value:    func(x []float64) float64 { return floats.Dot(slices.Sorted(slices.Values(x)), w) },
		Cone: func(b *canon.Builder, t canon.Affine, x []canon.Affine) {
			prices := map[float64]canon.Affine{levels[0]: {}} // only their differences matter
			for _, level := range levels[1:] {
				prices[level] = b.Auxiliary()
			}
			var total []canon.Affine
			for i := range x {
				own, entry := b.Auxiliary(), expr.Repeated(b, x[i], len(levels))
				for _, level := range levels {
					b.Nonneg(b.Dot([]float64{1, 1, -level}, []canon.Affine{own, prices[level], entry}))
				}
				total = append(total, own, prices[w[i]])
			}
			b.Nonneg(b.Minus(t, b.Plus(total...)))
		},
	}
}
