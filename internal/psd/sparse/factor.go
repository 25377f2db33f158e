package sparse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
)

const (
	// A pivot this small beside its original diagonal entry is zero, unless the diagonal is shifted.
	smallestPivot = 1e-13
	// panel is how many pivots update the rest of a front together, so that they stay in the cache.
	panel = 32
)

// A front is a dense symmetric block that is part of the matrix still to be factored (Duff and Reid, 1983).
type front struct {
	// steps has, in ascending order, the step at which each of its rows is eliminated.
	steps []int32
	// upper is its upper triangle, row by row.
	upper []float64
	// next links the fronts that have the same first step.
	next *front
}

// row returns row i from its diagonal on.
func (b *front) row(i int) []float64 {
	n := len(b.steps)
	return b.upper[i*(2*n-i+1)/2:][:n-i]
}

// elimination is a multifrontal LDLᵀ factorization in a fixed order.
type elimination struct {
	*Form
	within *phase.Phase
	shift  float64
	// start has where each row of the matrix begins among its stored entries.
	start []int
	// stepOf is the inverse of the sequence.
	stepOf []int32
	// waiting has the fronts that are left by earlier steps, under their first step.
	waiting []*front
	// slot is the place of a step in the current front, plus 1, or 0 if it has none.
	slot []int32
}

// factor factors the matrix with its diagonal multiplied by 1 + shift, and adds the rows of the root to r
// unless that is nil. It returns a row at which the matrix turns out not to be semidefinite, or -1.
func (f *Form) factor(shift float64, within *phase.Phase, r *rows) int {
	if i := slices.IndexFunc(f.diagonal, func(d float64) bool { return d < 0 }); i >= 0 {
		return i
	}
	within.Allocate(f.n, 24)
	e := elimination{Form: f, within: within, shift: shift,
		start: make([]int, f.n+1), stepOf: make([]int32, f.n), waiting: make([]*front, f.n), slot: make([]int32, f.n)}
	for k := range f.Square.Stored() {
		e.start[f.Square.Position(k)/f.n+1]++
	}
	for i := range f.n {
		e.start[i+1] += e.start[i]
	}
	if f.sequence == nil {
		f.sequence = order.MinimumDegree(f.graph(within), within)
	}
	for step, i := range f.sequence {
		e.stepOf[i] = int32(step)
	}
	for step := int32(0); int(step) < f.n; {
		b, pivots := e.assemble(step)
		if k := e.eliminate(b, pivots, r); k >= 0 {
			return int(f.sequence[b.steps[k]])
		}
		if n := len(b.steps) - pivots; n > 0 {
			within.Allocate(n*(n+1)/2, 8)
			first := b.steps[pivots]
			e.waiting[first] = &front{b.steps[pivots:], slices.Clone(b.upper[len(b.upper)-n*(n+1)/2:]), e.waiting[first]}
		}
		step += int32(pivots)
	}
	return -1
}

func (f *Form) graph(within *phase.Phase) *order.Graph {
	within.Allocate(f.n+len(f.Square.Stored()), 4)
	g := &order.Graph{Start: make([]int32, f.n+1), Adjacent: make([]int32, 0, len(f.Square.Stored()))}
	for position := range f.Square.Nonzeros {
		if i, j := position/f.n, position%f.n; i != j {
			g.Adjacent = append(g.Adjacent, int32(j))
			g.Start[i+1]++
		}
	}
	for i := range f.n {
		g.Start[i+1] += g.Start[i]
	}
	return g
}

// entries visits those of a step's own row that no earlier step has taken.
func (e *elimination) entries(step int32, visit func(other int32, x float64)) {
	i := int(e.sequence[step])
	for k := e.start[i]; k < e.start[i+1]; k++ {
		if other, x := e.stepOf[e.Square.Position(k)-i*e.n], e.Square.Stored()[k]; other >= step && x != 0 {
			visit(other, x)
		}
	}
}

// reach visits the steps that a step's row meets, perhaps more than once.
func (e *elimination) reach(step int32, visit func(other int32)) {
	e.entries(step, func(other int32, _ float64) { visit(other) })
	for b := e.waiting[step]; b != nil; b = b.next {
		for _, other := range b.steps {
			visit(other)
		}
	}
}

// assemble returns the front of a step, and how many of its first rows are complete: the
// step's own, and those of the next steps as long as they need no row that it lacks.
func (e *elimination) assemble(first int32) (b *front, pivots int) {
	b = &front{steps: []int32{first}}
	e.slot[first] = 1
	e.reach(first, func(other int32) {
		if e.slot[other] == 0 {
			e.slot[other], b.steps = 1, append(b.steps, other)
		}
	})
	slices.Sort(b.steps)
	for k, step := range b.steps {
		e.slot[step] = int32(k + 1)
	}
	size := len(b.steps) * (len(b.steps) + 1) / 2
	e.within.Allocate(size, 8)
	b.upper = make([]float64, size)
	for ; pivots < len(b.steps) && b.steps[pivots] == first+int32(pivots); pivots++ {
		fits := true
		if e.reach(b.steps[pivots], func(other int32) { fits = fits && e.slot[other] > 0 }); !fits {
			break
		}
		e.gather(b, pivots)
	}
	for _, step := range b.steps {
		e.slot[step] = 0
	}
	return b, pivots
}

// gather adds to a front the matrix's row for its row k, and the fronts that wait for that.
func (e *elimination) gather(b *front, k int) {
	step, own := b.steps[k], b.row(k)
	own[0] += e.shift * e.diagonal[e.sequence[step]]
	e.entries(step, func(other int32, x float64) { own[int(e.slot[other])-1-k] += x })
	for child := e.waiting[step]; child != nil; child = child.next {
		for i, from := range child.steps {
			to := b.row(int(e.slot[from]) - 1)
			for j, x := range child.row(i) {
				to[e.slot[child.steps[i+j]]-e.slot[from]] += x
			}
		}
	}
	e.waiting[step] = nil
}

// eliminate takes the first rows of a front as pivots. It returns one that fails, or -1.
func (e *elimination) eliminate(b *front, pivots int, r *rows) int {
	for first := 0; first < pivots; first += panel {
		end := min(first+panel, pivots)
		for i := first; i < len(b.steps); i++ {
			row := b.row(i)
			for k := first; k < min(i, end); k++ {
				if pivot := b.row(k); pivot[i-k] != 0 {
					floats.AddScaled(row, -pivot[i-k]/pivot[0], pivot[i-k:])
				}
			}
			e.within.Step(len(row) * (end - first))
			if i < end && !e.accept(row, b.steps[i:], r) {
				return i
			}
		}
	}
	return -1
}

// accept reports whether a finished row has a positive pivot or vanishes, in which case it is cleared.
func (e *elimination) accept(row []float64, steps []int32, r *rows) bool {
	original := e.diagonal[e.sequence[steps[0]]]
	if row[0] > smallestPivot*original || row[0] > 0 && e.shift > 0 {
		if r != nil {
			scale := math.Sqrt(row[0])
			for j, x := range row {
				r.add(int(e.sequence[steps[j]]), x/scale)
			}
			r.count++
		}
		return true
	}
	for j, x := range row {
		if !(math.Abs(x) <= noise*math.Sqrt(original)*math.Sqrt(e.diagonal[e.sequence[steps[j]]])) {
			return false
		}
	}
	clear(row)
	return true
}
