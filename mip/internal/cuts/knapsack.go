package cuts

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/probe"
)

// item is a nonnegative variable y = side·(x − bound), the distance of x from one of its bounds.
type item struct {
	variable int
	side     float64 // 1 from a lower bound, -1 from an upper one
	bound    variableBound
	weight   float64 // in the knapsack
	value    float64 // in the relaxation
	span     float64 // its upper bound
}

// knapsack is the mixed set Σ weight·y ≤ capacity, y ≥ 0, that a sum of rows implies.
type knapsack struct {
	integers   []item
	continuous []item // only those of negative weight, as the others can be dropped
	capacity   float64
	size       float64 // of the terms of capacity
	inside     []int   // the integers that are not at their bound
	divisors   []float64
}

// transform makes the knapsack from sign times the sum of rows, by measuring each
// variable from its nearest bound. It reports false if one has none. The capacity
// grows by the errors that the bounds may have, or else noise could be rounded up to a cut.
func (s *Separator) transform(sign float64, useVariableBounds bool) bool {
	k, whole := &s.knapsack, &s.expanded
	k.integers, k.continuous, k.inside, k.capacity, k.size = k.integers[:0], k.continuous[:0], k.inside[:0], 0, 0
	whole.clear()
	s.work += 4 * len(s.sum.index)
	for _, j := range s.sum.index {
		a, v := sign*s.sum.at(j), &s.vars[j]
		k.capacity += probe.BoundError * s.sum.size[j] * v.scale
		switch {
		case a == 0:
		case v.lower == v.upper:
			k.move(a * v.lower)
		case v.isInteger:
			whole.add(j, a)
		default:
			y, ok := s.measureContinuous(j, a, useVariableBounds)
			if !ok {
				return false
			}
			k.move(a * y.bound.constant)
			k.capacity += probe.BoundError * math.Abs(a) * probe.Rescale(0, y.bound.slope, y.bound.constant)
			whole.add(y.bound.on, a*y.bound.slope)
			if y.weight < 0 {
				k.continuous = append(k.continuous, y)
			}
		}
	}
	for _, j := range whole.index {
		a, v := whole.value[j], &s.vars[j]
		y := item{variable: j, side: 1, bound: variableBound{constant: v.lower}, weight: a, value: v.value - v.lower, span: v.upper - v.lower}
		if v.upper-v.value < y.value {
			y.side, y.bound.constant, y.weight, y.value = -1, v.upper, -a, v.upper-v.value
		}
		if whole.at(j) == 0 {
			continue
		} else if y.value == inf {
			return false
		}
		if k.move(a * y.bound.constant); y.value > 1e-11 {
			k.inside = append(k.inside, len(k.integers))
		}
		k.integers = append(k.integers, y)
	}
	k.clampWeights()
	return len(k.inside) > 0
}

// clampWeights shrinks a negative weight, such as a big M, to what satisfies the
// knapsack whatever the others are. Rounding by the full weight would be unsafe.
func (k *knapsack) clampWeights() {
	least, size := k.capacity, k.size
	for at := range k.integers {
		if y := &k.integers[at]; y.weight > 0 {
			least, size = least-y.weight*y.span, size+y.weight*y.span
		}
	}
	if !(least < -1e-6*size) {
		return
	}
	for at := range k.integers {
		if y := &k.integers[at]; y.weight < 20*least {
			y.weight = least
		}
	}
}

func (k *knapsack) move(constant float64) {
	k.capacity -= constant
	k.size += math.Abs(constant)
}

// measureContinuous takes the nearer bound of a variable whose coefficient is a,
// and of two that are equally near, the one that lets it be dropped.
func (s *Separator) measureContinuous(j int, a float64, useVariableBounds bool) (y item, ok bool) {
	v := &s.vars[j]
	lower, upper := variableBound{constant: v.lower}, variableBound{constant: v.upper}
	if useVariableBounds && j < s.n {
		lower, upper = s.nearest[j][0], s.nearest[j][1]
	}
	below, above := max(v.value-s.boundValue(lower), 0), max(s.boundValue(upper)-v.value, 0)
	if tie := 1e-9 * math.Abs(v.value); below < above-tie || below <= above+tie && a > 0 {
		return item{variable: j, side: 1, bound: lower, weight: a, value: below}, below < inf
	}
	return item{variable: j, side: -1, bound: upper, weight: -a, value: above}, above < inf
}

// complement measures an integer from its other bound.
func (k *knapsack) complement(y *item) {
	k.move(y.weight * y.span)
	y.bound.constant += y.side * y.span
	y.side, y.weight, y.value = -y.side, -y.weight, y.span-y.value
}

// expand adds c·y to the cut in terms of the columns, and returns the constant part.
func (s *Separator) expand(y *item, c float64) float64 {
	if c *= y.side; c == 0 {
		return 0
	}
	if y.variable < s.n {
		s.expanded.add(y.variable, c)
		s.expanded.add(y.bound.on, -c*y.bound.slope)
	} else {
		r := &s.rows[y.variable-s.n]
		for k, j := range r.Index {
			s.expanded.add(j, c*r.Value[k])
		}
		s.work += len(r.Index)
	}
	return -c * y.bound.constant
}
