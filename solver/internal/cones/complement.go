package cones

import "math"

// An Outcome says what became of a pair that was made complementary. Outcomes combine by max.
type Outcome uint8

const (
	// Smooth means that Newton's method is well defined at the pair.
	Smooth Outcome = iota
	// NearKink means that s or z of a curved cone is too small beside the other to be found accurately.
	NearKink
	// Undefined means that there is no pair near.
	Undefined
)

const (
	// stiffness stands for an infinite eigenvalue of H, and its inverse for a zero. At the root
	// of the precision, the error of that is as large as the rounding of a dense block.
	stiffness = 1e8
	// kinkMargin is the size below which s or z counts as near a kink, in a program whose entries are near 1.
	kinkMargin = 1e-6
	// leastKept is the share of its last value that a coordinate keeps if it must stay positive.
	leastKept = 0.1
)

// A complementer is a batch that can take semismooth Newton steps.
type complementer interface {
	// complement moves p to a pair in K × K* with sᵀz = 0. It sets inside to an interior pair
	// whose scaling H gives the tangents of the set of such pairs, as Δs + H·Δz = 0.
	// Inside holds the last such pair, or zeros.
	complement(p, inside Pair) Outcome
}

// Complement makes a pair complementary, and sets inside to the pair at which to form H for a Newton step from it.
func (p *Product) Complement(point, inside Pair) (outcome Outcome) {
	for k := range p.Parts {
		part := &p.Parts[k]
		batch, ok := part.Batch.(complementer)
		if !ok {
			return Undefined
		}
		outcome = max(outcome, batch.complement(part.Of(point), part.Of(inside)))
	}
	return outcome
}

func (zero) complement(p, _ Pair) Outcome {
	clear(p.S)
	return Smooth
}

func (c *nonnegative) complement(p, inside Pair) Outcome {
	for i, s := range p.S {
		if v := s - p.Z[i]; v > 0 {
			p.S[i], p.Z[i], inside.S[i], inside.Z[i] = v, 0, stiffness, 1
		} else {
			p.S[i], p.Z[i], inside.S[i], inside.Z[i] = 0, 0-v, 1, stiffness*stiffness
		}
	}
	return Smooth
}

// complement is Moreau's decomposition of s − z, whose eigenvalues are its head ± the length of its tail.
func (c *secondOrder) complement(p, inside Pair) (outcome Outcome) {
	for k := range c.members {
		from, to := c.members[k].from, c.members[k].to
		s, z, inS, inZ := p.S[from:to], p.Z[from:to], inside.S[from:to], inside.Z[from:to]
		combine(s, 1, s, -1, z)
		radius := math.Sqrt(dot(s[1:], s[1:]))
		upper, lower := s[0]+radius, s[0]-radius
		if min(math.Abs(upper), math.Abs(lower)) < kinkMargin*max(1, radius) {
			outcome = NearKink
		}
		if lower < 0 && upper > 0 {
			combine(z[1:], lower/(2*radius), s[1:], 0, s[1:])
			combine(s[1:], upper/(2*radius), s[1:], 0, s[1:])
			s[0], z[0] = upper/2, -lower/2
			copy(inS, s)
			copy(inZ, z)
			inS[0], inZ[0] = s[0]*(1+2/stiffness), z[0]*(1+2/stiffness)
			continue
		}
		clear(inS)
		clear(inZ)
		if lower >= 0 {
			clear(z)
			inS[0], inZ[0] = stiffness, 1
		} else {
			combine(z, -1, s, 0, s)
			clear(s)
			inS[0], inZ[0] = 1, stiffness
		}
	}
	return outcome
}

func (c rotated) complement(p, inside Pair) Outcome {
	turn := func(vectors ...[]float64) {
		for _, x := range vectors {
			for k := range c.members {
				c.members[k].setLead(x, c.turned(c.members[k].lead(x)))
			}
		}
	}
	turn(p.S, p.Z)
	outcome := c.secondOrder.complement(p, inside)
	turn(p.S, p.Z, inside.S, inside.Z)
	return outcome
}

// complement takes the cone for the smooth constraint f ≤ h(a, b) with the multiplier −z.f, which
// needs no projection. It is undefined where a or b is not positive.
func (c *nonsymmetric) complement(p, inside Pair) (outcome Outcome) {
	for k := range c.members {
		t, s, z := &c.members[k], c.get(p.S, k), c.get(p.Z, k)
		last := c.get(inside.S, k)
		if s.a, s.b = max(s.a, leastKept*last.a), max(s.b, leastKept*last.b); !(s.a > 0 && s.b > 0) {
			return Undefined
		}
		h, side := t.boundary(s), 1.0
		if t.bounded(s.f) != s.f {
			side = -1
		}
		multiplier := -side*z.f - (h - side*s.f)
		if min(s.a, s.b, math.Abs(multiplier)) < kinkMargin {
			outcome = NearKink
		}
		d := &t.barrier
		t.barrierDerivatives(s, h, d)
		in, margin := s, (math.Abs(d.ga)+math.Abs(d.gb))/stiffness
		mu := multiplier * margin
		if multiplier > 0 {
			s.f, in.f = side*h, side*(h-margin)
			z = vec3{-side, d.ga * d.byA, d.gb * d.byB}.times(multiplier)
		} else {
			s.f = side * (h + multiplier)
			if t.bounded(s.f) != side*s.f {
				s.f = 0
			}
			z, in.f = vec3{}, side*min(side*s.f, h-margin)
			mu = min(h-side*in.f, s.a, s.b)
			mu *= mu / stiffness
		}
		t.barrierDerivatives(in, h, d)
		c.set(p.S, k, s)
		c.set(p.Z, k, z)
		c.set(inside.S, k, in)
		c.set(inside.Z, k, d.gradient().times(-mu))
	}
	return outcome
}

func (p *barrier) gradient() vec3 {
	both := p.above + p.below
	return vec3{p.above - p.below, -(both*p.ga + p.wa) * p.byA, -(both*p.gb + p.wb) * p.byB}
}
