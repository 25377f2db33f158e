package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/foreign"
	"github.com/cvxgo/cvxgo/internal/seq"
)

const hintData = `param a[2] = [4, 1]
param b[2] = [2, 3]
param A[2, 2] = [[1, 2], [3, 4]]
param B[2, 2] = [[5, 6], [7, 8]]
param P[2, 2] = [[4, 2], [2, 2]]
param n = 2
param p = -2.5
param q = 0.2
`

func isBuiltin(name string) bool {
	return slices.ContainsFunc(model.Functions(), func(f model.Function) bool { return f.Name == name })
}

// The values are those of each function where it comes from.
func TestForeignFunctionsAreTranslated(t *testing.T) {
	ofA := func(f func(float64) float64) []float64 { return seq.Map([]float64{4, 1}, f) }
	power, sigmoid := ofA(func(a float64) float64 { return math.Pow(a, -2.5) }), ofA(func(a float64) float64 { return 0.5 + math.Tanh(a/2)/2 })
	m := load(t, hintData)
	drawn := func(function string, offset, scale float64) []float64 {
		return seq.Map(must(m.Eval(t.Context(), function+"(2, 1)"))(t).Numbers, func(v float64) float64 { return offset + scale*v })
	}
	values := map[string][]float64{
		"dot inner sumproduct": {11}, "matmul": {8, 18}, "mul": {8, 3}, "divide": {2, 1.0 / 3},
		"ln": ofA(math.Log), "log10": ofA(math.Log10), "log2": {2, 0}, "exp2": {16, 2}, "expm1": ofA(math.Expm1),
		"pow pow_p pow_pos pow_abs": power, "square_pos": {16, 1}, "cbrt": ofA(math.Cbrt), "hypot": {math.Hypot(4, 2), math.Hypot(1, 3)},
		"absolute relu cummin enumerate": {4, 1}, "softplus": {4.0181499, 1.3132617}, "sigmoid expit": sigmoid, "logit": {-math.Log(4)},
		"logsumexp": {4.0485874}, "logaddexp": {4.1269280, 3.1269280}, "entropy": {0.5004024},
		"sinh": ofA(math.Sinh), "cosh": ofA(math.Cosh), "tanh": ofA(math.Tanh), "tan": ofA(math.Tan),
		"fmax": {4, 3}, "fmin": {2, 1}, "sum_entries": {10}, "sumsq": {17}, "norms": {math.Sqrt(10), math.Sqrt(20)},
		"average": {2.2}, "avg": {2.5}, "variance": {4.5}, "stdev": {math.Sqrt(4.5)}, "det logdet": {math.Log(4)}, "trace_inv": {1.5}, "norm_nuc normNuc": {math.Sqrt(34)}, "conv": {8, 14, 3}, "chol": {2, 1, 0, 1},
		"array": {1, 2}, "list": {0, 1}, "concatenate append stack": {4, 1, 2, 3}, "block": {1, 2, 5, 6, 3, 4, 7, 8, 5, 6, 1, 2, 7, 8, 3, 4},
		"vec": {1, 3, 2, 4}, "ravel": {1, 2, 3, 4}, "identity": {1, 0, 0, 1}, "size numel": {4}, "ndim length": {2}, "int": {-2},
		"zip": {8, 3}, "all": {0}, "any": {1}, "isnan isinf": {0, 0}, "sorted": {1, 4}, "median": {2.5}, "percentile": {1.75},
		"rand random": drawn("random_uniform", 0, 1), "uniform": drawn("random_uniform", -2.5, 2.7),
		"randn": drawn("random_normal", 0, 1), "normal": drawn("random_normal", -2.5, 0.2),
	}
	want := map[string][]float64{}
	for names, numbers := range values {
		for name := range strings.FieldsSeq(names) {
			want[name] = numbers
		}
	}
	for name, translation := range foreign.Functions {
		t.Run(name, func(t *testing.T) {
			for _, call := range []string{name + "(a)", "np." + name + "(a)", "np.linalg." + name + "(a)", "a." + name + "(b)"} {
				_, err := m.Eval(t.Context(), call)
				mentions(t, err, translation.Hint())
			}
			if translation.To != "" {
				closeTo(t, must(m.Eval(t.Context(), translation.To))(t).Numbers, want[name]...)
			}
		})
	}
	for _, name := range foreign.Methods {
		if !isBuiltin(name) {
			t.Errorf("there is no function %s", name)
		}
	}
	for name, statement := range foreign.Statements {
		_, err := m.Eval(t.Context(), name+"(3)")
		mentions(t, err, statement)
		if faults := faultsOf(t, strings.Replace("var x[3]\n"+statement, "var x[3]\nvar x", "var x", 1)); faults != nil {
			t.Error(statement, faults)
		}
	}
}

// Each hint must hold the words, and the mended expression, which is accepted for variables too, must have the value.
func TestHintsOfFunctions(t *testing.T) {
	variables := strings.NewReplacer("param a[2] = [4, 1]", "var a[2]", "param A[2, 2] = [[1, 2], [3, 4]]", "var A[2, 2]").Replace(hintData)
	m := load(t, hintData)
	for _, c := range []struct {
		wrong, words, mended string
		want                 []float64
	}{
		{"norm(A)", `norm(A, "fro")`, `norm(A, "fro")`, []float64{math.Sqrt(30)}},
		{"norm(A, 1)", "pnorm(A, 1)", "pnorm(A, 1)", []float64{10}},
		{"norm(A, inf)", "pnorm(A, inf)", "pnorm(A, inf)", []float64{4}},
		{"norm2(A)", "axis=0 for each column", "norm2(A, axis=0)", []float64{math.Sqrt(10), math.Sqrt(20)}},
		{"quad_over_lin(a, b)", "quad_over_lin(vstack([x]), y, axis=0)", "quad_over_lin(vstack([a]), b, axis=0)", []float64{8, 1.0 / 3}},
		{"quad_form(A + 1, P)", "sum_squares(psd_root(P) @ X, axis=0)", "sum_squares(psd_root(P) @ (A + 1), axis=0)", []float64{80, 146}},
		{"max(a, 2)", "maximum", "maximum(a, 2)", []float64{4, 2}},
		{"maximum(a)", "max", "max(a)", []float64{4}},
		{"sum(A, 1)", "axis=1", "sum(A, axis=1)", []float64{3, 7}},
		{"cumsum(A)", "axis=0 to go down each column", "cumsum(A, axis=0)", []float64{1, 2, 4, 6}},
		{"prod(a)", "prod(x) is geo_mean(x)^len(x)", "-geo_mean(a)", []float64{-2}},
		{"clip(a, 2, inf)", "maximum(x, lo)", "maximum(a, 2)", []float64{4, 2}},
		{"where(b > 2, a, 7)", "mask * a + (1 - mask) * b", "(b > 2) * a + (1 - (b > 2)) * 7", []float64{7, 1}},
		{"flip(a)", "x[::-1]", "a[::-1]", []float64{1, 4}},
		{"inv(a)", "inv_pos(x)", "inv_pos(a)", []float64{0.25, 1}},
		{"[a, 1]", "hstack", "hstack([a, 1])", []float64{4, 1, 1}},
		{"a @ 2", "use *", "a * 2", []float64{8, 2}},
		{"a.sum()", "sum(x)", "sum(a)", []float64{5}},
		{"np.linalg.norm(a)", "leave out np.linalg.", "norm(a)", []float64{math.Sqrt(17)}},
		{"2a", "2 * a", "2 * a", []float64{8, 2}},
		{"|a|", "abs(x)", "abs(a)", []float64{4, 1}},
	} {
		faults := faultsOf(t, variables+"minimize sum("+c.wrong+")")
		if len(faults) == 0 || !strings.Contains(faults[0].Text(), c.words) {
			t.Errorf("%s: got %v, want %s", c.wrong, faults, c.words)
		}
		if faults := faultsOf(t, variables+"minimize sum("+c.mended+")"); faults != nil {
			t.Errorf("%s: %v", c.mended, faults)
		}
		closeTo(t, must(m.Eval(t.Context(), c.mended))(t).Numbers, c.want...)
	}
	for _, call := range []string{"a.unheard()", "np.unheard(a)"} {
		if text := faultsOf(t, variables+"minimize "+call)[0].Text(); strings.Contains(text, "unheard") {
			t.Errorf("%s: %s", call, text)
		}
	}
}
