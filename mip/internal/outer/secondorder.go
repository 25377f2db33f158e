package outer

import (
	"math"
	"slices"
)

// addSecondOrder adds ‖terms‖ ≤ radius.
func (b *builder) addSecondOrder(radius term, terms []term) {
	// With a = (radius + t)/2 and c = radius − t for a term t, the others' squares are at most 2ac.
	rotate := func(k int, sign float64) {
		t := terms[k]
		a := b.sum.add(0.5, radius.form).add(sign/2, t.form).take()
		c := b.sum.add(1, radius.form).add(-sign, t.form).take()
		dual := func(z []float64) float64 { return z[radius.row] + sign*z[t.row] }
		if radius.row < 0 || t.row < 0 {
			dual = nil
		}
		b.addProduct(term{a, -1}, term{c, -1}, slices.Delete(slices.Clone(terms), k, k+1), dual)
	}
	for k, t := range terms {
		if ratio, ok := ratioOf(t.form, radius.form); ok && math.Abs(ratio) == 1 && len(terms) > 1 {
			rotate(k, ratio) // a parabola in disguise
			return
		}
	}
	if !radius.isConstant() {
		if len(terms) > 2 && b.addCountedNorm(radius, terms) {
			return
		}
		terms = b.mergeBinaries(b.compress(terms))
	}
	b.addNonnegative(radius.form)
	switch {
	case len(terms) == 1 || radius.isConstant() && radius.constant <= 0:
		b.boundEach(terms, radius.form)
	case len(terms) == 2 && !radius.isConstant():
		rotate(0, 1)
	case len(terms) > 1:
		half := term{radius.times(0.5), radius.row}
		b.addSquares(half, radius, terms, func(z []float64) (norm float64) {
			for _, t := range terms {
				if t.row >= 0 {
					norm = math.Hypot(norm, z[t.row])
				}
			}
			return norm
		})
	}
}

// ratioOf returns the r for which the linear part of f is r times that of g, if there is one.
func ratioOf(f, g form) (r float64, ok bool) {
	if f.isConstant() || !slices.Equal(f.index, g.index) {
		return 0, false
	}
	r = f.value[0] / g.value[0]
	for k, v := range f.value {
		if math.Abs(v-r*g.value[k]) > rounding*math.Abs(v) {
			return 0, false
		}
	}
	return r, true
}

// boundEach adds |t| ≤ bound for each term.
func (b *builder) boundEach(terms []term, bound form) {
	for _, t := range terms {
		b.addNonnegative(b.sum.add(1, bound).add(1, t.form).take())
		b.addNonnegative(b.sum.add(1, bound).add(-1, t.form).take())
	}
}

// addRotated adds ‖terms‖² ≤ 2ac.
func (b *builder) addRotated(a, c term, terms []term) {
	if r, ok := ratioOf(a.form, c.form); ok && r > 0 && math.Abs(a.constant-r*c.constant) <= rounding*math.Abs(a.constant) {
		b.addSecondOrder(term{c.times(math.Sqrt(2 * r)), -1}, terms)
		return
	}
	if a.isConstant() {
		a, c = c, a
	}
	b.addProduct(a, c, terms, func(z []float64) float64 { return z[a.row] })
}

// addProduct adds ‖terms‖² ≤ 2ac, where c is the constant one if either is. dual returns the multiplier of a.
func (b *builder) addProduct(a, c term, terms []term, dual func(z []float64) float64) {
	b.addNonnegative(a.form)
	b.addNonnegative(c.form)
	if !c.isConstant() {
		terms = b.mergeBinaries(b.compress(terms))
	}
	if a.isConstant() && a.constant <= 0 || c.isConstant() && c.constant <= 0 {
		b.boundEach(terms, form{})
	} else if len(terms) > 0 {
		b.addSquares(a, c, terms, dual)
	}
}

// addSquares adds ‖terms‖² ≤ 2ac in extended form: each square has a column tᵢ with termᵢ² ≤ 2·tᵢ·c,
// and Σtᵢ ≤ a. Then k cuts on each of n squares do the work of kⁿ on the whole (Vielma et al., 2017).
func (b *builder) addSquares(a, c term, terms []term, dual func(z []float64) float64) {
	unitA, unitC := b.unitOf(a), b.unitOf(c)
	set := &squares{dual: dual}
	room := a.form
	if c.isConstant() {
		if a.isConstant() {
			for k, t := range terms {
				if len(t.index) == 1 && b.Integer[t.index[0]] {
					b.boundEach(terms[k:k+1], constant(math.Sqrt(2*a.constant*c.constant)))
				}
			}
		}
		var linear form
		terms, linear = b.separable(terms, false)
		room = b.sum.add(1, room).add(-1/c.constant, linear).take()
	}
	divisor := b.shorten(c.form, unitC)
	if len(terms) == 1 {
		set.isRound = !c.isConstant()
		set.squares = []square{b.newSquare(terms[0], b.shorten(room, unitA), divisor, unitA, unitC)}
		b.addNonnegative(set.squares[0].t)
		b.sets = append(b.sets, set)
		return
	}
	unitT := powerOfTwo(unitA / float64(len(terms)))
	for _, t := range terms {
		set.squares = append(set.squares, b.newSquare(t, b.keep(column(b.addColumn(0), unitT)), divisor, unitT, unitC))
	}
	for _, s := range set.squares {
		b.sum.add(-1, s.t)
	}
	b.addLinear(b.sum.add(1, room).take(), false, unitT)
	if len(terms) > 0 {
		b.sets = append(b.sets, set)
	}
}

// newSquare returns x² ≤ 2tc. If c is constant and a binary z switches x off, that is
// strengthened to its perspective x² ≤ 2t·cz (Günlük and Linderoth, 2010).
func (b *builder) newSquare(x term, t, c form, unitT, unitC float64) square {
	s := square{given: x, givenC: c, t: t, c: c, unitSlope: math.Sqrt(2 * unitT / unitC)}
	if on, ok := b.indicatorOf(x.form); ok && c.isConstant() {
		s.c = b.keep(on.times(c.constant))
	}
	s.x = b.shorten(x.form, s.unitSlope*unitC)
	return s
}
