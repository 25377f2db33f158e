package model_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
)

func inMemory(text string) model.Options {
	return model.Options{FS: fstest.MapFS{"m.cvx": {Data: []byte(text)}}}
}

func load(t testing.TB, text string) *model.Model {
	t.Helper()
	return must(model.Load(t.Context(), []string{"m.cvx"}, inMemory(text)))(t)
}

// must returns a function that gives the value, or ends the test with the error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func closeTo(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, math.Abs(b)) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func mentions(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %.300v, want an error with %q", err, words)
	}
}

func TestErrorText(t *testing.T) {
	_, err := solve(t.Context(), []string{"m.cvx"}, inMemory("var x[2]\nfloor:\tnorm2(x) >= 0.5\nassert false, '日本\x1b[2J'\noutput 語 = y"))
	lines := strings.Split(err.Error(), "\n")
	equal(t, lines[:3], []string{
		"m.cvx:2:8: this constraint is not convex",
		"    2 | floor: norm2(x) >= 0.5",
		"      |        ^^^^^^^^ convex, but the left side of >= must be concave",
	})
	equal(t, lines[len(lines)-1], "      |             ^")
	if strings.Contains(err.Error(), "\x1b") {
		t.Errorf("an escape sequence got through: %q", err)
	}
	first, _ := errors.AsType[*model.Error](err)
	equal(t, first.Place, model.Place{File: "m.cvx", Line: 2, Column: 8})
	equal(t, first.Width, len("norm2(x)"))

	_, err = solve(t.Context(), []string{"m.cvx"}, inMemory("output a = ["+strings.Repeat("1, ", 5000)+"oops"+strings.Repeat(", 1", 5000)+"]"))
	lines = strings.Split(err.Error(), "\n")
	before, _, _ := strings.Cut(lines[1], "oops")
	if len(lines[1]) > 200 || len([]rune(before)) != strings.Index(lines[2], "^^^^") {
		t.Errorf("a long line is shown as\n%v", err)
	}
}

func TestBind(t *testing.T) {
	m := load(t, "set s = ['a']\nparam n integer\nparam v[s]\nparam M[n, s]\nparam name = ''\nparam on = false")
	for _, matrix := range []model.Input{
		model.Bind("M", [][]float64{{1, 2}}),
		model.Bind("M", model.Matrix(mat.NewDense(2, 1, []float64{1, 2}).T())),
		model.Bind("M", model.Value{Shape: []int{1, 2}, Numbers: []float64{2, 1}, Labels: [][]string{nil, {"y", "x"}}}),
	} {
		got := must(m.Eval(t.Context(), "n * M * v + (v[name] if on else 0)",
			model.Bind("v", map[string]float64{"y": 4, "x": 3}), matrix, model.Bind("name", "y"), model.Bind("on", true)))(t)
		equal(t, got, model.Value{Shape: []int{1, 2}, Numbers: []float64{7, 12}, Labels: [][]string{nil, {"x", "y"}}})
		equal(t, got.Dense(), mat.NewDense(1, 2, []float64{7, 12}))
	}
	got := must(m.Eval(t.Context(), "v", model.Bind("s", []string{"p", "q"}), model.Bind("v", model.Matrix(mat.NewVecDense(2, []float64{5, 6})))))(t)
	equal(t, got, model.Value{Shape: []int{2}, Numbers: []float64{5, 6}, Labels: [][]string{{"p", "q"}}})

	for words, input := range map[string]model.Input{
		"rows differ":     model.Bind("M", [][]float64{{1}, {2, 3}}),
		"needs 2 entries": model.Bind("v", model.Value{Shape: []int{2}, Numbers: []float64{1}}),
		"but 0 labels":    model.Bind("v", model.Value{Shape: []int{1}, Numbers: []float64{1}, Labels: [][]string{{}}}),
		"did you mean on": model.Bind("onn", 1),
		"needs a vector":  model.Bind("v", [][]float64{{1, 2}, {3, 4}}),
	} {
		_, err := m.Eval(t.Context(), "v", input)
		mentions(t, err, words)
	}
}

func TestDescriptions(t *testing.T) {
	m := load(t, "# The file.\n\nparam a[2, :] nonneg = [[1],\n [2]] # Data.\n# Size.\nparam n\nn = 3\nlet _b = 1\ndef f(u, v) = u\nvar x\nc: x >= 0\nx <= 1")
	equal(t, m.Files(), []model.File{{Path: "m.cvx", Doc: "The file."}})
	var got []string
	for _, d := range m.Definitions() {
		got = append(got, fmt.Sprintf("%d %s %s|%s|%s", d.Line, d.Kind, d.Head, d.Text, d.Doc))
	}
	equal(t, got, []string{"3 param a[2, :] nonneg|[[1],\n [2]]|Data.", "6 param n|3|Size.", "9 def f(u, v)|u|", "10 var x||", "11 constraint c|x >= 0|"})
}

func TestEveryFunctionIsDescribedOnce(t *testing.T) {
	all := model.Functions()
	for i, f := range all {
		if f.Doc == "" || !strings.HasPrefix(f.Signature, f.Name+"(") || i > 0 && all[i-1].Name >= f.Name {
			t.Errorf("%+v is incomplete or out of order", f)
		}
	}
}

func TestInstance(t *testing.T) {
	in := must(load(t, `
param K = 12
param spare = 1
def half(v) = v / 2
var x[K]
var Y[2, 2]
minimize cost: sum(x) + norm1(Y)
low: x[k] >= k for k in range(2, K)
Y[i, :] >= 1 for i in [1]
x[:2] == 0
`).Build(t.Context()))(t)
	objective, _ := in.Objective()
	equal(t, objective.Name+" "+objective.Curvature, "cost convex")
	equal(t, in.Variables()[1].Shape, []int{2, 2})
	low, rows := in.Constraints()[0], in.Constraints()[1]
	equal(t, fmt.Sprint(low.Name, low.Line, low.Family, low.Members, low.Entries, low.Curvature), "low8 true 10 10affine >= constant")
	equal(t, [][]int{low.Index(0, 3), rows.Index(0, 1)}, [][]int{{5}, {1, 1}})
	closeTo(t, must(in.Eval("half(K)"))(t).Numbers, 6)
	_, err := in.Eval("x[0]")
	mentions(t, err, "depends on a variable")

	tighter := in.Problem().SubjectTo(must(in.Expr("x[3]"))(t).Ge(dsl.Scalar(7)))
	result := must(in.Result(t.Context(), must(tighter.Solve(t.Context()))(t)))(t)
	closeTo(t, must(result.Eval("[half(x[3]), dual(low)[0], dual(low)[1], cost]"))(t).Numbers, 3.5, 1, 0, 71)
	equal(t, in.Check(), nil)
	equal(t, in.Used(), []string{"K"})
	mentions(t, must(load(t, "var x\n1e200 * (1e200 * x) <= 1").Build(t.Context()))(t).Check(), "2 | 1e200")
	_, err = result.Eval("x[")
	mentions(t, err, "never closed")
}

// countingFS counts the openings of data files.
type countingFS struct {
	fstest.MapFS
	opened *atomic.Int32
}

func (c countingFS) Open(name string) (fs.File, error) {
	if name == "a.csv" {
		c.opened.Add(1)
	}
	return c.MapFS.Open(name)
}

func TestConcurrentBuildsReadFilesOnce(t *testing.T) {
	files := countingFS{fstest.MapFS{
		"m.cvx": {Data: []byte("param p\nvar x\nminimize square(x - p - sum(read('a.csv')) - read('a.csv', 'v')[0])")},
		"a.csv": {Data: []byte("v\n1\n2\n")},
	}, new(atomic.Int32)}
	m := must(model.Load(t.Context(), []string{"m.cvx"}, model.Options{FS: files}))(t)
	var group sync.WaitGroup
	for p := range 8 {
		group.Go(func() {
			in, err := m.Build(t.Context(), model.Bind("p", p))
			var result *model.Result
			if err == nil {
				result, err = in.Solve(t.Context())
			}
			if err != nil {
				t.Error(err)
				return
			}
			closeTo(t, result.Variables[0].Numbers, float64(p+4))
		})
	}
	group.Wait()
	equal(t, files.opened.Load(), 1)
}

func TestAFileCountsOnceByAnyPath(t *testing.T) {
	dir := t.TempDir()
	base := filepath.Join(dir, "base.cvx")
	top := fmt.Sprintf("include 'soft.cvx'\ninclude 'hard.cvx'\ninclude '%s'\n", filepath.ToSlash(base))
	if err := errors.Join(os.WriteFile(base, []byte("output a = 1"), 0o600), os.WriteFile(filepath.Join(dir, "top.cvx"), []byte(top), 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(os.Symlink(base, filepath.Join(dir, "soft.cvx")), os.Link(base, filepath.Join(dir, "hard.cvx"))); err != nil {
		t.Skip("this system cannot make links:", err)
	}
	t.Chdir(dir)
	equal(t, len(must(model.Load(t.Context(), []string{"top.cvx", "./base.cvx"}, model.Options{}))(t).Files()), 2)

	// The same absolute path is out of reach of a confined model.
	_, err := model.Load(t.Context(), []string{"top.cvx"}, model.Options{FS: os.DirFS(dir)})
	mentions(t, err, "outside the files")
}

// cancelling ends after it has been asked a few times.
type cancelling struct {
	context.Context
	asked atomic.Int32
}

func (c *cancelling) Err() error {
	if c.asked.Add(1) > 10 {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	m := load(t, "var x\nnorm2([x, k]) <= 1 for k in range(1e7)")
	if _, err := m.Build(&cancelling{Context: t.Context()}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestLongChains(t *testing.T) {
	chain := func(first, each string, n int, last string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, each+"\n", i+1, i)
		}
		return "var x\n" + first + "\n" + text.String() + fmt.Sprintf(last, n)
	}
	for want, text := range map[float64]string{
		-2000:         chain("let a0 = x", "let a%d = a%d + 1", 2000, "a%d == 0"),
		0x1p-60 * 512: chain("let a0 = x", "let a%d = a%d + a%[2]d", 60, "a%d == 512"),
		-3000:         chain("def f0(v) = v", "def f%d(v) = f%d(v + 1)", 3000, "f%d(x) == 0"),
		0.5:           "var x\nx" + strings.Repeat(" + x", 9999) + " == 5000",
	} {
		got := must(solve(t.Context(), []string{"m.cvx"}, inMemory(text)))(t)
		closeTo(t, []float64{got.result.Variables[0].Numbers[0] / want}, 1)
	}
	for _, text := range []string{
		chain("def f0(v) = v", "def f%d(v) = f%d(v) + f%[2]d(v + 1)", 60, "f%d(x) == 0"),
		chain("let a0 = x", "let a%d = "+strings.Repeat("-", 999)+"a%d", 110, "a%d == 0"),
	} {
		_, err := solve(t.Context(), []string{"m.cvx"}, inMemory(text))
		mentions(t, err, "limit")
	}
}
