package merton_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/models/merton"
)

// BenchmarkReplan reports a re-plan's cost over that of a cold load, compile and
// solve with as many periods left, timed in turns.
func BenchmarkReplan(b *testing.B) {
	for name, layers := range map[string][]string{
		"base":  nil,
		"rules": {"income", "insurance", "long_only", "emergency_fund"},
	} {
		b.Run(name, func(b *testing.B) {
			policy, same := policyOf(b, source("", layers...)), source("age = 46\nT = 49", layers...)
			decide(b, policy, 1, 500_000, nil)
			var cold, again time.Duration
			wealth := 0
			for b.Loop() {
				start := time.Now()
				solve(b, same)
				middle := time.Now()
				wealth = (wealth + 70_000) % 300_000
				decide(b, policy, 1, float64(350_000+wealth), nil)
				cold, again = cold+middle.Sub(start), again+time.Since(middle)
			}
			b.ReportMetric(again.Seconds()*1e3/float64(b.N), "ms/replan")
			b.ReportMetric(again.Seconds()/cold.Seconds(), "replan/cold")
		})
	}
}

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
