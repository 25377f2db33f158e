package expr

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

const (
	// A matrix with a unit diagonal is whitened if its smallest eigenvalue is between these. Below them that is rounding.
	wellConditioned, singular = 1e-4, 1e-14
	// Whitening may multiply the number of coefficients by this much.
	whiteningFill = 2
)

// Whiten returns the entries of W·M·Wᵀ for a symmetric matrix M of order n, and the lower triangular W, both row by row.
// If M is a dense sum Σ xₖ·Mₖ of semidefinite terms which are all small in some direction, as the moments of a polynomial
// design are, then W turns their sum into the identity. For any other M it is nil, and stands for the identity.
func Whiten(b *canon.Builder, n int, m []canon.Affine) (whitened []canon.Affine, w []float64) {
	columns, terms := denseTerms(b, n, m)
	if terms == nil {
		return m, nil
	}
	sum, weights := balancedSum(terms, n)
	isAbove := func(least float64) bool {
		return symmetric.IsDefinite(sum, n, func(i int) float64 { return -least * sum[i*n+i] })
	}
	if isAbove(wellConditioned) || !isAbove(singular) {
		return m, nil
	}
	w, ok := symmetric.InverseRoot(sum, n)
	if !ok {
		return m, nil
	}
	root, half := mat.NewDense(n, n, w), mat.NewDense(n, n, nil)
	for k, term := range terms {
		transform(term, root, half)
		// Semidefinite terms that add up to the identity have no entry above 1. Others cancel in the sum, which then says nothing of M.
		if !(weights[k]*num.MaxAbs(term) <= 2) {
			return m, nil
		}
	}
	whitened = make([]canon.Affine, len(m))
	for at, form := range m {
		b.Mention(form)
		if i, j := at/n, at%n; j < i {
			whitened[at] = whitened[j*n+i]
			continue
		}
		for k, column := range columns {
			b.Add(terms[k][at], column)
		}
		whitened[at] = b.Take()
	}
	return whitened, w
}

// transform overwrites C with W·C·Wᵀ. What is only rounding becomes 0, lest the solver take it for a matter of units.
func transform(c []float64, w, scratch *mat.Dense) {
	const negligible = 1e-10
	n, _ := w.Dims()
	matrix := mat.NewDense(n, n, c)
	scratch.Mul(w, matrix)
	matrix.Mul(scratch, w.T())
	noise := negligible * num.MaxAbs(c)
	for at, v := range c {
		if math.Abs(v) <= noise {
			c[at] = 0
		}
	}
}

// denseTerms returns the constant 1 and each column of a matrix, with the matrix that it multiplies. Both are nil if those are sparse.
func denseTerms(b *canon.Builder, n int, m []canon.Affine) (columns []canon.Affine, terms [][]float64) {
	count, longest := 0, 0
	for _, form := range m {
		count, longest = count+len(form.Terms), max(longest, len(form.Terms))
	}
	if n < 2 || longest*len(m) > whiteningFill*count || countColumns(m)*len(m) > whiteningFill*count {
		return nil, nil
	}
	within, _ := b.Monitor.(*phase.Phase)
	within.Allocate(whiteningFill*count, 8)
	columns, terms = []canon.Affine{canon.Const(1)}, [][]float64{seq.Map(m, func(form canon.Affine) float64 { return form.Const })}
	places := map[int32]int{}
	for at, form := range m {
		for _, t := range form.Terms {
			k, ok := places[t.Col]
			if !ok {
				k, places[t.Col] = len(terms), len(terms)
				columns, terms = append(columns, b.Column(int(t.Col))), append(terms, make([]float64, len(m)))
			}
			terms[k][at] = t.Value
		}
	}
	return columns, terms
}

// balancedSum adds up matrices of order n with weights that undo the units of their variables.
func balancedSum(terms [][]float64, n int) (sum, weights []float64) {
	diagonal := make([]float64, n)
	for _, term := range terms {
		for i := range n {
			diagonal[i] += math.Abs(term[i*n+i])
		}
	}
	sum, weights = make([]float64, n*n), make([]float64, len(terms))
	for k, term := range terms {
		weights[k] = 1
		if share := num.LargestFinite(seq.Make(n, func(i int) float64 { return term[i*n+i] / diagonal[i] })); share > 0 {
			weights[k] = 1 / share
		}
		floats.AddScaled(sum, weights[k], term)
	}
	return sum, weights
}
