package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// planted is a dense program with a known outcome.
type planted struct {
	a, p      *mat.Dense
	q, b      []float64
	cones     []cone.Cone
	x         []float64 // the optimum, if it is unique
	objective float64
}

type generator struct {
	*rand.Rand
	// withMatrices adds semidefinite cones.
	withMatrices bool
}

func newGenerator(seed int) generator { return generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))} }

func (g generator) positive() float64 { return 0.2 + 2*g.Float64() }

func (g generator) vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = g.NormFloat64()
	}
	return v
}

func (g generator) cones() (cones []cone.Cone, rows int) {
	for range 2 + g.IntN(10) {
		c := cone.Cone{Kind: cone.Kind(g.IntN(int(cone.Power) + 1)), Dim: 3}
		switch c.Kind {
		case cone.Zero, cone.Nonnegative:
			c.Dim = 1 + g.IntN(3)
		case cone.SecondOrder, cone.RotatedSecondOrder:
			c.Dim = 3 + g.IntN(8)
		case cone.Power:
			c.Alpha = 0.05 + 0.9*g.Float64()
		case cone.Exponential, cone.Semidefinite:
		}
		cones, rows = append(cones, c), rows+c.Dim
	}
	if g.withMatrices {
		// Some programs have little else.
		for _, c := range cones[min(len(cones), 1+g.IntN(8)):] {
			cones, rows = cones[:len(cones)-1], rows-c.Dim
		}
		for range 1 + g.IntN(3) {
			c := cone.Cone{Kind: cone.Semidefinite, Dim: svec.Len(2 + g.IntN(6))}
			cones, rows = append(cones, c), rows+c.Dim
		}
	}
	return cones, rows
}

// boundary returns s and z on the boundaries of c and its dual, with sᵀz = 0.
func (g generator) boundary(c cone.Cone) (s, z []float64) {
	s, z = g.vector(c.Dim), make([]float64, c.Dim)
	switch c.Kind {
	case cone.Zero:
		s, z = z, s
	case cone.Nonnegative:
		for i := range s {
			if s[i] < 0 {
				s[i], z[i] = 0, g.positive()
			}
		}
	case cone.SecondOrder:
		s[0] = floats.Norm(s[1:], 2)
		floats.ScaleTo(z, -1, s)
		z[0] = s[0]
	case cone.RotatedSecondOrder:
		s[0] = g.positive()
		s[1] = floats.Dot(s[2:], s[2:]) / (2 * s[0])
		floats.ScaleTo(z, -1, s)
		z[0], z[1] = s[1], s[0]
	case cone.Exponential:
		r, y := s[0], g.positive()
		s, z = []float64{r * y, y, y * math.Exp(r)}, []float64{-1, r - 1, math.Exp(-r)}
	case cone.Power:
		u, v, sign := g.positive(), g.positive(), math.Copysign(1, s[0])
		mean := math.Pow(u, c.Alpha) * math.Pow(v, 1-c.Alpha)
		s, z = []float64{u, v, sign * mean}, []float64{c.Alpha * mean / u, (1 - c.Alpha) * mean / v, -sign}
	case cone.Semidefinite:
		s, z = g.complementaryMatrices(c)
	}
	floats.Scale(g.positive(), z)
	return s, z
}

// complementaryMatrices shares the vectors of a random orthonormal basis between two matrices.
func (g generator) complementaryMatrices(c cone.Cone) (s, z []float64) {
	n, _ := svec.Order(c.Dim)
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, g.vector(n*n)))
	qr.QTo(&q)
	s, z = make([]float64, c.Dim), make([]float64, c.Dim)
	for k, rank := 0, 1+g.IntN(n-1); k < n; k++ {
		into, value := s, g.positive()
		if k >= rank {
			into = z
		}
		for at := range into {
			i, j := svec.Entry(n, at)
			into[at] += value * svec.Weight(i, j) * q.At(i, k) * q.At(j, k)
		}
	}
	return s, z
}

// withMatrixVariables adds, for most rows of some semidefinite cones, a column that is in no other such row.
func (g generator) withMatrixVariables(a *mat.Dense, cones []cone.Cone) *mat.Dense {
	m, _ := a.Dims()
	var others, chosen []int
	for _, c := range cones {
		isVariable := g.IntN(2) == 0
		for i := range c.Dim {
			if row := len(others) + len(chosen); c.Kind != cone.Semidefinite {
				others = append(others, row)
			} else if isVariable && (i == 0 || g.IntN(8) > 0) {
				chosen = append(chosen, row)
			} else {
				chosen = append(chosen, -1)
			}
		}
	}
	for _, row := range slices.DeleteFunc(chosen, func(row int) bool { return row < 0 }) {
		column, grown := mat.NewDense(m, 1, nil), new(mat.Dense)
		column.Set(row, 0, -g.positive())
		for _, i := range others {
			if g.IntN(3) == 0 {
				column.Set(i, 0, g.NormFloat64())
			}
		}
		grown.Augment(a, column)
		a = grown
	}
	return a
}

// interior returns points inside c and its dual, as sums of boundary points.
func (g generator) interior(c cone.Cone) (s, z []float64) {
	s, z = g.boundary(c)
	for range 8 {
		moreS, moreZ := g.boundary(c)
		floats.AddScaled(s, 0.3, moreS)
		floats.AddScaled(z, 0.3, moreZ)
	}
	return s, z
}

// point joins a pair for every cone. A pair is complementary unless inside is set.
func (g generator) point(cones []cone.Cone, inside bool) (s, z []float64) {
	for _, c := range cones {
		partS, partZ := g.interior(c)
		switch choice := g.IntN(4); {
		case inside:
		case choice == 0:
			clear(partS)
		case choice == 1:
			clear(partZ)
		default:
			partS, partZ = g.boundary(c)
		}
		s, z = append(s, partS...), append(z, partZ...)
	}
	return s, z
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// shell returns a program with cones and a matrix, but no b or q yet.
func (g generator) shell() planted {
	cones, m := g.cones()
	n, density := 2+g.IntN(m), 0.15+0.6*g.Float64()
	a := mat.NewDense(m, n, nil)
	a.Apply(func(i, j int, _ float64) float64 {
		if i%n == j || g.Float64() < density {
			return g.NormFloat64()
		}
		return 0
	}, a)
	if g.withMatrices && g.IntN(2) == 0 {
		a = g.withMatrixVariables(mat.DenseCopyOf(a.Slice(0, m, 0, min(n, 2+g.IntN(3)))), cones)
		_, n = a.Dims()
	}
	return planted{a: a, p: mat.NewDense(n, n, nil), cones: cones}
}

// withOptimum plants a point that meets the KKT conditions.
func (g generator) withOptimum() planted {
	p := g.shell()
	_, n := p.a.Dims()
	x := g.vector(n)
	if g.IntN(2) == 0 {
		root := mat.NewDense(2*n, n, g.vector(2*n*n))
		p.p.Mul(root.T(), root)
		p.p.Scale(1/float64(n), p.p)
		p.x = x
	}
	s, z := g.point(p.cones, false)
	p.b, p.q = times(p.a, x), times(p.a.T(), z)
	floats.Add(p.b, s)
	floats.Add(p.q, times(p.p, x))
	floats.Scale(-1, p.q)
	p.objective = floats.Dot(p.q, x) + floats.Dot(x, times(p.p, x))/2
	return p
}

// withoutPoint plants z ∈ K* with Aᵀz = 0 and bᵀz = −1. Some cones play no part.
func (g generator) withoutPoint() planted {
	p := g.shell()
	m, n := p.a.Dims()
	_, z := g.point(p.cones, true)
	if first := p.cones[0].Dim; g.IntN(2) == 0 {
		clear(z[:first])
	}
	pivot := floats.MaxIdx(floats.MulTo(make([]float64, m), z, z))
	p.a.SetRow(pivot, make([]float64, n))
	p.a.SetRow(pivot, floats.ScaleTo(make([]float64, n), -1/z[pivot], times(p.a.T(), z)))
	p.b, p.q = g.vector(m), g.vector(n)
	p.b[pivot] -= (floats.Dot(p.b, z) + 1) / z[pivot]
	return p
}

// withRay plants a feasible point, and x with −Ax ∈ K and qᵀx = −1.
func (g generator) withRay() planted {
	p := g.shell()
	m, n := p.a.Dims()
	x := g.vector(n)
	s, _ := g.point(p.cones, true)
	x[0] = 1
	p.a.SetCol(0, make([]float64, m))
	floats.Add(s, times(p.a, x))
	p.a.SetCol(0, floats.ScaleTo(s, -1, s))
	p.b, _ = g.point(p.cones, true)
	floats.Add(p.b, times(p.a, g.vector(n)))
	p.q = g.vector(n)
	p.q[0] -= floats.Dot(p.q, x) + 1
	return p
}

// disguise is a permutation and rescaling: x[column[j]] = unit[j]·x′[j].
type disguise struct {
	column    []int
	unit      []float64
	objective float64
}

// rowFactors returns factors up to 10^±digits that map c onto itself.
func (g generator) rowFactors(c cone.Cone, digits float64) []float64 {
	r := make([]float64, c.Dim)
	for i := range r {
		r[i] = math.Pow(10, digits*(2*g.Float64()-1))
	}
	common, from := r[0], c.Dim
	switch c.Kind {
	case cone.SecondOrder, cone.Exponential:
		from = 0
	case cone.RotatedSecondOrder:
		common, from = math.Sqrt(r[0]*r[1]), 2
	case cone.Power:
		common, from = math.Pow(r[0], c.Alpha)*math.Pow(r[1], 1-c.Alpha), 2
	case cone.Semidefinite:
		n, _ := svec.Order(c.Dim)
		units := slices.Clone(r[:n])
		for k := range r {
			i, j := svec.Entry(n, k)
			r[k] = math.Sqrt(units[i] * units[j])
		}
	case cone.Zero, cone.Nonnegative:
	}
	for i := from; i < c.Dim; i++ {
		r[i] = common
	}
	return r
}

// disguised returns p with its cones and columns permuted, and all rescaled.
func (g generator) disguised(p planted, digits float64) (*cone.Program, disguise, error) {
	m, n := p.a.Dims()
	d := disguise{column: g.Perm(n), unit: g.rowFactors(cone.Cone{Dim: n}, digits), objective: g.rowFactors(cone.Cone{Dim: 1}, digits)[0]}
	program := &cone.Program{Q: make([]float64, n)}
	var a, quadratic []cone.Entry
	for _, k := range g.Perm(len(p.cones)) {
		first := 0
		for _, before := range p.cones[:k] {
			first += before.Dim
		}
		program.Cones = append(program.Cones, p.cones[k])
		for i, r := range g.rowFactors(p.cones[k], digits) {
			for j, origin := range d.column {
				a = append(a, cone.Entry{Row: len(program.B), Col: j, Value: r * p.a.At(first+i, origin) * d.unit[j]})
			}
			program.B = append(program.B, r*p.b[first+i])
		}
	}
	for j, origin := range d.column {
		program.Q[j] = d.objective * p.q[origin] * d.unit[j]
		for i := range j + 1 {
			quadratic = append(quadratic, cone.Entry{Row: i, Col: j, Value: d.objective * d.unit[i] * p.p.At(d.column[i], origin) * d.unit[j]})
		}
	}
	var err error
	if program.A, err = cone.NewMatrix(m, n, a); err == nil {
		program.P, err = cone.NewMatrix(n, n, quadratic)
	}
	return program, d, err
}

func (d disguise) reveal(x []float64) []float64 {
	plain := make([]float64, len(x))
	for j, origin := range d.column {
		plain[origin] = d.unit[j] * x[j]
	}
	return plain
}
