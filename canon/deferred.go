package canon

import "slices"

// Definition gives meaning to a run of deferred columns.
type Definition interface {
	// Define adds the cones that tie t, the run's i-th column, to its meaning.
	Define(b *Builder, i int, t Affine)
	// Restrict adds only the closure of the domain of the i-th column.
	Restrict(b *Builder, i int)
}

// need is how much of a deferred column the program calls for.
type need uint8

const (
	needsNothing need = iota
	needsDomain
	needsDefinition
)

// A block is a run of deferred columns, or the image of one such column under a perspective.
type block struct {
	definition   Definition
	first, count int32
	reached      bool

	perspective *Perspective
	original    int32
}

// Defer adds n columns and returns the first. A column that some row uses is
// defined. Once any of them is mentioned, if only with weight zero, the others
// are restricted to their domains and take no place in the program.
func (b *Builder) Defer(n int, d Definition) (first int) {
	first = b.addColumns(n, int32(len(b.blocks)))
	b.blocks = append(grow(b, b.blocks, 1), block{definition: d, first: int32(first), count: int32(n)})
	return first
}

// Deferred returns the definition of a column and its place in the run, or nil
// if the column is not deferred or lies under a perspective.
func (b *Builder) Deferred(col int) (d Definition, i int) {
	k := b.columns[col].block
	if k < 0 {
		return nil, 0
	}
	return b.blocks[k].definition, col - int(b.blocks[k].first)
}

// Mention keeps the domains of a's deferred columns in force without using a.
func (b *Builder) Mention(a Affine) {
	if !b.defers(a) {
		return
	}
	for _, p := range b.active {
		a = p.Apply(a)
	}
	for _, t := range a.Terms {
		if c := b.columns[t.Col]; c.block >= 0 && !c.fixed {
			b.require(t.Col, needsDomain)
		}
	}
}

// Replace declares that the caller has put something in the place of a deferred
// column that implies its domain.
func (b *Builder) Replace(col int) {
	b.reach(b.columns[col].block)
	b.columns[col].replaced = true
}

func (b *Builder) defers(a Affine) bool {
	return slices.ContainsFunc(a.Terms, func(t Term) bool { return b.columns[t.Col].block >= 0 })
}

func (b *Builder) require(col int32, level need) {
	c := &b.columns[col]
	if c.need >= level {
		return
	}
	c.need, c.owner = level, int32(b.Owner)
	if level == needsDefinition {
		b.toDefine = append(grow(b, b.toDefine, 1), col)
	} else {
		b.toRestrict = append(grow(b, b.toRestrict, 1), col)
	}
	b.reach(c.block)
}

func (b *Builder) reach(k int32) {
	run := &b.blocks[k]
	if run.reached {
		return
	}
	run.reached = true
	for col := run.first; col < run.first+run.count; col++ {
		b.require(col, needsDomain)
	}
}

// resolve adds the cones of the deferred columns. Definitions go first, since
// each makes a restriction needless.
func (b *Builder) resolve() {
	for {
		switch {
		case len(b.toDefine) > 0:
			col := b.toDefine[0]
			b.toDefine = b.toDefine[1:]
			run, original := b.enter(col)
			run.definition.Define(b, int(original-run.first), b.Column(int(original)))
		case len(b.toRestrict) > 0:
			col := b.toRestrict[0]
			b.toRestrict = b.toRestrict[1:]
			if c := b.columns[col]; c.need == needsDomain && !c.replaced && !c.fixed {
				run, original := b.enter(col)
				run.definition.Restrict(b, int(original-run.first))
			}
		default:
			b.active = nil
			return
		}
	}
}

// enter finds the column of which col is an image, and activates the
// perspectives that lead from there to col.
func (b *Builder) enter(col int32) (run block, original int32) {
	b.Owner = int(b.columns[col].owner)
	b.active = b.active[:0]
	for run = b.blocks[b.columns[col].block]; run.perspective != nil; run = b.blocks[b.columns[col].block] {
		b.active = append(b.active, nil)
		copy(b.active[1:], b.active)
		b.active[0], col = run.perspective, run.original
	}
	return run, col
}

// Tie returns an auxiliary variable t with the equality t = a, to keep a long form from being copied.
func (b *Builder) Tie(a Affine) Affine {
	col := b.Defer(1, tie(a))
	b.Derive(col, []Affine{a}, func(x []float64) float64 { return x[0] })
	return b.Column(col)
}

type tie Affine

func (d tie) Define(b *Builder, _ int, t Affine) { b.Zero(b.minusNew(Affine(d), t)) }
func (d tie) Restrict(b *Builder, _ int)         { b.Mention(Affine(d)) }

// Sources returns the forms behind a deferred column that the builder made by
// itself: a tie, or an image under a perspective. It is nil for any other column.
func (b *Builder) Sources(col int) []Affine {
	k := b.columns[col].block
	if k < 0 {
		return nil
	}
	run := b.blocks[k]
	if run.perspective != nil {
		return []Affine{b.Column(int(run.original)), run.perspective.scale}
	}
	if form, ok := run.definition.(tie); ok {
		return []Affine{Affine(form)}
	}
	return nil
}
