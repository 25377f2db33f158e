package descent

import "math"

const (
	// rounding is the share of its terms by which a bound may be off.
	rounding = 1e-13
	// feasibility is the share of 1 + |bound| by which a row may be broken at a point that is branched on.
	feasibility = 0.01
	// noSlope is the size below which a slope towards an infinite bound counts as 0, as in the simplex method.
	noSlope = 1e-10
)

// measures are those of a point and its multipliers.
type measures struct {
	bound, terms float64
	// gap is how far the point is from minimizing the Lagrangian, and violation what its rows' errors are worth.
	gap, violation   float64
	isNearlyFeasible bool
}

// least returns the minimum over the ratio, for z = 1, of a model without a and b.
func (m *model) least(at float64) float64 {
	r := m.ratio(0)
	if math.IsInf(r, 0) {
		if math.Abs(m.g) > noSlope {
			return -inf
		}
		r = at
	}
	return m.k + r*(m.d*r/2+m.g)
}

// measure minimizes the Lagrangian with the tangent of xᵀRx, which falls apart into the blocks.
func (s *Solver) measure() measures {
	total := measures{bound: s.Offset, terms: math.Abs(s.Offset), isNearlyFeasible: true}
	add := func(v float64) { total.bound, total.terms = total.bound+v, total.terms+math.Abs(v) }
	for k, j := range s.Coupled {
		add(-s.X[j] * s.gradient[k] / 2)
	}
	for i := range s.rows {
		if r := &s.rows[i]; r.estimate != 0 {
			side := r.upper
			if r.estimate < 0 {
				side = r.lower
			}
			add(-r.estimate * side)
			miss := math.Abs(r.activity - side)
			total.violation += math.Abs(r.estimate) * miss
			total.isNearlyFeasible = total.isNearlyFeasible && miss <= feasibility*(1+math.Abs(side))
		}
	}
	for k := range s.blocks {
		b := &s.blocks[k]
		x, z := s.X[b.x], 1.0
		if b.z >= 0 {
			if z = s.X[b.z]; s.upper[b.z] == 0 {
				continue
			}
		}
		m, _, _ := s.tangent(b)
		least := m.least(x)
		if b.z >= 0 && s.lower[b.z] == 0 {
			least = min(least, 0)
		}
		if add(least); z > 0 {
			total.gap += m.k*z + x*(m.d*x/z/2+m.g)
		}
		total.gap -= least
	}
	if total.bound > -inf {
		total.bound -= rounding * total.terms
	}
	return total
}

// EachSwitch returns the bound at the present point. Before that, it visits each switch
// that is not fixed, with how much higher the bound is if it is on than if it is off.
func (s *Solver) EachSwitch(visit func(z int, onMinusOff float64)) (bound float64) {
	for k := range s.blocks {
		if b := &s.blocks[k]; b.z >= 0 && s.lower[b.z] < s.upper[b.z] {
			m, _, _ := s.tangent(b)
			visit(b.z, m.least(s.X[b.x]))
		}
	}
	return s.measure().bound
}
