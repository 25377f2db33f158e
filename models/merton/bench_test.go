package merton_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/models/merton"
)

// BenchmarkReplan times, in turns, a re-plan and a cold solve with as many periods
// left, and reports their ratio. The cold solve starts from the text.
func BenchmarkReplan(b *testing.B) {
	for _, layers := range [][]string{{"base"}, {"income", "insurance", "long_only", "emergency_fund"}} {
		b.Run(strings.Join(layers, "+"), func(b *testing.B) {
			policy, same := policyOf(b, source("", layers...)), source("age = 46\nT = 49", layers...)
			decide(b, policy, 1, 500_000, nil)
			var cold, again []float64
			for b.Loop() {
				start := time.Now()
				if _, err := build(b, same).Problem().Solve(b.Context()); err != nil {
					b.Fatal(err)
				}
				middle := time.Now()
				decide(b, policy, 1, float64(350_000+len(cold)*70_000%300_000), nil)
				cold, again = append(cold, middle.Sub(start).Seconds()), append(again, time.Since(middle).Seconds())
			}
			b.ReportMetric(1e3*undisturbed(again), "ms/replan")
			b.ReportMetric(undisturbed(again)/undisturbed(cold), "replan/cold")
		})
	}
}

// undisturbed returns the tenth percentile, since other work on the machine slows long runs the most.
func undisturbed(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/10] }

// BenchmarkPath also reports how much live memory each path leaves behind.
func BenchmarkPath(b *testing.B) {
	s := simulatorOf(b, source("", "long_only"), merton.Scenario{})
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	simulate(b, s, 2)
	before, number := live(), 0
	for b.Loop() {
		if _, err := s.Path(b.Context(), number); err != nil {
			b.Fatal(err)
		}
		number++
	}
	b.ReportMetric((live()-before)/float64(b.N), "live-B/path")
	runtime.KeepAlive(s)
}
