package canon

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
)

// slacks returns each row of s = b − Ax as its coefficients and then its constant.
func slacks(t *testing.T, p *cone.Program) [][]float64 {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	rows := make([][]float64, len(p.B))
	for i, v := range p.B {
		rows[i] = append(make([]float64, len(p.Q)), v)
	}
	for j := range p.Q {
		index, values := p.A.Column(j)
		for k, i := range index {
			rows[i][j] = -values[k]
		}
	}
	return rows
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// logs defines tᵢ ≤ log(xᵢ).
type logs []Affine

func (d logs) Define(b *Builder, i int, t Affine) { b.Exponential(t, Const(1), d[i]) }
func (d logs) Restrict(b *Builder, i int)         { b.Nonneg(d[i]) }

func twoVariables() (b *Builder, x, y Affine) {
	b = new(Builder)
	first := b.Variables(2)
	return b, b.Column(first), b.Column(first + 1)
}

func TestSumsMergeAndUnusedColumnsGo(t *testing.T) {
	b, x, y := twoVariables()
	b.Constrain(b.Dot([]float64{1, 2, -1, 3}, []Affine{x, y.Shift(1), x, y}), true)
	p, layout := b.Build()
	expect(t, slacks(t, p), [][]float64{{5, 2}})
	expect(t, layout.Value(Affine{Terms: slices.Concat(x.Terms, y.Terms), Const: 1}, []float64{7}), 8)
}

func TestABoundIsAbsorbedAndAnUnusedColumnKeepsItsDomain(t *testing.T) {
	b, x, y := twoVariables()
	first := b.Defer(2, logs{x, y})
	row := b.Constrain(b.Scale(2, b.Column(first)).Shift(-6), false) // 2·log(x) ≥ 6
	p, layout := b.Build()
	expect(t, slacks(t, p), [][]float64{{0, 0, 3}, {0, 0, 1}, {1, 0, 0}, {0, 1, 0}})
	expect(t, layout.Dual(row, []float64{-8, 0, 0, 0}), 4)
}

func TestPerspectiveScalesConstantsButNotFixedColumns(t *testing.T) {
	b, x, s := twoVariables()
	past := b.Variables(1)
	b.Fix(past, 10)
	logarithm := b.Column(b.Defer(1, logs{b.Plus(x, b.Column(past)).Shift(3)}))
	b.Minimize(b.Perspective(s).Apply(logarithm.Shift(5)))
	p, _ := b.Build()
	expect(t, p.Q, []float64{0, 5, 1})
	expect(t, slacks(t, p), [][]float64{{0, 0, 1, 0}, {0, 1, 0, 0}, {1, 3, 0, 10}, {0, 1, 0, 0}})
}

func TestSquares(t *testing.T) {
	b, x, y := twoVariables()
	// 3(x − 2)² + uᵀMu, with u = (y + 1, x)
	b.Minimize(b.Plus(b.Square(3, x.Shift(-2)), b.Quadratic(1, []Affine{y.Shift(1), x}, []float64{2, 1, 1, 4})))
	p, _ := b.Build()
	expect(t, p.P.Values, []float64{14, 2, 4})
	expect(t, append(p.Q, p.Offset), []float64{-10, 4, 14})
}

func TestFaultsFollowTheOwnerIntoDefinitions(t *testing.T) {
	b, x, _ := twoVariables()
	bad := b.Column(b.Defer(1, logs{x.Shift(math.NaN())}))
	for owner, a := range []Affine{x, bad, x, b.Scale(math.Inf(1), x)} {
		b.Owner = owner
		b.Constrain(a, false)
	}
	b.Build()
	expect(t, b.Faults(), []int{1, 3})
}

func TestTiesOfOneLongFormStayApart(t *testing.T) {
	var b Builder
	first := b.Variables(shortestWithSpare)
	for j := range shortestWithSpare {
		b.addColumn(1, first+j)
	}
	sum := b.Take()
	x, y := b.Auxiliary(), b.Auxiliary()
	u, v := b.minusNew(sum, x), b.minusNew(sum, y)
	if &u.Terms[0] != &sum.Terms[0] || u.Terms[shortestWithSpare] != (Term{x.Terms[0].Col, -1}) || v.Terms[shortestWithSpare] != (Term{y.Terms[0].Col, -1}) {
		t.Errorf("got %v and %v", u, v)
	}
}
