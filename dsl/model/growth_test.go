package model_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// TestWorkIsLinear judges by the bytes allocated, which unlike time do not depend
// on the machine. Four times the size may cost up to six times as much.
func TestWorkIsLinear(t *testing.T) {
	const head = "var x[n]\nlet q = square(x)\nminimize cost: sum(q)\n"
	for _, body := range []string{
		"q[k] <= [k][0] for k in range(n)\noutput o = [[q[k]][0] for k in range(n)]",
		"def at(v, k) = v[k]\nat(q, k) + at(2 * x, k) <= [k][0] for k in range(n)",
		"def step(k) = diff(x)[k]\nstep(k) <= [k][0] for k in range(n - 1)",
		"set s = range(n)\nparam p[s] = 1\noutput o = sum(p[a] if a in s else 0 for a in s)",
		"q[k] <= (k if mod(k, 3) > 0 else 1) if k > 9 else true for k in range(n)",
		"q[#] <= 1\n",
		"cost += abs(x[#] - 1)\n",
	} {
		allocated := func(n int) float64 {
			var text strings.Builder
			for k := range max(1, n*strings.Count(body, "#")) {
				text.WriteString(strings.ReplaceAll(body, "#", fmt.Sprint(k)))
			}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			must(solve(t.Context(), []string{"m.cvx"}, inMemory(fmt.Sprintf("param n = %d\n%s%s", n, head, &text))))(t)
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		if growth := allocated(2000) / allocated(500); growth > 6 {
			t.Errorf("memory grows %.1f times for\n%s", growth, body)
		}
	}
}

// TestWrittenConstraintsKeepLittle holds what a built model keeps for each line. The
// command's peak adds the cone program and the collector's room to that.
func TestWrittenConstraintsKeepLittle(t *testing.T) {
	const n, mostBytes = 10_000, 1500
	var text strings.Builder
	text.WriteString("var x[100]\n")
	for k := range n {
		fmt.Fprintf(&text, "x[%d] + %d.5 * x[%d] >= %d\n", k%100, k, k%7, k)
	}
	live := func() uint64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	before := live()
	instance := must(load(t, text.String()).Build(t.Context()))(t)
	if each := (live() - before) / n; each > mostBytes {
		t.Errorf("a constraint keeps %d bytes", each)
	}
	if last := instance.Constraints()[n-1]; last.Text != "x[99] + 9999.5 * x[3] >= 9999" || last.Line != n+1 {
		t.Errorf("the last constraint is %+v", last)
	}
}
