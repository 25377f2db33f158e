package schur

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// scattered stores the reduced matrix as a sparse one.
type scattered struct {
	*ldl.Factor
	// cliques has the places of each block's lower triangle, column by column.
	cliques [][]int32
	orders  []int
}

// newScattered also returns the places of the entries, which may repeat each other and those of the cliques.
func newScattered(pivots []ldl.Pivot, entries []sparse.Entry, cliques [][]int32, pool *parallel.Pool, stop func() bool, within *phase.Phase) (*scattered, []int32) {
	const bytesPerEntry, bytesWithFactor = 20, 40
	f, total := &scattered{}, len(entries)
	for _, c := range cliques {
		total += svec.Len(len(c))
	}
	within.Foresee("the Schur complement", 2*int64(total), bytesWithFactor/2)
	within.Allocate(total, bytesPerEntry)
	for _, c := range cliques {
		f.cliques, f.orders = append(f.cliques, make([]int32, svec.Len(len(c)))), append(f.orders, len(c))
	}
	pattern, places := f.unite(len(pivots), entries, cliques, total, within)
	graph := sparse.NewGraph(len(pivots), within, sparse.Patch{Matrix: &pattern})
	f.Factor = ldl.Analyze(graph, order.Best(graph, within), pivots, pool, within)
	located := f.Locate(sparse.Patch{Matrix: &pattern})
	f.Reserve(located, 0)
	f.Load(func([]float64) {})
	f.Stop = stop
	for _, list := range append(f.cliques, places) {
		for k, at := range list {
			list[k] = located[at]
		}
	}
	return f, places
}

// unite returns the lower triangle that has the entries and the cliques, and where each entry went. It fills f.cliques likewise.
func (f *scattered) unite(nodes int, entries []sparse.Entry, cliques [][]int32, most int, within *phase.Phase) (pattern sparse.Matrix, places []int32) {
	byColumn := make([]sparse.Entry, len(entries))
	for k, e := range entries {
		byColumn[k] = sparse.Entry{Row: int32(k), Col: min(e.Row, e.Col)}
	}
	listed, _ := sparse.NewPattern(len(entries), nodes, byColumn, nil)
	type membership struct{ clique, at int }
	memberships := make([][]membership, nodes)
	for k, c := range cliques {
		for at, node := range c {
			memberships[node] = append(memberships[node], membership{k, at})
		}
	}
	pattern = sparse.Matrix{Rows: nodes, Start: make([]int32, nodes+1), Index: make([]int32, 0, most)}
	places = make([]int32, len(entries))
	latest := slices.Repeat([]int32{none}, nodes)
	for j := range int32(nodes) {
		place := func(i int32) int32 {
			if latest[i] < pattern.Start[j] {
				latest[i], pattern.Index = int32(len(pattern.Index)), append(pattern.Index, i)
			}
			return latest[i]
		}
		for _, k := range listed.Pattern(int(j)) {
			places[k] = place(max(entries[k].Row, entries[k].Col))
		}
		for _, m := range memberships[j] {
			c := cliques[m.clique]
			within.Step(len(c))
			for at, i := range c {
				if i >= j {
					f.cliques[m.clique][svec.Index(len(c), at, m.at)] = place(i)
				}
			}
		}
		pattern.Start[j+1] = int32(len(pattern.Index))
	}
	return pattern, places
}

func (f *scattered) reset() []float64 {
	clear(f.Input)
	return f.Input
}

func (f *scattered) addClique(block, j int, sign float64, column []float64, _ float64) {
	for k, at := range f.cliques[block][svec.Index(f.orders[block], j, j):][:len(column)] {
		f.Input[at] += sign * column[k]
	}
}

func (f *scattered) factorize() (replaced int, ok bool) { return f.Factorize(nil) }
func (f *scattered) solve(x []float64)                  { f.Solve(x, x) }
func (f *scattered) size() (stored, scratch int)        { return f.Size(), f.ScratchSize() }

func (f *scattered) costs() (factor, solve float64) {
	solve = perSolvedEntry * float64(f.Size())
	return f.Cost() * solve, solve
}
