package examples_test

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// No two holdings in whole lots do better.
func fewHoldings(s solved) {
	mu, lot, sigma := s.get("mu"), s.get("lot / wealth"), s.rows("Sigma", 5)
	best := math.Inf(-1)
	for i := range mu {
		for j := range i {
			for a := 0.0; a*lot[i] <= 1; a++ {
				for b := 0.0; a*lot[i]+b*lot[j] <= 1; b++ {
					x, y := a*lot[i], b*lot[j]
					best = max(best, mu[i]*x+mu[j]*y-2*(sigma[i][i]*x*x+2*sigma[i][j]*x*y+sigma[j][j]*y*y))
				}
			}
		}
	}
	s.near("the objective in percent", []float64{100 * s.Objective}, 100*best)
}

// Each town is served by the nearest open depot, and no set of depots is cheaper.
func facilityLocation(s solved) {
	fixed, costs := s.get("fixed"), s.rows("cost * demand", 5)
	best := math.Inf(1)
	for open := 1; open < 1<<len(fixed); open++ {
		total, nearest := 0.0, slices.Repeat([]float64{math.Inf(1)}, 5)
		for d, row := range costs {
			if open>>d&1 == 1 {
				total += fixed[d]
				for town, cost := range row {
					nearest[town] = min(nearest[town], cost)
				}
			}
		}
		best = min(best, total+floats.Sum(nearest))
	}
	s.near("the cost", []float64{s.Objective}, best)
}

// No three features fit better, and these are the planted ones.
func bestSubset(s solved) {
	columns, b := s.rows("A.T", 40), mat.NewVecDense(40, s.get("b"))
	best := math.Inf(1)
	for used := range uint(1) << len(columns) {
		if bits.OnesCount(used) != 3 {
			continue
		}
		var chosen []float64
		for j, column := range columns {
			if used>>j&1 == 1 {
				chosen = append(chosen, column...)
			}
		}
		a := mat.NewDense(3, 40, chosen).T()
		var beta, residual mat.VecDense
		if err := beta.SolveVec(a, b); err != nil {
			s.Fatal(err)
		}
		residual.MulVec(a, &beta)
		residual.SubVec(&residual, b)
		best = min(best, mat.Dot(&residual, &residual))
	}
	s.near("the sum of squares", []float64{s.Objective}, best)
	s.is("used", 1, 0, 0, 1, 0, 0, 0, 1, 0, 0)
}
