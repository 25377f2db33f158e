package model_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// TestNoFunctionPairsUnlikeLabels calls every function with two labelled arguments, the second
// once in the order of the first and once reversed. If the first call works, the second must
// be refused or give the same numbers.
func TestNoFunctionPairsUnlikeLabels(t *testing.T) {
	m := load(t, `
set ab = ["a", "b"]
set ba = ["b", "a"]
param u[ab] = [1, 3]
param v[ab] = [2, 5]
param vReversed[ba] = v
param U[ab, ab] = [[4, 1], [1, 9]]
param V[ab, ab] = [[7, 2], [2, 3]]
param VReversed[ba, ba] = V
param C[ab, 1] = [[2], [5]]
param CReversed[ba, 1] = C
`)
	// The order of a convolution's arguments is part of their meaning: no entry is matched with one other.
	unpaired := []string{"convolve"}
	sorted := func(v model.Value) []float64 { return slices.Sorted(slices.Values(v.Numbers)) }
	refusing := map[string]bool{}
	for _, f := range model.Functions() {
		for _, form := range []string{
			"%s, %s", "%s, %s, 2", "%s, 2, %s", "2, %s, %s", "[%s, %s]", "%s, %s, axis=0", "%s, %s, axis=1", "%s, %s, axis=1, keepdims=true", "%s, 2, %s, axis=0",
		} {
			for _, pair := range [][2]string{{"u", "v"}, {"U", "v"}, {"u", "V"}, {"U", "V"}, {"U", "C"}} {
				call := func(second string) string { return f.Name + "(" + fmt.Sprintf(form, pair[0], second) + ")" }
				want, err := m.Eval(context.Background(), call(pair[1]))
				if err != nil || slices.Contains(unpaired, f.Name) {
					continue
				}
				got, err := m.Eval(context.Background(), call(pair[1]+"Reversed"))
				switch {
				case err != nil:
					refusing[f.Name] = refusing[f.Name] || strings.Contains(err.Error(), "the labels of")
				case !slices.EqualFunc(sorted(got), sorted(want), func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }):
					t.Errorf("%s is %v, but with the labels in one order %v", call(pair[1]+"Reversed"), got.Numbers, want.Numbers)
				}
			}
		}
	}
	for _, name := range []string{"maximum", "multiply", "quad_form", "quad_over_lin", "geo_mean", "power_mean", "tv", "vstack", "solve", "interp", "where", "matrix_frac"} {
		if !refusing[name] {
			t.Errorf("%s was never refused for its labels", name)
		}
	}
}

// An atom with no label rule of its own.
var _ = expr.Register(&expr.Atom{
	Name: "test_inner", Group: expr.GroupReduction, Params: "x, y", Doc: "x @ y.", Rules: "affine",
	Build: func(c *expr.Arguments) *expr.Node { return expr.MatMul(c.Node("x"), c.Node("y")) },
})

func TestANewAtomRefusesUnlikeLabels(t *testing.T) {
	m := load(t, "set ab = ['a', 'b']\nset ba = ['b', 'a']\nparam u[ab] = [1, 3]\nparam v[ba] = [2, 5]")
	_, err := m.Eval(t.Context(), "test_inner(u, v)")
	mentions(t, err, "the labels of u and v differ")
	closeTo(t, must(m.Eval(t.Context(), "test_inner(u, v[ab])"))(t).Numbers, 11)
}

// TestOutputsShareOneRoundingRule writes 1 in many ways, and takes roots on both sides of the tolerance.
func TestOutputsShareOneRoundingRule(t *testing.T) {
	instance := must(load(t, "var x[2]\nminimize sum(x)\nlow: x >= 1\nlet y = flip(x)").Build(t.Context()))(t)
	result := must(instance.Solve(t.Context()))(t)
	for _, one := range []string{
		"x", "flip(x)", "y", "cumprod(x)", "prod(x)", "clip(x, 0, 5)", "where([true, false], x, x)", "mod(x, 7)", "dual(low)",
		"interp(x, [0, 2], [0, 2])", "solve(eye(2), x)", "full(2, x[0])", "geo_mean(x, x)", "[v for v in flip(x)]",
	} {
		for _, form := range []string{"sqrt(%s - %v)", "(%s - %v)^0.5", "sqrt(flip(%s - %v))", "geo_mean(clip(%s - %v, -1, 1))"} {
			for bound, inside := range map[float64]bool{1.0000005: true, 1.0000015: true, 1.000003: false} {
				text := fmt.Sprintf(form, one, bound)
				if got := must(result.Eval(text))(t).Numbers[0]; inside && got != 0 || !inside && !math.IsNaN(got) {
					t.Errorf("%s is %g", text, got)
				}
			}
		}
	}
	closeTo(t, must(result.Eval("[sqrt(0.3 - 0.1 - 0.2), (0.3 - 0.1 - 0.2)^0.5]"))(t).Numbers, 0, 0)
	if got := must(result.Eval("sqrt([-0.5, 1e6])"))(t).Numbers[0]; !math.IsNaN(got) {
		t.Errorf("the root of the constant -0.5 is %g", got)
	}
}
