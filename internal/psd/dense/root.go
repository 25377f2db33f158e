// Package dense factors semidefinite matrices, and tells the rounding errors of a
// covariance file from a matrix that is truly indefinite.
package dense

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"weak"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/psd"
)

// Anything this small beside the largest entry or eigenvalue is floating-point noise.
const noise = 1e-11

// Root is a factor R of a semidefinite n×n matrix S, with RᵀR = ±S.
type Root struct {
	N, Rank int
	// R has Rank rows of N entries.
	R []float64
	// Square is RᵀR.
	Square []float64
	// Negative reports that S is negative semidefinite, and not zero.
	Negative bool

	given []float64
}

// recent remembers the last few roots for as long as anything else holds them,
// since a family of constraints asks for the same one again and again.
var recent struct {
	sync.Mutex
	roots [4]weak.Pointer[Root]
	next  int
}

// Factor returns the root of an n×n matrix, given by rows and never changed
// afterwards. An error completes a sentence that starts with the matrix's name.
func Factor(s []float64, n int) (*Root, error) {
	recent.Lock()
	known := recent.roots
	recent.Unlock()
	for _, p := range known {
		if root := p.Value(); root != nil && slices.Equal(root.given, s) {
			return root, nil
		}
	}
	const copies = 6 // of the matrix: symmetrized, the Schur complement, and the root or the eigenvectors
	if err := memory.Check("its factorization", copies*8*int64(len(s))); err != nil {
		return nil, fmt.Errorf("is too large: %w", err)
	}
	root, err := factor(s, n)
	if err != nil {
		return nil, err
	}
	recent.Lock()
	defer recent.Unlock()
	recent.roots[recent.next] = weak.Make(root)
	recent.next = (recent.next + 1) % len(recent.roots)
	return root, nil
}

func factor(s []float64, n int) (*Root, error) {
	square, err := symmetrized(s, n)
	if err != nil {
		return nil, err
	}
	root := &Root{N: n, Square: square, given: s}
	trace := 0.0
	for i := range n {
		trace += square[i*n+i]
	}
	if root.Negative = trace < 0; root.Negative {
		for i := range square {
			square[i] = -square[i]
		}
	}
	var ok bool
	if root.R, ok = cholesky(square, n); !ok {
		if err := root.clip(); err != nil {
			return nil, err
		}
	}
	if n > 0 {
		root.Rank = len(root.R) / n
	}
	return root, nil
}

// Form returns xᵀ·Square·x, in extended precision because a singular matrix makes its terms cancel.
func (r *Root) Form(x []float64) float64 {
	var sum num.Extended
	for i, u := range x {
		row := r.Square[i*r.N:][:i+1]
		var half num.Extended // of the row's terms on and below the diagonal, with those above
		half.AddProduct(row[i]/2, u)
		for j, v := range row[:i] {
			if v != 0 {
				half.AddProduct(v, x[j])
			}
		}
		sum.AddMultiple(2*u, half)
	}
	return max(sum.Rounded(), 0)
}

func symmetrized(s []float64, n int) ([]float64, error) {
	if k := num.FirstNonFinite(s); k >= 0 {
		return nil, fmt.Errorf("must be finite, but its entry [%d, %d] is %g", k/n, k%n, s[k])
	}
	square, largest := slices.Clone(s), num.MaxAbs(s)
	for i := range n {
		for j := range i {
			lower, upper := s[i*n+j], s[j*n+i]
			if lower == upper {
				continue
			}
			scale := math.Sqrt(math.Abs(s[i*n+i])) * math.Sqrt(math.Abs(s[j*n+j]))
			if math.Abs(lower-upper) > psd.Tolerance*scale+noise*largest {
				return nil, fmt.Errorf("is not symmetric: its entry [%d, %d] is %g but [%d, %d] is %g", j, i, upper, i, j, lower)
			}
			square[i*n+j], square[j*n+i] = lower/2+upper/2, lower/2+upper/2
		}
	}
	return square, nil
}

// ErrIndefinite marks the error for a matrix with eigenvalues of both signs.
var ErrIndefinite = errors.New("is not positive semidefinite")
