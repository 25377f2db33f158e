package canon

import "math"

// Fix settles a column: nothing about it is left to decide. Its value replaces it
// in rows, though only after any perspective, for which it is still a variable.
// If the value is NaN, a row that needs the column gets it from its definition.
func (b *Builder) Fix(col int, value float64) {
	if len(b.values) <= col {
		b.values = grow(b, b.values, len(b.columns)-len(b.values))[:len(b.columns)]
	}
	b.columns[col].settled, b.values[col] = true, value
}

// Settled reports whether a uses columns, and only settled ones.
func (b *Builder) Settled(a Affine) bool {
	if b.values == nil {
		return false
	}
	uses := false
	for _, t := range a.Terms {
		if t.Value != 0 {
			if uses = true; !b.columns[t.Col].settled {
				return false
			}
		}
	}
	return uses
}

// Known reports whether a is settled or constant. If so it returns its value, which may be NaN.
func (b *Builder) Known(a Affine) (value float64, ok bool) {
	if len(a.Terms) > 0 && !b.Settled(a) {
		return 0, false
	}
	value = a.Const
	for _, t := range a.Terms {
		if t.Value != 0 {
			value += t.Value * b.values[t.Col]
		}
	}
	return value, true
}

// Substitute replaces the settled columns of a by their values. Those with no
// value are kept, unless drop.
func (b *Builder) Substitute(a Affine, drop bool) Affine {
	if b.values == nil || !b.mentionsSettled(a) {
		return a
	}
	out := Affine{b.allocate(len(a.Terms))[:0], a.Const}
	for _, t := range a.Terms {
		switch settled := b.columns[t.Col].settled; {
		case settled && !math.IsNaN(b.values[t.Col]):
			out.Const += t.Value * b.values[t.Col]
		case !settled || !drop && t.Value != 0:
			out.Terms = append(out.Terms, t)
		}
	}
	return out
}

func (b *Builder) mentionsSettled(a Affine) bool {
	for _, t := range a.Terms {
		if b.columns[t.Col].settled {
			return true
		}
	}
	return false
}
