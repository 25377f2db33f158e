package canon

import (
	"math"
	"slices"
)

// Fix makes a column a constant. Its value replaces it
// in rows, though only after any perspective, for which it is still a variable.
// If the value is NaN, a row that needs the column gets it from its definition.
func (b *Builder) Fix(col int, value float64) {
	if len(b.values) <= col {
		b.values = grow(b, b.values, len(b.columns)-len(b.values))[:len(b.columns)]
	}
	b.columns[col].fixed, b.values[col] = true, value
}

// Settled reports whether a uses columns, and only fixed ones.
func (b *Builder) Settled(a Affine) bool {
	if b.values == nil {
		return false
	}
	uses := false
	for _, t := range a.Terms {
		if t.Value != 0 {
			if uses = true; !b.columns[t.Col].fixed {
				return false
			}
		}
	}
	return uses
}

// Known reports whether a is fixed or constant. If so it returns its value, which may be NaN.
func (b *Builder) Known(a Affine) (value float64, ok bool) {
	if len(a.Terms) > 0 && !b.Settled(a) {
		return 0, false
	}
	return valueAt(a, b.values), true
}

// Substitute replaces the fixed columns of a by their values. Those with no
// value are kept, unless drop.
func (b *Builder) Substitute(a Affine, drop bool) Affine {
	if !b.hasFixed(a) {
		return a
	}
	b.fixed.isIncomplete = true
	return b.substitute(a, drop)
}

func (b *Builder) substitute(a Affine, drop bool) Affine {
	out := Affine{b.allocate(len(a.Terms))[:0], a.Const}
	for _, t := range a.Terms {
		switch fixed := b.columns[t.Col].fixed; {
		case fixed && !math.IsNaN(b.values[t.Col]):
			out.Const += t.Value * b.values[t.Col]
		case !fixed || !drop && t.Value != 0:
			out.Terms = append(out.Terms, t)
		}
	}
	return out
}

func (b *Builder) hasFixed(a Affine) bool {
	return b.values != nil && slices.ContainsFunc(a.Terms, func(t Term) bool { return b.columns[t.Col].fixed })
}
