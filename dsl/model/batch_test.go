package model_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// randomScalar writes an expression in i and s: affine in x and Y, or else constant.
func randomScalar(r *rand.Rand, depth int, constant bool) string {
	leaves := []string{"i", "a[i]", "a[-1 - i]", "B[s, mod(i, 3)]", "B['v', i // 4]", "1.5", "sum(a)", "x[i]", "Y[s, 1]", "Y[0, i // 4]", "x[2]"}
	if constant {
		leaves = leaves[:7]
	}
	if depth == 0 {
		return leaves[r.IntN(len(leaves))]
	}
	same, fixed := func() string { return randomScalar(r, depth-1, constant) }, randomScalar(r, depth-1, true)
	switch r.IntN(8) {
	case 0:
		return "(" + same() + " - " + same() + ")"
	case 1:
		return "(" + same() + " * cos(" + fixed + "))"
	case 2:
		return "(-" + same() + " / maximum(1, " + fixed + "^2))"
	case 3:
		return "shifted(" + same() + ", a, i)"
	case 4:
		return "(" + same() + " if mod(i, 3) == 0 or s == 'v' and not i > 6 else " + same() + ")"
	case 5:
		return "(a[i + 1] if i < 9 else " + same() + ")"
	case 6:
		return "(" + same() + " if len(a) > 3 else " + same() + ")"
	}
	return "(" + same() + " + " + same() + ")"
}

// TestBatchesMatchSingleMembers solves each model twice: as written, and with an
// index in a list, which makes every member be built on its own.
func TestBatchesMatchSingleMembers(t *testing.T) {
	const text = `
set S = ["u", "v"]
param B[S, 3] = [[1, -2, 3], [0.5, 2, -1]]
let a = sin(arange(10))
def shifted(v, by, k) = v + by[k]
var x[10]
var Y[S, 3]
var t[S, 10]
minimize sum_squares(x) + sum_squares(Y) + sum(square(«t[s, i]» - %s) for s in S for i in range(10))
low: -3 <= «t[s, i]» + %s <= a[i] for i in range(1, 10) for s in S if i != 4
output v = [«%s» for i in range(10) for s in S]
output top = max(«%s» for s in S for i in range(10))
`
	r := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		source := fmt.Sprintf(text, randomScalar(r, 2, false), randomScalar(r, 2, false), randomScalar(r, 3, false), randomScalar(r, 2, false))
		solveWith := func(open, closing string) outcome {
			return must(solve(t.Context(), []string{"m.cvx"}, inMemory(strings.NewReplacer("«", open, "»", closing).Replace(source))))(t)
		}
		batched, single := solveWith("", ""), solveWith("[", ", i][0]")
		for _, key := range []string{"status", "objective", "variables.t", "duals.low", "outputs.v", "outputs.top"} {
			got, want := asJSON(batched.lookUp(key)), asJSON(single.lookUp(key))
			if !near(got, want, 1e-5, max(1, largest(want))) {
				t.Fatalf("%s is %v in batches and %v singly, for %s", key, got, want, source)
			}
		}
	}
}

// TestRowBatchesMatchSingleMembers does the same for bodies that work on vectors,
// which only long loops build together.
func TestRowBatchesMatchSingleMembers(t *testing.T) {
	const head = `
set S = ["u", "v", "w"]
param A[1024, S] = reshape(sin(arange(3072)), 1024, 3)
param b[S] = [1, -2, 3]
let a = cos(arange(1030))
let M = [[1, 2, 0], [0, -1, 3]]
def pair(p, q) = [p, q, 1]
var X[1024, S]
var t[1024]
`
	for _, body := range []string{
		"A[k, :] @ b + b @ A[k] + A[k] @ A.T[:, k]", "sum(M @ A[k]) - max(A[k, 1:] @ M)", "norm(A[k] * a[k] - b, 3)",
		"mean(a[k:k + 4]) + sum(a[-k - 3:-k - 1])", "norm1(pair(a[k], k))", "quad_over_lin(A[k] - 1, 2 + a[k])",
		"sum(maximum(A[k], a[k], b) + floor(A[k]))", "sum_largest(cumsum(A[k]), 2) + std(A[k], ddof=1)",
		"power_mean(A[k] + 2, 0.5, [1, 2, 3])", "sum(a[k:k + 9]) + sum(a[k + 5:])",
	} {
		m := load(t, head)
		batched := must(m.Eval(t.Context(), "["+body+" for k in range(1024)]"))(t)
		single := must(m.Eval(t.Context(), "[["+body+"][0] for k in range(1024)]"))(t)
		closeTo(t, batched.Numbers, single.Numbers...)
	}

	const rules = "minimize sum(t) + sum(X * (A + 2))\nrows: X[k] >= a[k] * b%s for k in range(1024)\nsums: sum(X[k]) <= t[k]%[1]s for k in range(1024)"
	batched := must(solve(t.Context(), []string{"m.cvx"}, inMemory(head+fmt.Sprintf(rules, ""))))(t)
	single := must(solve(t.Context(), []string{"m.cvx"}, inMemory(head+fmt.Sprintf(rules, " if k not in [] else true"))))(t)
	for i, dual := range batched.result.Duals {
		want := single.result.Duals[i]
		closeTo(t, dual.Numbers, want.Numbers...)
		equal(t, fmt.Sprint(dual.Shape, dual.Labels), fmt.Sprint(want.Shape, want.Labels))
	}
	rows := must(load(t, head+fmt.Sprintf(rules, "")).Build(t.Context()))(t).Constraints()[0]
	equal(t, len(rows.Parts), 1)
	equal(t, rows.Index(0, 3*700+2), []int{700, 2})
}
