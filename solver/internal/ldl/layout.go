package ldl

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// The widest panels. They keep what a kernel reads again and again in the cache.
const (
	maxChainWidth   = 96
	maxSiblingWidth = 128
)

// chainWidth keeps a panel narrow beside its height, since half of its top is wasted.
func chainWidth(height int) int {
	return min(maxChainWidth, max(maxChainWidth/2, kernel.Pad(height/4)))
}

// layOut numbers the columns group by group, and gives each its storage.
func (f *Factor) layOut(t *forest, groups []group, pivots []Pivot) {
	l := layout{Factor: f, tree: t}
	l.number(groups, pivots)
	tasks := make([]task, len(groups))
	contributions := make([]panel, len(groups)-1)
	nextColumn := f.n
	for k, g := range groups {
		if k < len(contributions) {
			contributions[k] = l.makeContribution(g.boundary, nextColumn)
			nextColumn += len(g.boundary)
		}
		tasks[k] = l.addGroup(g)
		for _, i := range g.boundary {
			l.rowOf[i] = l.position[t.original[i]]
		}
	}
	for k := range contributions {
		tasks[k].contribution = l.addPanel(contributions[k])
	}
	f.tasks, f.top = tasks[:len(contributions)], tasks[len(contributions)]
	f.phase.Foresee("the factorization", int64(l.used), 8)
	f.phase.Allocate(l.used+2*nextColumn, 8)
	f.values, f.located.words = make([]float64, l.used), make([]uint64, l.used/64+1)
	for k := range f.work {
		f.work[k] = make([]float64, nextColumn)
	}
}

type layout struct {
	*Factor
	tree   *forest
	rowOf  []int32 // each tree row's column, but a contribution block's for the boundary of the task at hand
	column int     // the next to lay out
	used   int     // entries of values given out
	sorted []int32
}

// number fixes the pivot order and sizes the arrays.
func (l *layout) number(groups []group, pivots []Pivot) {
	t := l.tree
	l.position, l.original = make([]int32, l.n), make([]int32, 0, l.n)
	columns, panels, entries := l.n, len(groups), 0
	for _, g := range groups {
		columns += len(g.boundary)
		for _, index := range g.nodes {
			s := &t.nodes[index]
			l.sorted = l.sorted[:0]
			for j, left := s.first, s.width; left > 0; j, left = t.nextColumn[j], left-1 {
				l.sorted = append(l.sorted, t.original[j])
			}
			if s.width > 1 {
				slices.SortFunc(l.sorted, func(a, b int32) int {
					return cmp.Or(int(pivots[a])-int(pivots[b]), int(a-b))
				})
			}
			for _, j := range l.sorted {
				l.position[j] = int32(len(l.original))
				l.original = append(l.original, j)
			}
			if w := int(s.width); s.isScalar() {
				entries += w*int(s.height) + w*(w-1)/2
			} else {
				panels += w/chainWidth(w+int(s.height)) + 1
			}
		}
	}
	l.phase.Foresee("the factorization", int64(entries+columns), 8)
	l.phase.Allocate(entries+6*columns, 4)
	l.inverse = make([]float64, l.n)
	l.rowOf = make([]int32, l.n)
	for i, node := range t.original {
		l.rowOf[i] = l.position[node]
	}
	l.base, l.owner = make([]int32, columns), phase.Filled[int32](nil, columns, none)
	l.scalarStart, l.scalarRows = make([]int32, l.n+1), make([]int32, 0, entries)
	l.panels = make([]panel, 0, panels) // steps point into it, so it must never move
	l.diagonalAt, l.used = entries, entries+columns
}

// makeContribution numbers a contribution block's columns from first, and points the boundary's rows at them.
func (l *layout) makeContribution(boundary []int32, first int) panel {
	slices.SortFunc(boundary, func(a, b int32) int { return int(l.rowOf[a] - l.rowOf[b]) })
	contribution := panel{first: first, width: len(boundary), top: len(boundary), stride: len(boundary)}
	for k, i := range boundary {
		contribution.rows = append(contribution.rows, l.rowOf[i])
		l.rowOf[i] = int32(first + k)
	}
	return contribution
}

func (l *layout) addGroup(g group) task {
	t := task{columns: span{from: l.column}}
	for _, index := range g.nodes {
		s := &l.tree.nodes[index]
		l.sorted = l.sorted[:0]
		if !s.independent {
			for j := 1; j < int(s.width); j++ {
				l.sorted = append(l.sorted, int32(l.column+j))
			}
		}
		below := len(l.sorted)
		for _, i := range l.tree.rows(s) {
			l.sorted = append(l.sorted, l.rowOf[i])
		}
		l.phase.Step(len(l.sorted) * bits.Len(uint(len(l.sorted))))
		slices.Sort(l.sorted[below:])
		if s.isScalar() {
			l.addScalar(&t, int(s.width))
		} else {
			l.addPanels(&t, int(s.width), s.independent)
		}
	}
	t.columns.to = l.column
	return t
}

// addScalar lays out a chain of scalar columns, the first of which has the rows in sorted.
func (l *layout) addScalar(t *task, width int) {
	if len(t.steps) == 0 || t.steps[len(t.steps)-1].panel != nil {
		t.steps = append(t.steps, step{scalar: kernel.Columns{First: l.column}})
	}
	for j := range width {
		l.base[l.column] = int32(len(l.scalarRows))
		l.scalarRows = append(l.scalarRows, l.sorted[j:]...)
		l.column++
		l.scalarStart[l.column] = int32(len(l.scalarRows))
	}
	run := &t.steps[len(t.steps)-1].scalar
	run.Start, run.Inverse = l.scalarStart[run.First:l.column+1], l.inverse[run.First:l.column]
}

// addPanels cuts a supernode, whose first column has the rows in sorted, into even panels.
func (l *layout) addPanels(t *task, width int, independent bool) {
	limit := chainWidth(len(l.sorted) + 1)
	if independent {
		limit = maxSiblingWidth
	}
	pieces := (width + limit - 1) / limit
	each := kernel.Pad((width + pieces - 1) / pieces)
	l.phase.Allocate(len(l.sorted), 4)
	rows := slices.Clone(l.sorted)
	for done := 0; done < width; done += each {
		p := panel{first: l.column, width: min(each, width-done), rows: rows}
		if p.stride = len(rows); !independent {
			p.top, p.rows = p.width, rows[done+p.width-1:]
			p.stride = p.height()
		}
		t.steps = append(t.steps, step{panel: l.addPanel(p)})
		for range p.width {
			l.column++
			l.scalarStart[l.column] = int32(len(l.scalarRows))
		}
	}
}

func (l *layout) addPanel(p panel) *panel {
	p.offset = l.used
	l.used += p.width*p.stride + kernel.Lanes // kernels read a little past the end
	for j := range p.width {
		l.base[p.first+j], l.owner[p.first+j] = int32(p.offset+j*p.stride), int32(len(l.panels))
	}
	l.panels = append(l.panels, p)
	return &l.panels[len(l.panels)-1]
}
