package model_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/solver"
)

// twins are the same random matrices, bound once as triplets and once with all their entries.
type twins struct{ sparse, dense []model.Input }

func (w *twins) add(r *rand.Rand, name string, m, n, count int, value func() float64) {
	t, all := model.Triplets{M: m, N: n}, make([]float64, m*n)
	for range count {
		i, j, x := r.IntN(m), r.IntN(n), value()
		t.Rows, t.Columns, t.Values = append(t.Rows, i), append(t.Columns, j), append(t.Values, x)
		all[i*n+j] += x
	}
	w.sparse = append(w.sparse, model.Bind(name, t))
	w.dense = append(w.dense, model.Bind(name, model.Value{Shape: []int{m, n}, Numbers: all}))
}

const twinParams = `
param A[:, :]
param B[:, :]
param S[:, :]
param W[:, :]
param N[:, :]
let m = len(A)
let n = len(S)
let u = 1 + mod(arange(m), 3)
let v = cos(arange(n))
let D = sin(reshape(arange(m * n), m, n))
let P = S.T @ S
let r = W[1, :]
let long = len(r)
`

func newTwins(seed uint64) (w twins) {
	r := rand.New(rand.NewPCG(seed, 14))
	m, n := 11+r.IntN(6), 18+r.IntN(6)
	// Small integers cancel often, and halves tell the ways of rounding apart.
	small := func() float64 { return float64(r.IntN(9)-4) / 2 }
	w.add(r, "A", m, n, 2*m, small)
	w.add(r, "B", m, n, m, r.Float64)
	w.add(r, "S", n, n, n, small)
	w.add(r, "W", 4, 300, 60, r.NormFloat64)
	w.add(r, "N", m, n, m, func() float64 { return []float64{1, -2, 3, math.Inf(1), math.NaN()}[r.IntN(5)] })
	return w
}

func sameNumbers(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= tolerance*max(1, min(math.Abs(x), math.Abs(y)))
	})
}

// withoutOrigin cuts an error where it goes on to say in which input a NaN began.
func withoutOrigin(err error) string {
	text, _, _ := strings.Cut(fmt.Sprint(err), "NaN")
	return text
}

// comparer returns a check that an expression has one value or one error for both twins, which reports whether it has a value.
func (w twins) comparer(t *testing.T) func(text string) bool {
	m := load(t, twinParams+"output _all = [A, B, S, W, N, D, P, r, u, v, long]")
	sparse, dense := must(m.Build(t.Context(), w.sparse...))(t), must(m.Build(t.Context(), w.dense...))(t)
	return func(text string) bool {
		t.Helper()
		got, err := sparse.Eval(text)
		want, wantErr := dense.Eval(text)
		if withoutOrigin(err) != withoutOrigin(wantErr) {
			t.Errorf("%s: the error is %v, but for the dense copy %v", text, err, wantErr)
		} else if !reflect.DeepEqual(got.Shape, want.Shape) || !sameNumbers(got.Numbers, want.Numbers, 1e-11) {
			t.Errorf("%s is %.300s, but for the dense copy %.300s", text, fmt.Sprint(got.Shape, got.Numbers), fmt.Sprint(want.Shape, want.Numbers))
		}
		return wantErr == nil
	}
}

func TestOperatorsAgreeWithDenseCopies(t *testing.T) {
	for seed := range uint64(2) {
		same := newTwins(seed).comparer(t)
		operands := []string{"A", "B", "N", "D", "S", "A.T", "2", "0", "inf", "v", "u", "reshape(u, m, 1)", "A[1:2]", "r", "W", "W.T", "[A, B]"}
		for _, op := range []string{"+", "-", "*", "/", "//", "^", "@", "<", "<=", "==", "!=", "and", "or", "in"} {
			for _, a := range operands {
				for _, b := range operands {
					same(a + " " + op + " " + b)
				}
			}
		}
		for text := range strings.SplitSeq("-A; +A; not A; A.T.T; [A, B].T; [A, B][1]; [A, B][-1, 2:, ::3]; [A, B][:, 1]; [A, B][0, [1, 2]]; [A, D]; "+
			"A[A > 0]; D[A != 0]; A[u > 1]; A[:, v > 0]; r[r != 0]; W[:, r > 0]; A[[[0, 1], [2, 1]]]; A[[0, 3], [1, 1]]; r[::-7]; r[[5, 5, 1]]; r[4]; "+
			"[sum(row) for row in A]; [x for x in r]; vstack([k * A for k in range(3)]); sum(k * A for k in range(3)); max(k * A for k in range(3)); "+
			"sum(A > 0 for k in range(1)); hstack([A, zeros(m, 3), B, D]); vstack([A, v, S]); hstack([r, 1, r]); vstack([r, r]); hstack(W); "+
			"[A[i, i + 1] for i in range(m)]; [A[i, :] @ v for i in range(m)]; [u @ A[:, j] for j in range(n)]; "+
			"[W[mod(i, 4), :] @ arange(long) for i in range(1100)]; [arange(290) @ W.T[3:293, mod(i, 4)] for i in range(1100)]; "+
			"[W[mod(i, 4), :] @ W[mod(i, 3)] for i in range(1100)]; [sum(W[1, i:i + 3]) for i in range(200)]; [i if r[i] > 0 else 0 for i in range(long)]; "+
			`reshape(A, n, m); reshape(A, -1, m, order="F"); reshape(W, 2, 2, -1)[1]; flatten(A, order="F"); norm(A, "fro"); u @ A @ v; -1 < A < 1`, "; ") {
			if !same(text) {
				t.Errorf("%s has no value", text)
			}
		}
	}
}

func TestIndexesAgreeWithDenseCopies(t *testing.T) {
	same := newTwins(7).comparer(t)
	indexes := []string{":", "0", "-1", "3", "1:", "2:3", "3:1", ":-2:2", "::-1", "9:0:-3", "1::100", "[1, 1, 0]", "[-1]", "[]", "400", "[2, 400]"}
	for _, matrix := range []string{"A", "N", "W", "W.T", "[A, B]"} {
		for _, rows := range indexes {
			for _, columns := range indexes {
				same(matrix + "[" + rows + ", " + columns + "]")
			}
		}
	}
}

// callForms are the arguments with which every function is tried. M is a matrix.
var callForms = []string{
	"M", "M, axis=0", "M, axis=1", "M, axis=-1, keepdims=true", "M, 0", "M, 1", "M, -1", "M, 2", "M, 0.5", "M, 2.5, axis=0", "M, 0.5, axis=1", "M, 3, 2", "2, M",
	"M, M", "M, B", "M, v", "v, M", "M, r", "[M, M]", "M, 0, 1", "M, -1, B", "M > 0, M, 0", "M, 1, D", "M, v, 0", "M, [0, 1], [0, 2]", "M, -1, 1, 1", "M, 1, 1, 5, 5",
}

func TestFunctionsAgreeWithDenseCopies(t *testing.T) {
	same := newTwins(1).comparer(t)
	// These take no matrix, or no sparse one of the few that are tried.
	others := []string{"range", "arange", "linspace", "logspace", "eye", "labels", "read", "sparse", "inv", "solve", "cholesky", "dual"}
	for _, f := range model.Functions() {
		works := false
		for _, form := range callForms {
			for _, matrix := range []string{"A", "B", "N", "P", "r", "[A, B]"} {
				isLarge := (f.Name == "kron" || f.Name == "outer") && (matrix != "A" && matrix != "r" || strings.Contains(form, "M, r"))
				if !isLarge && same(f.Name+"("+strings.ReplaceAll(form, "M", matrix)+")") {
					works = true
				}
			}
		}
		if !works && !slices.Contains(others, f.Name) && !strings.Contains(f.Doc, "seed") && f.Name != "zeros" && f.Name != "ones" && f.Name != "full" {
			t.Errorf("%s was never called with fitting arguments", f.Name)
		}
	}
	for _, text := range []string{"inv(P + eye(n))", "solve(P + eye(n), A.T)", "cholesky(P + eye(n))", "kron(N, [1, 0])", "kron([[0, 2]], A)"} {
		if !same(text) {
			t.Errorf("%s has no value", text)
		}
	}
}

// The constructors are sparse for both twins, so they are held to their definitions.
func TestSparseConstructors(t *testing.T) {
	m := load(t, "let d = mod(arange(30), 4)\nlet K = reshape(arange(6), 2, 3)\nlet E = eye(9, 12, -2)")
	for text, entries := range map[string]string{
		"eye(20, 30, 3)":      "[[j == i + 3 for j in range(30)] for i in range(20)]",
		"eye(20, 30, -25)":    "[[0 for j in range(30)] for i in range(20)]",
		"diag(d, -1)":         "[[d[j] if i == j + 1 else 0 for j in range(31)] for i in range(31)]",
		"diag(diag(d, 2), 2)": "d",
		"kron(E, K)":          "[[E[i // 2, j // 3] * K[mod(i, 2), mod(j, 3)] for j in range(36)] for i in range(18)]",
		"kron(K, E)":          "[[K[i // 9, j // 12] * E[mod(i, 9), mod(j, 12)] for j in range(36)] for i in range(18)]",
		"kron(d, [1, 2])":     "[d[k // 2] * (1 + mod(k, 2)) for k in range(60)]",
		"sparse(d, mod(arange(30), 3), arange(30), 9, 40)": "[[sum(k for k in range(30) if d[k] == i and mod(k, 3) == j) for j in range(40)] for i in range(9)]",
		"sparse(2, d, 1, 3, 50)":                           "[[sum(d == j) * (i == 2) for j in range(50)] for i in range(3)]",
		"sparse([], [], [], 2, 0)":                         "zeros(2, 0)",
	} {
		got, want := must(m.Eval(t.Context(), text))(t), must(m.Eval(t.Context(), entries))(t)
		if !slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Numbers, want.Numbers) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

// Each term goes into the objective, into a constraint and into an output.
func TestProblemsAgreeWithDenseCopies(t *testing.T) {
	w := newTwins(3)
	for term := range strings.SplitSeq("u @ (A @ x); (y @ A) @ v; norm2(A @ x - u); sum_squares(y @ A - v); sum_squares(A @ X - 1); sum_squares(X.T @ A.T - 1); "+
		"norm1(S @ (S @ (P @ x)) - v); sum(B @ exp(x)); -sum(B @ log(x + 2)); -abs(r) @ sqrt(z + 1); abs(r) @ square(z - 1); sum(r * z); sum(r * (2 * z) + 1); "+
		"max(W[i, :] @ z for i in range(4)); sum(z @ W.T[:, mod(i, 4)] for i in range(1100)) / 1000; sum(r @ reshape(hstack([z, z]), -1, 2)); "+
		"sum(vstack([z, 2 * z]) @ r); sum_squares(A * x - B); sum_squares(A + x[0]); sum(maximum(A, x)); sum_squares(vstack([A, x]) @ v); "+
		"quad_form(x - v, P); x @ P @ x + x[0]; (A @ x) @ (A @ x) - x[1]; sqrt(quad_form(x + v, P)); sum_squares(kron(eye(9), x) - 0.1); "+
		"quad_over_lin(A, x[0] + 2); sum(perspective(A @ x + u, y[0] + 2)); zeros(2, long)[0] @ z + x[0]", "; ") {
		m := load(t, twinParams+`var x[n]
var y[m]
var z[long]
var X[n, 2]
let term = `+term+`
let size = sum_squares(x) + sum_squares(y) + sum_squares(z) + sum_squares(X)
var top
minimize term + top + 20 * size
term <= top
output value = term`)
		got, want := must(must(m.Build(t.Context(), w.sparse...))(t).Solve(t.Context()))(t), must(must(m.Build(t.Context(), w.dense...))(t).Solve(t.Context()))(t)
		if got.Status != solver.Optimal || want.Status != solver.Optimal ||
			!sameNumbers([]float64{got.Objective, got.Outputs[0].Numbers[0]}, []float64{want.Objective, want.Outputs[0].Numbers[0]}, 1e-5) {
			t.Errorf("%s: %v at %v with %v, but for the dense copy %v at %v with %v", term,
				got.Status, got.Objective, got.Outputs[0].Numbers, want.Status, want.Objective, want.Outputs[0].Numbers)
		}
	}
}

// No function may panic, run for ever or run out of memory on a matrix that cannot be dense.
func TestFunctionsOfAHugeMatrix(t *testing.T) {
	m := must(model.Load(t.Context(), []string{"m.cvx"}, model.Options{FS: inMemory(`
let n = 2000
let A = sparse([0, 7, n - 1], [n - 1, 7, 3], [2, -3, 4], n, n)
let B = abs(A)
let D = A
let v = ones(n)
let r = A[7]
output _all = [A, B, v, r]`).FS, MaxEntries: 10_000}))(t)
	instance := must(m.Build(t.Context()))(t)
	sparse := map[string]bool{}
	for _, f := range model.Functions() {
		for _, form := range callForms {
			text := f.Name + "(" + strings.ReplaceAll(form, "M", "A") + ")"
			if bytes := allocatedBy(func() {
				_, err := instance.Eval("shape(" + text + ")")
				sparse[f.Name] = sparse[f.Name] || err == nil && strings.HasPrefix(form, "M")
			}); bytes > 8<<20 {
				t.Errorf("%s allocates %d bytes", text, bytes)
			}
		}
	}
	for name := range strings.FieldsSeq("abs square sqrt power pos neg huber log1p floor round sin mod clip where maximum minimum multiply kron diag trace transpose " +
		"flip diff hstack vstack sum mean prod max min ptp norm norm1 norm2 norm_inf pnorm mixed_norm sum_squares var std sum_largest cvar log_sum_exp") {
		if !sparse[name] {
			t.Errorf("%s needs a dense matrix", name)
		}
	}
}

func TestBindingTriplets(t *testing.T) {
	m := load(t, "param n integer\nparam A[n, n] nonneg\noutput total = sum(A)")
	const n = 1_000_000
	given := model.Triplets{Rows: []int{n - 1, 0, n - 1}, Columns: []int{n - 1, 5, n - 1}, Values: []float64{1, 2, 4}, M: n, N: n}
	input := model.Bind("A", given)
	given.Values[0] = -9
	closeTo(t, must(m.Eval(t.Context(), "[n, A[-1, -1], A[0, 5], sum(A)]", input))(t).Numbers, n, 5, 2, 7)
	_, err := m.Build(t.Context(), model.Bind("A", given))
	mentions(t, err, "A is declared nonneg, but A[999999, 999999] is -5")
	given.Rows[1] = n
	_, err = m.Build(t.Context(), model.Bind("A", given))
	mentions(t, err, "entry 1 is at [1000000, 5], outside")
	given.Rows = nil
	_, err = m.Build(t.Context(), model.Bind("A", given))
	mentions(t, err, "0 rows, 3 columns and 3 values")

	band := mat.NewBandDense(3, 3, 0, 1, []float64{1, 2, 3, 4, 5, 0})
	for _, matrix := range []mat.Matrix{band.T(), mat.DenseCopyOf(band.T())} {
		closeTo(t, must(m.Eval(t.Context(), "A", model.Bind("A", model.NonZeros(matrix))))(t).Numbers, 1, 0, 0, 2, 3, 0, 0, 4, 5)
	}
}
