package condense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// shape describes [D Aᵀ; A −E]. In each period, each copy has some dense vectors of the width, joined by
// one more node, which also meets an extra border node and the first of the width.
type shape struct {
	periods, copies, dense, width int
	isWide                        bool
}

// system has the diagonal as its written entries.
type system struct {
	shape
	a, diagonal sparse.Matrix
	// vector numbers the copy and the place of each entry in a block, from 1.
	vector []int
	pivots []ldl.Pivot
}

func newSystem(h shape) *system {
	long, short := h.copies*h.dense+1, h.width+h.copies // the two sides of one period
	rows, cols := h.periods*long, h.periods*short
	if h.isWide {
		rows, cols = cols, rows
	}
	var entries []sparse.Entry
	var vector []int
	add := func(period, l, s, number int) {
		e := sparse.Entry{Row: int32(period*long + l), Col: int32(period*short + s)}
		if h.isWide {
			e.Row, e.Col = e.Col, e.Row
		}
		entries, vector = append(entries, e), append(vector, number)
	}
	for period := range h.periods {
		for l := range long - 1 {
			for s := range h.width {
				add(period, l, s, 1+l%h.copies*h.width+s)
			}
			add(period, l, h.width+l%h.copies, 0)
		}
		for k := range h.copies {
			add(period, long-1, h.width+k, 0)
		}
	}
	s := &system{shape: h, vector: make([]int, len(vector)), pivots: make([]ldl.Pivot, rows+cols)}
	var place []int32
	s.a, place = sparse.NewPattern(rows, cols, entries, nil)
	for k, at := range place {
		s.vector[at] = vector[k]
	}
	s.a.Values, entries = make([]float64, len(place)), nil
	for i := range int32(rows + cols) {
		if entries = append(entries, sparse.Entry{Row: i, Col: i}); int(i) < cols {
			s.pivots[i] = ldl.WeakPositive
		}
	}
	// The joining nodes also meet the first node across the block.
	for k := range h.copies {
		first := int32(0)
		if h.isWide {
			first = int32(cols)
		}
		entries = append(entries, sparse.Entry{Row: first, Col: first + int32(h.width+k)})
	}
	s.diagonal, _ = sparse.NewPattern(rows+cols, rows+cols, entries, nil)
	s.diagonal.Values = make([]float64, len(entries))
	return s
}

// draw sets new values. If they are repeated, the periods and the vectors of a copy differ only by scaling.
func (s *system) draw(r *rand.Rand, isRepeated bool) {
	base, scale := randomVector(r, 1+s.copies*s.width), randomVector(r, len(s.pivots))
	for j := range s.a.Cols() {
		for at := s.a.Start[j]; at < s.a.Start[j+1]; at++ {
			if s.a.Values[at] = r.NormFloat64(); isRepeated && s.vector[at] > 0 {
				s.a.Values[at] = base[s.vector[at]] * scale[j] * scale[s.a.Cols()+int(s.a.Index[at])]
			}
		}
	}
	for j := range s.pivots {
		rows, values := s.diagonal.Column(j)
		for k, i := range rows {
			if values[k] = r.NormFloat64() / float64(s.copies); int(i) == j && j < s.a.Cols() {
				values[k] = 1 + r.Float64()
			} else if int(i) == j {
				values[k] = -1 - r.Float64()
			}
		}
	}
}

func randomVector(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

func (s *system) residual(x, b []float64) float64 {
	rest, n := make([]float64, len(b)), s.a.Cols()
	s.diagonal.AddSymmetricProduct(rest, x)
	for j := range n {
		rows, values := s.a.Column(j)
		for k, i := range rows {
			rest[j] += values[k] * x[n+int(i)]
			rest[n+int(i)] += values[k] * x[j]
		}
	}
	sum := 0.0
	for i, v := range rest {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}

// divided returns A with a block for each period, if the width is enough, and a function that gives
// them the present values under some scaling.
func (s *system) divided() (a *sparse.Blocked, refresh func()) {
	a = &sparse.Blocked{Loose: sparse.Matrix{Rows: s.a.Rows, Start: []int32{0}}}
	isDense := func(at int32) bool { return s.vector[at] > 0 && s.width >= sparse.LeastBlockRows }
	for j := range s.a.Cols() {
		var rows []int32
		for at := s.a.Start[j]; at < s.a.Start[j+1]; at++ {
			if isDense(at) {
				rows = append(rows, s.a.Index[at])
			} else {
				a.Loose.Index = append(a.Loose.Index, s.a.Index[at])
			}
		}
		a.Loose.Start = append(a.Loose.Start, int32(len(a.Loose.Index)))
		if last := len(a.Blocks) - 1; last >= 0 && slices.Equal(a.Blocks[last].Rows, rows) {
			a.Blocks[last].To++
		} else if rows != nil {
			a.Blocks = append(a.Blocks, sparse.Block{From: j, To: j + 1, Rows: rows})
		}
	}
	return a, func() {
		r := rand.New(rand.NewPCG(3, 4))
		powersOfTwo := func(n int) []float64 { return seq.Make(n, func(int) float64 { return math.Ldexp(1, r.IntN(9)-4) }) }
		for k := range a.Blocks {
			b := &a.Blocks[k]
			b.RowScale, b.ColumnScale = powersOfTwo(len(b.Rows)), powersOfTwo(b.Cols())
			b.Values = kernel.View{Data: make([]float64, len(b.Rows)*b.Cols()+kernel.Lanes), Stride: len(b.Rows)}
		}
		a.Loose.Values = nil
		for j := range s.a.Cols() {
			b, i := a.BlockOf(j), 0
			for at := s.a.Start[j]; at < s.a.Start[j+1]; at++ {
				if isDense(at) {
					b.Column(j - b.From)[i], i = s.a.Values[at]/b.RowScale[i]/b.ColumnScale[j-b.From], i+1
				} else {
					a.Loose.Values = append(a.Loose.Values, s.a.Values[at])
				}
			}
		}
	}
}

// factor returns the factor, and a function that loads the system's present values into it.
func (s *system) factor(pool *parallel.Pool) (*Factor, func()) {
	a, refresh := s.divided()
	f, written, _ := Order(Matrix{
		P: sparse.Patch{Matrix: &sparse.Matrix{Start: []int32{0}}}, A: sparse.Patch{Matrix: &a.Loose, Row: int32(a.Cols())},
		Blocks: a.Blocks, Written: sparse.Patch{Matrix: &s.diagonal}, Pivots: s.pivots,
	}, nil).LayOut(0, pool, nil)
	return f, func() {
		refresh()
		f.Load()
		kernel.Scatter(f.Input, s.diagonal.Values, written)
	}
}

func eachShape(t *testing.T, test func(*testing.T, shape)) {
	t.Helper()
	for _, isWide := range []bool{false, true} {
		for _, h := range []shape{
			{periods: 3, copies: 50, dense: 1, width: 9}, {periods: 2, copies: 300, dense: 2, width: 14},
			{periods: 1, copies: 2100, dense: 1, width: 30}, {periods: 1, copies: 270, dense: 3, width: 101},
			{periods: 2, copies: 90, dense: 2, width: 3},
		} {
			h.isWide = isWide
			t.Run(fmt.Sprint(h), func(t *testing.T) { test(t, h) })
		}
	}
}

func TestSolvesAlikeOnAnyNumberOfThreads(t *testing.T) {
	eachShape(t, func(t *testing.T, h shape) {
		t.Helper()
		var results [2][]float64
		for k, threads := range []int{1, 3} {
			var pool parallel.Pool
			pool.Start(threads)
			r, s := rand.New(rand.NewPCG(1, 2)), newSystem(h)
			f, load := s.factor(&pool)
			for _, isRepeated := range []bool{true, false, true} {
				s.draw(r, isRepeated)
				load()
				b, c := randomVector(r, len(s.pivots)), randomVector(r, len(s.pivots))
				x, pair := make([]float64, len(b)), [2][]float64{slices.Clone(b), slices.Clone(c)}
				f.Factorize(nil)
				replaced, _ := f.Factorize(&pair)
				f.Solve(x, b)
				if squares := s.residual(x, b) + s.residual(pair[0], b) + s.residual(pair[1], c); !(squares < 1e-15) || replaced > 0 {
					t.Errorf("repeated %t: squared residual %g, %d pivots replaced", isRepeated, squares, replaced)
				}
				results[k] = slices.Concat(results[k], x, pair[1])
			}
			pool.Stop()
		}
		if !slices.Equal(results[0], results[1]) {
			t.Error("3 threads give other bits than one")
		}
	})
}

func TestOnlyTheBorderRemains(t *testing.T) {
	eachShape(t, func(t *testing.T, h shape) {
		t.Helper()
		s := newSystem(h)
		f, load := s.factor(new(parallel.Pool))
		if most := 2 * h.periods * (h.width + 4) * (h.width + 4); len(f.families) != h.periods || f.Factor.Size() > most {
			t.Fatalf("%d families, and %d entries remain", len(f.families), f.Factor.Size())
		}
		s.draw(rand.New(rand.NewPCG(1, 2)), true)
		load()
		for _, y := range f.families {
			if len(y.vectors) > 1 || h.isWide && h.dense == 1 && y.copied != nil {
				t.Errorf("%d vectors, with %d values copied", len(y.vectors), len(y.copied))
			}
		}
	})
}

func TestSmallFamiliesStayInTheMatrix(t *testing.T) {
	for h, want := range map[shape]int{
		{periods: 1, copies: leastCopies - 1, dense: 1, width: 9}: 0, {periods: 1, copies: leastCopies, dense: 1, width: 9}: 1,
		{periods: 1, copies: 40, dense: maxDense + 1, width: 9}: 0, {periods: 1, copies: 40, dense: maxDense, width: 9}: 1,
	} {
		r, s := rand.New(rand.NewPCG(1, 2)), newSystem(h)
		f, load := s.factor(new(parallel.Pool))
		s.draw(r, false)
		load()
		f.Factorize(nil)
		b, x := randomVector(r, len(s.pivots)), make([]float64, len(s.pivots))
		if f.Solve(x, b); len(f.families) != want || !(s.residual(x, b) < 1e-15) {
			t.Errorf("%v: %d families, squared residual %g", h, len(f.families), s.residual(x, b))
		}
	}
}

func TestReplacesThePivotOfASingularCopy(t *testing.T) {
	s := newSystem(shape{periods: 1, copies: 40, dense: 1, width: 9})
	f, load := s.factor(new(parallel.Pool))
	s.draw(rand.New(rand.NewPCG(1, 2)), false)
	_, values := s.diagonal.Column(s.a.Cols() + 5)
	values[0] = 0
	load()
	if replaced, _ := f.Factorize(nil); replaced != 1 {
		t.Errorf("replaced %d pivots, want 1", replaced)
	}
}
