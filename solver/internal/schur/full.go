package schur

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// full stores the reduced matrix as a dense one.
type full struct {
	team *dense.Team
	a    dense.Matrix
	// layout has the node at each position, and sequence the same after a factorization has moved them.
	layout, sequence []int32
	// cliques has the positions of the blocks' nodes.
	cliques [][]int32
	isRun   []bool // the clique's positions are consecutive
	// sizes has those of the terms of each diagonal entry.
	signs, sizes     []float64
	x, basis, images []float64
}

// suitsDense reports whether a dense factorization would take little more than a sparse one, or less than the other work of a step.
func suitsDense(nodes int, cliques [][]int32, otherWork float64) bool {
	const small, beyondLargest = 100, 1.2
	largest, entries := 0, 0.0
	for _, c := range cliques {
		largest, entries = max(largest, len(c)), entries+float64(len(c))*float64(len(c))
	}
	return nodes <= small || math.Pow(float64(nodes), 3)/6 <= otherWork || float64(nodes) <= beyondLargest*float64(largest) || nodes <= 2*largest && entries >= float64(nodes)*float64(nodes)
}

// newFull also returns the places of the entries.
func newFull(pivots []ldl.Pivot, entries []sparse.Entry, cliques [][]int32, team *dense.Team, within *phase.Phase) (*full, []int32) {
	n := len(pivots)
	within.Foresee("the Schur complement", int64(n)*int64(n), 8)
	within.Allocate(n*n, 8)
	f := &full{team: team, a: dense.New(n), layout: pivotOrder(pivots, cliques), cliques: cliques}
	f.signs, f.sizes, f.x = make([]float64, n), make([]float64, n), make([]float64, n)
	position := make([]int32, n)
	for k, node := range f.layout {
		if position[node], f.signs[k] = int32(k), -1; pivots[node] == ldl.WeakPositive || pivots[node] == ldl.LatePositive {
			f.signs[k] = 1
		}
	}
	for _, c := range cliques {
		isRun := true
		for k, node := range c {
			c[k] = position[node]
			isRun = isRun && c[k] == c[0]+int32(k)
		}
		f.isRun = append(f.isRun, isRun)
	}
	places := make([]int32, len(entries))
	for k, e := range entries {
		places[k] = int32(f.place(position[e.Row], position[e.Col]))
	}
	return f, places
}

// pivotOrder starts with the nodes that have a diagonal of their own, and keeps the order of the largest clique.
func pivotOrder(pivots []ldl.Pivot, cliques [][]int32) (sequence []int32) {
	isPlaced := make([]bool, len(pivots))
	place := func(node int32) {
		if !isPlaced[node] {
			isPlaced[node], sequence = true, append(sequence, node)
		}
	}
	rank := slices.Clone(pivots)
	for _, c := range slices.SortedStableFunc(slices.Values(cliques), func(a, b []int32) int { return cmp.Compare(len(b), len(a)) }) {
		for _, node := range c {
			if place(node); rank[node] == ldl.WeakNegative {
				rank[node] = ldl.Negative
			}
		}
	}
	for node := range int32(len(pivots)) {
		place(node)
	}
	slices.SortStableFunc(sequence, func(a, b int32) int { return cmp.Compare(rank[a], rank[b]) })
	return sequence
}

func (f *full) place(i, j int32) int { return int(max(i, j)) + int(min(i, j))*f.a.Order() }

func (f *full) reset() []float64 {
	for j := range f.a.Order() {
		clear(f.a.Column(j)[j:])
	}
	clear(f.sizes)
	f.sequence = append(f.sequence[:0], f.layout...)
	return f.a.Data
}

func (f *full) addClique(block, j int, sign float64, column []float64, size float64) {
	positions := f.cliques[block][j:]
	f.sizes[positions[0]] += size
	if f.isRun[block] {
		kernel.AddScaled(f.a.Data[f.place(positions[0], positions[0]):][:len(column)], sign, column)
		return
	}
	for k, i := range positions {
		f.a.Data[f.place(i, positions[0])] += sign * column[k]
	}
}

// A pivot below leastShare of its diagonal entry, or of the wrong sign, is rounding error. It is
// replaced by at least spareShare of that entry, and the refinement makes up for that.
const leastShare, spareShare = 1e-16, 1e-10

func (f *full) measure() {
	for j, size := range f.sizes {
		f.sizes[j] = max(size, math.Abs(f.a.Column(j)[j]))
	}
}

func (f *full) factorize() (replaced int, ok bool) {
	f.measure()
	ok = f.team.Factor(f.a, f.signs, func(j int, d float64) float64 {
		if f.signs[j]*d > leastShare*f.sizes[j] {
			return d
		}
		replaced++
		return max(math.Abs(d), spareShare*f.sizes[j], leastShare)
	})
	return replaced, ok
}

func (f *full) solve(x []float64) {
	kernel.Gather(f.x, x, f.sequence)
	f.a.SolveLower(f.x)
	for j, sign := range f.signs {
		f.x[j] *= sign
	}
	f.a.SolveUpper(f.x)
	kernel.Scatter(x, f.x, f.sequence)
}

func (f *full) costs() (factor, solve float64) {
	n := float64(f.a.Order())
	return n * n * n / 6, perSolvedEntry * n * n / 2
}

// perSolvedEntry is the time that a solve takes for an entry of the factor, in multiplications of a matrix product.
const perSolvedEntry = 20

func (f *full) size() (stored, scratch int) { return len(f.a.Data) / 2, 0 }
