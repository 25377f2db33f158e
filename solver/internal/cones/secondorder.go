package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// largestDense is the largest second-order cone whose H is written as a full block.
// Its 10 entries off the diagonal are as many as the expanded form has.
const largestDense = 5

// secondOrder is x₀ ≥ ‖x₁‖, where x₁ is the tail of x. With J = diag(1, −I) and
// det x = xᵀJx, its Nesterov–Todd scaling is H = W² = η²·(2wwᵀ − J), det w = 1.
type secondOrder struct {
	members   []member
	w, lambda []float64 // λ = W·z = W⁻¹·s
	product   []float64
	isRotated bool // the KKT matrix has these cones in rotated coordinates
}

type member struct {
	from, to        int
	eta, detS, detZ float64
}

func newSecondOrder(cones []cone.Cone) Batch { return makeSecondOrder(cones) }

func makeSecondOrder(cones []cone.Cone) *secondOrder {
	members, rows, largest := make([]member, len(cones)), 0, 0
	for k, c := range cones {
		members[k] = member{from: rows, to: rows + c.Dim}
		rows, largest = rows+c.Dim, max(largest, c.Dim)
	}
	return &secondOrder{
		members: members, w: make([]float64, rows), lambda: make([]float64, rows), product: make([]float64, largest),
	}
}

func secondOrderContains(_ cone.Cone, s []float64, slack float64) bool {
	return s[0]*(1+slack) >= math.Sqrt(dot(s[1:], s[1:]))
}

// longVector is the length from which a kernel repays its call.
const longVector = 12

func dot(x, y []float64) float64 {
	if len(x) >= longVector {
		return kernel.Dot(x, y)
	}
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if len(dst) >= longVector {
		kernel.Combine(dst, a, x, b, y)
		return
	}
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func (m *member) of(x []float64) (head float64, tail []float64) {
	return x[m.from], x[m.from+1 : m.to]
}

func (c *secondOrder) Degree() int       { return len(c.members) }
func (c *secondOrder) Rescale([]float64) {}

func (c *secondOrder) RectifyScaling(logFactors []float64, by RowWeights) {
	for _, m := range c.members {
		mean, _ := weightedMean(logFactors[m.from:m.to], by.Weights[m.from:m.to])
		fill(logFactors[m.from:m.to], mean)
	}
}

func (c *secondOrder) Center(p Pair) {
	clear(p.S)
	for _, m := range c.members {
		p.S[m.from] = 1
	}
	copy(p.Z, p.S)
}

// Update uses the closed forms of Nesterov and Todd's w and λ (Vandenberghe, 2010).
func (c *secondOrder) Update(p Pair, out Writer) bool {
	for k := range c.members {
		m := &c.members[k]
		s0, s1 := m.of(p.S)
		z0, z1 := m.of(p.Z)
		m.detS, m.detZ = s0*s0-dot(s1, s1), z0*z0-dot(z1, z1)
		if !(m.detS > 0 && m.detZ > 0 && s0 > 0 && z0 > 0) {
			return false
		}
		rootS, rootZ := math.Sqrt(m.detS), math.Sqrt(m.detZ)
		bySize, byZSize := 1/rootS, 1/rootZ
		m.eta = math.Sqrt(rootS * byZSize)

		// With s and z scaled to determinant 1, w = (s + Jz)/2γ and λ₀ = γ.
		gamma := math.Sqrt((1 + max(1, (s0*z0+dot(s1, z1))*bySize*byZSize)) / 2)
		s0, z0 = s0*bySize, z0*byZSize
		half, size := 0.5/gamma, m.eta*rootZ
		c.w[m.from], c.lambda[m.from] = (s0+z0)*half, size*gamma
		combine(c.w[m.from+1:m.to], half*bySize, s1, -half*byZSize, z1)
		size /= s0 + z0 + 2*gamma
		combine(c.lambda[m.from+1:m.to], size*(gamma+z0)*bySize, s1, size*(gamma+s0)*byZSize, z1)

		if m.to-m.from <= largestDense {
			c.writeDense(m, &out)
		} else {
			c.writeExpanded(m, &out)
		}
	}
	return true
}

func (c *secondOrder) Apply(dst, v []float64) {
	for k := range c.members {
		m := &c.members[k]
		w0, w1 := m.of(c.w)
		v0, v1 := m.of(v)
		eta2 := m.eta * m.eta
		along := 2 * eta2 * (w0*v0 + dot(w1, v1))
		dst[m.from] = along*w0 - eta2*v0
		combine(dst[m.from+1:m.to], along, w1, eta2, v1)
	}
}

// Target has Mehrotra's term W·(λ \ (W⁻¹Δs ∘ WΔz)), where \ undoes the Jordan product.
func (c *secondOrder) Target(d []float64, p, step Pair, centering Centering) {
	for k := range c.members {
		m := &c.members[k]
		s0, s1 := m.of(p.S)
		z0, z1 := m.of(p.Z)
		mu, weight := centering.For(s0 * z0)
		pull := mu / m.detZ // s̃ = Jz/det z
		d[m.from] = s0 - pull*z0
		combine(d[m.from+1:m.to], 1, s1, pull, z1)
		if weight != 0 {
			head, tail := c.scaledProduct(m, step, 0, 1)
			c.addUnscaled(d, m, weight*head, weight, tail)
		}
	}
}

func (c *secondOrder) CorrectCentrality(d []float64, _, step Pair, alpha float64, band Band) {
	for k := range c.members {
		m := &c.members[k]
		head, tail := c.scaledProduct(m, step, 1, alpha)
		radius := math.Sqrt(dot(tail, tail)) // the eigenvalues are head ± radius
		upper, lower := band.Correction(head+radius), band.Correction(head-radius)
		switch {
		case upper != lower:
			c.addUnscaled(d, m, -(upper+lower)/2, (lower-upper)/(2*radius), tail)
		case upper != 0:
			c.addUnscaled(d, m, -upper, 0, tail)
		}
	}
}

// scaledProduct returns the Jordan product of β·λ + α·W⁻¹Δs and β·λ + α·WΔz, where
// a∘b = (aᵀb, a₀b₁ + b₀a₁) and W·x = η·(wᵀx, x₁ + (x₀ + w₁ᵀx₁/(1 + w₀))·w₁).
func (c *secondOrder) scaledProduct(m *member, step Pair, beta, alpha float64) (head float64, tail []float64) {
	w0, w1 := m.of(c.w)
	l0, l1 := m.of(c.lambda)
	s0, s1 := m.of(step.S)
	z0, z1 := m.of(step.Z)
	ws, wz, over := dot(w1, s1), dot(w1, z1), 1/(1+w0)
	byS, byZ := alpha/m.eta, alpha*m.eta
	a0, aw := beta*l0+byS*(w0*s0-ws), byS*(ws*over-s0)
	b0, bw := beta*l0+byZ*(w0*z0+wz), byZ*(wz*over+z0)
	head, tail = a0*b0, c.product[:len(w1)]
	l1, s1, z1 = l1[:len(w1)], s1[:len(w1)], z1[:len(w1)]
	for i, w := range w1 {
		a, b := beta*l1[i]+byS*s1[i]+aw*w, beta*l1[i]+byZ*z1[i]+bw*w
		head += a * b
		tail[i] = a0*b + b0*a
	}
	return head, tail
}

// addUnscaled adds W·u to d, where λ∘u = (head, factor·tail). It overwrites tail.
func (c *secondOrder) addUnscaled(d []float64, m *member, head, factor float64, tail []float64) {
	w0, w1 := m.of(c.w)
	l0, l1 := m.of(c.lambda)
	u0 := (l0*head - factor*dot(l1, tail)) / (m.eta * m.eta * m.detZ)
	over := m.eta / l0
	combine(tail, over*factor, tail, -over*u0, l1)
	u0 *= m.eta
	wu, d1 := dot(w1, tail), d[m.from+1:m.to]
	d[m.from] += w0*u0 + wu
	along := u0 + wu/(1+w0)
	tail, w1 = tail[:len(d1)], w1[:len(d1)]
	for i := range d1 {
		d1[i] += tail[i] + along*w1[i]
	}
}

func (c *secondOrder) MaxStep(p, step Pair, limit float64) float64 {
	for k := range c.members {
		m := &c.members[k]
		limit = m.maxStep(p.Z, step.Z, m.maxStep(p.S, step.S, limit))
	}
	return limit
}

// maxStep finds the first root of det(x + α·dx) = a·α² + 2b·α + c.
func (m *member) maxStep(x, dx []float64, limit float64) float64 {
	x0, x1 := m.of(x)
	d0, d1 := m.of(dx)
	a, b, c := d0*d0, x0*d0, x0*x0
	if len(x1) >= longVector {
		a, b, c = a-kernel.Dot(d1, d1), b-kernel.Dot(x1, d1), c-kernel.Dot(x1, x1)
	} else {
		for i, d := range d1[:len(x1)] {
			a, b, c = a-d*d, b-x1[i]*d, c-x1[i]*x1[i]
		}
	}
	if (a*limit+2*b)*limit+c > 0 && x0+limit*d0 > 0 {
		return limit
	}
	root := math.Sqrt(max(0, b*b-a*c))
	if b > 0 {
		return StepToZero(b+root, a, limit)
	}
	return StepToZero(max(c, 0), b-root, limit)
}
