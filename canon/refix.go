package canon

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
)

// fixedUses records where the values of fixed columns went, so that others can take their place.
type fixedUses struct {
	derived   []derivation
	rows      []fixedRow
	constants []float64 // by row, before any was absorbed
	objective Affine
	// isIncomplete means that a value went somewhere else, such as into a coefficient.
	isIncomplete bool
}

// A derivation fixes a column at a function of known forms.
type derivation struct {
	col    int
	inputs []Affine
	value  func(inputs []float64) float64
}

// A fixedRow has a row's own constant, and the terms that were added to it.
type fixedRow struct {
	row int
	Affine
}

// Derive fixes a column at a function of some forms, if they are all [Builder.Known].
// The function may change its argument.
func (b *Builder) Derive(col int, inputs []Affine, value func(inputs []float64) float64) {
	var values []float64
	for _, a := range inputs {
		v, known := b.Known(a)
		if !known {
			return
		}
		values = append(values, v)
	}
	b.Fix(col, value(values))
	b.fixed.derived = append(b.fixed.derived, derivation{col, slices.Clone(inputs), value})
}

// SubstituteObjective is [Builder.Substitute] with drop, for the one form whose constant [Layout.Refix] returns.
func (b *Builder) SubstituteObjective(a Affine) Affine {
	b.fixed.objective = b.fixedPart(a)
	return b.substitute(a, true)
}

// fixedPart returns the constant of a, and the terms that have a value.
func (b *Builder) fixedPart(a Affine) Affine {
	part := Affine{Const: a.Const}
	for _, t := range a.Terms {
		if b.columns[t.Col].fixed && !math.IsNaN(b.values[t.Col]) {
			part.Terms = append(part.Terms, t)
		}
	}
	return part
}

// recordFixed must precede absorption.
func (b *Builder) recordFixed() *fixedUses {
	if b.values == nil || b.fixed.isIncomplete {
		return nil
	}
	uses := b.fixed
	uses.constants = make([]float64, b.rows.count)
	for i, row := range b.rows.all {
		uses.constants[i] = row.Const
	}
	return &uses
}

// Refix returns the layout, the program's b and the objective's constant as they would be, had the columns given to
// [Builder.Fix] had other values. The function change writes those, by column. Refix fails if more would differ.
func (l *Layout) Refix(change func(values []float64)) (refixed *Layout, b []float64, objective float64, ok bool) {
	f := l.fixed
	if f == nil {
		return nil, nil, 0, false
	}
	values, constants := slices.Clone(l.values), slices.Clone(f.constants)
	change(values)
	var inputs []float64
	for _, d := range f.derived {
		inputs = inputs[:0]
		for _, a := range d.inputs {
			inputs = append(inputs, valueAt(a, values))
		}
		if values[d.col] = d.value(inputs); math.IsNaN(values[d.col]) != math.IsNaN(l.values[d.col]) {
			return nil, nil, 0, false
		}
	}
	for _, r := range f.rows {
		constants[r.row] = valueAt(r.Affine, values)
	}
	for row, merged := range l.absorbed {
		constants[merged.into] += merged.ratio * constants[row]
	}
	b = constants[:0]
	for row, place := range l.rows {
		if place != absent {
			b = append(b, constants[row])
		}
	}
	refixed, objective = new(*l), valueAt(f.objective, values)
	refixed.values = values
	return refixed, b, objective, num.FirstNonFinite(b) < 0 && num.IsFinite(objective)
}

func valueAt(a Affine, values []float64) float64 {
	value := a.Const
	for _, t := range a.Terms {
		if t.Value != 0 {
			value += t.Value * values[t.Col]
		}
	}
	return value
}
