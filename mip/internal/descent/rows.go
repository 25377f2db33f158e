package descent

// A row's penalty aims at penaltyFactor over its entry of the dual's Hessian, and changes by at most penaltyStep at a time.
const penaltyFactor, penaltyStep = 2, 4

// row is the state of a row in the augmented Lagrangian.
type row struct {
	lower, upper        float64
	activity            float64
	multiplier, penalty float64
	// estimate is the slope of the row's term, and the next multiplier. It is positive at the upper bound.
	estimate float64
	// compliance is scratch: how much the activity yields to the multiplier.
	compliance float64
}

func (r *row) setActivity(activity float64) {
	r.activity, r.estimate = activity, 0
	if above := r.multiplier + r.penalty*(activity-r.upper); above > 0 {
		r.estimate = above
	} else if below := r.multiplier + r.penalty*(activity-r.lower); below < 0 {
		r.estimate = below
	}
}

func (s *Solver) updateMultipliers() {
	for i := range s.rows {
		r := &s.rows[i]
		r.multiplier = r.estimate
		r.setActivity(r.activity)
	}
}

// updatePenalties suits each penalty to the columns that are moving. If the rows lag behind, it raises those that do not hold.
func (s *Solver) updatePenalties(areLagging bool) {
	yield := func(j int, curvature float64) {
		for _, e := range s.entries[j] {
			if curvature > 0 {
				s.rows[e.row].compliance += e.value * e.value / curvature
			}
		}
	}
	for _, b := range s.active {
		m := model{d: s.Diagonal[b.x], a: s.curvature(b)}
		if b.z < 0 || s.X[b.z] == 1 {
			yield(b.x, m.a+m.d)
		} else if z := s.X[b.z]; z > 0 {
			ratio := s.X[b.x] / z
			curvature := m.a * ratio * ratio
			if m.d > 0 {
				curvature *= m.d / (m.d + m.a*z)
			}
			yield(b.x, m.a)
			yield(b.z, curvature)
		}
	}
	for i := range s.rows {
		r := &s.rows[i]
		if areLagging && r.estimate != 0 {
			r.penalty *= 2
		} else if r.compliance > 0 {
			r.penalty = max(r.penalty/penaltyStep, min(penaltyFactor/r.compliance, r.penalty*penaltyStep))
		}
		r.compliance = 0
		r.setActivity(r.activity)
	}
}
