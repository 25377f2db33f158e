package canon

import "math"

// Perspective maps the cone form of f(x) to that of s·f(x/s). Cones are closed
// under scaling, so it only has to multiply the constant of each row by s.
type Perspective struct {
	builder *Builder
	scale   Affine
	guard   int             // a deferred column whose domain is s ≥ 0
	images  map[int32]int32 // each deferred column gets a twin for the scaled cones

	scalesSettled bool
}

// Perspective returns the perspective with the scale s.
func (b *Builder) Perspective(s Affine) *Perspective {
	p := &Perspective{builder: b, scale: s, guard: b.Defer(1, guard(s))}
	if b.Settled(s) {
		b.Fix(p.guard, 0)
	}
	return p
}

// Homogenize is like [Builder.Perspective], but scales fixed columns as it does constants.
func (b *Builder) Homogenize(s Affine) *Perspective {
	p := b.Perspective(s)
	p.scalesSettled = true
	return p
}

// Apply returns s·a(x/s). Any use of the result implies s ≥ 0.
func (p *Perspective) Apply(a Affine) Affine {
	b := p.builder
	if p.scalesSettled {
		a = b.Substitute(a, false)
	}
	for _, t := range a.Terms {
		b.addColumn(t.Value, int(p.image(t.Col)))
	}
	if a.Const != 0 {
		b.Add(a.Const, p.scale)
	}
	b.addColumn(0, p.guard)
	return b.Take()
}

func (p *Perspective) image(col int32) int32 {
	b := p.builder
	if b.columns[col].block < 0 {
		return col
	}
	twin, ok := p.images[col]
	if !ok {
		twin = int32(b.Defer(1, nil))
		run := &b.blocks[len(b.blocks)-1]
		run.perspective, run.original = p, col
		if _, known := b.Known(p.scale); known && b.columns[col].fixed {
			b.Fix(int(twin), math.NaN())
		}
		if p.images == nil {
			p.images = map[int32]int32{}
		}
		p.images[col] = twin
	}
	return twin
}

// A guard only ever has weight zero.
type guard Affine

func (d guard) Define(b *Builder, i int, _ Affine) { d.Restrict(b, i) }

func (d guard) Restrict(b *Builder, _ int) {
	if len(d.Terms) > 0 || !(d.Const >= 0) {
		b.Nonneg(Affine(d))
	}
}
