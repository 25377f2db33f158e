package mip_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

// marketSplit is Cornuéjols and Dawande's family, whose bound stays at 0 for a long time.
// The weights of a planted choice of items make the targets, so the optimum is 1.
func marketSplit(rows, items int) *sketch {
	random := rand.New(rand.NewPCG(3, 4))
	s := newSketch(2*rows, slices.Repeat([][2]float64{binary}, items)...)
	s.cost[0] = 1
	for i := range rows {
		over, under := float64(items+2*i), float64(items+2*i+1)
		row := s.form(0, over, -1, under, 1)
		for j := range items {
			row[1+j] = float64(random.IntN(100))
			row[0] -= row[1+j] * float64(j%2)
		}
		s.add(zero, row)
		s.nonnegative(s.form(0, over, 1), s.form(0, under, 1))
		s.cost[1+int(over)], s.cost[1+int(under)] = 1, 1
	}
	return s
}

func checkStopped(t *testing.T, s *sketch, result *mip.Result, want solver.Status) {
	t.Helper()
	if result.Status != want || !(result.Bound <= 1+1e-9 && result.Objective > 1) {
		t.Fatalf("%v at %v with the bound %v", result.Status, result.Objective, result.Bound)
	}
	if gap := (result.Objective - result.Bound) / result.Objective; math.Abs(result.Gap-gap) > 1e-12 {
		t.Errorf("the gap is %v, want %v", result.Gap, gap)
	}
	if miss := s.rows[0].at(result.X); math.Abs(miss) > 1e-5 || math.Abs(s.cost.at(result.X)-result.Objective) > 1e-9 {
		t.Errorf("the point %v misses by %v", result.X, miss)
	}
}

func TestLimitsGiveTheBestPoint(t *testing.T) {
	s := marketSplit(5, 40)
	p := s.program()
	for _, limit := range []int{1, 300} {
		result := solve(t, p, mip.Settings{MaxNodes: limit})
		if checkStopped(t, s, result, solver.IterationLimit); result.Nodes != limit {
			t.Errorf("%d nodes with a limit of %d", result.Nodes, limit)
		}
	}

	last := mip.Progress{Objective: inf, Bound: -inf}
	checkStopped(t, s, solve(t, p, mip.Settings{Observer: func(now mip.Progress) bool {
		if now.Nodes < last.Nodes || now.Objective > last.Objective || now.Bound < last.Bound {
			t.Errorf("progress went from %+v to %+v", last, now)
		}
		last = now
		return now.Nodes < 200
	}}), solver.Interrupted)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := mip.Solve(ctx, p, mip.Settings{Observer: func(now mip.Progress) bool {
		if now.Objective < inf {
			cancel()
		}
		return true
	}})
	if err != nil {
		t.Fatal(err)
	}
	checkStopped(t, s, result, solver.Interrupted)

	result = solve(t, p, mip.Settings{Solver: solver.Settings{TimeLimit: time.Nanosecond}})
	if result.Status != solver.TimeLimit || !math.IsNaN(result.X[0]) || result.Gap != inf || result.Bound > 1 {
		t.Errorf("without time: %v at %v with the bound %v", result.Status, result.Objective, result.Bound)
	}
}

func TestALooseGapEndsSooner(t *testing.T) {
	p := knapsack(60, 5).program()
	exact, loose := solve(t, p, mip.Settings{}), solve(t, p, mip.Settings{Gap: 0.05})
	if loose.Status != solver.Optimal || loose.Nodes >= exact.Nodes || loose.Gap > 0.05 || loose.Bound > exact.Objective {
		t.Errorf("%v after %d of %d nodes, with the gap %v and the bound %v for %v",
			loose.Status, loose.Nodes, exact.Nodes, loose.Gap, loose.Bound, exact.Objective)
	}
}

func knapsack(items, rows int) *sketch {
	random := rand.New(rand.NewPCG(5, 6))
	s := newSketch(0, slices.Repeat([][2]float64{binary}, items)...)
	for range rows {
		row := s.form(float64(10 * items))
		for j := range items {
			row[1+j] = -float64(1 + random.IntN(100))
			s.cost[1+j] += row[1+j] - float64(random.IntN(100))
		}
		s.nonnegative(row)
	}
	return s
}

func TestSameBitsForAnyThreads(t *testing.T) {
	s := marketSplit(3, 16)
	s.squares = []affine{s.form(-3, 0, 1, 16, 1, 17, 2), s.form(1, 18, 1, 3, -2)}
	p := s.program()
	first := solve(t, p, mip.Settings{Solver: solver.Settings{Threads: 1}})
	second := solve(t, p, mip.Settings{Solver: solver.Settings{Threads: 4}})
	if !slices.Equal(first.X, second.X) || !slices.Equal(first.Z, second.Z) || first.Nodes != second.Nodes || first.Bound != second.Bound {
		t.Errorf("%+v\nthen %+v", first, second)
	}
}

func TestShortMemoryMakesTheSearchDepthFirst(t *testing.T) {
	mostOpen := func() (most int) {
		solve(t, marketSplit(5, 40).program(), mip.Settings{MaxNodes: 6000, Observer: func(p mip.Progress) bool {
			most = max(most, p.Open)
			return true
		}})
		return most
	}
	free := mostOpen()
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(int64(stats.Sys-stats.HeapIdle) + 4<<20))
	if short := mostOpen(); short > 600 || free < 1200 {
		t.Errorf("%d open nodes with little memory, and %d with plenty", short, free)
	}
}

func TestBadInput(t *testing.T) {
	good := knapsack(3, 1).program()
	concave := *good
	concave.P = matrix(3, 3, []cone.Entry{{Value: -1}})
	for _, c := range []struct {
		program  *cone.Program
		settings mip.Settings
		want     string
	}{
		{nil, mip.Settings{}, "nil"},
		{&concave, mip.Settings{}, "semidefinite"},
		{good, mip.Settings{Gap: math.NaN()}, "gap"},
		{good, mip.Settings{Gap: -1}, "gap"},
		{good, mip.Settings{MaxNodes: -1}, "node limit"},
		{good, mip.Settings{Solver: solver.Settings{Threads: -1}}, "threads"},
	} {
		if _, err := mip.Solve(t.Context(), c.program, c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v, want an error about %q", err, c.want)
		}
	}
}

func TestContinuousProgram(t *testing.T) {
	s := newSketch(1)
	s.squares, s.cost[0] = []affine{s.form(-0.5, 0, 1)}, 2
	if result := wantOptimum(t, s, 2); math.Abs(result.X[0]-0.5) > 1e-7 || result.Nodes != 0 {
		t.Errorf("%v after %d nodes", result.X, result.Nodes)
	}
}
