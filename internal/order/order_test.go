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
func factorEntries(t *testing.T, n int, e edges) int {
	t.Helper()
	return entriesInOrder(t, n, e, MinimumDegree(e.graph(n), nil))
}

func entriesInOrder(t *testing.T, n int, e edges, sequence []int32) (count int) {
	t.Helper()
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

func TestRowsAgainstColumnsCostLinearWork(t *testing.T) {
	const rows, cols = 200, 300
	var e edges
	for k := range rows * cols {
		e.join(rows+cols+k, k/cols)
		e.join(rows+cols+k, rows+k%cols)
	}
	n, least := rows+cols+rows*cols, 3*rows*cols+rows*(rows-1)/2
	if millions, err := work(e.graph(n)); err != nil || millions > 5 || factorEntries(t, n, e) != least {
		t.Errorf("%d million steps, %d entries for %d, %v", millions, factorEntries(t, n, e), least, err)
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

func cube(side int) (e edges) {
	for i := range side * side * side {
		for step := 1; step < side*side*side; step *= side {
			if i/step%side > 0 {
				e.join(i-step, i)
			}
		}
	}
	return e
}

func randomEdges(r *rand.Rand, n, count int) (e edges) {
	for range count {
		if i, j := r.IntN(n), r.IntN(n); i != j {
			e.join(i, j)
		}
	}
	return e
}

func (e edges) simpleGraph(n int) *Graph {
	g := e.graph(n)
	g.RemoveRepeats()
	return g
}

func TestColumnCountsAreThoseOfPlainElimination(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 1 + r.IntN(60)
		e, sequence := randomEdges(r, n, r.IntN(3*n)), make([]int32, n)
		for k, i := range r.Perm(n) {
			sequence[k] = int32(i)
		}
		sum := 0
		for _, count := range columnCounts(e.simpleGraph(n), sequence, nil) {
			sum += int(count) - 1
		}
		if want := entriesInOrder(t, n, e, sequence); sum != want {
			t.Fatalf("counted %d entries of %d", sum, want)
		}
	}
}

func TestSeparatorOfAGridIsAboutOneLine(t *testing.T) {
	const side = 70
	g, d := grid(side).graph(side*side), dissector{random: rand.New(rand.NewPCG(1, 2))}
	sides, counts := d.separate(g), [3]int{}
	for i, s := range sides {
		counts[s]++
		if s == 0 && slices.ContainsFunc(g.Neighbours(int32(i)), func(j int32) bool { return sides[j] == 1 }) {
			t.Fatalf("node %d has a neighbour on the other side", i)
		}
	}
	if counts[separator] > side*5/4 || min(counts[0], counts[1]) < side*side/3 {
		t.Errorf("the sides and the separator have %v nodes", counts)
	}
}

func TestDissectionIsTriedOnlyWhereTheWorkIsLarge(t *testing.T) {
	for side, isLarge := range map[int]bool{16: false, 24: true} {
		n, e := side*side*side, cube(side)
		for i := range n {
			e.join(n, i) // a dense row
		}
		g := e.graph(n + 1)
		plain, best := MinimumDegree(g, nil), Best(g, nil)
		ratio := predictWork(g, best, nil) / predictWork(g, plain, nil)
		if isLarge && ratio > 0.85 || !isLarge && !slices.Equal(plain, best) {
			t.Errorf("side %d: %.2f of the work of minimum degree", side, ratio)
		}
	}
}

func TestBestIsNeverWorseThanMinimumDegree(t *testing.T) {
	const n = 4000
	r := rand.New(rand.NewPCG(1, 2))
	var clique, apart edges
	for i := range 900 {
		for j := range i {
			clique.join(i, j)
		}
	}
	for _, ends := range randomEdges(r, n/2, 6*n) {
		apart = append(apart, ends, [2]int32{ends[0] + n/2, ends[1] + n/2})
	}
	for name, e := range map[string]edges{"random": randomEdges(r, n, 4*n), "clique and lone nodes": clique, "two parts": apart} {
		g := e.simpleGraph(n)
		best := Best(g, nil)
		if sorted := slices.Compact(slices.Sorted(slices.Values(best))); len(best) != n || len(sorted) != n {
			t.Fatalf("%s: the order is no permutation", name)
		}
		if work, plain := predictWork(g, best, nil), predictWork(g, MinimumDegree(g, nil), nil); work > plain || plain < leastWork {
			t.Errorf("%s: work %g against %g", name, work, plain)
		}
	}
}
