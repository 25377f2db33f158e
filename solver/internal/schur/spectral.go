package schur

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// spectral factors the reduced matrix of a search for the nearest matrix, without forming its large block.
// Each variable of the one implicit cone is in a single row of it, and the rest of the program adds a
// diagonal to that block: from P, or from leaves, which are rows with one such variable, as those of a
// norm are. If the cone can invert that sum, only the Schur complement of the few other nodes, the
// border, is left. A row of the cone without a variable gets one, and a border node that holds it at zero.
type spectral struct {
	block   *Block
	entries []sparse.Entry
	values  []float64
	// Each node has a row of the cone or a place in the border. A leaf has the row of its variable.
	rowOf, borderOf []int32
	isLeaf          []bool
	empty           []int32 // rows without a variable, which are the first border nodes
	border          *full

	// In the cone's coordinates: A·x for a variable, and the shift of the diagonal.
	coefficients, shift []float64
	diagonal, toRow     []float64 // by node; a leaf's entry with its variable
	links               []link    // of the leaves with the border, leaf by leaf
	coupling            lines
	invert              func(dst, v []float64)
	rows, image, y      []float64
}

type link struct{ leaf, border, entry int32 }

// newSpectral returns nil unless the pattern suits, and the border is small beside the cone.
func newSpectral(s *System, pivots []ldl.Pivot, within *phase.Phase) *spectral {
	b := s.blocks[0]
	if len(s.blocks) > 1 || !b.isInverted || len(b.clique.Index) != len(b.nodes) {
		return nil
	}
	nodes, rows := len(pivots), len(b.image)
	f := &spectral{block: b, entries: s.entries, rowOf: slices.Repeat([]int32{none}, nodes), isLeaf: make([]bool, nodes)}
	isTaken := make([]bool, rows)
	for k, row := range b.clique.Index {
		if isTaken[row] {
			return nil
		}
		isTaken[row], f.rowOf[b.nodes[k]] = true, row
	}
	for row, taken := range isTaken {
		if !taken {
			f.empty = append(f.empty, int32(row))
		}
	}
	if !f.findLeaves(pivots) {
		return nil
	}
	border := f.findBorder(pivots)
	const leastGain = 4
	if width := float64(len(b.nodes)); leastGain*f.cost(len(border)) > width*width*width/6 {
		return nil
	}
	const bytesPerEntry, bytesPerRow = 64, 120
	within.Allocate(1, bytesPerEntry*len(s.entries)+bytesPerRow*rows)
	f.border, _ = newFull(border, nil, nil, &s.team, within)
	f.values, f.diagonal, f.toRow = make([]float64, len(s.entries)), make([]float64, nodes), make([]float64, nodes)
	f.coefficients, f.shift, f.rows, f.image = make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
	f.y = make([]float64, len(border))
	return f
}

func (f *spectral) isVariable(node int32) bool { return f.rowOf[node] != none && !f.isLeaf[node] }

// eachLink visits the entries off the diagonal, in both directions.
func (f *spectral) eachLink(visit func(from, to int32, entry int)) {
	for k, e := range f.entries {
		if e.Row != e.Col {
			visit(e.Row, e.Col, k)
			visit(e.Col, e.Row, k)
		}
	}
}

// findLeaves reports whether the variables are not linked with each other.
func (f *spectral) findLeaves(pivots []ldl.Pivot) (ok bool) {
	ok = true
	counts, rows := make([]int32, len(pivots)), make([]int32, len(pivots))
	f.eachLink(func(from, to int32, _ int) {
		if f.rowOf[to] != none {
			counts[from], rows[from], ok = counts[from]+1, f.rowOf[to], ok && f.rowOf[from] == none
		}
	})
	for node, count := range counts {
		f.isLeaf[node] = count == 1 && pivots[node] == ldl.Negative
	}
	f.eachLink(func(from, to int32, _ int) { f.isLeaf[from] = f.isLeaf[from] && !f.isLeaf[to] })
	for node, isLeaf := range f.isLeaf {
		if isLeaf {
			f.rowOf[node] = rows[node]
		}
	}
	return ok
}

// findBorder numbers its nodes in pivot order, and returns their pivots.
func (f *spectral) findBorder(pivots []ldl.Pivot) []ldl.Pivot {
	var nodes []int
	for node, row := range f.rowOf {
		if row == none {
			nodes = append(nodes, node)
		}
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(pivots[a], pivots[b]) })
	border := slices.Repeat([]ldl.Pivot{ldl.Negative}, len(f.empty))
	f.borderOf = slices.Repeat([]int32{none}, len(pivots))
	for _, node := range nodes {
		f.borderOf[node], border = int32(len(border)), append(border, pivots[node])
	}
	f.eachLink(func(from, to int32, entry int) {
		if f.isLeaf[from] && f.borderOf[to] != none {
			f.links = append(f.links, link{from, f.borderOf[to], int32(entry)})
		}
	})
	slices.SortStableFunc(f.links, func(a, b link) int { return cmp.Compare(a.leaf, b.leaf) })
	return border
}

// factorize reports as ok whether the cone could invert its block.
func (f *spectral) factorize() (replaced int, ok bool) {
	f.border.reset()
	terms := f.eliminateLeaves()
	for row, c := range f.coefficients {
		if c == 0 {
			continue
		}
		if f.shift[row] /= c * c; f.shift[row] == 0 {
			return 0, false
		}
	}
	if f.invert = f.block.InvertShifted(f.shift); f.invert == nil {
		return 0, false
	}
	for k, row := range f.empty {
		terms = append(terms, term{int32(k), row, 1})
	}
	f.coupling = newLines(len(f.rows), terms, slices.Repeat([]int32{none}, len(f.y)))
	for k := 0; k < len(f.coupling.nodes) && !f.border.team.IsStopped(); k++ {
		clear(f.rows)
		rows, values := f.coupling.Column(k)
		for at, row := range rows {
			f.rows[row] += values[at]
		}
		f.invert(f.image, f.rows)
		clear(f.y)
		f.coupling.addTransposed(f.y, 1, f.image)
		j := int(f.coupling.nodes[k])
		kernel.AddScaled(f.border.a.Column(j)[j:], -1, f.y[j:])
	}
	replaced, _ = f.border.factorize()
	return replaced, true
}

// eliminateLeaves fills the shift and the border's own entries, and returns its coupling with the cone's rows.
func (f *spectral) eliminateLeaves() (terms []term) {
	e, a := &f.block.clique, f.border.a.Data
	for k, row := range e.Index {
		f.coefficients[row] = e.Values[k]
	}
	clear(f.diagonal)
	clear(f.shift)
	for k, at := range f.entries {
		if i, j := f.borderOf[at.Row], f.borderOf[at.Col]; i != none && j != none {
			a[f.border.place(i, j)] += f.values[k]
		} else if at.Row == at.Col {
			f.diagonal[at.Row] += f.values[k]
		}
	}
	f.eachLink(func(from, to int32, entry int) {
		if row := f.rowOf[to]; f.isVariable(to) && f.isLeaf[from] {
			f.toRow[from] = f.values[entry]
		} else if f.isVariable(to) {
			terms = append(terms, term{f.borderOf[from], row, f.values[entry] / f.coefficients[row]})
		}
	})
	for node, row := range f.rowOf {
		if f.isLeaf[node] {
			f.shift[row] -= f.toRow[node] * f.toRow[node] / f.diagonal[node]
		} else if row != none {
			f.shift[row] += f.diagonal[node]
		}
	}
	for k, l := range f.links {
		row, ratio := f.rowOf[l.leaf], f.values[l.entry]/f.diagonal[l.leaf]
		terms = append(terms, term{l.border, row, -ratio * f.toRow[l.leaf] / f.coefficients[row]})
		for ; k < len(f.links) && f.links[k].leaf == l.leaf; k++ {
			a[f.border.place(l.border, f.links[k].border)] -= ratio * f.values[f.links[k].entry]
		}
	}
	return terms
}

func (f *spectral) solve(x []float64) {
	clear(f.rows)
	clear(f.y)
	for node, row := range f.rowOf {
		switch {
		case row == none:
			f.y[f.borderOf[node]] = x[node]
		case f.isLeaf[node]:
			f.rows[row] -= f.toRow[node] * x[node] / f.diagonal[node] / f.coefficients[row]
		default:
			f.rows[row] += x[node] / f.coefficients[row]
		}
	}
	for _, l := range f.links {
		f.y[l.border] -= f.values[l.entry] * x[l.leaf] / f.diagonal[l.leaf]
	}
	f.invert(f.image, f.rows)
	f.coupling.addTransposed(f.y, -1, f.image)
	f.border.solve(f.y)
	f.coupling.addProduct(f.rows, -1, f.y)
	f.invert(f.image, f.rows)
	for _, l := range f.links {
		x[l.leaf] -= f.values[l.entry] * f.y[l.border]
	}
	for node, row := range f.rowOf {
		switch {
		case row == none:
			x[node] = f.y[f.borderOf[node]]
		case f.isLeaf[node]:
			x[node] = (x[node] - f.toRow[node]*f.image[row]/f.coefficients[row]) / f.diagonal[node]
		default:
			x[node] = f.image[row] / f.coefficients[row]
		}
	}
}

func (f *spectral) cost(border int) float64 {
	n := float64(border)
	return n*2*f.block.Cost() + n*n*n/6
}

func (f *spectral) costs() (factor, solve float64) { return f.cost(len(f.y)), 4 * f.block.Cost() }
func (f *spectral) size() (stored, scratch int)    { return len(f.y) * len(f.rows), 0 }
