package cuts

import (
	"math"
	"slices"
)

const (
	// leastFraction keeps the scaled capacity from whole numbers, near which the cut has huge coefficients.
	leastFraction = 0.01
	maxDivisors   = 8
	// maxComplemented limits the integers that are tried from their other bound.
	maxComplemented = 20
)

// rounding is the mixed-integer rounding of a knapsack divided by a number:
// Σ F(aⱼ/δ)·yⱼ + Σ cₖ/(δ·(1−f))·sₖ ≤ ⌊b/δ⌋, where f is the fraction of b/δ.
type rounding struct{ scale, limit, fraction, stretch float64 }

func (k *knapsack) rounding(divisor float64) (r rounding, ok bool) {
	r.scale = 1 / divisor
	r.limit = math.Floor(k.capacity * r.scale)
	r.fraction = k.capacity*r.scale - r.limit
	r.stretch = 1 / (1 - r.fraction)
	return r, r.fraction >= leastFraction && r.fraction <= 1-leastFraction && k.size*r.scale < 1e8
}

// coefficient is F(a) = ⌊a⌋ + max(0, a − ⌊a⌋ − f)/(1 − f).
func (r *rounding) coefficient(weight float64) float64 {
	a := weight * r.scale
	whole := math.Floor(a)
	if excess := a - whole - r.fraction; excess > 0 {
		return whole + excess*r.stretch
	}
	return whole
}

// efficacy estimates how far the rounding by divisor lies from the relaxation's
// point. The continuous items have the given sum and squared norm.
func (s *Separator) efficacy(divisor, sum, squares float64) float64 {
	k := &s.knapsack
	r, ok := k.rounding(divisor)
	if !ok {
		return 0
	}
	factor := r.scale * r.stretch
	violation, norm := factor*sum-r.limit, factor*factor*squares
	for _, at := range k.inside {
		violation += r.coefficient(k.integers[at].weight) * k.integers[at].value
	}
	if s.work += len(k.inside); violation <= 1e-6 {
		return 0
	}
	for at := range k.integers {
		y := &k.integers[at]
		c := r.coefficient(y.weight) * s.vars[y.variable].norm
		norm += c * c
	}
	s.work += len(k.integers)
	return violation / math.Sqrt(norm)
}

// bestDivisor is the search of Marchand and Wolsey (2001): the weights of the
// integers inside their bounds, halves of the best, and then other bounds. It
// returns 0 if no rounding is violated.
func (s *Separator) bestDivisor() float64 {
	k := &s.knapsack
	var sum, squares, largest float64
	for _, y := range k.continuous {
		c := y.weight * s.vars[y.variable].norm
		sum, squares = sum+y.weight*y.value, squares+c*c
	}
	k.divisors = k.divisors[:0]
	for _, at := range k.inside {
		d := math.Abs(k.integers[at].weight)
		largest = max(largest, d)
		if len(k.divisors) < maxDivisors && !slices.ContainsFunc(k.divisors, func(other float64) bool { return math.Abs(other-d) < 1e-6*d }) {
			k.divisors = append(k.divisors, d)
		}
	}
	var best, divisor float64
	try := func(d float64) bool {
		e := s.efficacy(d, sum, squares)
		if e <= best*(1+1e-6) {
			return false
		}
		best, divisor = e, d
		return true
	}
	for _, d := range k.divisors {
		try(d)
	}
	try(largest)
	try(1.1 * largest)
	try(1)
	if best == 0 {
		return 0
	}
	for _, d := range [3]float64{divisor / 2, divisor / 4, divisor / 8} {
		try(d)
	}
	for _, at := range k.inside[:min(len(k.inside), maxComplemented)] {
		if y := &k.integers[at]; y.span < inf {
			capacity, size := k.capacity, k.size
			if k.complement(y); !try(divisor) {
				k.complement(y)
				k.capacity, k.size = capacity, size
			}
		}
	}
	return divisor
}

// round returns the cut for a divisor. Its efficacy is zero if there is none.
func (s *Separator) round(divisor float64, maxEntries int) candidate {
	k := &s.knapsack
	r, ok := k.rounding(divisor)
	if !ok {
		return candidate{}
	}
	s.expanded.clear()
	limit := r.limit + 1e-14*k.size*r.scale*r.stretch
	for at := range k.integers {
		limit -= s.expand(&k.integers[at], r.coefficient(k.integers[at].weight))
	}
	for at := range k.continuous {
		limit -= s.expand(&k.continuous[at], k.continuous[at].weight*r.scale*r.stretch)
	}
	return s.finish(limit, maxEntries)
}

// roundSum returns the best complemented rounding of either sign of the sum of rows.
func (s *Separator) roundSum(maxEntries int) (best candidate) {
	for _, sign := range [2]float64{1, -1} {
		if !s.transform(sign, true) {
			continue
		}
		if divisor := s.bestDivisor(); divisor > 0 {
			best = better(best, s.round(divisor, maxEntries))
		}
	}
	return best
}
