package descent

import "math"

// newtonSteps bounds the search for the best value of a switch, and switchTolerance ends it.
const newtonSteps, switchTolerance = 60, 1e-9

// block is a column x, with its switch z or -1.
type block struct {
	x, z int
	// place is that of x in R, or -1.
	place int
}

// model is a block's part of the augmented Lagrangian, or a function above it:
// ½d·x²/z + ½a·x² + g·x + ½b·z² + k·z, with lower ≤ x/z ≤ upper.
type model struct{ d, a, g, b, k, lower, upper float64 }

// ratio returns the best x/z.
func (m *model) ratio(z float64) float64 {
	ratio := 0.0
	if m.g != 0 {
		ratio = -m.g / (m.d + m.a*z)
	}
	if ratio < m.lower {
		return m.lower
	} else if ratio > m.upper {
		return m.upper
	}
	return ratio
}

// derivatives are those in z of the model at its best x. The second leaves out b.
func (m *model) derivatives(z float64) (first, second float64) {
	r := m.ratio(z)
	first, second = m.k+m.b*z+r*(m.d*r/2+m.g+m.a*r*z), m.a*r*r
	if r > m.lower && r < m.upper && r != 0 {
		second *= m.d / (m.d + m.a*z)
	}
	return first, second
}

// bestSwitch is Newton's method from z, kept within a bracket.
func (m *model) bestSwitch(z float64) float64 {
	if slope, _ := m.derivatives(0); slope >= 0 {
		return 0
	}
	if slope, _ := m.derivatives(1); slope <= 0 {
		return 1
	}
	low, high := 0.0, 1.0
	for range newtonSteps {
		slope, curvature := m.derivatives(z)
		if slope < 0 {
			low = z
		} else {
			high = z
		}
		step := -slope / (curvature + m.b)
		if z += step; step*step <= switchTolerance*z*z && z >= low && z <= high {
			break
		}
		if !(z > low && z < high) {
			z = low + (high-low)/4
		}
	}
	return z
}

// linearize returns the slope and the curvature that the cost and the rows give a column.
func (s *Solver) linearize(j int) (slope, curvature float64) {
	slope = s.Cost[j]
	for _, e := range s.entries[j] {
		r := &s.rows[e.row]
		slope, curvature = slope+r.estimate*e.value, curvature+r.penalty*e.weight
	}
	return slope, curvature
}

// curvature is the block's diagonal entry of R.
func (s *Solver) curvature(b *block) float64 {
	if b.place < 0 {
		return 0
	}
	return s.R[b.place*(len(s.gradient)+1)]
}

// tangent returns the model of the Lagrangian with xᵀRx replaced by its tangent, and the rows' curvatures.
func (s *Solver) tangent(b *block) (m model, ofX, ofZ float64) {
	m = model{d: s.Diagonal[b.x], lower: s.lower[b.x], upper: s.upper[b.x]}
	if m.g, ofX = s.linearize(b.x); b.place >= 0 {
		m.g += s.gradient[b.place]
	}
	if b.z >= 0 {
		m.k, ofZ = s.linearize(b.z)
	}
	s.Work += int64(8 + len(s.entries[b.x]))
	return m, ofX, ofZ
}

// minimize moves a block to its best place, and reports whether that is a new one.
func (s *Solver) minimize(b *block) bool {
	if b.z >= 0 && s.upper[b.z] == 0 && s.X[b.z] == 0 && s.X[b.x] == 0 {
		return false
	}
	m, ofX, ofZ := s.tangent(b)
	m.a = ofX + s.curvature(b)
	m.g -= m.a * s.X[b.x]
	z, hasMoved := 1.0, false
	if b.z >= 0 {
		m.b, m.k = ofZ, m.k-ofZ*s.X[b.z]
		if z = s.lower[b.z]; z < s.upper[b.z] {
			z = m.bestSwitch(s.X[b.z])
		}
		hasMoved = s.move(b.z, z)
	}
	x := 0.0
	if z > 0 {
		x = z * m.ratio(z)
	}
	if step := x - s.X[b.x]; step != 0 && math.Abs(x) < inf {
		if hasMoved = s.move(b.x, x); b.place >= 0 {
			s.addToGradient(b.place, step)
		}
	}
	return hasMoved
}

func (s *Solver) move(j int, to float64) bool {
	step := to - s.X[j]
	if step == 0 {
		return false
	}
	s.X[j] = to
	for _, e := range s.entries[j] {
		r := &s.rows[e.row]
		r.setActivity(r.activity + step*e.value)
	}
	return true
}
