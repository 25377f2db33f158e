package mip_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

// regression has 6 true columns among 40, sizes that bound the coefficients, and an intercept.
// Its last column is free for a norm.
func regression(bound float64) *sketch {
	const n, k = 40, 6
	random := rand.New(rand.NewPCG(1, 1))
	s := newSketch(2*n+2, slices.Repeat([][2]float64{binary}, n)...)
	count := s.form(k)
	for j := range n {
		z, b, size := float64(j), float64(n+j), float64(2*n+j)
		s.nonnegative(s.form(0, size, 1, b, -1), s.form(0, size, 1, b, 1), s.form(0, z, bound, size, -1))
		count[1+j] = -1
	}
	s.nonnegative(count)
	for range 4 * n {
		f := s.form(random.NormFloat64()-3, 3*n, 1)
		for j := range n {
			if f[1+n+j] = random.NormFloat64(); j < k {
				f[0] -= f[1+n+j]
			}
		}
		s.squares = append(s.squares, f)
	}
	return s
}

// portfolio holds 4 of 40 assets, with two factors. Its last column is free for a norm.
func portfolio() *sketch {
	const n = 40
	random := rand.New(rand.NewPCG(2, 2))
	s := newSketch(n+1, slices.Repeat([][2]float64{binary}, n)...)
	count, budget, market, style := s.form(4), s.form(1), s.form(0), s.form(0)
	for j := range n {
		z, x := float64(j), float64(n+j)
		s.nonnegative(s.form(0, x, 1), s.form(0, z, 1, x, -1))
		count[1+j], budget[1+n+j], s.cost[1+n+j] = -1, -1, -0.08-0.02*random.NormFloat64()
		market[1+n+j], style[1+n+j] = 0.3+0.1*random.NormFloat64(), 0.1*random.NormFloat64()
		s.squares = append(s.squares, s.form(0, x, 0.4+0.4*random.Float64()))
	}
	s.nonnegative(count)
	s.add(zero, budget)
	s.squares = append(s.squares, market, style)
	return s
}

// asNorm puts the norm of the squares in their place in the objective.
func asNorm(s *sketch) *sketch {
	s.cost[s.columns] = 0.5
	s.add(secondOrder, append([]affine{s.form(0, float64(s.columns-1), 1)}, s.squares...)...)
	s.squares = nil
	return s
}

// chanceKnapsack bounds the mean weight plus three standard deviations.
func chanceKnapsack() *sketch {
	const n = 40
	random := rand.New(rand.NewPCG(3, 3))
	s := newSketch(0, slices.Repeat([][2]float64{binary}, n)...)
	rows := []affine{s.form(4 * n)}
	for j := range n {
		rows[0][1+j], s.cost[1+j] = -1-3*random.Float64(), -1-9*random.Float64()
		rows = append(rows, s.form(0, float64(j), 10+40*random.Float64()))
	}
	s.add(secondOrder, rows...)
	return s
}

// Each program passes its limit of nodes or pivots without the device that it is named for.
func TestStructureIsUsed(t *testing.T) {
	for _, c := range []struct {
		name          string
		sketch        *sketch
		nodes, pivots int
	}{
		{"descent", regression(10), 20, 0},
		{"descent under a big M", regression(1e7), 20, 0},
		{"the square of a norm", asNorm(regression(10)), 20, 0},
		{"the diagonal of a dense matrix", portfolio(), 100, math.MaxInt},
		{"the count times a norm", asNorm(portfolio()), 1000, math.MaxInt},
		{"polymatroid cuts", chanceKnapsack(), 700, math.MaxInt},
	} {
		t.Run(c.name, func(t *testing.T) {
			var log bytes.Buffer
			result := solve(t, c.sketch.program(), mip.Settings{MaxNodes: c.nodes, Solver: solver.Settings{Log: &log}})
			lines := strings.Split(strings.TrimSpace(log.String()), "\n")
			last := lines[len(lines)-1]
			var nodes, pivots int
			if _, err := fmt.Sscanf(last, "optimal after %d nodes, %d pivots", &nodes, &pivots); err != nil || nodes != result.Nodes || pivots > c.pivots {
				t.Error(last)
			}
			t.Log(last)
		})
	}
}

// P is too large to factor: ½·Σ(xᵢ₊₁ − xᵢ)² along a chain from x₀ = 0 to a whole end k is k²/2n.
func TestQuadraticThatIsNotFactored(t *testing.T) {
	const n = 1600
	p := &cone.Program{Q: make([]float64, n), Integer: []int{n - 1}}
	p.Q[n-1] = -7.3 / n
	var entries []cone.Entry
	for j := range n {
		if entries = append(entries, cone.Entry{Row: j, Col: j, Value: 1}); j > 0 {
			entries = append(entries, cone.Entry{Row: j - 1, Col: j - 1, Value: 1}, cone.Entry{Row: j - 1, Col: j, Value: -1})
		}
	}
	p.P = matrix(n, n, entries)
	result := solve(t, p, mip.Settings{})
	if want := (49.0/2 - 7*7.3) / n; result.Status != solver.Optimal || result.X[n-1] != 7 || math.Abs(result.Objective/want-1) > 1e-6 {
		t.Errorf("%v at %v with %v, want %v", result.Status, result.Objective, result.X[n-1], want)
	}
}
