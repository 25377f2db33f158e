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
	switch r.IntN(6) {
	case 0:
		return "(" + same() + " - " + same() + ")"
	case 1:
		return "(" + same() + " * cos(" + fixed + "))"
	case 2:
		return "(-" + same() + " / maximum(1, " + fixed + "^2))"
	case 3:
		return "shifted(" + same() + ", a, i)"
	case 4:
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
