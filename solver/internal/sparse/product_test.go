package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// wholeNumbers are small, so that their sums are exact in any order.
func wholeNumbers(r *rand.Rand, n int) []float64 {
	v := make([]float64, n, n+kernel.Lanes)
	for i := range v {
		v[i] = float64(r.IntN(19) - 9)
	}
	return v
}

// blockDiagonal has dense blocks, and one more entry for each column in the rows below.
func blockDiagonal(r *rand.Rand, blocks, rows, cols int) *Matrix {
	m := &Matrix{Rows: blocks * (rows + cols), Start: []int32{0}}
	for j := range blocks * cols {
		for i := range rows {
			m.Index = append(m.Index, int32(j/cols*rows+i))
		}
		m.Index = append(m.Index, int32(blocks*rows+r.IntN(blocks*cols)))
		m.Start = append(m.Start, int32(len(m.Index)))
	}
	m.Values = wholeNumbers(r, len(m.Index))
	return m
}

func TestProductMatchesAPlainLoop(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var pool parallel.Pool
	pool.Start(3)
	defer pool.Stop()
	for _, size := range [][3]int{{1, 0, 1}, {3, 2, 5}, {40, 8, 8}, {2, 11, 1300}, {900, 9, 10}, {2, 301, 270}} {
		m := blockDiagonal(r, size[0], size[1], size[2])
		x, z := wholeNumbers(r, m.Cols()), wholeNumbers(r, m.Rows)
		wantAx, wantAtz := make([]float64, m.Rows), make([]float64, m.Cols())
		for j := range x {
			rows, values := m.Column(j)
			for k, i := range rows {
				wantAx[i] += values[k] * x[j]
				wantAtz[j] += values[k] * z[i]
			}
		}
		p, ax, atz := NewProduct(m, &pool, nil), wholeNumbers(r, m.Rows), wholeNumbers(r, m.Cols())
		p.Refresh()
		if p.Multiply(ax, atz, x, z); !slices.Equal(ax, wantAx) || !slices.Equal(atz, wantAtz) {
			t.Errorf("wrong product for the sizes %v", size)
		}
		if hasBlocks := len(p.Blocks) > 0; hasBlocks != (size[1] >= LeastBlockRows) {
			t.Errorf("%d blocks for the sizes %v", len(p.Blocks), size)
		}
	}
}

func TestBlocksThatDifferByScalingShareTheirValues(t *testing.T) {
	const rows, cols = 9, 12
	r := rand.New(rand.NewPCG(1, 2))
	m := blockDiagonal(r, 3, rows, cols)
	for j := range m.Cols() {
		_, values := m.Column(j)
		for i := range rows {
			values[i] = math.Sin(float64(1+i*i+rows*(j%cols)*(i+1))) * math.Pow(1.1, float64(j/cols*(i-j)))
		}
	}
	p := NewProduct(m, new(parallel.Pool), nil)
	x, z, ax, atz := Filled(m.Cols(), 1.0), Filled(m.Rows, 1.0), make([]float64, m.Rows), make([]float64, m.Cols())
	for _, change := range []float64{0, 1e-13} {
		m.Values[len(m.Values)-3] *= 1 + change
		p.Refresh()
		for k, b := range p.Blocks {
			if isShared := &b.Shared.Data[0] == &m.Values[0]; isShared != (k < 2 || change == 0) {
				t.Errorf("change %g: block %d is shared: %t", change, k, isShared)
			}
		}
		p.Multiply(ax, atz, x, z)
		for j := range m.Cols() {
			index, values := m.Column(j)
			for k, i := range index {
				ax[i], atz[j] = ax[i]-values[k], atz[j]-values[k]
			}
		}
		if worst := max(kernel.MaxAbs(ax), kernel.MaxAbs(atz)); worst > 1e-13 {
			t.Errorf("change %g: the products are off by %g", change, worst)
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	m := blockDiagonal(r, 50, 27, 500)
	p := NewProduct(m, new(parallel.Pool), nil)
	p.Refresh()
	x, z, ax, atz := wholeNumbers(r, m.Cols()), wholeNumbers(r, m.Rows), make([]float64, m.Rows), make([]float64, m.Cols())
	b.SetBytes(int64(8 * len(m.Values)))
	for b.Loop() {
		p.Multiply(ax, atz, x, z)
	}
}
