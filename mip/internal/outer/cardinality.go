package outer

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// loosestNorm bounds the ratio of the largest possible norm to its unit, since that is a big M.
const loosestNorm = 1e5

// addCountedNorm adds ‖terms‖ ≤ radius for a radius that varies, if a row limits how many of the terms' columns
// are switched on. Otherwise it reports false. With r between the norm and the radius, a square x² ≤ 2t·r has
// no convex perspective. But x² ≤ 2t·w is convex for a column w = r·z, and the row Σaz ≤ k times r
// gives Σaw ≤ kr (Sherali and Adams, 1990).
func (b *builder) addCountedNorm(radius term, terms []term) bool {
	var columns []int
	largest := 0.0
	for _, t := range terms {
		f := b.expand(t.form)
		if f.constant != 0 || slices.ContainsFunc(f.index, func(j int) bool { return j >= len(b.reach) }) {
			return false
		}
		size := 0.0
		for k, j := range f.index {
			size += math.Abs(f.value[k]) * b.reach[j]
		}
		columns, largest = append(columns, f.index...), math.Hypot(largest, size)
	}
	unit := b.unitOf(radius)
	count, ok := b.findCount(columns)
	if !ok || !(largest < loosestNorm*unit) {
		return false
	}
	terms, _, _ = b.splitAll(terms)
	r := column(b.addColumn(0), unit)
	b.addNonnegative(b.sum.add(1, radius.form).add(-1, r).take())

	set, unitT := new(squares), powerOfTwo(unit/2/float64(len(terms)))
	products := map[int]form{}
	for _, x := range terms {
		s := b.newSquare(term{x.form, -1}, b.keep(column(b.addColumn(0), unitT)), b.keep(r), unitT, unit)
		s.givenC = radius.form
		if on, ok := b.indicatorOf(x.form); ok && on.constant == 0 && slices.Contains(count.index, on.index[0]) {
			z := on.index[0]
			if _, ok := products[z]; !ok {
				w := b.keep(column(b.addColumn(0), unit))
				b.addLinear(b.sum.add(1, r).add(-1, w).take(), false, unit)
				b.addLinear(b.sum.add(1, w).add(-1, r).add(-largest, on).add(largest, constant(1)).take(), false, unit)
				products[z] = w
			}
			s.c = products[z]
		}
		set.squares = append(set.squares, s)
	}
	for k, z := range count.index {
		b.sum.add(count.value[k], products[z])
	}
	b.addNonnegative(b.sum.add(count.constant, r).take())
	for _, s := range set.squares {
		b.sum.add(-1, s.t)
	}
	b.addLinear(b.sum.add(0.5, r).take(), false, unitT)
	b.sets = append(b.sets, set)
	return true
}

// findCount returns the form k − Σaz ≥ 0, with a > 0, of the row with the most switches of some columns. It must have half of them.
func (b *builder) findCount(columns []int) (count form, ok bool) {
	switches := map[int]bool{}
	for _, j := range columns {
		if on, ok := b.indicators[j]; ok && on.constant == 0 && !b.Integer[j] {
			switches[on.index[0]] = true
		}
	}
	most := max(len(switches)/2, 2)
	consider := func(row simplex.Row, sign, side float64) {
		found := 0
		for k, z := range row.Index {
			if !b.isBinary(z) || sign*row.Value[k] < 0 {
				return
			} else if switches[z] {
				found++
			}
		}
		if found > most && !math.IsInf(side, 0) {
			count, most, ok = form{row.Index, row.Value, -side}.times(-sign), found, true
		}
	}
	for _, row := range b.Rows {
		if len(row.Index) > most {
			consider(row, 1, row.Upper)
			consider(row, -1, row.Lower)
		}
	}
	return count, ok
}
