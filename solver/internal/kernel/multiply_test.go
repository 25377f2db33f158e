package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// operand returns a random matrix, and the same as an operand that may be stored transposed.
func operand(r *rand.Rand, rows, cols int) (View, Operand) {
	v := matrix(r, rows, cols)
	if r.IntN(2) == 0 {
		return v, v.AsIs()
	}
	stored := matrix(r, cols, rows)
	for j := range cols {
		for i := range rows {
			*stored.at(j, i) = *v.at(i, j)
		}
	}
	return v, stored.T()
}

func TestMultiply(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		sizes := [][3]int{{blockRows + 7, blockRows + 3, blockDepth + 5}, {blockCols + 30, blockCols + 9, 2}, {5, 3, 0}, {0, 3, 3}}
		for range 150 {
			sizes = append(sizes, [3]int{1 + r.IntN(55), 1 + r.IntN(55), 1 + r.IntN(12)})
		}
		var w Multiplier
		for _, size := range sizes {
			m, n, k, add := size[0], size[1], size[2], r.IntN(2) == 0
			a, left := operand(r, m, k)
			b, right := operand(r, n, k)
			before, scaled := matrix(r, m, n), a.clone()
			Combine(scaled.Data, -2, a.Data, 0, a.Data)
			whole, lower, want := before.clone(), before.clone(), plainProduct(before, scaled, b, m, n, k, add)
			w.Multiply(whole, -2, left, right.transpose(), m, n, k, add)
			wantEqual(t, fmt.Sprint("whole ", size), whole.Data, want.Data)
			for j := range n {
				copy(want.From(0, j).Data[:min(j, m)], before.From(0, j).Data)
			}
			w.MultiplyLower(lower, -2, left, right.transpose(), m, n, k, add)
			wantEqual(t, fmt.Sprint("lower ", size), lower.Data, want.Data)
		}
	})
}

func BenchmarkMultiply(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{50, 200, 1000} {
		x, c := matrix(r, n, n), matrix(r, n, n)
		for _, v := range variants() {
			b.Run(fmt.Sprint(n, "/", v.name), func(b *testing.B) {
				use(b, v)
				var w Multiplier
				for b.Loop() {
					w.Multiply(c, 1, x.AsIs(), x.AsIs(), n, n, n, false)
				}
				b.ReportMetric(2*float64(n*n*n)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
	}
}
