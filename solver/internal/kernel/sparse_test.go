package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// banded returns a quasidefinite band matrix, ready to be eliminated.
func banded(n, width int) (*Columns, *Elimination) {
	r := rand.New(rand.NewPCG(uint64(n), uint64(width)))
	c, e := &Columns{Start: []int32{0}, Inverse: make([]float64, n)}, &Elimination{Least: 1e-9}
	for j := range n {
		for i := j + 1; i < min(n, j+1+width); i++ {
			c.Rows, c.Values = append(c.Rows, int32(i)), append(c.Values, r.Float64()-0.5)
		}
		sign := float64(1 - 2*r.IntN(2))
		c.Start, e.Sign, e.Diagonal = append(c.Start, int32(len(c.Rows))), append(e.Sign, sign), append(e.Diagonal, sign*float64(width+1))
	}
	for j := range n {
		for rows := c.Rows[c.Start[j]:c.Start[j+1]]; len(rows) > 1; rows = rows[1:] {
			for k := range rows[1:] {
				e.Addresses = append(e.Addresses, c.Start[rows[0]]+int32(k))
			}
		}
	}
	return c, e
}

func symmetricProduct(c *Columns, diagonal, x []float64) []float64 {
	y := make([]float64, len(x))
	for j, d := range diagonal {
		y[j] += d * x[j]
		for k := c.Start[j]; k < c.Start[j+1]; k++ {
			y[c.Rows[k]] += c.Values[k] * x[j]
			y[j] += c.Values[k] * x[c.Rows[k]]
		}
	}
	return y
}

func wantNear(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestEliminationSolvesItsSystem(t *testing.T) {
	const n = 30
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for width := range 12 {
			c, e := banded(n, width)
			x, y := integers(r, n), integers(r, n)
			u, v := symmetricProduct(c, e.Diagonal, x), symmetricProduct(c, e.Diagonal, y)
			w := slices.Clone(u)
			c.Eliminate(e)
			c.Forward(w)
			c.Backward(w)
			c.ForwardPair(u, v)
			c.BackwardPair(u, v)
			wantNear(t, slices.Concat(w, u, v), slices.Concat(x, x, y))
		}
	})
}

func TestEliminationStopsBeforeAPivotOfTheWrongSign(t *testing.T) {
	for _, f := range variants() {
		use(t, f)
		c, e := banded(20, 3)
		e.Sign[7] *= -1
		if c.Eliminate(e); e.Column != 7 || e.Address != 7*3 {
			t.Errorf("%s: stopped at column %d and address %d", f.name, e.Column, e.Address)
		}
		e.Sign[7] *= -1
		if c.Eliminate(e); e.Column != 20 || e.Address != len(e.Addresses) {
			t.Errorf("%s: went on to column %d and address %d", f.name, e.Column, e.Address)
		}
	}
}

func distinctIndexes(r *rand.Rand, n, bound int) []int32 {
	index := make([]int32, n)
	for k, i := range r.Perm(bound)[:n] {
		index[k] = int32(i)
	}
	return index
}

func TestGatherAndScatter(t *testing.T) {
	const size = 30
	r := rand.New(rand.NewPCG(1, 2))
	for _, f := range variants() {
		use(t, f)
		for n := range size - margin {
			index, src, old := distinctIndexes(r, n, size), integers(r, size), integers(r, size)
			gathered, scattered, added := slices.Clone(old), slices.Clone(old), slices.Clone(old)
			Gather(gathered[:n], src, index)
			Scatter(scattered, src[:n], index)
			ScatterAdd(added, src[:n], index)
			want := slices.Repeat(old, 3)
			for k, i := range index {
				want[k], want[size+i], want[2*size+i] = src[i], src[k], old[i]+src[k]
			}
			wantEqual(t, f.name, slices.Concat(gathered, scattered, added), want)
		}
	}
}

func TestScatterAddColumns(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for range 300 {
			rows, cols := 1+r.IntN(40), 1+r.IntN(8)
			height := rows + r.IntN(1+r.IntN(4)*r.IntN(4)*r.IntN(60))
			index, starts, src, dst := distinctIndexes(r, rows, height), distinctIndexes(r, cols, 9), matrix(r, rows, cols), integers(r, 9*height)
			slices.Sort(index)
			want := slices.Clone(dst)
			for j := range starts {
				starts[j] *= int32(height)
				for k, i := range index {
					want[starts[j]+i] += *src.at(k, j)
				}
			}
			ScatterAddColumns(dst, starts, src, index)
			wantEqual(t, "sums", dst, want)
		}
	})
}

func BenchmarkSparse(b *testing.B) {
	const n = 2000
	r := rand.New(rand.NewPCG(1, 2))
	c, e := banded(n, 3)
	values, diagonal := slices.Clone(c.Values), slices.Clone(e.Diagonal)
	index, src, w := distinctIndexes(r, n, n), integers(r, n), make([]float64, n)
	for _, f := range variants() {
		use(b, f)
		for _, kernel := range []struct {
			name string
			run  func()
		}{
			{"Eliminate", func() {
				copy(c.Values, values)
				copy(e.Diagonal, diagonal)
				e.Column, e.Address = 0, 0
				c.Eliminate(e)
			}},
			{"Forward", func() { copy(w, src); c.Forward(w) }},
			{"Backward", func() { copy(w, src); c.Backward(w) }},
			{"Gather", func() { Gather(w, src, index) }},
			{"Scatter", func() { Scatter(w, src, index) }},
			{"ScatterAdd", func() { ScatterAdd(w, src, index) }},
		} {
			b.Run(kernel.name+"/"+f.name, func(b *testing.B) {
				for b.Loop() {
					kernel.run()
				}
			})
		}
	}
}
