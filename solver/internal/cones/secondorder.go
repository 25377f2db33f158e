package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// secondOrder is x₀ ≥ ‖x₁‖, where x₁ is the tail of x. With J = diag(1, −I) and
// det x = xᵀJx, its Nesterov–Todd scaling is H = W² = η²·(2wwᵀ − J), det w = 1.
//
// The first three coordinates of a vector, which are all that most cones have, are held as a [lead]. Only the rest takes loops.
type secondOrder struct {
	members []member
	// The rests of w, of λ = W·z = W⁻¹·s, and of two more vectors.
	w, lambda      []float64
	product, other []float64
	// turn is a symmetric orthogonal map between the first two rows and the coordinates here.
	turn struct{ first, off, second float64 }
}

type member struct {
	from, rest, to int32
	// third is that row. If there is none, it is the second, and hasThird is 0 and not 1.
	third           int32
	hasThird        float64
	eta, detS, detZ float64
	w, lambda       lead
}

// lead is the head of a vector, and the first two entries of its tail.
type lead struct{ head, u, v float64 }

func (x lead) tailDot(y lead) float64 { return x.u*y.u + x.v*y.v }

// withTail returns a head with the tail of a·x + b·y.
func withTail(head, a float64, x lead, b float64, y lead) lead {
	return lead{head, a*x.u + b*y.u, a*x.v + b*y.v}
}

func (m *member) lead(x []float64) lead {
	return lead{x[m.from], x[m.from+1], x[m.third] * m.hasThird}
}

func (m *member) setLead(x []float64, l lead) {
	x[m.third], x[m.from], x[m.from+1] = l.v, l.head, l.u
}

func (c *secondOrder) turned(x lead) lead {
	return lead{c.turn.first*x.head + c.turn.off*x.u, c.turn.off*x.head + c.turn.second*x.u, x.v}
}

func (m *member) hasRest() bool            { return m.rest < m.to }
func (m *member) of(x []float64) []float64 { return x[m.rest:m.to] }

func newSecondOrder(cones []cone.Cone, within *phase.Phase) Batch {
	c := makeSecondOrder(cones, within)
	c.turn.first, c.turn.second = 1, 1
	return c
}

func makeSecondOrder(cones []cone.Cone, within *phase.Phase) *secondOrder {
	c := &secondOrder{members: phase.Grow[member](within, nil, len(cones))[:len(cones)]}
	rows, longest := int32(0), 0
	for k, one := range cones {
		m := &c.members[k]
		m.from, m.to = rows, rows+int32(one.Dim)
		m.rest = min(m.from+3, m.to)
		m.third, m.hasThird = m.rest-1, float64(m.rest-m.from-2)
		rows, longest = m.to, max(longest, one.Dim)
	}
	if longest > 3 {
		c.w, c.lambda = phase.Make[float64](within, int(rows)), phase.Make[float64](within, int(rows))
		c.product, c.other = phase.Make[float64](within, longest), phase.Make[float64](within, longest)
	}
	return c
}

func secondOrderContains(_ cone.Cone, s []float64, slack float64) bool {
	return s[0]*(1+slack) >= math.Sqrt(dot(s[1:], s[1:]))
}

func (c *secondOrder) Degree() int       { return len(c.members) }
func (c *secondOrder) Rescale([]float64) {}

func (c *secondOrder) RectifyScaling(logFactors []float64, by RowWeights) {
	for k := range c.members {
		from, to := c.members[k].from, c.members[k].to
		mean, _ := weightedMean(logFactors[from:to], by.Weights[from:to])
		sparse.Fill(logFactors[from:to], mean)
	}
}

func (c *secondOrder) Center(p Pair) {
	clear(p.S)
	for k := range c.members {
		c.members[k].setLead(p.S, c.turned(lead{head: 1}))
	}
	copy(p.Z, p.S)
}

// Update uses the closed forms of Nesterov and Todd's w and λ (Vandenberghe, 2010).
func (c *secondOrder) Update(p Pair, out Writer) bool {
	for k := range c.members {
		m := &c.members[k]
		s, z := c.turned(m.lead(p.S)), c.turned(m.lead(p.Z))
		ss, sz, zz := s.tailDot(s), s.tailDot(z), z.tailDot(z)
		if m.hasRest() {
			more, mixed := dots(m.of(p.S), m.of(p.S), m.of(p.Z))
			ss, sz, zz = ss+more, sz+mixed, zz+dot(m.of(p.Z), m.of(p.Z))
		}
		m.detS, m.detZ = s.head*s.head-ss, z.head*z.head-zz
		if !(m.detS > 0 && m.detZ > 0 && s.head > 0 && z.head > 0) {
			return false
		}
		rootS, rootZ := math.Sqrt(m.detS), math.Sqrt(m.detZ)
		bySize, byZSize := 1/rootS, 1/rootZ
		m.eta = math.Sqrt(rootS * byZSize)

		// With s and z scaled to determinant 1, w = (s + Jz)/2γ and λ₀ = γ.
		gamma := math.Sqrt((1 + max(1, (s.head*z.head+sz)*bySize*byZSize)) / 2)
		s0, z0 := s.head*bySize, z.head*byZSize
		half, size := 0.5/gamma, m.eta*rootZ
		share := size / (s0 + z0 + 2*gamma)
		ofS, ofZ := share*(gamma+z0)*bySize, share*(gamma+s0)*byZSize
		m.w, m.lambda = withTail((s0+z0)*half, half*bySize, s, -half*byZSize, z), withTail(size*gamma, ofS, s, ofZ, z)
		if m.hasRest() {
			combine(m.of(c.w), half*bySize, m.of(p.S), -half*byZSize, m.of(p.Z))
			combine(m.of(c.lambda), ofS, m.of(p.S), ofZ, m.of(p.Z))
		}
	}
	c.write(&out)
	return true
}

func (c *secondOrder) Apply(dst, v []float64) {
	for k := range c.members {
		m := &c.members[k]
		x, eta2 := c.turned(m.lead(v)), m.eta*m.eta
		along := m.w.tailDot(x)
		if m.hasRest() {
			along += dot(m.of(c.w), m.of(v))
		}
		along = 2 * eta2 * (m.w.head*x.head + along)
		if m.setLead(dst, c.turned(withTail(along*m.w.head-eta2*x.head, along, m.w, eta2, x))); m.hasRest() {
			combine(m.of(dst), along, m.of(c.w), eta2, m.of(v))
		}
	}
}

// Target has Mehrotra's term W·(λ \ (W⁻¹Δs ∘ WΔz)), where \ undoes the Jordan product.
func (c *secondOrder) Target(d []float64, p, step Pair, centering Centering) {
	for k := range c.members {
		m := &c.members[k]
		s, z := c.turned(m.lead(p.S)), c.turned(m.lead(p.Z))
		mu, weight := centering.For(s.head * z.head)
		pull := mu / m.detZ // s̃ = Jz/det z
		target := withTail(s.head-pull*z.head, 1, s, pull, z)
		if m.hasRest() {
			combine(m.of(d), 1, m.of(p.S), pull, m.of(p.Z))
		}
		if weight != 0 {
			product := c.scaledProduct(m, &step, 0, 1)
			product.head *= weight
			target = c.plusUnscaled(target, d, m, product, weight)
		}
		m.setLead(d, c.turned(target))
	}
}

func (c *secondOrder) CorrectCentrality(d []float64, _, step Pair, alpha float64, band Band) {
	for k := range c.members {
		m := &c.members[k]
		product := c.scaledProduct(m, &step, 1, alpha)
		radius := product.tailDot(product)
		if m.hasRest() {
			radius += dot(c.product[:m.to-m.rest], c.product)
		}
		radius = math.Sqrt(radius) // the eigenvalues are head ± radius
		upper, lower, factor := band.Correction(product.head+radius), band.Correction(product.head-radius), 0.0
		if upper != lower {
			factor = (lower - upper) / (2 * radius)
		} else if upper == 0 {
			continue
		}
		product.head = -(upper + lower) / 2
		m.setLead(d, c.turned(c.plusUnscaled(c.turned(m.lead(d)), d, m, product, factor)))
	}
}

// scaledProduct returns the Jordan product of β·λ + α·W⁻¹Δs and β·λ + α·WΔz, with its rest in c.product. There
// a∘b = (aᵀb, a₀b₁ + b₀a₁) and W·x = η·(wᵀx, x₁ + (x₀ + w₁ᵀx₁/(1 + w₀))·w₁).
func (c *secondOrder) scaledProduct(m *member, step *Pair, beta, alpha float64) lead {
	w, l, s, z := m.w, m.lambda, c.turned(m.lead(step.S)), c.turned(m.lead(step.Z))
	ws, wz, over := w.tailDot(s), w.tailDot(z), 1/(1+w.head)
	if m.hasRest() {
		moreS, moreZ := dots(m.of(c.w), m.of(step.S), m.of(step.Z))
		ws, wz = ws+moreS, wz+moreZ
	}
	byS, byZ := alpha/m.eta, alpha*m.eta
	aw, bw := byS*(ws*over-s.head), byZ*(wz*over+z.head)
	a := withTail(beta*l.head+byS*(w.head*s.head-ws), 1, withTail(0, beta, l, byS, s), aw, w)
	b := withTail(beta*l.head+byZ*(w.head*z.head+wz), 1, withTail(0, beta, l, byZ, z), bw, w)
	product := withTail(a.head*b.head+a.tailDot(b), a.head, b, b.head, a)
	if !m.hasRest() {
		return product
	}
	w1 := m.of(c.w)
	l1, s1, z1, rest := m.of(c.lambda)[:len(w1)], m.of(step.S)[:len(w1)], m.of(step.Z)[:len(w1)], c.product[:len(w1)]
	if len(w1) < longVector {
		for i, w := range w1 {
			ai, bi := beta*l1[i]+byS*s1[i]+aw*w, beta*l1[i]+byZ*z1[i]+bw*w
			product.head, rest[i] = product.head+ai*bi, a.head*bi+b.head*ai
		}
		return product
	}
	a1, b1 := rest, c.other[:len(w1)]
	combine(a1, byS, s1, aw, w1)
	if combine(b1, byZ, z1, bw, w1); beta != 0 {
		combine(a1, 1, a1, beta, l1)
		combine(b1, 1, b1, beta, l1)
	}
	product.head += dot(a1, b1)
	combine(rest, a.head, b1, b.head, a1)
	return product
}

// plusUnscaled returns x + W·u and adds the rest of that to d, where λ∘u is a scaledProduct with its tail times a factor.
func (c *secondOrder) plusUnscaled(x lead, d []float64, m *member, product lead, factor float64) lead {
	w, l := m.w, m.lambda
	alongL := l.tailDot(product)
	if m.hasRest() {
		alongL += dot(m.of(c.lambda), c.product)
	}
	u0, over := (l.head*product.head-factor*alongL)/(m.eta*m.eta*m.detZ), m.eta/l.head
	u := withTail(u0*m.eta, over*factor, product, -over*u0, l)
	wu := w.tailDot(u)
	if m.hasRest() {
		combine(c.product[:m.to-m.rest], over*factor, c.product, -over*u0, m.of(c.lambda))
		wu += dot(m.of(c.w), c.product)
	}
	along := u.head + wu/(1+w.head)
	if m.hasRest() {
		combine(c.product[:m.to-m.rest], 1, c.product, along, m.of(c.w))
		combine(m.of(d), 1, m.of(d), 1, c.product)
	}
	return withTail(x.head+w.head*u.head+wu, 1, x, 1, withTail(0, 1, u, along, w))
}

func (c *secondOrder) MaxStep(p, step Pair, limit float64) float64 {
	for k := range c.members {
		m := &c.members[k]
		s, ds, z, dz := c.turned(m.lead(p.S)), c.turned(m.lead(step.S)), c.turned(m.lead(p.Z)), c.turned(m.lead(step.Z))
		inS := alongStep{ds.head*ds.head - ds.tailDot(ds), s.head*ds.head - s.tailDot(ds), m.detS}
		inZ := alongStep{dz.head*dz.head - dz.tailDot(dz), z.head*dz.head - z.tailDot(dz), m.detZ}
		if m.hasRest() {
			a, b := dots(m.of(step.S), m.of(step.S), m.of(p.S))
			inS.a, inS.b = inS.a-a, inS.b-b
			a, b = dots(m.of(step.Z), m.of(step.Z), m.of(p.Z))
			inZ.a, inZ.b = inZ.a-a, inZ.b-b
		}
		if !(inS.at(limit) > 0 && s.head+limit*ds.head > 0) {
			limit = inS.firstRoot(limit)
		}
		if !(inZ.at(limit) > 0 && z.head+limit*dz.head > 0) {
			limit = inZ.firstRoot(limit)
		}
	}
	return limit
}

// alongStep is det(x + α·dx) = a·α² + 2b·α + c.
type alongStep struct{ a, b, c float64 }

func (q alongStep) at(alpha float64) float64 { return (q.a*alpha+2*q.b)*alpha + q.c }

func (q alongStep) firstRoot(limit float64) float64 {
	root := math.Sqrt(max(0, q.b*q.b-q.a*q.c))
	if q.b > 0 {
		return StepToZero(q.b+root, q.a, limit)
	}
	return StepToZero(q.c, q.b-root, limit)
}
