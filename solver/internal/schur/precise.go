package schur

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Eᵀ·H·E has the square of the condition of H^½·E. Near the optimum of a degenerate program, its small
// eigenvalues are lost in rounding as it is formed. A precise factorization takes the large pivots first.
// What then is left to factor is Y·K·Yᵀ for a known Y, and is formed anew from products with the factors of
// H, in which the cancellation comes before the squaring. That is as good as an orthogonal factorization.
const (
	// reliableShare of its size leaves a pivot three or four digits.
	reliableShare = 1e-12
	// The products may take as long as mostExtraWork factorizations, and a little more.
	mostExtraWork, freeWork = 10, 1e9
)

// Precision is how much care the linear algebra takes.
type Precision int

// The levels of precision, each slower than the one before.
const (
	Plain Precision = iota
	// PreciseProducts multiplies by the factors of H.
	PreciseProducts
	// PreciseFactor also forms the small pivots anew.
	PreciseFactor
	// PreciseSolve also solves twice.
	PreciseSolve
)

// SetPrecision applies from the next factorization on.
func (s *System) SetPrecision(p Precision, isNearOptimum bool) {
	s.precision, s.isNearOptimum = p, isNearOptimum
	for _, b := range s.blocks {
		b.SetPrecise(p >= PreciseProducts)
	}
}

// multiply sets dst to the reduced matrix times v, and each block's image to its H·E·v.
func (s *System) multiply(dst, v []float64) {
	clear(dst)
	for k, e := range s.entries {
		value := 0.0
		if k < len(s.fixedValues) {
			value = s.fixedValues[k]
		} else {
			value = s.written[k-len(s.fixedValues)]
		}
		if dst[e.Row] += value * v[e.Col]; e.Row != e.Col {
			dst[e.Col] += value * v[e.Row]
		}
	}
	for _, b := range s.blocks {
		e := lines{b.clique.Matrix, b.nodes}
		b.setImage(b.image, v)
		e.addTransposed(dst, b.sign(), b.image)
	}
}

// affordableProducts returns how many calls of multiply a factorization may make.
func (s *System) affordableProducts() int {
	const perEntry = 50
	factor, _ := s.matrix.costs()
	product := perEntry * float64(len(s.entries))
	for _, b := range s.blocks {
		factor, product = factor+b.gram.Cost()+productsPerCorrection*b.Cost(), product+2*b.Cost()+perEntry*float64(len(b.clique.Index))
	}
	return int((mostExtraWork*factor + freeWork) / product)
}

// factorizePrecisely calls multiply at most so many times in each pass.
func (f *full) factorizePrecisely(multiply func(dst, v []float64), products, passes int) (replaced int, ok bool) {
	f.measure()
	p := dense.Pivoted{Matrix: f.a, Sizes: f.sizes, Sequence: f.sequence}
	for first, end := 0, 0; first < len(f.signs); first = end {
		for end < len(f.signs) && f.signs[end] == f.signs[first] {
			end++
		}
		done := p.Eliminate(f.team, first, end, f.signs[first], end-products, reliableShare)
		if k := end - done; k > 0 && (cap(f.basis) >= k*end || memory.Check("refining", 2*8*int64(k)*int64(len(f.x))) == nil) {
			f.formAnew(&p, done, end, passes, multiply)
			products -= k
		}
		p.Eliminate(f.team, done, end, f.signs[first], end, 0)
	}
	return p.Replaced, !f.team.IsStopped()
}

// formAnew replaces the columns from done to end. A pass before the last corrects the
// rows of L that Y comes from, so that K·Yᵀ vanishes in the rows that are done.
func (f *full) formAnew(p *dense.Pivoted, done, end, passes int, multiply func(dst, v []float64)) {
	n, k := len(f.x), end-done
	f.basis, f.images = phase.Resized(nil, f.basis, k*end), phase.Resized(nil, f.images, k*n)
	y, images, product := kernel.View{Data: f.basis, Stride: k}, kernel.View{Data: f.images, Stride: n}, make([]float64, n)
	clear(f.x)
	for pass := range passes {
		p.Complement(f.team, y, done, end)
		for j := 0; j < k && !f.team.IsStopped(); j++ {
			for i, node := range f.sequence[:end] {
				f.x[node] = f.basis[j+i*k]
			}
			image := f.images[j*n:][:n]
			multiply(product, f.x)
			if kernel.Gather(image, product, f.sequence); pass < passes-1 {
				f.a.SolveLower(image[:done])
				for i, change := range image[:done] {
					f.a.Column(i)[done+j] += f.signs[i] * change
				}
			}
		}
	}
	f.team.Multiply(f.a.From(done, done), dense.Product{Alpha: 1, A: y.AsIs(), B: images.AsIs(), M: k, N: k, K: end, Form: dense.Lower})
	for j := done; j < end; j++ {
		f.sizes[j] = max(math.Abs(f.a.Column(j)[j]), epsilon*f.sizes[j])
	}
}

const epsilon = 0x1p-52
