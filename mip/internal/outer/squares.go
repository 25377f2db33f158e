package outer

import "math"

const (
	// steepest is the multiple of its expected slope beyond which a tangent is only as steep as it must be to cut.
	steepest = 1e3
	// flattest is the share of its expected slope below which a certificate's tangent is no more than t ≥ 0.
	flattest = 1e-6
	// cutShare is the share of the largest violation among some squares that another needs to get a cut.
	cutShare = 0.02
)

// square is x² ≤ 2tc with t, c ≥ 0. Its tangents are ρx ≤ t + ρ²c/2 for every slope ρ, and touch where x = ρc.
type square struct {
	x, t, c   form
	unitSlope float64
	// given and givenC are x and c before they were shortened or strengthened.
	given  term
	givenC form
}

func (s *square) cut(slope float64, c *collector) {
	c.add(1, s.t).add(slope*slope/2, s.c).add(-slope, s.x)
	c.emit()
}

// squares are those of one cone, or of the objective.
type squares struct {
	squares []square
	// dual returns the multiplier that the t's share. It is nil if the certificate does not have it.
	dual func(z []float64) float64
	// isRound marks a cone in which t and c play like parts.
	isRound bool
	// slopes and violations are scratch.
	slopes, violations []float64
}

func (set *squares) seed(c *collector) {
	for k := range set.squares {
		s := &set.squares[k]
		s.cut(s.unitSlope, c)
		s.cut(-s.unitSlope, c)
	}
}

func (set *squares) separate(p point, c *collector) {
	set.slopes, set.violations = set.slopes[:0], set.violations[:0]
	var total, terms, worst float64
	for k := range set.squares {
		s := &set.squares[k]
		x, t, d := s.x.at(p), s.t.at(p), max(s.c.at(p), 0)
		slope := s.slopeAt(x, max(t, 0), d, set.isRound)
		violation := slope*x - t - slope*slope*d/2
		set.slopes, set.violations = append(set.slopes, slope), append(set.violations, violation)
		total, terms, worst = total+violation, terms+slope*x, max(worst, violation)
	}
	if total <= c.tolerance*terms {
		return
	}
	for k, violation := range set.violations {
		if violation > cutShare*worst {
			set.squares[k].cut(set.slopes[k], c)
		}
	}
}

// slopeAt chooses the tangent for a point. If the point violates the square, so it does the tangent.
func (s *square) slopeAt(x, t, c float64, isRound bool) float64 {
	if x == 0 {
		return 0
	}
	size := math.Abs(x)
	slope := size / c
	if isRound { // that at the nearest point, in the units of t and c
		w := t/s.unitSlope - c*s.unitSlope/2
		if r := math.Hypot(w, x); w > 0 {
			slope = s.unitSlope * (r + w) / size
		} else {
			slope = s.unitSlope * size / (r - w)
		}
	}
	return math.Copysign(min(slope, max(steepest*s.unitSlope, 4*t/size)), x)
}

func (set *squares) support(proof *certificate, c *collector) {
	multiplier := 0.0
	if set.dual != nil {
		multiplier = set.dual(proof.z)
	}
	for k := range set.squares {
		s, slope := &set.squares[k], 0.0
		switch row := s.given.row; {
		case row >= 0 && set.dual != nil:
			if proof.isActive(row, row+1) {
				slope = -proof.z[row] / multiplier
			}
		case proof.optimum.has(s.given.form) && proof.optimum.has(s.givenC):
			slope = s.given.at(proof.optimum) / s.givenC.at(proof.optimum)
		}
		if size := math.Abs(slope) / s.unitSlope; size > flattest && size < 1/flattest {
			s.cut(slope, c)
		}
	}
}

// has reports whether the point has all the columns of a form.
func (p point) has(f form) bool {
	return p.x != nil && (f.isConstant() || f.index[len(f.index)-1] < len(p.x))
}
