package simplex

import "math"

// cancellation is the ratio of a sum to the sizes of its terms below which a
// certificate may take it for zero.
const cancellation = 1e-9

// provesInfeasible tests the row ρ against the problem itself, so that no error
// in the factors can pass. With y = ±ρ, every solution has yᵀ[A I]·x = 0; the
// proof is that the bounds keep this sum negative. It stores the ray.
func (s *Solver) provesInfeasible(violation, tolerance float64) bool {
	sign := math.Copysign(1, violation)
	s.farkas = zeroed(s.farkas, s.m)
	s.spare, s.sizes = zeroed(s.spare, s.n), zeroed(s.sizes, s.n)
	var highest, magnitude, largest float64
	for _, r := range s.rho {
		y, logical := sign*r.value, s.n+int(r.index)
		term := y * s.boundToward(logical, y)
		if term == inf {
			continue
		}
		highest, magnitude, largest = highest+term, magnitude+math.Abs(term), max(largest, math.Abs(y))
		s.farkas[r.index] = y / s.unit[logical]
		for _, e := range s.rows.line(int(r.index)) {
			s.spare[e.index] += y * e.value
			s.sizes[e.index] += math.Abs(y * e.value)
		}
	}
	for j, a := range s.spare {
		if a == 0 {
			continue
		}
		bound := s.boundToward(j, a)
		if math.IsInf(bound, 0) {
			if math.Abs(a) > cancellation*s.sizes[j]+1e-13*largest {
				return false
			}
			bound = math.Copysign(10*(1+math.Abs(s.x[j])), a)
		}
		highest, magnitude = highest+a*bound, magnitude+s.sizes[j]*math.Abs(bound)
	}
	s.lu.work += int64(2 * s.n)
	return highest < -tolerance/2-1e-15*magnitude
}

// boundToward returns the bound of j at which a·xⱼ is largest.
func (s *Solver) boundToward(j int, a float64) float64 {
	if a > 0 {
		return s.upper[j]
	}
	return s.lower[j]
}

// provesUnbounded tests the edge along which q enters against the rows, bounds
// and costs. It stores the ray.
func (s *Solver) provesUnbounded(q int32, direction float64) bool {
	s.ray = zeroed(s.ray, len(s.place))
	s.ray[q] = direction
	for _, e := range s.column {
		if j, move := int(s.head[e.index]), -direction*e.value; math.IsInf(s.boundToward(j, move), 0) {
			s.ray[j] = move
		}
	}
	s.ray = s.ray[:s.n]
	for i := range s.m {
		var sum, size float64
		for _, e := range s.rows.line(i) {
			sum, size = sum+e.value*s.ray[e.index], size+math.Abs(e.value*s.ray[e.index])
		}
		if math.Abs(sum) > cancellation*size+1e-13 && !math.IsInf(s.boundToward(s.n+i, -sum), 0) {
			return false
		}
	}
	var slope, size float64
	for j, move := range s.ray {
		slope, size = slope+s.cost[j]*move, size+math.Abs(s.cost[j]*move)
		s.ray[j] *= s.unit[j]
	}
	return slope < -1e-12*size
}

// dualBound returns the Lagrangian bound min dᵀx over the bounds, where d are the
// reduced costs of the true costs. It holds for any multipliers, so neither
// shifts nor inaccurate factors can make it too high. Reduced costs within the
// tolerance count as zero where a bound is missing.
func (s *Solver) dualBound() float64 {
	s.spare = resized(s.spare, len(s.place))
	s.reducedCosts(s.spare, s.cost)
	// A row's multiplier of the wrong sign is made zero, so that its columns' bounds pay for it.
	for i, d := range s.spare[s.n:] {
		if d != 0 && math.IsInf(s.boundToward(s.n+i, -d), 0) {
			for _, e := range s.rows.line(i) {
				s.spare[e.index] -= d * e.value
			}
			s.spare[s.n+i] = 0
		}
	}
	total := 0.0
	for j, d := range s.spare {
		if d == 0 {
			continue
		}
		x := s.boundToward(j, -d)
		if math.IsInf(x, 0) && math.Abs(d) <= 5*dualTolerance {
			x = s.x[j]
		}
		total += d * x
	}
	s.lu.work += int64(2 * len(s.spare))
	if math.IsNaN(total) {
		return -inf
	}
	return total
}
