package model_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A layout gives the shapes of the variables x and y, and of the positive constant c.
type layout struct{ x, y, c string }

var (
	scalars    = []layout{{"", "", ""}}
	vectors    = []layout{{"[3]", "[3]", "[3]"}}
	anyLayouts = []layout{scalars[0], vectors[0], {"[3]", "", ""}, {"", "[3]", ""}, {"", "", "[3]"}, {"[2, 3]", "[2, 3]", "[3]"}, {"[2, 3]", "[3]", ""}}
)

const constants = "param S[3, 3] = [[2, 1, 0], [1, 3, -1], [0, -1, 4]]\nparam W[2, 3] = [[1, 2, 3], [4, 5, 7]]\nparam k = 0.25\n"

func (l layout) model(statements string) string {
	c := map[string]string{"": "1.5", "[3]": "[0.75, 1.5, 1.25]"}[l.c]
	return fmt.Sprintf("var x%s\nvar y%s\nparam c%s = %s\n%s%s", l.x, l.y, l.c, c, constants, statements)
}

// sample evaluates expressions where x and y are random constants, so that no rule for variables takes part.
type sample struct {
	*model.Instance
	x, y []float64
}

func (l layout) samples(t *testing.T) []sample {
	random := rand.New(rand.NewPCG(1, 2))
	m := load(t, strings.ReplaceAll(l.model(""), "var ", "param "))
	return seq.Make(12, func(i int) sample {
		draw := func(shape string) model.Value {
			dims := map[string][]int{"[3]": {3}, "[2, 3]": {2, 3}}[shape]
			return model.Value{Shape: dims, Numbers: seq.Make(max(1, 3*len(dims)), func(int) float64 {
				if i%3 == 0 {
					return 2 * random.NormFloat64()
				}
				return math.Exp(float64(i%4-2)*0.8 + random.Float64()) // of one size, so that conditions can hold in all entries
			})}
		}
		x, y := draw(l.x), draw(l.y)
		return sample{must(m.Build(t.Context(), model.Bind("x", x), model.Bind("y", y)))(t), x.Numbers, y.Numbers}
	})
}

func (s sample) numbers(t *testing.T, text string) []float64 { return must(s.Eval(text))(t).Numbers }

func faultsOf(t *testing.T, text string) []*diag.Error {
	m, err := model.Load(t.Context(), []string{"m.cvx"}, inMemory(text))
	if err == nil {
		_, err = m.Build(t.Context())
	}
	list, _ := errors.AsType[model.Errors](err)
	if list == nil {
		return nil
	}
	return seq.Map(list, (*model.Error).Fault)
}

// follow applies the rewrite of a statement's one fault, if it has any, and checks that the result is accepted and means the same.
func follow(t *testing.T, l layout, samples []sample, statement string) (followed bool) {
	t.Helper()
	faults := faultsOf(t, l.model(statement))
	if len(faults) == 0 || faults[0].Rewrite == nil {
		return false
	}
	r := faults[0].Rewrite
	mended := strings.Replace(statement, r.Old, r.New, 1)
	if left := faultsOf(t, l.model(mended)); left != nil {
		t.Errorf("%v: %s\nbecomes %s\nwhich has the fault %v", l, statement, mended, left[0])
		return true
	}
	var before, after []float64
	for _, s := range samples {
		if slices.ContainsFunc(r.Positive, func(text string) bool { return !(slices.Min(s.numbers(t, text)) > 0) }) {
			continue
		}
		old, now := must(s.Eval(r.Old))(t), must(s.Eval(r.New))(t)
		if equal(t, now.Shape, old.Shape); slices.ContainsFunc(old.Numbers, math.IsNaN) {
			continue
		}
		before, after = append(before, old.Numbers...), append(after, now.Numbers...)
		if objective, ok := strings.CutPrefix(statement, "minimize "); ok { // in its place too, where brackets matter
			closeTo(t, s.numbers(t, strings.TrimPrefix(mended, "minimize ")), s.numbers(t, objective)...)
		}
	}
	same := slices.EqualFunc(before, after, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(a)) })
	if r.Rescales {
		same = slices.Equal(ranks(before), ranks(after))
	}
	if !same || len(before) < 2 {
		t.Errorf("%v: %s: %s\nbut %.4g\n!=  %.4g", l, statement, faults[0].Hint, before, after)
	}
	return true
}

func ranks(values []float64) []int {
	sorted := slices.Sorted(slices.Values(values))
	return seq.Map(values, func(v float64) int { return slices.Index(sorted, v) })
}

// Each term is convex. It must get a rewrite wherever a convex term can stand, and none elsewhere.
func TestRewritesOfExpressions(t *testing.T) {
	for _, group := range []struct {
		layouts []layout
		terms   []string
	}{
		{anyLayouts, []string{
			"x * log(x)", "c * x * log(x)", "log(x) * x / c", "x * log(x / y)", "x * log(x / c)", "2 * x * log(2 * x)", "-x * log(y / x)",
			"-x * log(1 + c * y / x)", "c * log(c / y)", "x * exp(x)", "exp(x) * exp(2 * y)", "exp(x) / exp(y - 1)", "1 / exp(x)", "sqrt(exp(x + y))",
			"x^2 / y", "(x - c)^2 / (x + y)", "c * x * x / (2 * y)", "abs(x)^2 / sqrt(y)", "1 / x", "c / (x + y)", "1 / x^2", "c / (x * y)", "1 / (x^2 * sqrt(y))",
			"x * x * x", "x * sqrt(x)", "x^3 / x", "sqrt(x)^3", "abs(x) * abs(x)", "-sqrt(x) * sqrt(y)", "-sqrt(c * x * y)", "-x^0.3 * y^0.7", "-x^k * y^0.5",
			"-(x * y)^(1 / 3)", "-x * (100 - 2 * x)", "(x - c) * (3 * x + k)", "(c - x) * (k - x / 3)", "-x / (c + x)", "x / (9 - x)", "(2 * x + 7) / (x + k)",
			"-log(x * y)", "-log(c * x^2 * sqrt(y))", "log(1 / x)", "-log(1 / (1 + exp(-x)))", "-log(exp(x) / (1 + exp(x)))", "-log(1 - 1 / (1 + exp(-x)))",
			"exp(2 * log(x))", "x * (log(x) + k)", "x * (log(x) - log(c))", "x * (log(x) - log(y))", "2^x * c^y",
		}},
		{vectors, []string{
			"x @ log(x)", "x @ log(x / y)", "-x @ (c - 2 * x)", "sum(x * (S @ x))", "abs(x) @ abs(x)", "sum_squares(x) / sum(y)", "sum((x - c)^2) / y[0]",
			"quad_form(x, S) / y[0]", "x @ S @ x / (2 * y[1])", "norm2(x)^2 / y[0]", "-log(x[0] * x[1] * y[2])",
		}},
		{[]layout{{"[2, 3]", "[3]", ""}}, []string{"sum_squares(x, axis=0) / y", "sum(x^2, axis=0) / y", "trace(x.T @ x)", "trace(x @ x.T)"}},
	} {
		for _, l := range group.layouts {
			samples := l.samples(t)
			for _, term := range group.terms {
				for form, fits := range map[string]bool{
					"minimize sum(1 + %s * 3)": true, "%s <= 5": true, "5 >= exp(%s)": true, "maximize sum(1 - 2 * (%s))": true,
					"maximize sum(%s)": false, "5 <= exp(%s)": false, "%s >= 0.5": false, "%s == -0.5": false,
				} {
					if l != group.layouts[0] && form != "%s <= 5" && form != "%s >= 0.5" {
						continue
					}
					statement := fmt.Sprintf(form, term)
					followed := follow(t, l, samples, statement)
					if followed != fits && (fits || !strings.HasPrefix(form, "%s")) {
						t.Errorf("%v: %s: %v", l, statement, faultsOf(t, l.model(statement)))
					}
				}
			}
		}
	}
}

func TestRewritesOfConstraints(t *testing.T) {
	either := []string{"%s <= %s", "%s >= %s", "%s == %s", "%[2]s <= %[1]s", "%[2]s >= %[1]s"}
	atLeast := []string{"%s >= %s", "%[2]s <= %[1]s"}
	for _, l := range anyLayouts {
		samples := l.samples(t)
		for _, c := range []struct {
			left, right string
			forms       []string
		}{
			{"x / y", "c", either}, {"(x - 0.5) / y", "c - k", either}, {"2 * (x + 1) / (x + y)", "2", either}, {"-x / (3 * y)", "-k", either},
			{"c / x", "2 / y", either}, {"1 - x / y / c", "k", either}, {"x / y", "c", []string{"k <= %s <= %s"}}, {"abs(x) / y", "c", []string{"%s <= %s"}},
			{"x / abs(y)", "k", atLeast}, {"x * y", "c", atLeast}, {"2 * x * y^2", "c + 1", atLeast}, {"x * y", "(x - y)^2", atLeast},
			{"x^2", "c", atLeast}, {"exp(x)", "c + 2", atLeast}, {"3 * sqrt(x)", "c + 2", []string{"%s <= %s", "%s == %s"}},
			{"log(x + y)", "c", []string{"%s <= %s", "%[2]s >= %[1]s"}},
		} {
			for _, form := range c.forms {
				if statement := fmt.Sprintf(form, c.left, c.right); !follow(t, l, samples, statement) {
					t.Errorf("%v: %s: %v", l, statement, faultsOf(t, l.model(statement)))
				}
			}
		}
		for _, statement := range []string{"x * y <= c", "x * y == c", "x * y >= -1", "x / y <= x", "abs(x) / y >= c", "x / -exp(y) <= 1 + x", "minimize sum(x / y)"} {
			if follow(t, l, samples, statement) {
				t.Errorf("%v: %s has no convex form", l, statement)
			}
		}
	}
}

func TestRewritesOfObjectives(t *testing.T) {
	l := vectors[0]
	samples := l.samples(t)
	for statement, want := range map[string]bool{
		"maximize x[0] * y[0]": true, "maximize 2 * x[0]^2 * x[1] * (9 - y[0])": true,
		"minimize x[0] * y[0]": false, "maximize -x[0] * y[0]": false, "maximize x[0] * y[0] + x[1]": false, "maximize sum(x * y)": false,
	} {
		if follow(t, l, samples, statement) != want {
			t.Errorf("%s: %v", statement, faultsOf(t, l.model(statement)))
		}
	}
}

func TestOnlyAQuadraticIsToldOfQuadForm(t *testing.T) {
	l := scalars[0]
	equal(t, faultsOf(t, l.model("minimize x * y + x"))[0].Hint, "")
	mentions(t, faultsOf(t, l.model("minimize x^2 + x * y + 2 * y^2"))[0], "half of each product's weight")
	s := l.samples(t)[0]
	closeTo(t, s.numbers(t, "quad_form([x, y], [[1, 0.5], [0.5, 2]])"), s.numbers(t, "x^2 + x * y + 2 * y^2")...)
}

func TestARewriteInADefUsesItsNames(t *testing.T) {
	faults := faultsOf(t, "var x[2]\ndef f(a, b) = a * log(a / b)\nminimize f(2 * x[0], x[1])")
	equal(t, faults[0].Hint, "if a is positive, write a * log(a / b) as rel_entr(a, b)")
}

func TestTheHintForRiskParityGivesEqualContributions(t *testing.T) {
	const head = "param S[2, 2] = [[0.04, 0.01], [0.01, 0.09]]\nvar w[2] nonneg\n"
	const objective, shares = "minimize quad_form(w, S) / 2 - sum(log(w))", "w / sum(w)"
	hint := faultsOf(t, head+"minimize sum_squares(w * (S @ w) - quad_form(w, S) / 2)")[0].Hint
	if !strings.Contains(hint, objective) || !strings.Contains(hint, shares) {
		t.Fatal(hint)
	}
	result := must(must(load(t, head+objective).Build(t.Context()))(t).Solve(t.Context()))(t)
	closeTo(t, must(result.Eval(shares))(t).Numbers, 0.6, 0.4) // for two assets, the inverse volatilities
}

// A form that is accepted outright must be convex, and have its value both as an expression and in the cone program.
func TestRecognizedFormsKeepTheirValues(t *testing.T) {
	for _, group := range []struct {
		layouts []layout
		terms   []string
	}{
		{anyLayouts, []string{
			"sqrt(x^2)", "sqrt(x^2 + y^2)", "(1 + x * x)^0.5", "sqrt(c * (x - 1)^2 + y^2 / 3 + k^2)", "sqrt(sum((x - y)^2))", "sqrt(mean(c * square(x)))",
			"sqrt(pos(x)^2 + y^2 + 0)", "sqrt(x^4 + 1)", "sqrt(sum_squares(x) + sum_squares(y))", "sum(abs(x)^3 + 2 * abs(y)^3)^(1 / 3)",
			"log(exp(x))", "log(1 + exp(x))", "log1p(exp(-x))", "log(c * exp(x) + exp(abs(y)) / 2 + 3)", "log(mean(exp(x - y)))",
		}},
		{vectors, []string{
			"sqrt(c @ x^2)", "sqrt(x^2 @ c)", "sqrt(W @ x^2)", "sqrt(x^2 @ W.T)", "sqrt(c @ [x^2, y^2, c])", "sqrt([x^2, y^2] @ c)", "sqrt((x^2)[1] + (y^2)[:2])",
			"sqrt(sum((x[i] - y[i])^2 for i in range(3)) / 3)", "sqrt(x @ S @ x + y @ y)", "sqrt(var(x) + norm1(y)^2)", "sqrt(sum([x^2, y^2], axis=1, keepdims=true))",
			"sqrt(0 * sum_squares(x))", "log(c @ exp(x))", "log(W @ exp(x))", "log(sum(exp(x[i]) * c[i] for i in range(3)))",
		}},
	} {
		for _, l := range group.layouts {
			samples := l.samples(t)[:2]
			for _, term := range group.terms {
				in := must(load(t, l.model("")).Build(t.Context()))(t)
				e, x, y := must(in.Expr(term))(t), must(in.Expr("x"))(t), must(in.Expr("y"))(t)
				for _, s := range samples {
					want := must(s.Eval(term))(t)
					solution, err := dsl.Minimize(dsl.Sum(e)).SubjectTo(x.Eq(dsl.Array(s.x, x.Shape()...)), y.Eq(dsl.Array(s.y, y.Shape()...))).Solve(t.Context())
					if err != nil || solution.Status.String() != "optimal" || expr.Ref(e).Node().HasDomain() {
						t.Fatalf("%v: %s: %v, %+v", l, term, err, solution)
					}
					equal(t, e.Shape(), want.Shape)
					closeTo(t, solution.Value(e), want.Numbers...)
				}
			}
		}
	}
	for _, term := range []string{"sqrt(x^2 - 1)", "sqrt(x^2 - y^2)", "sqrt(x^2 + y)", "sqrt(x^3 + 1)", "(x^3 + y^3)^(1 / 3)", "sqrt(abs(x))", "log(exp(x) - 1)", "log(exp(x) + y)"} {
		if faultsOf(t, scalars[0].model("minimize "+term)) == nil {
			t.Errorf("%s is accepted", term)
		}
	}
}

func TestRecognizingASharedSumTakesNoTime(t *testing.T) {
	sum := dsl.Square(dsl.NewVariable("x"))
	for range 200 {
		sum = sum.Add(sum)
	}
	if err := dsl.Sqrt(sum).Err(); err != nil {
		t.Error(err)
	}
}
