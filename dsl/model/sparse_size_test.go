package model_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
)

func allocatedBy(work func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

// grid has a square mesh of n nodes, with its gradient G and its Laplacian L, and second differences D along a line.
const grid = `
let k = 320
let n = k^2
let step = eye(k - 1, k, 1) - eye(k - 1, k)
let G = vstack([kron(eye(k), step), kron(step, eye(k))])
let L = G.T @ G
let D = diff(eye(n), 2, axis=0)
var x[n]
`

func TestWorkFollowsTheNonzeros(t *testing.T) {
	const k, n = 320, 320 * 320
	const edges = 2 * k * (k - 1)
	for _, c := range []struct {
		text string
		// The nonzeros of A and P together, and the bytes that may be allocated for each.
		nonzeros, bytes int
	}{
		{"G @ x <= 1", 2 * edges, 500},
		{"x @ G.T <= 1", 2 * edges, 500},
		{"G[i, :] @ x <= 1 for i in range(len(G))", 2 * edges, 800},
		{"x @ L[:, j] <= 1 for j in range(n)", n + 2*edges, 800},
		{"row @ x <= 1 for row in G[:20_000]", 40_000, 3000},
		{"sum(D[i] * x) <= 1 for i in range(20_000)", 60_000, 3000},
		{"minimize quad_form(x, L)", n + edges, 1000},
		{"minimize x @ (L + diag(arange(n))) @ x", n + edges, 1000},
		{"minimize quad_form(x, D.T @ D)", 3*n - 3, 1000},
		{"quad_form(x, L) <= 1", 2 * edges, 800},
	} {
		var nonzeros int
		bytes := allocatedBy(func() {
			program := must(must(load(t, grid+c.text).Build(t.Context()))(t).Problem().Program())(t)
			nonzeros = len(program.A.Values) + len(program.P.Values)
		})
		if nonzeros != c.nonzeros || bytes > c.bytes*nonzeros {
			t.Errorf("%s has %d nonzeros and allocates %d bytes for each, want %d and at most %d", c.text, nonzeros, bytes/nonzeros, c.nonzeros, c.bytes)
		}
	}
}

func TestPositionsPast32Bits(t *testing.T) {
	m := load(t, `
let n = 1_000_000
let A = sparse([n - 1, n - 1, 3], [n - 2, 0, n - 1], [5, 6, 7], n, n)
let K = kron(A[-100:, -100:], eye(10_000))`)
	closeTo(t, must(m.Eval(t.Context(), "[A[-1, -2], A.T[-1, 3], (A @ A)[3, -2], hstack([A, A])[-1, n], A[::-1, ::-1][0, 1], K[-1, -10_001], "+
		"sum(A, axis=0)[-1], (A @ arange(n))[-1], reshape(A, 2 * n, -1)[-1, -2], [A, 2 * A][1, 3, -1], sum(A[A > 5]), trace(A + eye(n))]"))(t).Numbers,
		5, 7, 35, 6, 5, 5, 7, 5*999_998, 5, 14, 13, 1e6)
}

func TestTheLimitCountsNonzeros(t *testing.T) {
	options := inMemory("param A[:, :] = 0\nlet E = eye(100)")
	options.MaxEntries = 300
	m := must(model.Load(t.Context(), []string{"m.cvx"}, options))(t)
	for text, total := range map[string]float64{
		"vstack([E, E, E])": 300, "vstack([E, E, E, E])": -1,
		"E + eye(100, k=1) + eye(100, k=2)": 297, "E + eye(100, k=1) + eye(100, k=2) + eye(100, k=3)": -1,
		"kron(E, [1, 1, 1])": 300, "kron(E, [[1, 1], [1, 1]])": -1,
		"sparse(range(17), 0, 1, 50, 50) @ sparse(0, range(17), 1, 50, 50)": 289, "sparse(range(18), 0, 1, 50, 50) @ sparse(0, range(17), 1, 50, 50)": -1,
		"eye(300)": 300, "eye(301, 2)": -1, "E[:3] + 1": 303, "E[:4] + 1": -1,
	} {
		got, err := m.Eval(t.Context(), "sum("+text+")")
		if total < 0 && (err == nil || !strings.Contains(err.Error(), "limit")) || total >= 0 && (err != nil || got.Numbers[0] != total) {
			t.Errorf("the sum of %s is %v (%v), want %v", text, got.Numbers, err, total)
		}
	}
	full := model.Triplets{M: 20, N: 20}
	for k := range 301 {
		full.Rows, full.Columns, full.Values = append(full.Rows, k/20), append(full.Columns, k%20), append(full.Values, 1)
	}
	_, err := m.Eval(t.Context(), "sum(A)", model.Bind("A", full))
	mentions(t, err, "301 nonzeros")
	full.Values[0] = 0
	closeTo(t, must(m.Eval(t.Context(), "sum(2 * A)", model.Bind("A", full)))(t).Numbers, 600)
}
