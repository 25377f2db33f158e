package simplex

import "math"

// breakpoint is where the reduced cost of a variable changes sign along the dual step.
type breakpoint struct {
	variable int32
	slack    float64 // the reduced cost, with the sign that makes it feasible
	rate     float64 // how fast the slack falls, positive
}

// chooseEntering is the bound-flipping ratio test with the tolerance of Harris.
// The leaving variable is violation above its bound, or below if that is negative.
// The dual objective rises with that slope, which falls at each breakpoint by what
// flipping the variable would mend. It returns the entering variable and those to
// flip, or -1 if all flips together leave more than tolerance to mend.
func (s *Solver) chooseEntering(violation, tolerance, leastPivot float64) (q int32, flips []breakpoint) {
	points := s.collectBreakpoints(math.Copysign(1, violation), leastPivot)
	slope := math.Abs(violation)
	points = s.nearBreakpoints(points, slope)

	// Each group holds the breakpoints that the tolerance cannot tell from the next one.
	ends, passed := append(s.groupEnds[:0], 0), 0
	for passed < len(points) && (passed == 0 || slope > tolerance) {
		passed += s.passBreakpoints(points[passed:], harrisStep(points[passed:]), &slope)
		if passed == ends[len(ends)-1] {
			break // not a number
		}
		ends = append(ends, passed)
	}
	s.groupEnds = ends
	if passed == 0 || slope > tolerance {
		return -1, nil
	}

	// A shorter step is better than a small pivot.
	acceptable := 0.1 * min(steepest(points[:passed]).rate, 1)
	for g := len(ends) - 1; ; g-- {
		if best := steepest(points[ends[g-1]:ends[g]]); best.rate >= acceptable {
			return best.variable, points[:ends[g-1]]
		}
	}
}

func (s *Solver) collectBreakpoints(sign, leastPivot float64) []breakpoint {
	points, places, reduced, count := resized(s.breakpoints, len(s.pivotRow)), s.place, s.reduced, 0
	directions := [8]float64{atLower: 1, atUpper: -1}
	for _, e := range s.pivotRow {
		at, rate := places[e.index], sign*e.value
		direction := directions[at&7]
		if at == atZero {
			direction = math.Copysign(1, rate)
		}
		points[count] = breakpoint{e.index, direction * reduced[e.index], direction * rate}
		count += one(direction*rate > leastPivot)
	}
	s.breakpoints = points
	return points[:count]
}

// nearBreakpoints discards breakpoints far beyond the one at which the slope turns.
func (s *Solver) nearBreakpoints(points []breakpoint, slope float64) []breakpoint {
	if len(points) < 16 {
		return points
	}
	passed, step := 0, 0.0
	for passed < len(points) && slope >= 0 {
		step = 4 * max(step, harrisStep(points[passed:]))
		count := s.passBreakpoints(points[passed:], step, &slope)
		if count == 0 {
			return points
		}
		passed += count
	}
	return points[:passed]
}

// harrisStep returns the longest step that leaves no slack below −dualTolerance,
// or none lower than it is. It is enlarged so that rounding cannot leave it short
// of the breakpoint that decides it.
func harrisStep(points []breakpoint) float64 {
	step := inf
	for _, b := range points {
		if room := b.slack + dualTolerance; room < step*b.rate {
			step = room / b.rate
		}
	}
	return max(step, 0) * (1 + 1e-14)
}

// passBreakpoints moves those within step to the front, lowers the slope by them, and counts them.
func (s *Solver) passBreakpoints(points []breakpoint, step float64, slope *float64) (count int) {
	for k, b := range points {
		if b.slack <= step*b.rate {
			points[k], points[count] = points[count], b
			*slope -= b.rate * (s.upper[b.variable] - s.lower[b.variable])
			count++
		}
	}
	return count
}

func steepest(points []breakpoint) breakpoint {
	best := points[0]
	for _, b := range points[1:] {
		if b.rate > best.rate {
			best = b
		}
	}
	return best
}
