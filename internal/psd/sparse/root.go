// Package sparse tests whether a sparse matrix is semidefinite, and finds a sparse root of it.
package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"weak"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/psd"
	"github.com/cvxgo/cvxgo/internal/psd/dense"
)

const (
	// A row whose diagonal is within this share of the sum of its other magnitudes is balanced, as in a Laplacian.
	balanced = 1e-14
	// Anything this small beside the entries around it is floating-point noise.
	noise = 1e-11
	// A matrix is semidefinite if it has a Cholesky factor once its diagonal has grown by this share.
	// A large one often has true eigenvalues below [psd.Tolerance], which therefore cannot serve.
	tolerance = 1e-9
	// No rounding of the entries explains a failure once the diagonal has grown by this share.
	beyondRounding = 0.1
)

// shifts are tried in turn for a root. Without pivoting, rounding can stop the factorization of a singular matrix.
var shifts = [...]float64{0, 1e-15, 1e-14, 1e-13, 1e-11, tolerance}

// ErrNearly marks the error for a matrix that is indefinite by so little that its entries may just be rounded.
var ErrNearly = errors.New("is not quite positive semidefinite")

// Form is a semidefinite matrix S.
type Form struct {
	// Square is ±S, whichever is positive semidefinite, and exactly symmetric.
	Square array.Array
	// Negative reports that S is negative semidefinite, and not zero.
	Negative bool

	given    array.Array
	limit    array.Limit
	n        int
	diagonal []float64
	// excess is, for a diagonally dominant matrix, by how much each row is so. It is nil for any other.
	excess []float64

	mutex    sync.Mutex
	sequence []int32 // the order of elimination
	root     *array.Array
}

// recent remembers the last few forms for as long as anything else holds them,
// since a family of constraints asks for the same one again and again.
var recent struct {
	sync.Mutex
	forms [4]weak.Pointer[Form]
	next  int
}

// Test returns a square matrix as a form, if it is semidefinite. An error completes a sentence that starts with the matrix's name.
func Test(s array.Array, limit array.Limit) (*Form, error) {
	recent.Lock()
	known := recent.forms
	recent.Unlock()
	for _, p := range known {
		if f := p.Value(); f != nil && f.given.Shape == s.Shape && f.limit == limit && array.Equal(f.given, s) {
			return f, nil
		}
	}
	f := &Form{given: s, limit: limit, n: s.Shape.Dim(0)}
	var verdict error
	if err := phase.Run(context.Background(), "its factorization", func(within *phase.Phase) { verdict = f.test(within) }); err != nil {
		return nil, fmt.Errorf("is too large: %w", err)
	} else if verdict != nil {
		return nil, verdict
	}
	recent.Lock()
	defer recent.Unlock()
	recent.forms[recent.next] = weak.Make(f)
	recent.next = (recent.next + 1) % len(recent.forms)
	return f, nil
}

// must ends the phase if an array could not be made.
func must(a array.Array, err error) array.Array {
	if err != nil {
		phase.Abort(err)
	}
	return a
}

func (f *Form) test(within *phase.Phase) error {
	within.Allocate(f.n, 3*8)
	f.diagonal = f.given.Take(array.DiagonalView(f.given.Shape, 0)).Data
	if err := f.symmetrize(); err != nil {
		return err
	}
	lowest, highest := slices.Min(f.diagonal), slices.Max(f.diagonal)
	if f.Negative = -lowest > highest; f.Negative {
		negate := func(x float64) float64 { return 0 - x }
		f.Square, f.diagonal = f.Square.Map(negate), array.Array{Data: f.diagonal}.Map(negate).Data
	}
	if f.excess = f.dominance(); f.excess != nil || f.factor(tolerance, within, nil) < 0 {
		return nil
	}
	switch at := f.factor(beyondRounding, within, nil); {
	case at < 0, lowest < 0 && highest > 0 && min(-lowest, highest) < noise*max(-lowest, highest):
		return ErrNearly
	case lowest < 0 && highest > 0:
		return fmt.Errorf("%w: its diagonal has both %.4g and %.4g", dense.ErrIndefinite, lowest, highest)
	default:
		return fmt.Errorf("%w: it has eigenvalues of both signs, which shows at its row %d", dense.ErrIndefinite, at)
	}
}

func (f *Form) symmetrize() error {
	s, n := f.given, f.n
	if k := num.FirstNonFinite(s.Stored()); k >= 0 {
		return fmt.Errorf("must be finite, but its entry [%d, %d] is %g", s.Position(k)/n, s.Position(k)%n, s.Stored()[k])
	}
	turned := must(f.limit.Transpose(s))
	if f.Square = s; array.Equal(s, turned) {
		return nil
	}
	largest := num.MaxAbs(s.Stored())
	for position, x := range s.Nonzeros {
		i, j, y := position/n, position%n, turned.At(position)
		if scale := math.Sqrt(math.Abs(f.diagonal[i])) * math.Sqrt(math.Abs(f.diagonal[j])); math.Abs(x-y) > psd.Tolerance*scale+noise*largest {
			return fmt.Errorf("is not symmetric: its entry [%d, %d] is %g but [%d, %d] is %g", i, j, x, j, i, y)
		}
	}
	f.Square = must(f.limit.Apply(s.Shape, func(x []float64) float64 { return x[0]/2 + x[1]/2 }, s, turned))
	return nil
}

// dominance returns each diagonal entry less the other magnitudes in its row, or nil if one
// of those is negative. If none is, the matrix is semidefinite by Gershgorin's theorem.
func (f *Form) dominance() []float64 {
	excess := slices.Clone(f.diagonal)
	for position, x := range f.Square.Nonzeros {
		if i := position / f.n; i != position%f.n {
			excess[i] -= math.Abs(x)
		}
	}
	for i, x := range excess {
		if math.Abs(x) <= balanced*f.diagonal[i] {
			excess[i] = 0
		} else if x < 0 {
			return nil
		}
	}
	return excess
}

// Root returns a matrix R with RᵀR = Square. It may have more rows than columns. It ends the phase if R does not fit.
func (f *Form) Root(within *phase.Phase) array.Array {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.root == nil && f.excess != nil {
		f.root = new(f.incidence(within))
	} else if f.root == nil {
		f.root = new(f.cholesky(within))
	}
	return *f.root
}

// SquareRoot returns a square matrix R with RᵀR = Square.
func (f *Form) SquareRoot() (root array.Array, err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	err = phase.Run(context.Background(), "its factorization", func(within *phase.Phase) {
		root = f.cholesky(within)
		padding := f.limit.Zeros(array.Of(f.n-root.Shape.Dim(0), f.n))
		root = must(f.limit.Join(f.Square.Shape, 1, []array.Array{root, padding}))
	})
	return root, err
}

// rows gathers a matrix row by row.
type rows struct {
	count, width int
	positions    []int
	values       []float64
	within       *phase.Phase
}

// add appends an entry to the row that is being made.
func (r *rows) add(column int, x float64) {
	r.positions = append(phase.Grow(r.within, r.positions, 1), r.count*r.width+column)
	r.values = append(phase.Grow(r.within, r.values, 1), x)
}

func (r *rows) matrix(limit array.Limit) array.Array {
	return must(limit.FromEntries(array.Of(r.count, r.width), r.positions, r.values))
}

// incidence returns the root of a diagonally dominant matrix, which is exact and has no fill:
// xᵀSx = Σ |sᵢⱼ|·(xᵢ ± xⱼ)² + Σ excessᵢ·xᵢ², where the first sum is over i < j.
func (f *Form) incidence(within *phase.Phase) array.Array {
	r := rows{width: f.n, within: within}
	for position, x := range f.Square.Nonzeros {
		switch i, j := position/f.n, position%f.n; {
		case i < j:
			weight := math.Sqrt(math.Abs(x))
			r.add(i, weight)
			r.add(j, math.Copysign(weight, x))
			r.count++
		case i == j && f.excess[i] > 0:
			r.add(i, math.Sqrt(f.excess[i]))
			r.count++
		}
	}
	return r.matrix(f.limit)
}

// cholesky returns the factor with the least shift that has one. The last is known to.
func (f *Form) cholesky(within *phase.Phase) array.Array {
	var r rows
	for _, shift := range shifts {
		if r = (rows{width: f.n, within: within}); f.factor(shift, within, &r) < 0 {
			break
		}
	}
	return r.matrix(f.limit)
}
