package order

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/phase/phasetest"
)

type edges [][2]int32

func (e *edges) join(i, j int) { *e = append(*e, [2]int32{int32(i), int32(j)}) }

func (e edges) graph(n int) *Graph {
	lists, g := make([][]int32, n), &Graph{Start: []int32{0}}
	for _, ends := range e {
		if i, j := ends[0], ends[1]; i != j {
			lists[i], lists[j] = append(lists[i], j), append(lists[j], i)
		}
	}
	for _, list := range lists {
		g.Adjacent = append(g.Adjacent, list...)
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

func grid(side int) (e edges) {
	for i := range side * side {
		if i%side > 0 {
			e.join(i-1, i)
		}
		if i >= side {
			e.join(i-side, i)
		}
	}
	return e
}

// factorEntries orders the graph, and counts the entries of L by eliminating it plainly.
func factorEntries(t *testing.T, n int, e edges) (count int) {
	t.Helper()
	sequence := MinimumDegree(e.graph(n), nil)
	position := slices.Repeat([]int{-1}, n)
	for k, i := range sequence {
		position[i] = k
	}
	if len(sequence) != n || slices.Contains(position, -1) {
		t.Fatalf("%v is no permutation", sequence)
	}
	below := make([][]int, n)
	for _, edge := range e {
		i, j := position[edge[0]], position[edge[1]]
		below[min(i, j)] = append(below[min(i, j)], max(i, j))
	}
	for j := range below {
		slices.Sort(below[j])
		if rows := slices.Compact(below[j]); len(rows) > 0 {
			count, below[rows[0]] = count+len(rows), append(below[rows[0]], rows[1:]...)
		}
	}
	return count
}

func TestATreeHasNoFill(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 10, 500} {
		var e edges
		for i := 1; i < n; i++ {
			e.join(r.IntN(i), i)
		}
		if got := factorEntries(t, n, e); got != len(e) {
			t.Errorf("%d edges became %d", len(e), got)
		}
	}
}

func TestDenseRowsGoLast(t *testing.T) {
	const n, dense = 2000, 5
	var e edges
	for i := range dense {
		for j := i + 1; j < n; j++ {
			e.join(i, j)
		}
	}
	if got := factorEntries(t, n, e); got != len(e) {
		t.Errorf("%d edges became %d", len(e), got)
	}
}

// In its natural order, a grid fills a band of side³ entries.
func TestAGridFillsLessThanHalfItsBand(t *testing.T) {
	const side = 50
	if got := factorEntries(t, side*side, grid(side)); got > side*side*side/2 {
		t.Errorf("L has %d entries", got)
	}
}

func BenchmarkGrid(b *testing.B) {
	const side = 200
	g := grid(side).graph(side * side)
	for b.Loop() {
		MinimumDegree(g, nil)
	}
}

// work orders a graph, and returns about how many million steps that took.
func work(g *Graph) (int64, error) {
	ctx := phasetest.After(math.MaxInt64)
	err := phase.Run(ctx, "ordering", func(p *phase.Phase) { MinimumDegree(g, p) })
	return ctx.Checks.Load(), err
}

func TestDenseRowsCostLinearWork(t *testing.T) {
	const n = 100_000
	// A row is dense from a length of about 64.
	for _, length := range []int{60, 70, 700, n} {
		var e edges
		for j := range n {
			e.join(j, n+j/length)
			e.join(j, (j+1)%n)
		}
		if millions, err := work(e.graph(n + n/length + 1)); err != nil || millions > 30 {
			t.Errorf("rows of %d: %d million steps, %v", length, millions, err)
		}
	}
}

func TestHopelessFillEndsTheOrderingEarly(t *testing.T) {
	const n = 75_000
	r := rand.New(rand.NewPCG(3, 4))
	var e edges
	for i := 3; i < n; i++ {
		for k := range 3 {
			e.join(i, r.IntN(i/3)*3+k)
		}
	}
	defer memory.SetLimit(memory.SetLimit(1 << 40))
	whole, err := work(e.graph(n))
	if err != nil {
		t.Fatal(err)
	}
	memory.SetLimit(40 << 20)
	if part, err := work(e.graph(n)); !errors.Is(err, memory.ErrOutOfMemory) || 2*part > whole {
		t.Errorf("%d of %d million steps, %v", part, whole, err)
	}
}
