package canon

import (
	"reflect"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Builder collects the columns, rows and objective of one cone program. The
// zero value is ready to use.
type Builder struct {
	// Owner tags the rows that are added from now on, and with them the
	// definitions that those rows call for. [Builder.Faults] reports tags.
	Owner int
	// KeepSquares stops [Builder.Square] from multiplying out sums. The program is
	// then larger, but its condition number is not squared.
	KeepSquares bool
	// Monitor, if set, hears of the terms handled and of each allocation before it is made.
	Monitor interface {
		Step(terms int)
		Allocate(count, size int)
	}
	steps int

	columns      []column
	blocks       []block
	products     []product
	rows         rowList
	owners       []int32 // by row
	cones        []cone.Cone
	inequalities []int32 // the rows added by Constrain as inequalities
	cost         Affine
	squares      []cone.Entry // the upper triangle of P, by the builder's columns
	faults       []int
	values       []float64 // by column, for those that are fixed
	fixed        fixedUses

	toDefine, toRestrict []int32
	active               []*Perspective // applied, in order, to each row added

	slab     []Term
	slabSize int
	sum      []Term
	sumConst float64
	slot     []int32 // by column, its place in sum
}

type column struct {
	block    int32 // an index into blocks, or one of the two constants below, or that of a product
	entries  int32 // in A, but for those of products
	owner    int32
	need     need
	replaced bool // see Replace
	fixed    bool // see Fix
}

const (
	variableColumn  = -1
	auxiliaryColumn = -2
)

func (b *Builder) addColumns(n int, block int32) (first int) {
	first = len(b.columns)
	b.columns = grow(b, b.columns, n)[:first+n]
	b.slot = grow(b, b.slot, n)[:first+n]
	for j := first; j < first+n; j++ {
		b.columns[j] = column{block: block, owner: int32(b.Owner)}
	}
	return first
}

// grow makes room for n more elements by doubling, which copies far less than append
// does for long slices. A longer jump leaves an eighth to spare, for the few that tend to follow.
func grow[T any](b *Builder, s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	size := len(s) + max(n, len(s), 8)
	if n > max(len(s), chunkRows) {
		size += n / 8
	}
	b.notifyMonitor(size, int(reflect.TypeFor[T]().Size()))
	return append(make([]T, 0, size), s...)
}

// notifyMonitor tells the monitor of the work so far, and of an allocation to come.
func (b *Builder) notifyMonitor(count, size int) {
	if b.Monitor != nil {
		b.Monitor.Step(b.steps)
		b.Monitor.Allocate(count, size)
	}
	b.steps = 0
}

// Variables adds n columns for the user's variables and returns the first.
func (b *Builder) Variables(n int) (first int) { return b.addColumns(n, variableColumn) }

// Auxiliary returns a new free variable.
func (b *Builder) Auxiliary() Affine { return b.Column(b.addColumns(1, auxiliaryColumn)) }

// Reserve makes room for that many more rows.
func (b *Builder) Reserve(rows int) { b.owners = grow(b, b.owners, rows) }

// Constrain adds a ≥ 0, or a = 0 if equal, and returns the row by which
// [Layout.Dual] knows it.
func (b *Builder) Constrain(a Affine, equal bool) (row int) {
	row = b.rows.count
	if equal {
		b.Zero(a)
		return row
	}
	if b.hasProduct(a) && b.defers(a) { // It may be absorbed, term by term.
		a = b.Expand(a)
	}
	b.Nonneg(a)
	b.inequalities = append(grow(b, b.inequalities, 1), int32(row))
	return row
}

// Zero adds a = 0.
func (b *Builder) Zero(a Affine) { b.addLinear(cone.Zero, a) }

// Nonneg adds a ≥ 0.
func (b *Builder) Nonneg(a Affine) { b.addLinear(cone.Nonnegative, a) }

// SecondOrder adds t ≥ ‖x‖₂.
func (b *Builder) SecondOrder(t Affine, x ...Affine) {
	b.addRow(t)
	b.cones = append(grow(b, b.cones, 1), cone.Cone{Kind: cone.SecondOrder, Dim: 1 + b.addTail(x)})
}

// Rotated adds 2·u·v ≥ ‖x‖₂² with u, v ≥ 0.
func (b *Builder) Rotated(u, v Affine, x ...Affine) {
	b.addRow(u)
	b.addRow(v)
	b.cones = append(grow(b, b.cones, 1), cone.Cone{Kind: cone.RotatedSecondOrder, Dim: 2 + b.addTail(x)})
}

// Exponential adds y·exp(x/y) ≤ z with y ≥ 0.
func (b *Builder) Exponential(x, y, z Affine) {
	b.addTriple(cone.Cone{Kind: cone.Exponential, Dim: 3}, x, y, z)
}

// Power adds x^α·y^(1−α) ≥ |z| with x, y ≥ 0, for α between 0 and 1.
func (b *Builder) Power(alpha float64, x, y, z Affine) {
	if alpha == 0.5 {
		b.Rotated(x, b.Scale(0.5, y), z)
		return
	}
	// An extreme exponent may have been rounded to 0 or 1.
	alpha = min(max(alpha, 0x1p-53), 1-0x1p-53)
	b.addTriple(cone.Cone{Kind: cone.Power, Dim: 3, Alpha: alpha}, x, y, z)
}

func (b *Builder) addTriple(c cone.Cone, x, y, z Affine) {
	b.addRow(x)
	b.addRow(y)
	b.addRow(z)
	b.cones = append(grow(b, b.cones, 1), c)
}

// addTail adds the rows under a norm, less those that are zero, and counts them.
func (b *Builder) addTail(x []Affine) (count int) {
	b.Reserve(len(x))
	for _, a := range x {
		if len(a.Terms) > 0 || a.Const != 0 {
			b.addRow(a)
			count++
		}
	}
	return count
}

func (b *Builder) addLinear(kind cone.Kind, a Affine) {
	b.addRow(a)
	if last := len(b.cones) - 1; last >= 0 && b.cones[last].Kind == kind {
		b.cones[last].Dim++
		return
	}
	b.cones = append(grow(b, b.cones, 1), cone.Cone{Kind: kind, Dim: 1})
}

func (b *Builder) addRow(a Affine) {
	for _, p := range b.active {
		a = p.Apply(a)
	}
	if b.hasProduct(a) && b.overlaps(a) {
		a = b.Expand(a)
	}
	if b.hasFixed(a) {
		b.fixed.rows = append(b.fixed.rows, fixedRow{b.rows.count, b.fixedPart(a)})
		a = b.substitute(a, false)
	}
	b.use(a, 1)
	b.appendRow(a)
	b.owners = append(grow(b, b.owners, 1), int32(b.Owner))
}

// use notes what a form that enters the program needs, and whether it is finite.
// Its entries count as that many in A.
func (b *Builder) use(a Affine, entries int32) {
	b.count(len(a.Terms))
	finite := num.IsFinite(a.Const)
	for _, t := range a.Terms {
		c, level := &b.columns[t.Col], needsDomain
		if c.block <= firstProduct {
			p := b.productOf(t.Col)
			b.count(len(p.terms))
			finite = p.isFinite(t.Value) && finite
			continue
		}
		if t.Value != 0 {
			c.entries += entries
			level = needsDefinition
		}
		if !num.IsFinite(t.Value) {
			finite = false
		}
		if c.block >= 0 {
			b.require(t.Col, level)
		}
	}
	if !finite {
		b.Fault()
	}
}

// Fault records that the current owner has a NaN or an infinity.
func (b *Builder) Fault() {
	if len(b.faults) == 0 || b.faults[len(b.faults)-1] != b.Owner {
		b.faults = append(b.faults, b.Owner)
	}
}

// Faults returns the owners of the rows that hold a NaN or an infinity, in
// ascending order. It is complete after [Builder.Build].
func (b *Builder) Faults() []int {
	slices.Sort(b.faults)
	b.faults = slices.Compact(b.faults)
	return b.faults
}

func (b *Builder) count(terms int) {
	const stepsPerNotice = 1 << 16
	if b.steps += 1 + terms; b.steps > stepsPerNotice {
		b.notifyMonitor(0, 0)
	}
}
