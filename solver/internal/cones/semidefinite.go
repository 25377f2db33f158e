package cones

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// semidefinite is S ⪰ 0, with the barrier −log det S and the scaling H·V = W·V·W of Nesterov
// and Todd, in the form of Todd, Toh and Tütüncü (1998). With W = Bᵀ·B, both B⁻ᵀ·S·B⁻¹ and
// B·Z·Bᵀ are the same diagonal matrix Λ. Products of S and Z are formed in those coordinates.
type semidefinite struct {
	members []*matrixCone
	degree  int

	team    dense.Team
	eigen   dense.Eigen
	lanczos dense.Lanczos
	spare   [4]dense.Matrix
	values  []float64
}

// matrixCone is one cone of the batch. If it is inverted, its S is the dual matrix and its Z the primal one.
type matrixCone struct {
	batch                 *semidefinite
	from, to, order       int
	isInverted, isPrecise bool

	rootS, rootZ dense.Matrix // Cholesky factors
	b, w         dense.Matrix
	lambda       []float64
	units        unitFit
	shifted      *shiftedInverse
}

// semidefiniteBytes is the memory for each row: two entries in each of 13 matrices, and its weight.
const semidefiniteBytes = 2*8*(9+dense.EigenMatrices) + 24

func newSemidefinite(members []cone.Cone, within *phase.Phase) Batch {
	const bytesPerCone = 300
	for _, c := range members {
		within.Allocate(1, bytesPerCone+(16+semidefiniteBytes)*c.Dim)
	}
	c, from := &semidefinite{}, 0
	for _, member := range members {
		n, _ := svec.Order(member.Dim)
		c.members = append(c.members, &matrixCone{
			batch: c, from: from, to: from + member.Dim, order: n,
			rootS: dense.New(n), rootZ: dense.New(n), b: dense.New(n), w: dense.New(n), lambda: make([]float64, n),
		})
		from, c.degree = from+member.Dim, c.degree+n
	}
	return c
}

// semidefiniteContains judges the matrix with its diagonal scaled to 1, and so in any units alike.
func semidefiniteContains(c cone.Cone, s []float64, slack float64) bool {
	n, _ := svec.Order(c.Dim)
	a, roots := dense.New(n), make([]float64, n)
	a.UnpackLower(s, 0, s)
	for j := range n {
		roots[j] = math.Sqrt(a.Column(j)[j])
	}
	for j := range n {
		column := a.Column(j)
		for i := j; i < n; i++ {
			if column[i] != 0 {
				column[i] = column[i] / roots[i] / roots[j]
			}
		}
		column[j] += slack + 4*float64(n)*0x1p-52
	}
	return new(dense.Team).Cholesky(a)
}

func (c *semidefinite) Degree() int       { return c.degree }
func (c *semidefinite) Rescale([]float64) {}
func (c *semidefinite) Declare(*Layout)   {}

func (c *semidefinite) RectifyScaling(logFactors []float64, by RowWeights) {
	for _, m := range c.members {
		if m.units.isUniform && by.Entries != nil {
			mean, _ := weightedMean(m.rows(logFactors), m.rows(by.Weights))
			sparse.Fill(m.rows(logFactors), mean)
			continue
		}
		m.units.project(&c.team, m.order, m.rows(logFactors), m.rows(by.Weights))
	}
}

func (c *semidefinite) levelUnits(logFactors []float64) (changes bool) {
	for _, m := range c.members {
		m.units.isUniform = logFactors != nil && m.order > 1 && isNearlyUniform(m.rows(logFactors))
		changes = changes || m.units.isUniform
	}
	return changes
}

func (c *semidefinite) implicit() []Implicit {
	all := make([]Implicit, len(c.members))
	for k, m := range c.members {
		all[k] = m
	}
	return all
}

func (c *semidefinite) isLarge() bool {
	const leastSharedOrder = 200
	return slices.ContainsFunc(c.members, func(m *matrixCone) bool { return m.order >= leastSharedOrder })
}

func (c *semidefinite) attach(pool *parallel.Pool, stop func() bool) {
	if c.team.Stop = stop; c.isLarge() {
		c.team.Pool = pool
	}
}

func (m *matrixCone) Rows() (from, to int)       { return m.from, m.to }
func (m *matrixCone) Invert()                    { m.isInverted = true }
func (m *matrixCone) SetPrecise(on bool)         { m.isPrecise = on }
func (m *matrixCone) Cost() float64              { return 1.5 * math.Pow(float64(m.order), 3) }
func (m *matrixCone) rows(v []float64) []float64 { return v[m.from:m.to] }
func (m *matrixCone) spare(k int) dense.Matrix   { return m.batch.spare[k].Resize(m.order) }

func (m *matrixCone) of(p Pair) Pair {
	if m.isInverted {
		return Pair{m.rows(p.Z), m.rows(p.S)}
	}
	return Pair{m.rows(p.S), m.rows(p.Z)}
}

func (m *matrixCone) multiply(c dense.Matrix, a, b kernel.Operand, form dense.Form) {
	m.batch.team.Multiply(c.View, dense.Square(a, b, m.order, form))
}

func (c *semidefinite) Center(p Pair) {
	clear(p.S)
	for _, m := range c.members {
		for j := range m.order {
			p.S[m.from+svec.Index(m.order, j, j)] = 1
		}
	}
	copy(p.Z, p.S)
}

func (c *semidefinite) Update(p Pair, _ Writer) bool {
	return !slices.ContainsFunc(c.members, func(m *matrixCone) bool { return !m.update(m.of(p)) })
}

// update finds B = Λ^−½·Qᵀ·Lᵀ, where L·Lᵀ = S and Q·Λ²·Qᵀ = Lᵀ·Z·L. Near the central
// path that matrix is well conditioned, however near S and Z are to singular.
func (m *matrixCone) update(p Pair) bool {
	if !m.factor(m.rootS, p.S, 0, p.S) || !m.factor(m.rootZ, p.Z, 0, p.Z) {
		return false
	}
	half, q := m.spare(0), m.spare(1)
	m.multiply(half, m.rootZ.T(), m.rootS.AsIs(), dense.UpperA|dense.LowerB)
	m.multiply(q, half.T(), half.AsIs(), dense.Lower)
	if !m.batch.eigen.Decompose(&m.batch.team, q, m.lambda) || !(slices.Min(m.lambda) > 0) {
		return false
	}
	for j, square := range m.lambda {
		m.lambda[j] = math.Sqrt(square)
		kernel.Combine(q.Column(j), 1/math.Sqrt(m.lambda[j]), q.Column(j), 0, q.Column(j))
	}
	m.multiply(m.b, q.T(), m.rootS.T(), dense.UpperB)
	m.multiply(m.w, m.b.T(), m.b.AsIs(), dense.Lower)
	m.w.Mirror()
	return true
}

// factor reports whether v + α·step is positive definite, and sets root to its Cholesky factor.
func (m *matrixCone) factor(root dense.Matrix, v []float64, alpha float64, step []float64) bool {
	root.UnpackLower(v, alpha, step)
	return m.batch.team.Cholesky(root)
}

func (m *matrixCone) Scale(dst, v []float64) {
	image, spare := m.spare(0), m.spare(1)
	if m.isPrecise {
		m.batch.team.Congruence(image, m.b, v, spare)
		m.unscale(dst, image, spare)
		return
	}
	m.batch.team.Congruence(image, m.w, v, spare)
	image.Pack(dst)
}

func (c *semidefinite) Apply(dst, _ []float64) { clear(dst) }

func (c *semidefinite) Target(d []float64, p, step Pair, centering Centering) {
	for _, m := range c.members {
		m.target(m.rows(d), m.of(p), m.of(step), centering)
	}
}

// target uses that the scaled steps of the affine direction add up to −Λ. So with D = B·ΔZ·Bᵀ,
// the symmetric part of their product is −(Λ·D + D·Λ)/2 − D².
func (m *matrixCone) target(d []float64, p, affine Pair, centering Centering) {
	mu, weight := centering.For(math.Sqrt(kernel.Dot(p.S, p.S) * kernel.Dot(p.Z, p.Z)))
	scaled, square := m.spare(0), m.spare(1)
	m.batch.team.Congruence(scaled, m.b, affine.Z, square)
	scaled.Mirror()
	m.multiply(square, scaled.AsIs(), scaled.T(), dense.Lower)
	m.divideByLambda(square)
	for j, lambda := range m.lambda {
		column := scaled.Column(j)[j:]
		kernel.Combine(column, -weight, column, -weight, square.Column(j)[j:])
		column[0] -= mu / lambda
	}
	m.unscale(d, scaled, square)
	kernel.AddScaled(d, 1, p.S)
}

// divideByLambda overwrites the lower triangle of A with that of the X for which (Λ·X + X·Λ)/2 = A.
func (m *matrixCone) divideByLambda(a dense.Matrix) {
	for j, lambda := range m.lambda {
		column := a.Column(j)[j:]
		for i, other := range m.lambda[j:][:len(column)] {
			column[i] *= 2 / (lambda + other)
		}
	}
}

// unscale sets d to the vector of Bᵀ·A·B, given the lower triangle of A. It overwrites both matrices.
func (m *matrixCone) unscale(d []float64, a, spare dense.Matrix) {
	a.Mirror()
	m.multiply(spare, a.AsIs(), m.b.AsIs(), 0)
	m.multiply(a, m.b.T(), spare.AsIs(), dense.Lower)
	a.Pack(d)
}

func (c *semidefinite) CorrectCentrality(d []float64, p, step Pair, alpha float64, band Band) {
	for _, m := range c.members {
		m.correctCentrality(m.rows(d), m.of(p), m.of(step), alpha, band)
	}
}

// correctCentrality moves the eigenvalues of the symmetric part of the scaled product.
func (m *matrixCone) correctCentrality(d []float64, p, step Pair, alpha float64, band Band) {
	c, s, z, inverse, spare := m.batch, m.spare(0), m.spare(1), m.spare(2), m.spare(3)
	// B⁻ᵀ = Λ⁻¹·B·Z.
	z.Unpack(p.Z)
	m.multiply(inverse, m.b.AsIs(), z.AsIs(), 0)
	for j := range m.order {
		for i, lambda := range m.lambda {
			inverse.Column(j)[i] /= lambda
		}
	}
	c.team.Congruence(s, inverse, step.S, spare)
	c.team.Congruence(z, m.b, step.Z, spare)
	for _, a := range [...]dense.Matrix{s, z} {
		for j, lambda := range m.lambda {
			column := a.Column(j)[j:]
			kernel.Combine(column, alpha, column, 0, column)
			column[0] += lambda
		}
		a.Mirror()
	}
	q := inverse
	m.multiply(q, s.AsIs(), z.T(), dense.Lower)
	m.multiply(q, z.AsIs(), s.T(), dense.Lower|dense.Add)
	if c.values = slices.Grow(c.values[:0], len(d))[:len(d)]; !c.eigen.Decompose(&c.team, q, c.values) {
		return
	}
	for j, twice := range c.values[:m.order] {
		kernel.Combine(s.Column(j), band.Correction(twice/2), q.Column(j), 0, q.Column(j))
	}
	m.multiply(z, s.AsIs(), q.T(), dense.Lower)
	m.divideByLambda(z)
	m.unscale(c.values, z, spare)
	kernel.AddScaled(d, -1, c.values)
}

// MaxStep is an estimate, which for a large matrix may be a little too long.
func (c *semidefinite) MaxStep(_, step Pair, limit float64) float64 {
	for _, m := range c.members {
		if step := m.of(step); limit > 0 && !c.team.IsStopped() {
			limit = -1 / c.lanczos.Least(m.rootZ, step.Z, c.lanczos.Least(m.rootS, step.S, -1/limit))
		}
	}
	return limit
}

func (c *semidefinite) confirmStep(p, step Pair, alpha float64) float64 {
	const shrink, mostTries = 0.8, 12
	for _, m := range c.members {
		p, step, root := m.of(p), m.of(step), m.spare(0)
		for tries := 0; !m.factor(root, p.S, alpha, step.S) || !m.factor(root, p.Z, alpha, step.Z); tries++ {
			if alpha *= shrink; tries == mostTries || c.team.IsStopped() {
				return 0
			}
		}
	}
	return alpha
}
