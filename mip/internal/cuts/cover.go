package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
)

// maxLiftedValue limits the table of the lifting problem.
const maxLiftedValue = 2000

// coverLifter lifts a cover inequality one variable at a time, exactly, by
// dynamic programming (Gu, Nemhauser and Savelsbergh, 1998).
type coverLifter struct {
	lightest     []float64 // the least weight with which the left side reaches each value
	coefficients []int
}

// separateCovers tries each side of each row of the model as a binary knapsack.
func (s *Separator) separateCovers() {
	limit := s.budget()
	for i := range s.modelRows {
		if r := &s.rows[i]; len(r.Index) > 2 && s.work < limit {
			if r.Upper < inf && s.binaryKnapsack(i, 1, r.Upper) {
				s.keep(s.liftCover())
			}
			if r.Lower > -inf && s.binaryKnapsack(i, -1, -r.Lower) {
				s.keep(s.liftCover())
			}
		}
	}
}

// binaryKnapsack relaxes sign·aᵀx ≤ limit to binaries with positive weights, and
// reports whether a cover of it could be violated.
func (s *Separator) binaryKnapsack(i int, sign, limit float64) bool {
	k, r := &s.knapsack, &s.rows[i]
	k.integers, k.capacity, k.size = k.integers[:0], limit, math.Abs(limit)
	isFractional := false
	for at, j := range r.Index {
		a, v := sign*r.Value[at], &s.vars[j]
		if a == 0 {
			continue
		}
		from := v.toward(-a)
		k.capacity += probe.BoundError * math.Abs(a) * v.scale
		if k.move(a * from); v.isInteger && v.upper-v.lower == 1 {
			y := item{variable: j, side: math.Copysign(1, a), bound: variableBound{constant: from}, weight: math.Abs(a), value: math.Abs(v.value - from)}
			k.integers, isFractional = append(k.integers, y), isFractional || v.fractionality() > fractionalTolerance
		}
	}
	k.capacity += 1e-9 * k.size // a set is a cover only if it clearly is too heavy
	return isFractional && k.capacity < inf && k.capacity >= 0
}

func (s *Separator) liftCover() candidate {
	items, room := s.knapsack.integers, s.knapsack.capacity
	slices.SortStableFunc(items, func(a, b item) int {
		return cmp.Or(cmp.Compare(math.Round(b.value*1e6), math.Round(a.value*1e6)), cmp.Compare(b.weight, a.weight))
	})
	// Those at 1 are held there at first, and items[ones:end] cover what is left.
	ones := 0
	for ones < len(items) && items[ones].value > 1-1e-6 && items[ones].weight <= room {
		room -= items[ones].weight
		ones++
	}
	end, weight := ones, 0.0
	for end < len(items) && weight <= room {
		weight += items[end].weight
		end++
	}
	if weight <= room || end-ones > maxLiftedValue {
		return candidate{}
	}
	c := &s.cover
	c.lightest, c.coefficients = append(c.lightest[:0], 0), append(c.coefficients[:0], make([]int, len(items))...)
	limit := -1
	for at := end - 1; at >= ones; at-- {
		if weight-items[at].weight > room {
			weight -= items[at].weight // the cover is to be minimal
		} else {
			c.include(at, 1, items[at].weight)
			limit++
		}
	}
	liftUp := func(at int) {
		if c.coefficients[at] == 0 && items[at].weight <= room {
			c.include(at, limit-c.most(room-items[at].weight), items[at].weight)
		}
		s.work += len(c.lightest)
	}
	for at := ones; at < len(items) && items[at].value > 1e-6; at++ {
		liftUp(at)
	}
	for at := ones - 1; at >= 0; at-- {
		room += items[at].weight
		gain := c.most(room) - limit
		if limit += gain; limit >= maxLiftedValue/2 {
			return candidate{}
		}
		c.include(at, gain, items[at].weight)
	}
	for at := ones; at < len(items); at++ {
		liftUp(at)
	}

	s.expanded.clear()
	side := float64(limit)
	for at := range items {
		side -= s.expand(&items[at], float64(c.coefficients[at]))
	}
	return s.finish(side, s.n)
}

// most returns the largest left side within a weight, or the end of a full table.
func (c *coverLifter) most(room float64) int {
	count, _ := slices.BinarySearchFunc(c.lightest, room, func(w, room float64) int {
		if w <= room {
			return -1
		}
		return 1
	})
	if count > maxLiftedValue {
		return math.MaxInt32
	}
	return count - 1
}

func (c *coverLifter) include(at, coefficient int, weight float64) {
	if coefficient <= 0 {
		return
	}
	c.coefficients[at] = coefficient
	for range min(coefficient, maxLiftedValue+1-len(c.lightest)) {
		c.lightest = append(c.lightest, inf)
	}
	for v := len(c.lightest) - 1; v > 0; v-- {
		if w := c.lightest[max(v-coefficient, 0)] + weight; w < c.lightest[v] {
			c.lightest[v] = w
		}
	}
}
