package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// wholeNumbers are small, so that their sums are exact in any order.
func wholeNumbers(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(r.IntN(19) - 9)
	}
	return v
}

// blockDiagonal has dense blocks that share their values, and some more entries for each column in the rows below.
func blockDiagonal(r *rand.Rand, blocks, rows, cols, loose int) *Blocked {
	m := &Blocked{Loose: Matrix{Rows: blocks * (rows + cols*loose), Start: []int32{0}}}
	values := kernel.View{Data: wholeNumbers(r, rows*cols+kernel.Lanes), Stride: rows}
	for k := 0; k < blocks && rows > 0; k++ {
		m.Blocks = append(m.Blocks, Block{
			From: k * cols, To: (k + 1) * cols, Rows: seq.Make(rows, func(i int) int32 { return int32(k*rows + i) }),
			Values: values, RowScale: wholeNumbers(r, rows), ColumnScale: wholeNumbers(r, cols),
		})
	}
	for range blocks * cols {
		for k := range loose {
			m.Loose.Index = append(m.Loose.Index, int32(blocks*(rows+k*cols)+r.IntN(blocks*cols)))
		}
		m.Loose.Start = append(m.Loose.Start, int32(len(m.Loose.Index)))
	}
	m.Loose.Values = wholeNumbers(r, len(m.Loose.Index))
	return m
}

func TestProductMatchesAPlainLoop(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, threads := range []int{1, 3} {
		var pool parallel.Pool
		pool.Start(threads)
		for _, size := range [][4]int{{1, 0, 1, 1}, {3, 2, 5, 9}, {40, 8, 8, 0}, {2, 11, 1300, 7}, {900, 9, 10, 1}, {2, 301, 270, 2}} {
			m := blockDiagonal(r, size[0], size[1], size[2], size[3])
			x, z := wholeNumbers(r, m.Cols()), wholeNumbers(r, m.Loose.Rows)
			wantAx, wantAtz := make([]float64, len(z)), make([]float64, len(x))
			for j := range x {
				rows, values := m.Column(j)
				for k, i := range rows {
					wantAx[i] += values[k] * x[j]
					wantAtz[j] += values[k] * z[i]
				}
			}
			ax, atz := wholeNumbers(r, len(z)), wholeNumbers(r, len(x))
			if NewProduct(m, &pool, nil).Multiply(ax, atz, x, z); !slices.Equal(ax, wantAx) || !slices.Equal(atz, wantAtz) {
				t.Errorf("wrong product for the sizes %v on %d threads", size, threads)
			}
		}
		pool.Stop()
	}
}

func TestProductHasTheSameBitsOnAnyNumberOfThreads(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var many parallel.Pool
	many.Start(3)
	defer many.Stop()
	for _, loose := range []int{2, 7} {
		m := blockDiagonal(r, 20, 9, 500, loose)
		normal := func(int) float64 { return r.NormFloat64() }
		x, z := seq.Make(m.Cols(), normal), seq.Make(m.Loose.Rows, normal)
		var results [2][]float64
		for k, pool := range []*parallel.Pool{new(parallel.Pool), &many} {
			results[k] = make([]float64, len(x)+len(z))
			NewProduct(m, pool, nil).Multiply(results[k][:len(z)], results[k][len(z):], x, z)
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("with %d loose entries in a column, 3 threads give other bits than one", loose)
		}
	}
}

func TestOnlyWideFactorsEndTheSharing(t *testing.T) {
	for factor, wantShared := range map[float64]bool{0x1p90: true, 0x1p-90: true, 0x1p110: false, 0x1p-110: false} {
		m := blockDiagonal(rand.New(rand.NewPCG(1, 2)), 2, 9, 12, 1)
		for k := range m.Blocks {
			Fill(m.Blocks[k].RowScale, 2)
			Fill(m.Blocks[k].ColumnScale, 3)
		}
		row, column := slices.Repeat([]float64{1}, m.Loose.Rows), slices.Repeat([]float64{1}, m.Cols())
		column[15] = factor
		before := m.Blocks[1].Entry(4, 3)
		if m.Scale(row, column); m.Blocks[0].Shares(&m.Blocks[1]) != wantShared || m.Blocks[1].Entry(4, 3) != factor*before {
			t.Errorf("factor %g: shared is not %t, or the entry %g became %g", factor, wantShared, before, m.Blocks[1].Entry(4, 3))
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	m := blockDiagonal(r, 50, 27, 500, 1)
	p := NewProduct(m, new(parallel.Pool), nil)
	x, z, ax, atz := wholeNumbers(r, m.Cols()), wholeNumbers(r, m.Loose.Rows), make([]float64, m.Loose.Rows), make([]float64, m.Cols())
	b.SetBytes(int64(8 * m.Entries()))
	for b.Loop() {
		p.Multiply(ax, atz, x, z)
	}
}
