package cuts

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// leastEfficacy is the distance by which a cut must exclude the relaxation's point.
	leastEfficacy = 1e-5
	// A term that can vary this much less than the largest is moved to the side.
	negligibleTerm = 1e-6
)

// candidate is a cut aᵀx ≤ Upper.
type candidate struct {
	simplex.Row
	norm, efficacy, score float64
	age                   int // rounds in the pool without being violated
}

func better(a, b candidate) candidate {
	if b.efficacy > a.efficacy {
		return b
	}
	return a
}

// keep reports whether c is a cut worth having, and if so records it.
func (s *Separator) keep(c candidate) bool {
	if !(c.efficacy >= leastEfficacy) {
		return false
	}
	s.found = append(s.found, c)
	return true
}

// reach is a typical size for changes of a variable, which makes coefficients comparable.
func (v *variable) reach() float64 {
	if v.isInteger {
		return 1
	}
	if span := v.upper - v.lower; span < inf {
		return span
	}
	return max(1, math.Abs(v.value))
}

// finish turns expanded ≤ limit into a candidate. It moves tiny terms to the side
// at their worst, and gives up on a cut that is too dense or not violated.
func (s *Separator) finish(limit float64, maxEntries int) candidate {
	sum := &s.expanded
	s.work += 3 * len(sum.index)
	largest := 0.0
	for _, j := range sum.index {
		if v := &s.vars[j]; v.lower != v.upper {
			largest = max(largest, math.Abs(sum.at(j))*min(v.reach(), max(1, math.Abs(v.value))))
		}
	}
	var activity, squares, size, highest float64
	count := 0
	for _, j := range sum.index {
		a, v := sum.at(j), &s.vars[j]
		if a != 0 && (v.lower == v.upper || math.Abs(a)*v.reach() < negligibleTerm*largest) {
			if least := a * v.toward(-a); least > -inf {
				limit, size, a = limit-least, size+math.Abs(least), 0
			} else if math.Abs(a)*v.reach() < 1e-3*negligibleTerm*largest {
				return candidate{}
			}
		}
		if sum.value[j] = a; a != 0 {
			activity, highest, size, count = activity+a*v.value, highest+a*v.toward(a), size+sum.size[j]*math.Abs(v.value), count+1
		}
	}
	if count == 0 || count > maxEntries || !(activity-limit > 1e-6*largest+1e-9*size) {
		return candidate{}
	}

	c := candidate{Row: simplex.Row{Index: make([]int, 0, count), Value: make([]float64, 0, count), Lower: -inf}}
	excess, violation := highest-limit, activity-limit
	for _, j := range sum.index {
		a, v := sum.value[j], &s.vars[j]
		if a == 0 {
			continue
		}
		// No integer needs a coefficient beyond the most by which the cut can be violated.
		if cut := math.Abs(a) - excess; v.isInteger && cut > 1e-6*excess && excess > 1e-3*math.Abs(a) {
			change := math.Copysign(cut, a)
			a, limit, violation = a-change, limit-change*v.toward(a), violation+change*(v.toward(a)-v.value)
		}
		c.Index, c.Value, squares = append(c.Index, j), append(c.Value, a), squares+a*a
	}
	c.Upper, c.norm = limit, math.Sqrt(squares)
	c.efficacy = violation / c.norm
	return c
}
