package cones

import "math"

// shape is one three-dimensional cone that is not self-scaled.
type shape interface {
	center() (s, z vec3)
	// height is the concave h(a, b) that bounds reach(f).
	height(s vec3) float64
	reach(f float64) float64
	// heightNear is a lower bound on the height at s, from the height h at base. It
	// needs no logarithm, and is exact to second order.
	heightNear(s, base vec3, h float64) float64
	// mirror maps the dual cone linearly onto the cone.
	mirror(z vec3) vec3
	// expand describes the barrier f at s, whose height is h.
	expand(s vec3, h float64, into *barrier)
	// shadow returns the s̃ with −∇f(s̃) = z, given the height of z's mirror image.
	shadow(z vec3, h float64) vec3

	// tie is told whether a and b are both variable, and so likely to have one unit.
	tie(logFactors, weights [3]float64, alike bool) [3]float64
	rescale(logFactors [3]float64)
}

// nonsymmetric is a batch of shapes, with the primal-dual scaling and third-order
// corrector of Dahl and Andersen (2022).
type nonsymmetric struct {
	members []triple
	f, a, b int // where each coordinate stands among a cone's three rows
}

// triple holds a scaling H = frame·local·frameᵀ. In the frame's coordinates the
// barrier's Hessian is the identity, so local is well conditioned.
type triple struct {
	shape
	barrier          barrier
	frame            upper3
	local            sym3
	shadowS          vec3
	heightS, heightZ float64
	cautious         bool
}

func (c *nonsymmetric) get(x []float64, k int) vec3 {
	x = x[3*k:]
	return vec3{x[c.f], x[c.a], x[c.b]}
}

func (c *nonsymmetric) set(x []float64, k int, v vec3) {
	x = x[3*k:]
	x[c.f], x[c.a], x[c.b] = v.f, v.a, v.b
}

func (c *nonsymmetric) Degree() int { return 3 * len(c.members) }

func (c *nonsymmetric) Tie(logFactors []float64, by Evidence) {
	for k := range c.members {
		alike := by.Entries != nil && by.Entries[3*k+c.a] > 0 && by.Entries[3*k+c.b] > 0
		x := (*[3]float64)(logFactors[3*k:])
		*x = c.members[k].tie(*x, [3]float64(by.Weights[3*k:]), alike)
	}
}

func (c *nonsymmetric) Rescale(logFactors []float64) {
	for k := range c.members {
		c.members[k].rescale([3]float64(logFactors[3*k:]))
	}
}

func (c *nonsymmetric) Center(p Pair) {
	for k := range c.members {
		s, z := c.members[k].center()
		c.set(p.S, k, s)
		c.set(p.Z, k, z)
	}
}

func (c *nonsymmetric) Declare(l *Layout) {
	for k := range c.members {
		f, a, b := l.row(3*k+c.f), l.row(3*k+c.a), l.row(3*k+c.b)
		l.add(f, a)
		l.add(f, b)
		l.add(a, b)
	}
}

func (c *nonsymmetric) Update(p Pair, cautious bool, w Writer) bool {
	for k := range c.members {
		t := &c.members[k]
		if !t.update(c.get(p.S, k), c.get(p.Z, k), cautious) {
			return false
		}
		h := t.frame.around(&t.local)
		w.diagonal(3*k+c.f, h.ff)
		w.diagonal(3*k+c.a, h.aa)
		w.diagonal(3*k+c.b, h.bb)
		w.next(-h.fa)
		w.next(-h.fb)
		w.next(-h.ab)
	}
	return true
}

// leastOffCenter is the distance from the central path below which the second
// secant condition is only rounding error.
const leastOffCenter = 1e-8

// update finds H by BFGS updates of the inverse Hessian at s, so that H·z = s and
// H·z̃ = s̃ with z̃ = −∇f(s). The cautious form starts from the dual barrier's
// Hessian at z, and asks for the first condition only.
func (t *triple) update(s, z vec3, cautious bool) bool {
	image := t.mirror(z)
	t.heightS, t.heightZ, t.cautious = t.height(s), t.height(image), cautious
	if !t.isBelow(s, t.heightS) || !t.isBelow(image, t.heightZ) {
		return false
	}
	t.shadowS = t.shadow(z, t.heightZ)
	t.expand(s, t.heightS, &t.barrier)
	if cautious {
		if h := t.height(t.shadowS); t.isBelow(t.shadowS, h) {
			t.expand(t.shadowS, h, &t.barrier)
		} else {
			t.cautious, cautious = false, false
		}
	}
	root, localS := t.barrier.root()
	t.frame = root.inverse()
	localZ := t.frame.applyTransposed(z)
	if cautious {
		localS = root.apply(s)
	}
	mu := localS.dot(localZ) / 3
	if !(mu > 0) {
		return false
	}
	size := 1 / mu
	t.local = sym3{}
	t.local.addOuter(size/3, localS)

	if cautious {
		size = mu
	} else {
		offS, offZ := localS.plus(-mu, root.apply(t.shadowS)), localZ.plus(-mu, localS)
		offS = offS.plus(-offS.dot(localZ)*size/3, localS) // zero but for rounding
		if off := offS.dot(offZ); off > leastOffCenter*mu && offZ.dot(offZ) > leastOffCenter*mu*mu {
			axis := localS.cross(offZ)
			t.local.addOuter(1/off, offS)
			t.local.addOuter(size/axis.dot(axis), axis)
			return true
		}
	}
	t.local.ff, t.local.aa, t.local.bb = t.local.ff+size, t.local.aa+size, t.local.bb+size
	t.local.addOuter(-size/localZ.dot(localZ), localZ)
	return true
}

func (t *triple) isBelow(s vec3, h float64) bool { return s.a > 0 && s.b > 0 && t.reach(s.f) < h }

func (t *triple) apply(v vec3) vec3 {
	return t.frame.apply(t.local.apply(t.frame.applyTransposed(v)))
}

func (c *nonsymmetric) Apply(dst, v []float64) {
	for k := range c.members {
		c.set(dst, k, c.members[k].apply(c.get(v, k)))
	}
}

// Target uses the error −½·H·∇³f[Δs, ∇²f⁻¹Δz], which for a symmetric cone is Mehrotra's.
func (c *nonsymmetric) Target(d []float64, p, step Pair, aim Aim) {
	for k := range c.members {
		t := &c.members[k]
		s, z := c.get(p.S, k), c.get(p.Z, k)
		mu, weight := aim.For(math.Abs(s.f*z.f) + math.Abs(s.a*z.a) + s.b*z.b)
		target := s.plus(-mu, t.shadowS)
		if weight != 0 && !t.cautious {
			pulled := t.frame.apply(t.frame.applyTransposed(c.get(step.Z, k)))
			target = target.plus(-weight/2, t.apply(t.barrier.third(c.get(step.S, k), pulled)))
		}
		c.set(d, k, target)
	}
}

// Recenter corrects each cone's mean product only.
func (c *nonsymmetric) Recenter(d []float64, p, step Pair, alpha float64, band Band) {
	for k := range c.members {
		s, z := c.get(p.S, k).plus(alpha, c.get(step.S, k)), c.get(p.Z, k).plus(alpha, c.get(step.Z, k))
		c.set(d, k, c.get(d, k).plus(-band.Pull(s.dot(z)/3), c.members[k].shadowS))
	}
}

func (c *nonsymmetric) MaxStep(p, step Pair, limit float64) float64 {
	// Neighbours are often alike, and in order each might shorten the step a little.
	const stride = 16
	for first := range stride {
		for k := first; k < len(c.members); k += stride {
			t := &c.members[k]
			limit = t.maxStep(c.get(p.S, k), c.get(step.S, k), t.heightS, limit)
			limit = t.maxStep(t.mirror(c.get(p.Z, k)), t.mirror(c.get(step.Z, k)), t.heightZ, limit)
		}
	}
	return limit
}

// maxStep brackets the boundary by ever longer strides back from limit, and then
// bisects until the bracket is small beside what was given up.
func (t *triple) maxStep(x, dx vec3, h, limit float64) float64 {
	const firstShare, leastStep, bisections = 1.0 / 256, 1e-18, 6
	inside := func(alpha float64) bool {
		y := x.plus(alpha, dx)
		reach := t.reach(y.f)
		return y.a > 0 && y.b > 0 && (reach < t.heightNear(y, x, h) || reach < t.height(y))
	}
	low, high := limit, limit
	for share := firstShare; !inside(low); share = min(4*share, 0.5) {
		if high, low = low, low*(1-share); !(low > leastStep) {
			return 0
		}
	}
	for left := bisections; left > 0 && low < high; left-- {
		if middle := (low + high) / 2; inside(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
