package cones

import "math"

// geometry is one three-dimensional cone that is not self-scaled.
type geometry interface {
	center() (s, z vec3)
	// boundary is the concave h(a, b) that bounds bounded(f), which is f or |f|.
	boundary(s vec3) float64
	bounded(f float64) float64
	// isSurelyInside tests s against a lower bound on h, from its value at base. That
	// needs no logarithm, and is exact to second order.
	isSurelyInside(s, base vec3, h float64) bool
	// dualToPrimal maps the dual cone linearly onto the cone.
	dualToPrimal(z vec3) vec3
	// barrierDerivatives describes the barrier f at s, given h there.
	barrierDerivatives(s vec3, h float64, into *barrier)
	// conjugatePoint returns the s̃ with −∇f(s̃) = z, given h at dualToPrimal(z).
	conjugatePoint(z vec3, h float64) vec3

	// rectify is told whether a and b are both variable, and so likely to have one unit.
	rectify(logFactors, weights *[3]float64, alike bool)
	rescale(factors [3]float64)
}

// nonsymmetric is a batch of such cones, with the primal-dual scaling and third-order
// corrector of Dahl and Andersen (2022).
type nonsymmetric struct {
	members []scaling3
	f, a, b int // where each coordinate stands among a cone's three rows
}

// scaling3 holds a scaling H = R⁻¹·inner·R⁻ᵀ, where RᵀR is the barrier's Hessian.
// So inner is well conditioned.
type scaling3 struct {
	geometry
	barrier              barrier
	inverseRoot          upper3
	inner                sym3
	conjugate, image     vec3 // image is dualToPrimal(z)
	boundaryS, boundaryZ float64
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

func (c *nonsymmetric) RectifyScaling(logFactors []float64, by RowWeights) {
	for k := range c.members {
		alike := by.Entries != nil && by.Entries[3*k+c.a] > 0 && by.Entries[3*k+c.b] > 0
		c.members[k].rectify((*[3]float64)(logFactors[3*k:]), (*[3]float64)(by.Weights[3*k:]), alike)
	}
}

func (c *nonsymmetric) Rescale(factors []float64) {
	for k := range c.members {
		c.members[k].rescale([3]float64(factors[3*k:]))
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

// Update goes stage by stage through a few cones at a time. Each stage is a chain of
// logarithms, roots or quotients, and the processor overlaps only those of short loops.
func (c *nonsymmetric) Update(p Pair, w Writer) bool {
	const group = 32
	var localS [group]vec3
	for first := 0; first < len(c.members); first += group {
		members := c.members[first:min(first+group, len(c.members))]
		for k := range members {
			if !members[k].locate(c.get(p.S, first+k), c.get(p.Z, first+k)) {
				return false
			}
		}
		for k := range members {
			t := &members[k]
			t.conjugate = t.conjugatePoint(c.get(p.Z, first+k), t.boundaryZ)
		}
		for k := range members {
			t := &members[k]
			t.barrierDerivatives(c.get(p.S, first+k), t.boundaryS, &t.barrier)
		}
		for k := range members {
			localS[k] = members[k].barrier.root(&members[k].inverseRoot)
		}
		for k := range members {
			if !members[k].update(localS[k], c.get(p.Z, first+k)) {
				return false
			}
		}
		for k := range members {
			t, row := &members[k], 3*(first+k)
			onF, onA, onB := t.inverseRoot.around(&t.inner)
			w.diagonal(row+c.f, onF.f)
			w.diagonal(row+c.a, onA.a)
			w.diagonal(row+c.b, onB)
			w.next(-onF.a)
			w.next(-onF.b)
			w.next(-onA.b)
		}
	}
	return true
}

// locate finds the boundary at s and at the image of z, and reports whether both are inside.
func (t *scaling3) locate(s, z vec3) bool {
	t.image = t.dualToPrimal(z)
	t.boundaryS, t.boundaryZ = t.boundary(s), t.boundary(t.image)
	return t.isInterior(s, t.boundaryS) && t.isInterior(t.image, t.boundaryZ)
}

// leastOffCenter is the distance from the central path below which the second
// secant condition is only rounding error.
const leastOffCenter = 1e-8

// update finds the primal-dual scaling of Dahl and Andersen (2022): the BFGS update of the
// inverse Hessian at s with the two secant conditions H·z = s and H·z̃ = s̃, where z̃ = −∇f(s).
// On the central path they coincide, and only the first is used.
// It is given R·s, with R in the place of its inverse.
func (t *scaling3) update(localS, z vec3) bool {
	localConjugate := t.inverseRoot.apply(t.conjugate)
	t.inverseRoot.invert()
	localZ := t.inverseRoot.applyTransposed(z)
	mu := localS.dot(localZ) * (1.0 / 3)
	if !(mu > 0) {
		return false
	}
	size := 1 / mu
	third := size * (1.0 / 3)
	t.inner = sym3{}
	t.inner.addOuter(third, localS)
	// δs = s − μ·s̃ and δz = z − μ·z̃
	deltaS, deltaZ := localS.plus(-mu, localConjugate), localZ.plus(-mu, localS)
	deltaS = deltaS.plus(-deltaS.dot(localZ)*third, localS) // zero but for rounding
	if off := deltaS.dot(deltaZ); off > leastOffCenter*mu && deltaZ.dot(deltaZ) > leastOffCenter*mu*mu {
		axis := localS.cross(deltaZ)
		t.inner.addOuter(1/off, deltaS)
		t.inner.addOuter(size/axis.dot(axis), axis)
		return true
	}
	t.inner.ff, t.inner.aa, t.inner.bb = t.inner.ff+size, t.inner.aa+size, t.inner.bb+size
	t.inner.addOuter(-size/localZ.dot(localZ), localZ)
	return true
}

func (t *scaling3) isInterior(s vec3, h float64) bool {
	return s.a > 0 && s.b > 0 && t.bounded(s.f) < h
}

func (t *scaling3) apply(v vec3) vec3 {
	return t.inverseRoot.apply(t.inner.apply(t.inverseRoot.applyTransposed(v)))
}

func (c *nonsymmetric) Apply(dst, v []float64) {
	for k := range c.members {
		c.set(dst, k, c.members[k].apply(c.get(v, k)))
	}
}

// Target uses their third-order correction −½·H·∇³f[Δs, ∇²f⁻¹Δz], which for a symmetric cone is Mehrotra's.
func (c *nonsymmetric) Target(d []float64, p, step Pair, centering Centering) {
	for k := range c.members {
		t := &c.members[k]
		s, z := c.get(p.S, k), c.get(p.Z, k)
		mu, weight := centering.For(math.Abs(s.f*z.f) + math.Abs(s.a*z.a) + s.b*z.b)
		target := s.plus(-mu, t.conjugate)
		if weight != 0 {
			inverseHessianDz := t.inverseRoot.apply(t.inverseRoot.applyTransposed(c.get(step.Z, k)))
			target = target.plus(-weight/2, t.apply(t.barrier.third(c.get(step.S, k), inverseHessianDz)))
		}
		c.set(d, k, target)
	}
}

// CorrectCentrality corrects each cone's mean product only.
func (c *nonsymmetric) CorrectCentrality(d []float64, p, step Pair, alpha float64, band Band) {
	for k := range c.members {
		s, z := c.get(p.S, k).plus(alpha, c.get(step.S, k)), c.get(p.Z, k).plus(alpha, c.get(step.Z, k))
		c.set(d, k, c.get(d, k).plus(-band.Correction(s.dot(z)/3), c.members[k].conjugate))
	}
}

func (c *nonsymmetric) MaxStep(p, step Pair, limit float64) float64 {
	// Neighbours are often alike, and in order each might shorten the step a little.
	const stride = 16
	for first := range stride {
		for k := first; k < len(c.members); k += stride {
			t := &c.members[k]
			if s, ds := c.get(p.S, k), c.get(step.S, k); !t.isSurelyInside(s.plus(limit, ds), s, t.boundaryS) {
				limit = t.maxStep(s, ds, t.boundaryS, limit)
			}
			if dz := t.dualToPrimal(c.get(step.Z, k)); !t.isSurelyInside(t.image.plus(limit, dz), t.image, t.boundaryZ) {
				limit = t.maxStep(t.image, dz, t.boundaryZ, limit)
			}
		}
	}
	return limit
}

// maxStep brackets the boundary by ever longer strides back from limit, and then
// bisects until the bracket is small beside what was given up.
func (t *scaling3) maxStep(x, dx vec3, h, limit float64) float64 {
	const firstShare, leastStep, bisections = 1.0 / 256, 1e-18, 6
	inside := func(alpha float64) bool {
		y := x.plus(alpha, dx)
		return y.a > 0 && y.b > 0 && (t.isSurelyInside(y, x, h) || t.bounded(y.f) < t.boundary(y))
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
