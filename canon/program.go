package canon

import (
	"math"
	"runtime/debug"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/phase"
)

const absent = -1

// largeProgram is the number of entries from which A waits for a collection. The process
// peaks as A is filled, and the gaps that garbage leaves are too small to hold it.
const largeProgram = 1 << 22

// Layout maps the answer to a program back to the builder's columns and rows.
type Layout struct {
	columns, rows           []int32 // their places in the program, or absent
	absorbed                map[int32]absorption
	columnOwners, rowOwners []int32
	values                  []float64  // by column, for those that are fixed
	fixed                   *fixedUses // nil unless Refix can work
}

// Build resolves the deferred columns and returns the program. Columns that
// nothing uses are left out. The builder cannot be used again, but for its faults.
func (b *Builder) Build() (*cone.Program, *Layout) {
	within := b.within()
	program, layout := b.BuildBlocked()
	return program.Plain(within), layout
}

// within returns the monitor if it is a phase, and else nil.
func (b *Builder) within() *phase.Phase {
	within, _ := b.Monitor.(*phase.Phase)
	return within
}

// BuildBlocked is Build for the form in which package dsl hands a program to the solver. Other modules have no use for it.
func (b *Builder) BuildBlocked() (*blocked.Program, *Layout) {
	b.resolve()
	if b.products != nil {
		b.Owner = b.ownerOfMostProducts() // which is to blame if memory is short
	}
	const bytesPerColumn, bytesPerRow, bytesPerSquare = 40, 20, 24
	b.notifyMonitor(1, bytesPerColumn*len(b.columns)+bytesPerRow*b.rows.count+bytesPerSquare*len(b.squares))
	counts, isUsed := b.countEntries()
	layout := &Layout{values: b.values, fixed: b.recordFixed()}
	layout.absorbed = b.absorb(counts, isUsed)
	blocks := b.findBlocks(counts, isUsed)
	program := &blocked.Program{Offset: b.cost.Const}
	starts := layout.placeColumns(counts, isUsed)
	program.Cones = layout.placeRows(b.cones, b.rows.count)
	b.fillRows(program, layout, starts, blocks)
	b.fillObjective(program, layout)
	layout.columnOwners, layout.rowOwners = make([]int32, len(program.Q)), b.owners[:len(program.B)]
	for j, place := range layout.columns {
		if place != absent {
			layout.columnOwners[place] = b.columns[j].owner
		}
	}
	*b = Builder{faults: b.faults, Owner: b.Owner}
	return program, layout
}

func (b *Builder) countEntries() (counts []int32, inObjective []bool) {
	counts, inObjective = make([]int32, len(b.columns)), make([]bool, len(b.columns))
	for j, c := range b.columns {
		counts[j] = c.entries
	}
	for _, t := range b.cost.Terms {
		inObjective[t.Col] = t.Value != 0
	}
	for _, e := range b.squares {
		inObjective[e.Row], inObjective[e.Col] = true, true
	}
	return counts, inObjective
}

// placeColumns numbers the columns in use, overwriting counts, and returns where each starts in A.
func (l *Layout) placeColumns(counts []int32, isUsed []bool) (starts []int) {
	starts = make([]int, 1, len(counts)+1)
	for j, count := range counts {
		counts[j] = absent
		if count > 0 || isUsed[j] {
			counts[j] = int32(len(starts) - 1)
			starts = append(starts, starts[len(starts)-1]+int(count))
		}
	}
	l.columns = counts
	return starts
}

// placeRows numbers the rows that were not absorbed and returns their cones.
func (l *Layout) placeRows(cones []cone.Cone, rows int) []cone.Cone {
	l.rows = make([]int32, rows)
	for row := range l.absorbed {
		l.rows[row] = absent
	}
	kept, row, next := cones[:0], 0, int32(0)
	for _, c := range cones {
		for end := row + c.Dim; row < end; row++ {
			if l.rows[row] == absent {
				c.Dim--
				continue
			}
			l.rows[row] = next
			next++
		}
		last := len(kept) - 1
		switch linear := c.Kind == cone.Zero || c.Kind == cone.Nonnegative; {
		case c.Dim == 0:
		case linear && last >= 0 && kept[last].Kind == c.Kind:
			kept[last].Dim += c.Dim
		default:
			kept = append(kept, c)
		}
	}
	return kept
}

// fillRows writes each form as the slack s = b − Ax. Going through the rows in
// order leaves every column sorted.
func (b *Builder) fillRows(p *blocked.Program, l *Layout, starts []int, blocks []denseBlock) {
	a, within := cone.Matrix{Rows: b.rows.count - len(l.absorbed), Cols: len(starts) - 1, ColStart: starts}, b.within()
	entries := starts[a.Cols]
	if within == nil {
		b.notifyMonitor(entries, 16)
	}
	if entries >= largeProgram {
		debug.FreeOSMemory()
	}
	index, values := phase.Make[int](within, entries), phase.Make[float64](within, entries)
	p.B = make([]float64, a.Rows)
	next := make([]int, len(l.columns))
	for j, place := range l.columns {
		if next[j] = absent; place != absent {
			next[j] = starts[place]
		}
	}
	for k := range blocks {
		blocks[k].start(l.columns, blocks[max(k-1, 0)].ColScale, within)
	}
	for r, row := range b.rows.all {
		i := int(l.rows[r])
		if i == absent {
			continue
		}
		p.B[i], b.owners[i] = row.Const, b.owners[r]
		b.count(len(row.Terms))
		for _, t := range row.Terms {
			switch k := next[t.Col]; {
			case t.Value == 0:
			case k != absent:
				index[k], values[k], next[t.Col] = i, -t.Value, k+1
			case b.productOf(t.Col).block != 0 && b.productOf(t.Col).isFull(t.Value):
				blocks[b.productOf(t.Col).block-1].addRow(i, t)
			default:
				b.productOf(t.Col).scatter(t.Value, i, next, index, values)
			}
		}
	}
	a.RowIndex, a.Values = index, values
	p.A = blocked.NewMatrix(a, b.finishBlocks(blocks, within), within)
}

func (b *Builder) fillObjective(p *blocked.Program, l *Layout) {
	n := p.A.Loose.Cols
	p.Q = make([]float64, n)
	for _, t := range b.cost.Terms {
		if t.Value != 0 {
			p.Q[l.columns[t.Col]] = t.Value
		}
	}
	if len(b.squares) == 0 {
		return
	}
	for k, e := range b.squares {
		b.squares[k].Row, b.squares[k].Col = int(l.columns[e.Row]), int(l.columns[e.Col])
	}
	p.P, _ = cone.NewMatrix(n, n, b.squares) // every entry lies in a placed column
}

// Place returns the program's column for one of the builder's, if it has one.
func (l *Layout) Place(col int) (place int, ok bool) {
	return int(l.columns[col]), l.columns[col] != absent
}

// Row returns the program's row for one that [Builder.Constrain] returned, unless that was merged into a cone.
func (l *Layout) Row(row int) (place int, ok bool) { return int(l.rows[row]), l.rows[row] != absent }

// Owners returns the [Builder.Owner] of each column and row of the program. The slices must not be changed.
func (l *Layout) Owners() (columns, rows []int32) { return l.columnOwners, l.rowOwners }

// Value returns a at the program's point x. Columns that were left out count as zero, unless they are fixed.
func (l *Layout) Value(a Affine, x []float64) float64 {
	sum := a.Const
	for _, t := range a.Terms {
		if place, ok := l.Place(int(t.Col)); ok && t.Value != 0 {
			sum += t.Value * x[place]
		} else if int(t.Col) < len(l.values) && !math.IsNaN(l.values[t.Col]) {
			sum += t.Value * l.values[t.Col]
		}
	}
	return sum
}

// Dual returns, from the program's duals z, the rate at which the optimal value
// falls as the constant grows in a row that [Builder.Constrain] returned.
func (l *Layout) Dual(row int, z []float64) float64 {
	if i := l.rows[row]; i != absent {
		return z[i]
	}
	merged := l.absorbed[int32(row)]
	return merged.ratio * z[l.rows[merged.into]]
}
