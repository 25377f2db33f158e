package ldl

import (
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
	f.values, f.located.words = phase.Make[float64](f.phase, l.used), phase.Make[uint64](f.phase, l.used/64+1)
	for k := range f.work {
		f.work[k] = phase.Make[float64](f.phase, nextColumn)
	}
}

type layout struct {
	*Factor
	tree    *forest
	rowOf   []int32 // each tree row's column, but a contribution block's for the boundary of the task at hand
	column  int     // the next to lay out
	stepped int     // the first that is in no step
	used    int     // entries of values given out
	sorted  []int32
}

// number fixes the pivot order and sizes the arrays.
func (l *layout) number(groups []group, pivots []Pivot) {
	t := l.tree
	original := phase.Room[int32](l.phase, l.n)
	columns, panels, entries := l.n, len(groups), 0
	for _, g := range groups {
		columns += len(g.boundary)
		for _, index := range g.nodes {
			s := &t.nodes[index]
			if s.width == 1 {
				original = append(original, t.original[s.first])
			} else {
				original = l.appendByPivot(original, s, pivots)
			}
			if w := int(s.width); s.isScalar {
				entries += w*int(s.height) + w*(w-1)/2
			} else {
				panels += w/chainWidth(w+int(s.height)) + 1
			}
		}
	}
	l.phase.Foresee("the factorization", int64(entries+columns), 8)
	l.original, l.position, l.rowOf, l.inverse = original, phase.Make[int32](l.phase, l.n), t.mark, phase.Make[float64](l.phase, l.n)
	for j, node := range original {
		l.position[node] = int32(j)
	}
	for i, node := range t.original {
		l.rowOf[i] = l.position[node]
	}
	l.base, l.owner = phase.Make[int32](l.phase, columns), phase.Filled[int32](l.phase, columns, none)
	l.scalarStart, l.scalarRows = phase.Make[int32](l.phase, l.n+1), phase.Room[int32](l.phase, entries)
	l.panels = phase.Grow[panel](l.phase, nil, panels) // steps point into it, so it must never move
	l.diagonalAt, l.used = entries, entries+columns
}

// appendByPivot appends the nodes of a supernode by their kinds of pivot, and within a kind by number.
func (l *layout) appendByPivot(original []int32, s *supernode, pivots []Pivot) []int32 {
	nodes := l.sorted[:0]
	for j, left := s.first, s.width; left > 0; j, left = l.tree.nextColumn[j], left-1 {
		nodes = append(nodes, l.tree.original[j])
	}
	sortShort(nodes)
	for kind := range LatePositive + 1 {
		for _, node := range nodes {
			if pivots[node] == kind {
				original = append(original, node)
			}
		}
	}
	l.sorted = nodes
	return original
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
		if !s.isScalar {
			l.endScalarRun(&t)
			l.sorted = l.appendRows(l.sorted[:0], s)
			l.addPanels(&t, int(s.width), s.independent)
			continue
		}
		// Each column of a chain has the rows of the one before, but for the first.
		l.base[l.column], l.scalarRows = int32(len(l.scalarRows)), l.appendRows(l.scalarRows, s)
		for j := range s.width {
			if j > 0 {
				l.base[l.column], l.scalarRows = int32(len(l.scalarRows)), append(l.scalarRows, l.scalarRows[l.base[l.column-1]+1:]...)
			}
			l.column++
			l.scalarStart[l.column] = int32(len(l.scalarRows))
		}
	}
	l.endScalarRun(&t)
	t.columns.to = l.column
	return t
}

// appendRows appends those of a supernode's first column, in ascending order.
func (l *layout) appendRows(rows []int32, s *supernode) []int32 {
	for j := 1; !s.independent && j < int(s.width); j++ {
		rows = append(rows, int32(l.column+j))
	}
	below, rowOf := len(rows), l.rowOf
	for _, i := range l.tree.rows(s) {
		rows = append(rows, rowOf[i])
	}
	l.phase.Step(8 * int(s.height))
	sortShort(rows[below:])
	return rows
}

// endScalarRun makes a step of the scalar columns since the last step, if there are any.
func (l *layout) endScalarRun(t *task) {
	if first := l.stepped; first < l.column {
		t.steps = append(t.steps, step{scalar: kernel.Columns{First: first, Start: l.scalarStart[first : l.column+1], Inverse: l.inverse[first:l.column]}})
		l.stepped = l.column
	}
}

// addPanels cuts a supernode, whose first column has the rows in sorted, into even panels.
func (l *layout) addPanels(t *task, width int, independent bool) {
	limit := chainWidth(len(l.sorted) + 1)
	if independent {
		limit = maxSiblingWidth
	}
	pieces := (width + limit - 1) / limit
	each := kernel.Pad((width + pieces - 1) / pieces)
	rows := append(phase.Room[int32](l.phase, len(l.sorted)), l.sorted...)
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
	l.stepped = l.column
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
