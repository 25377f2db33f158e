package dsl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

// projection is the nearest point to a center in G·y ≤ H, for each column y, with a planted answer. The
// variable is y in other units, and so are the rows.
type projection struct {
	*rand.Rand
	g, h, center, answer  *mat.Dense
	rowUnits, columnUnits []float64
	x                     dsl.Expr
}

func (p *projection) normal(rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, seq.Make(rows*cols, func(int) float64 { return p.NormFloat64() }))
}

func newProjection(seed uint64, rows, n, periods int, decades float64) *projection {
	p := &projection{Rand: rand.New(rand.NewPCG(seed, 5)), h: new(mat.Dense), center: new(mat.Dense), x: dsl.NewVariable("x", n, periods)}
	unit := func(int) float64 { return math.Pow(10, decades*(2*p.Float64()-1)) }
	p.g, p.answer, p.rowUnits, p.columnUnits = p.normal(rows, n), p.normal(n, periods), seq.Make(rows, unit), seq.Make(n, unit)
	for range p.IntN(3) {
		p.g.Set(p.IntN(rows), p.IntN(n), 0)
	}
	p.h.Mul(p.g, p.answer)
	duals := mat.NewDense(rows, periods, nil)
	for k := range periods {
		for i := range rows {
			switch {
			case i < n/3:
				duals.Set(i, k, 0.5+p.Float64())
			case p.IntN(40) == 0:
				p.h.Set(i, k, inf)
			default:
				p.h.Set(i, k, p.h.At(i, k)+0.5+p.Float64())
			}
		}
	}
	p.center.Mul(p.g.T(), duals)
	p.center.Add(p.center, p.answer)
	return p
}

func (p *projection) y() dsl.Expr { return p.x.Mul(dsl.Array(p.columnUnits, len(p.columnUnits), 1)) }

// sides returns G·y and H, with the units inside the matrix or around it.
func (p *projection) sides(inside bool) (left, right dsl.Expr) {
	units := dsl.Array(p.rowUnits, len(p.rowUnits), 1)
	if right = dsl.Matrix(p.h).Mul(units); inside {
		return dsl.Matrix(p.g).Mul(units).Mul(dsl.Vector(p.columnUnits)).MatMul(p.x), right
	}
	return dsl.Matrix(p.g).MatMul(p.y()).Mul(units), right
}

func (p *projection) problem() *dsl.Problem {
	n, periods := p.answer.Dims()
	left, right := p.sides(p.IntN(2) == 0)
	truth := dsl.Matrix(p.answer)
	problem := dsl.Minimize(dsl.SumSquares(p.y().Sub(dsl.Matrix(p.center)))).SubjectTo(left.Le(right))
	again, _ := p.sides(true)
	other, i, k := dsl.Matrix(p.normal(9, n)), p.IntN(n), p.IntN(periods)
	for _, holds := range []dsl.Constraint{
		again.Scale(2).Le(right.Scale(2)),
		p.y().At(i, k).Eq(truth.At(i, k)),
		dsl.Sum(p.y(), dsl.Axis(0)).Eq(dsl.Sum(truth, dsl.Axis(0))),
		dsl.Sum(p.y(), dsl.Axis(1)).Le(dsl.Sum(truth, dsl.Axis(1)).Add(num(1))),
		dsl.Norm2(other.MatMul(p.y()), dsl.Axis(0)).Le(dsl.Norm2(other.MatMul(truth), dsl.Axis(0)).Add(num(1))),
		p.y().Ge(num(-9)),
	} {
		if p.IntN(3) == 0 {
			problem = problem.SubjectTo(holds)
		}
	}
	return problem
}

func eachProjection(t *testing.T, test func(*testing.T, *projection)) {
	t.Helper()
	for seed := range uint64(60) {
		size := [...][3]int{{8, 12, 1}, {10, 45, 6}, {70, 13, 3}, {300, 20, 1}, {30, 30, 9}}[seed%5]
		decades := [...]float64{0, 6, 45}[seed%3]
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, newProjection(seed, size[0], size[1], size[2], decades)) })
	}
}

func TestDenseProductsGiveThePlantedAnswerInAnyUnits(t *testing.T) {
	eachProjection(t, func(t *testing.T, p *projection) {
		t.Helper()
		problem := p.problem()
		first := optimum(t, problem)
		near(t, "y", first.Value(p.y()), 1e-6, p.answer.RawMatrix().Data...)
		near(t, "y from a start", optimum(t, problem, dsl.WithStart(first)).Value(p.y()), 1e-6, p.answer.RawMatrix().Data...)
	})
}

func TestAConflictInADenseProductIsFound(t *testing.T) {
	eachProjection(t, func(t *testing.T, p *projection) {
		t.Helper()
		left, right := p.sides(true)
		beyond := dsl.Vector(p.g.RawRowView(1)).MatMul(p.y().Col(0)).Ge(num(p.h.At(1, 0) + 1))
		solve(t, dsl.Minimize(dsl.SumSquares(p.y())).SubjectTo(left.Le(right), beyond), solver.Infeasible, dsl.WithConflictBudget(3))
	})
}
