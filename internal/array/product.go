package array

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/num"
)

// ProductDims reads the operands of a matrix product as m×k and k×n.
func ProductDims(a, b Shape) (m, k, n int) {
	return a.Lanes(a.Rank() - 1).Count, b.Dim(0), b.Lanes(0).Count
}

// Below this many multiplications, plain loops beat BLAS.
const smallProduct = 1 << 15

// Product returns the matrix product as a dense array of the given shape. At most one
// operand is sparse. Its zeros are skipped, even against an infinity.
func Product(shape Shape, a, b Array) Array {
	m, k, n := ProductDims(a.Shape, b.Shape)
	out := make([]float64, m*n)
	switch {
	case a.sparse != nil && n == 1:
		for position, x := range a.Nonzeros {
			out[position/k] += x * b.Data[position%k]
		}
	case a.sparse != nil:
		for position, x := range a.Nonzeros {
			floats.AddScaled(out[position/k*n:][:n], x, b.Data[position%k*n:][:n])
		}
	case b.sparse != nil:
		for i := range m {
			for position, y := range b.Nonzeros {
				out[i*n+position%n] += a.Data[i*k+position/n] * y
			}
		}
	case m*k*n > smallProduct && num.FirstNonFinite(b.Data) < 0:
		mat.NewDense(m, n, out).Mul(mat.NewDense(m, k, a.Data), b.matrix())
	default:
		for i := range m {
			row := out[i*n : (i+1)*n]
			for p, x := range a.Data[i*k : (i+1)*k] {
				for j, y := range b.Data[p*n : (p+1)*n] {
					row[j] += x * y
				}
			}
		}
	}
	return Array{Shape: shape, Data: out}
}

// Product is [Product] for any operands, with a shape from [Limit.SparseShape]. The
// result may be sparse if both are, or if a dense one would be too large.
func (l Limit) Product(shape Shape, a, b Array) (Array, error) {
	if a.sparse == nil || b.sparse == nil {
		_, err := l.NewShape(shape.Dims()...)
		if err == nil {
			return Product(shape, a, b), nil
		} else if a.sparse == nil && b.sparse == nil {
			return Array{}, err
		}
	}
	left, err := l.nonzerosOf(a)
	if err != nil {
		return Array{}, err
	}
	right, err := l.nonzerosOf(b)
	if err != nil {
		return Array{}, err
	}
	_, k, n := ProductDims(a.Shape, b.Shape)
	return l.sparseProduct(shape, left, right, k, n)
}

func (l Limit) nonzerosOf(a Array) (*nonzeros, error) {
	if a.sparse != nil {
		return a.sparse, nil
	}
	z, err := l.reserve(a.Shape, a.CountNonzeros())
	if err != nil {
		return nil, err
	}
	for position, x := range a.Nonzeros {
		z.add(position, x)
	}
	return z, nil
}

// sparseProduct adds up, for each row of a, multiples of the rows of b (Gustavson, 1978).
func (l Limit) sparseProduct(shape Shape, a, b *nonzeros, k, n int) (Array, error) {
	// A row of the result is at least as long as the longest that goes into it, short of cancellation.
	spans, least, most, longest := make([][2]int, len(a.values)), 0, 0, 0
	for at, position := range a.positions {
		from, to := b.between(position%k*n, (position%k+1)*n)
		if at > 0 && position/k != a.positions[at-1]/k {
			longest = 0
		}
		spans[at], least, most = [2]int{from, to}, least+max(to-from-longest, 0), most+to-from
		longest = max(longest, to-from)
	}
	z, err := l.reserve(shape, least)
	if err != nil {
		return Array{}, err
	}
	if most <= n/entriesPerNonzero { // too few terms to pay for a dense row
		for at, position := range a.positions {
			for p := spans[at][0]; p < spans[at][1]; p++ {
				z.add(position/k*n+b.positions[p]%n, a.values[at]*b.values[p])
			}
		}
		return l.FromEntries(shape, z.positions, z.values)
	}
	if err := memory.Check("a matrix product", 9*int64(n)); err != nil {
		return Array{}, err
	}
	sums, seen := make([]float64, n), make([]bool, n)
	var columns []int
	for at := 0; at < len(a.values); {
		i := a.positions[at] / k
		for ; at < len(a.values) && a.positions[at] < (i+1)*k; at++ {
			first := (a.positions[at] - i*k) * n
			for p := spans[at][0]; p < spans[at][1]; p++ {
				j := b.positions[p] - first
				if sums[j] += a.values[at] * b.values[p]; !seen[j] {
					seen[j], columns = true, append(columns, j)
				}
			}
		}
		if err := l.grow(shape, z, len(columns)); err != nil {
			return Array{}, err
		}
		slices.Sort(columns)
		for _, j := range columns {
			z.add(i*n+j, sums[j])
			sums[j], seen[j] = 0, false
		}
		columns = columns[:0]
	}
	return l.array(shape, z), nil
}

// grow makes room for more nonzeros, by doubling.
func (l Limit) grow(shape Shape, z *nonzeros, more int) error {
	count := len(z.values) + more
	if count <= cap(z.values) {
		return nil
	}
	larger, err := l.reserve(shape, max(count, min(2*len(z.values), l.entries())))
	if err == nil {
		z.positions, z.values = append(larger.positions, z.positions...), append(larger.values, z.values...)
	}
	return err
}

// Kron returns the Kronecker product of two matrices of finite numbers.
func (l Limit) Kron(a, b Array) (Array, error) {
	n, p, q := a.Shape.Dim(1), b.Shape.Dim(0), b.Shape.Dim(1)
	shape, err := l.SparseShape(a.Shape.Dim(0)*p, n*q)
	if err != nil {
		return Array{}, err
	}
	z, err := l.reserve(shape, a.CountNonzeros()*b.CountNonzeros())
	if err != nil {
		return Array{}, err
	}
	right, err := l.nonzerosOf(b)
	if err != nil {
		return Array{}, err
	}
	for block, x := range a.Nonzeros {
		corner := block/n*p*n*q + block%n*q
		for k, position := range right.positions {
			z.add(corner+position/q*n*q+position%q, x*right.values[k])
		}
	}
	return l.FromEntries(shape, z.positions, z.values)
}
