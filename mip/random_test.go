package mip_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

var (
	programs = flag.Int("programs", 25, "the number of random programs of each family")
	seed     = flag.Int("seed", 0, "the seed of the first random program")
)

var inf = math.Inf(1)

// affine is a constant, followed by the coefficient of each column.
type affine []float64

func (a affine) at(x []float64) float64 {
	sum := a[0]
	for j, v := range a[1:] {
		sum += v * x[j]
	}
	return sum
}

// sketch is a small program in dense form. Its first columns are whole, between lower and upper.
type sketch struct {
	columns      int
	lower, upper []float64
	cost         affine
	// squares are in the objective, each halved.
	squares []affine
	cones   []cone.Cone
	rows    []affine
}

func (s *sketch) add(c cone.Cone, rows ...affine) {
	c.Dim = len(rows)
	s.cones, s.rows = append(s.cones, c), append(s.rows, rows...)
}

func (s *sketch) nonnegative(rows ...affine) { s.add(cone.Cone{Kind: cone.Nonnegative}, rows...) }

// form returns a constant plus multiples of columns, which are given in pairs.
func (s *sketch) form(constant float64, pairs ...float64) affine {
	a := make(affine, s.columns+1)
	for a[0] = constant; len(pairs) > 0; pairs = pairs[2:] {
		a[1+int(pairs[0])] += pairs[1]
	}
	return a
}

func matrix(rows, cols int, entries []cone.Entry) cone.Matrix {
	m, err := cone.NewMatrix(rows, cols, slices.DeleteFunc(entries, func(e cone.Entry) bool { return e.Value == 0 }))
	if err != nil {
		panic(err)
	}
	return m
}

func (s *sketch) program() *cone.Program {
	p := &cone.Program{Q: slices.Clone(s.cost[1:]), Offset: s.cost[0], Cones: slices.Clone(s.cones)}
	rows := slices.Clone(s.rows)
	for j := range s.lower {
		p.Integer, p.Cones = append(p.Integer, j), append(p.Cones, cone.Cone{Kind: cone.Nonnegative, Dim: 2})
		rows = append(rows, s.form(-s.lower[j], float64(j), 1), s.form(s.upper[j], float64(j), -1))
	}
	var a, quadratic []cone.Entry
	for i, row := range rows {
		p.B = append(p.B, row[0])
		for j, v := range row[1:] {
			a = append(a, cone.Entry{Row: i, Col: j, Value: -v})
		}
	}
	for _, f := range s.squares {
		p.Offset += f[0] * f[0] / 2
		for j, v := range f[1:] {
			p.Q[j] += f[0] * v
			for i, u := range f[1 : j+2] {
				if u*v != 0 {
					quadratic = append(quadratic, cone.Entry{Row: i, Col: j, Value: u * v})
				}
			}
		}
	}
	p.A, p.P = matrix(len(rows), s.columns, a), matrix(s.columns, s.columns, quadratic)
	return p
}

// enumerate solves the continuous program for every choice of integers. It is unsure if a solve makes no claim.
func (s *sketch) enumerate(t *testing.T) (best float64, isSure bool) {
	k, fixed := len(s.lower), *s
	fixed.columns, fixed.lower, fixed.upper = s.columns-k, nil, nil
	x := append(slices.Clone(s.lower), make([]float64, s.columns-k)...)
	substitute := func(forms ...affine) (rest []affine) {
		for _, f := range forms {
			rest = append(rest, append(affine{f.at(x)}, f[1+k:]...))
		}
		return rest
	}
	var conic solver.Solver
	best, isSure = inf, true
	for j := 0; j < k; {
		if !s.hasFalseRow(x) {
			fixed.cost, fixed.squares, fixed.rows = substitute(s.cost)[0], substitute(s.squares...), substitute(s.rows...)
			result, err := conic.Solve(context.Background(), fixed.program(), solver.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			// An optimum that is far out may be one that is not attained.
			isClaim := result.Status <= solver.Unbounded && !(num.MaxAbs(result.X) > 1e5 && result.Status == solver.Optimal)
			best, isSure = min(best, result.Objective), isSure && isClaim
		}
		for j = 0; j < k && x[j] == s.upper[j]; j++ {
			x[j] = s.lower[j]
		}
		if j < k {
			x[j]++
		}
	}
	return best, isSure
}

// hasFalseRow reports whether x breaks a linear row that has only integers.
func (s *sketch) hasFalseRow(x []float64) bool {
	rows := s.rows
	for _, c := range s.cones {
		for _, row := range rows[:c.Dim] {
			isConstant := !slices.ContainsFunc(row[1+len(s.lower):], func(v float64) bool { return v != 0 })
			if isConstant && (c.Kind == cone.Nonnegative && row.at(x) < 0 || c.Kind == cone.Zero && row.at(x) != 0) {
				return true
			}
		}
		rows = rows[c.Dim:]
	}
	return false
}

// generator draws programs around a point. Its numbers are eighths, so that rows hold or fail exactly.
type generator struct {
	*rand.Rand
	sketch
	point []float64
}

func (g *generator) number() float64 { return math.Round(16*g.NormFloat64()) / 8 }

func (g *generator) start(integers, reals int, isBinary bool) {
	g.columns = integers + reals
	for range integers {
		lower, width := 0, 1
		if !isBinary && g.IntN(2) == 0 {
			lower, width = g.IntN(5)-3, 1+g.IntN(3)
		}
		g.lower, g.upper = append(g.lower, float64(lower)), append(g.upper, float64(lower+width))
		g.point = append(g.point, float64(lower+g.IntN(width+1)))
	}
	if g.IntN(5) == 0 {
		g.point[0] = g.lower[0] + 0.5 // so there may be no whole point
	}
	for j := integers; j < g.columns; j++ {
		g.point = append(g.point, g.number())
		if g.IntN(3) > 0 {
			g.nonnegative(g.form(9, float64(j), 1), g.form(9, float64(j), -1))
		}
	}
	g.cost = g.through(g.number())
}

// through returns a random form with some value at the point. It may have one column, or none.
func (g *generator) through(value float64) affine {
	a := g.form(0)
	switch g.IntN(8) {
	case 0:
	case 1, 2, 3:
		a[1+g.IntN(g.columns)] = g.number()
	default:
		for j := range g.columns {
			a[1+j] = g.number() * float64(min(g.IntN(4), 1))
		}
	}
	a[0] = value - a.at(g.point)
	return a
}

func (g *generator) room() float64 { return 0.05 + g.Float64() }

func (g *generator) tail(n int) (rows []affine, squares float64) {
	for range n {
		v := g.number()
		rows, squares = append(rows, g.through(v)), squares+v*v
	}
	return rows, squares
}

func (g *generator) addCone(kind cone.Kind) {
	c := cone.Cone{Kind: kind}
	switch a, b := g.room(), 2*g.room(); kind {
	case cone.Zero:
		g.add(c, g.through(0))
	case cone.Nonnegative:
		g.add(c, g.through(float64(g.IntN(8))/8), g.through(a))
	case cone.SecondOrder:
		rows, squares := g.tail(g.IntN(8))
		g.add(c, append([]affine{g.through(math.Sqrt(squares) + a)}, rows...)...)
	case cone.RotatedSecondOrder:
		rows, squares := g.tail(1 + g.IntN(7))
		g.add(c, append([]affine{g.through(squares/2/b + a), g.through(b)}, rows...)...)
	case cone.Exponential:
		v := g.number() / 2
		g.add(c, g.through(v*b), g.through(b), g.through(b*math.Exp(v)+a))
	case cone.Power:
		c.Alpha = 0.05 + 0.9*g.Float64()
		g.add(c, g.through(a), g.through(b), g.through((1.8*g.Float64()-0.9)*math.Pow(a, c.Alpha)*math.Pow(b, 1-c.Alpha)))
	case cone.Semidefinite:
		n := 2 + g.IntN(3)
		rows := make([]affine, svec.Len(n))
		for k := range rows {
			if i, j := svec.Entry(n, k); i == j {
				rows[k] = g.through(float64(n) + a)
			} else {
				rows[k] = g.through(2*g.Float64() - 1)
			}
		}
		g.add(c, rows...)
	}
}

func withCones(kinds ...cone.Kind) func(*generator) {
	return func(g *generator) {
		g.start(2+g.IntN(3), 1+g.IntN(3), false)
		for range 1 + g.IntN(4) {
			g.addCone(kinds[g.IntN(len(kinds))])
		}
	}
}

// switched has columns that binaries switch off, by a bound that may be huge, and a sum of squares of them.
func switched(g *generator) {
	n := 2 + g.IntN(4)
	g.start(n, n, true)
	bound := [...]float64{1, 4, 1e3, 1e9}[g.IntN(4)]
	count := g.form(float64(1 + g.IntN(n)))
	for z := range n {
		x := float64(n + z)
		g.nonnegative(g.form(0, float64(z), bound, x, -1), g.form(0, float64(z), bound*float64(g.IntN(2)), x, 1))
		count[1+z], g.cost[1+z] = -1, g.Float64()
	}
	g.nonnegative(count)
	var squares []affine
	total := 0.0
	for range g.IntN(3 * n) {
		f := g.through(g.number())
		clear(f[1 : 1+n])
		squares, total = append(squares, f), total+f[0]*f[0]
	}
	if g.IntN(3) > 0 {
		g.squares = squares
	} else {
		g.add(cone.Cone{Kind: cone.SecondOrder}, append([]affine{g.form(math.Sqrt(total)*(0.7+g.Float64()) + 0.01)}, squares...)...)
	}
}

// binaryNorms has cones whose entries each depend on one binary.
func binaryNorms(g *generator) {
	n := 3 + g.IntN(4)
	g.start(n, 1, true)
	for range 1 + g.IntN(2) {
		rows, squares := g.tail(g.IntN(2))
		for z := range n {
			f := g.form(g.number()*float64(g.IntN(2)), float64(z), g.number())
			rows, squares = append(rows, f), squares+math.Pow(f.at(g.point), 2)
		}
		g.add(cone.Cone{Kind: cone.SecondOrder}, append([]affine{g.through(math.Sqrt(squares) + g.room())}, rows...)...)
	}
}

// fewOfMany is a dense objective on columns of which two may be used, in the ways that models write it.
func fewOfMany(g *generator) {
	const n = 11
	hasSizes, hasMinimum, lowest := g.IntN(3) == 0, g.IntN(3) == 0, -float64(g.IntN(2))
	g.columns = 2*n + 2 // with an intercept, and a norm or the first size
	if hasSizes {
		g.columns += n - 1
	}
	g.lower, g.upper, g.cost = make([]float64, n), slices.Repeat([]float64{1}, n), g.form(g.number())
	count, budget, bound := g.form(2), g.form(1), [...]float64{0.75, 10, 1e6}[g.IntN(3)]
	fee := float64(g.IntN(2)) / 8
	for j := range n {
		z, x, size := float64(j), float64(n+j), float64(2*n+1+j)
		if hasSizes {
			g.nonnegative(g.form(0, size, 1, x, -1), g.form(0, size, 1, x, 1), g.form(0, z, bound, size, -1))
		} else {
			g.nonnegative(g.form(0, z, bound, x, -1), g.form(0, z, -lowest*bound, x, 1))
		}
		if hasMinimum {
			g.nonnegative(g.form(0, x, 1, z, -0.375))
		}
		count[1+j], budget[1+j], budget[1+n+j], g.cost[1+j] = -1, -fee, -1, fee*g.Float64()
	}
	g.nonnegative(count)
	if kind := cone.Kind(g.IntN(3)); kind <= cone.Nonnegative {
		g.add(cone.Cone{Kind: kind}, budget)
	}
	hasIntercept := float64(g.IntN(2))
	for range n - 1 + g.IntN(10) {
		f, common := g.form(2*g.number(), 2*n, hasIntercept), g.number()
		for j := range n {
			f[1+n+j] = common + g.number()
		}
		g.squares = append(g.squares, f)
	}
	// The sum of squares may instead be a norm: the whole objective, or a risk beside a return.
	kind, norm := g.IntN(4), float64(2*n+1)
	if hasSizes || kind > 1 {
		return
	}
	for j := range n {
		g.cost[1+j], g.cost[1+n+j] = float64(kind)*g.cost[1+j], float64(kind)*4*g.number()
	}
	for _, f := range g.squares {
		f[0], f[1+2*n] = f[0]*float64(1-kind), f[1+2*n]*float64(1-kind)
	}
	g.cost[1+int(norm)] = 0.5
	g.add(cone.Cone{Kind: cone.SecondOrder}, append([]affine{g.form(g.number(), norm, 2)}, g.squares...)...)
	g.squares = nil
}

var families = []struct {
	name string
	draw func(*generator)
	// cost is that of a program, beside the others.
	cost int
}{
	{"linear", withCones(cone.Zero, cone.Nonnegative, cone.Nonnegative), 1},
	{"second-order", withCones(cone.Zero, cone.SecondOrder, cone.SecondOrder, cone.RotatedSecondOrder, cone.RotatedSecondOrder), 1},
	{"nonsymmetric", withCones(cone.Nonnegative, cone.Exponential, cone.Power), 1},
	{"semidefinite", withCones(cone.Nonnegative, cone.Semidefinite, cone.Semidefinite, cone.SecondOrder), 1},
	{"quadratic", func(g *generator) {
		withCones(cone.Zero, cone.Nonnegative, cone.SecondOrder, cone.Exponential)(g)
		g.squares, _ = g.tail(1 + g.IntN(8))
	}, 1},
	{"switched", switched, 1},
	{"binary norms", binaryNorms, 1},
	{"few of many", fewOfMany, 3},
}

// nameEntries gives the entries of curved cones and the squares columns of their own, as files do.
func (g *generator) nameEntries() {
	var entries []*affine
	rows := g.rows
	for _, c := range g.cones {
		for k := 0; k < c.Dim && c.Kind > cone.Nonnegative; k++ {
			entries = append(entries, &rows[k])
		}
		rows = rows[c.Dim:]
	}
	for k := range g.squares {
		entries = append(entries, &g.squares[k])
	}
	first := g.columns
	g.columns += len(entries)
	g.cost = append(g.cost, make(affine, len(entries))...)
	for _, forms := range [][]affine{g.rows, g.squares} {
		for k := range forms {
			forms[k] = append(forms[k], make(affine, len(entries))...)
		}
	}
	var equalities []affine
	for k, entry := range entries {
		(*entry)[1+first+k] = -1
		equalities, *entry = append(equalities, *entry), g.form(0, float64(first+k), 1)
	}
	if len(equalities) > 0 {
		g.add(cone.Cone{Kind: cone.Zero}, equalities...)
	}
}

// inOtherUnits rescales the continuous columns, the cones and the objective. It returns the objective's factor.
func (g *generator) inOtherUnits() (s sketch, factor float64) {
	unit := func() float64 { return math.Ldexp(1, g.IntN(61)-30) }
	units := make([]float64, 1+g.columns)
	for j := range units {
		if units[j] = 1; j > len(g.lower) {
			units[j] = unit()
		}
	}
	scaled := func(f affine, by float64) affine {
		f = slices.Clone(f)
		for j := range f {
			f[j] *= by * units[j]
		}
		return f
	}
	s, factor = g.sketch, math.Pow(unit(), 2)
	s.cost, s.squares, s.rows = scaled(g.cost, factor), nil, nil
	for _, f := range g.squares {
		s.squares = append(s.squares, scaled(f, math.Sqrt(factor)))
	}
	for _, c := range g.cones {
		common, tilt := unit(), unit()
		for k := range c.Dim {
			by := common
			switch {
			case c.Kind == cone.Nonnegative:
				by = unit()
			case c.Kind == cone.RotatedSecondOrder && k < 2:
				by, tilt = by*tilt, 1/tilt
			}
			s.rows = append(s.rows, scaled(g.rows[len(s.rows)], by))
		}
	}
	return s, factor
}

func TestAgreesWithEnumeration(t *testing.T) {
	for f, family := range families {
		t.Run(family.name, func(t *testing.T) {
			compared, count := 0, max(1, *programs/family.cost)
			for k := *seed; k < *seed+count; k++ {
				g := generator{Rand: rand.New(rand.NewPCG(uint64(f), uint64(k)))}
				family.draw(&g)
				want, isSure := g.enumerate(t)
				if !isSure {
					continue
				}
				compared++
				if err := g.compare(t, want, 1); err != nil {
					t.Errorf("seed %d: %v", k, err)
				}
				if g.IntN(2) == 0 {
					g.nameEntries()
				}
				other, factor := g.inOtherUnits()
				if err := other.compare(t, want, factor); err != nil {
					t.Errorf("seed %d in other units: %v", k, err)
				}
			}
			if compared < count*3/4 {
				t.Errorf("enumeration settled only %d of %d programs", compared, count)
			}
		})
	}
}

func (s *sketch) compare(t *testing.T, want, factor float64) error {
	p := s.program()
	result := solve(t, p, mip.Settings{MaxNodes: 5000})
	got, bound, tolerance := result.Objective/factor, result.Bound/factor, 1.1e-6*math.Abs(want)+1e-8
	switch {
	case want == inf && result.Status == solver.Infeasible, want == -inf && result.Status == solver.Unbounded:
		return nil
	case math.IsInf(want, 0) || result.Status != solver.Optimal || math.Abs(got-want) > tolerance:
		return fmt.Errorf("%v at %.10g, want %.10g", result.Status, got, want)
	case bound > want+tolerance/10 || bound < got-tolerance || result.Gap > 1e-6:
		return fmt.Errorf("the bound is %.10g and the gap %g, for an optimum of %.10g", bound, result.Gap, want)
	}
	for _, j := range p.Integer {
		if x := result.X[j]; x != math.Round(x) {
			return fmt.Errorf("column %d is %v", j, x)
		}
	}
	return nil
}

func solve(t *testing.T, p *cone.Program, settings mip.Settings) *mip.Result {
	t.Helper()
	result, err := mip.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
