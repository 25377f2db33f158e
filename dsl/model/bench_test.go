package model_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/dsl/model"
)

const chainHead = `
param n integer
let a = 1 + arange(n) / n
var x[n + 1]
minimize sum(x)
`

// chains state the same n scalar constraints in several ways. Indexing a list
// that depends on k keeps the members of the last from being built together.
var chains = map[string]string{
	"vector": chainHead + "step: x[1:] - 0.5 * x[:-1] >= a",
	"loop":   chainHead + "step: x[k + 1] - 0.5 * x[k] >= a[k] for k in range(n)",
	"slices": chainHead + "step: [-0.5, 1] @ x[k:k + 2] >= a[k] for k in range(n)",
	"choice": chainHead + "step: x[k + 1] - 0.5 * x[k] >= (a[k] if mod(k, 2) == 1 else 1) for k in range(n)",
	"cases":  chainHead + "step: x[k + 1] - 0.5 * x[k] >= a[k] if k > 0 else x[1] >= 1 for k in range(n)",
	"singly": chainHead + "step: x[k + 1] - 0.5 * x[k] >= [a[k]][0] for k in range(n)",
}

// compileCost returns the least time, and the bytes allocated, to go from a
// loaded model to its cone program.
func compileCost(b *testing.B, form string, n int) (seconds, bytes float64) {
	m := load(b, chains[form])
	for try := range 5 {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		instance, err := m.Build(b.Context(), model.Bind("n", n))
		if err == nil {
			_, err = instance.Problem().Program()
		}
		if elapsed := time.Since(start).Seconds(); try == 0 || elapsed < seconds {
			seconds = elapsed
		}
		if err != nil {
			b.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		bytes = float64(after.TotalAlloc - before.TotalAlloc)
	}
	return seconds, bytes
}

// BenchmarkLoops reports how compiling grows from 10,000 to 100,000 constraints
// in a loop, and how the loop compares with the vector form.
func BenchmarkLoops(b *testing.B) {
	for _, form := range []string{"loop", "slices", "choice", "cases", "singly"} {
		b.Run(form, func(b *testing.B) {
			for b.Loop() {
				smallTime, smallBytes := compileCost(b, form, 10_000)
				largeTime, largeBytes := compileCost(b, form, 100_000)
				vectorTime, _ := compileCost(b, "vector", 100_000)
				b.ReportMetric(1000*largeTime, "ms/100k")
				b.ReportMetric(largeTime/smallTime, "time-growth")
				b.ReportMetric(largeBytes/smallBytes, "memory-growth")
				b.ReportMetric(largeTime/vectorTime, "loop/vector")
			}
		})
	}
}
