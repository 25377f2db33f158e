package parallel

import (
	"math"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEachItemRunsOnceOnAFreeWorker(t *testing.T) {
	for workers := 1; workers <= 4; workers++ {
		var pool Pool
		var loop Loop[[]int]
		busy := make([]atomic.Bool, workers)
		pool.Start(workers)
		for items := range 50 {
			calls := make([]int, items)
			loop.Run(&pool, calls, items, func(calls []int, item, worker int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d has two items", worker)
				}
				calls[item]++
				busy[worker].Store(false)
			})
			if !slices.Equal(calls, slices.Repeat([]int{1}, items)) {
				t.Errorf("%d workers made the calls %v", workers, calls)
			}
		}
		pool.Stop()
	}
}

// Σ 1/k² up to n is π²/6 − 1/(n + ½), within 1/n³.
func TestDotHasTheSameBitsOnAnyTeam(t *testing.T) {
	const n = 300_001
	x := make([]float64, n)
	for i := range x {
		x[i] = 1 / float64(i+1)
	}
	v := Vectors{Pool: new(Pool)}
	alone := v.Dot(x, x)
	if want := math.Pi*math.Pi/6 - 1/(n+0.5); math.Abs(alone-want) > 1e-12 {
		t.Errorf("got %v, want %v", alone, want)
	}
	v.Pool.Start(3)
	defer v.Pool.Stop()
	if shared := v.Dot(x, x); shared != alone {
		t.Errorf("got %v on three workers and %v on one", shared, alone)
	}
}
