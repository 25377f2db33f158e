package main

import (
	"math"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/solver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func minimum(t *testing.T, p *cone.Program) float64 {
	t.Helper()
	result := must(solver.Solve(t.Context(), p, solver.Settings{}))
	if result.Status != solver.Optimal {
		t.Fatalf("status %v", result.Status)
	}
	return result.Objective
}

// utility solves the shipped model as the command would with these arguments.
func utility(t *testing.T, args []string) float64 {
	t.Helper()
	var files []string
	var inputs []model.Input
	for i, arg := range args {
		switch param, value, bound := strings.Cut(arg, "="); {
		case bound && args[i-1] == "--set":
			inputs = append(inputs, model.Set(param, value))
		case bound:
			inputs = append(inputs, model.Data(param, value))
		case strings.HasSuffix(arg, ".cvx"):
			files = append(files, arg)
		}
	}
	m := must(model.Load(t.Context(), files, model.Options{Builtin: models.FS}))
	return must(must(m.Build(t.Context(), inputs...)).Solve(t.Context())).Objective
}

func TestECOSIsGivenTheModel(t *testing.T) {
	m := newMarket(40, 3, 1)
	optimum := map[bool]float64{}
	for _, longOnly := range []bool{false, true} {
		p := plan{assets: 40, factors: 3, periods: 10, longOnly: longOnly}
		got, want := -minimum(t, must(p.program(m))), utility(t, must(p.arguments(m, t.TempDir())))
		if !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("%+v: the program has the utility %v and the model %v", p, got, want)
		}
		optimum[longOnly] = want
	}
	if agree(optimum[false], optimum[true]) {
		t.Errorf("long only does not bind, so it went untested: %v", optimum)
	}
}

func TestRestateTurnsAndSortsCones(t *testing.T) {
	// Minimize x + 5 with 2xy ≥ z², y ≤ 2 and z = 6, so x = 9.
	p := &cone.Program{
		Q: []float64{1, 0, 0}, Offset: 5, B: []float64{0, 0, 0, 2, 6},
		A: must(cone.NewMatrix(5, 3, []cone.Entry{
			{Row: 0, Col: 0, Value: -1}, {Row: 1, Col: 1, Value: -1}, {Row: 2, Col: 2, Value: -1},
			{Row: 3, Col: 1, Value: 1}, {Row: 4, Col: 2, Value: 1},
		})),
		Cones: []cone.Cone{{Kind: cone.RotatedSecondOrder, Dim: 3}, {Kind: cone.Nonnegative, Dim: 1}, {Kind: cone.Zero, Dim: 1}},
	}
	restated := must(restate(p))
	if got := minimum(t, restated); math.Abs(got-14) > 1e-6 {
		t.Errorf("minimum %v, want 14", got)
	}
	for i, want := range []cone.Kind{cone.Zero, cone.Nonnegative, cone.SecondOrder} {
		if got := restated.Cones[i].Kind; got != want {
			t.Errorf("cone %d is %v, want %v", i, got, want)
		}
	}
	p.Cones[0].Kind = cone.Power
	if _, err := restate(p); err == nil {
		t.Error("a power cone was let through")
	}
}

func TestMarketIsPlausible(t *testing.T) {
	m := newMarket(500, 25, 1)
	for i, row := range m.F {
		explained := 0.0
		for _, loading := range row {
			explained += loading * loading
		}
		variance := explained + m.D[i]
		if volatility := math.Sqrt(variance); math.Abs(volatility-0.25) > 0.1 ||
			math.Abs(explained/variance-0.5) > 0.1 || row[0]*row[0] < explained/2 || math.Abs(m.mu[i]-0.055) > 0.036 {
			t.Fatalf("asset %d: volatility %v, factor variance %v, market loading %v, return %v", i, volatility, explained, row[0], m.mu[i])
		}
	}
}

func TestAgree(t *testing.T) {
	for _, c := range []struct {
		a, b float64
		want bool
	}{{-20, -20.001, true}, {-20, -20.003, false}, {0.01, 0.01005, false}, {0, 1e-9, true}, {1, math.NaN(), false}, {1, math.Inf(1), false}} {
		if agree(c.a, c.b) != c.want {
			t.Errorf("agree(%v, %v) is not %v", c.a, c.b, c.want)
		}
	}
}

func TestRestatePutsExponentialConesLast(t *testing.T) {
	// Minimize z with exp(x) ≤ z and x ≥ 1.
	p := &cone.Program{
		Q: []float64{0, 1}, B: []float64{0, 1, 0, -1},
		A:     must(cone.NewMatrix(4, 2, []cone.Entry{{Row: 0, Col: 0, Value: -1}, {Row: 2, Col: 1, Value: -1}, {Row: 3, Col: 0, Value: -1}})),
		Cones: []cone.Cone{{Kind: cone.Exponential, Dim: 3}, {Kind: cone.Nonnegative, Dim: 1}},
	}
	restated := must(restate(p))
	if got := minimum(t, restated); math.Abs(got-math.E) > 1e-6 || restated.Cones[1].Kind != cone.Exponential {
		t.Errorf("minimum %v over the cones %v", got, restated.Cones)
	}
}

func TestEverydayModelsSolve(t *testing.T) {
	for _, e := range everydayModels {
		e.m, e.n = 200, 12
		// The noise in the data keeps every loss above zero.
		if loss := utility(t, must(e.arguments(t.TempDir(), 1))); !(loss > 0.1) {
			t.Errorf("%s: the loss is %v", e.name(), loss)
		}
	}
}
