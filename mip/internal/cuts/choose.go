package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// maxCosine is how nearly parallel two cuts of one round may be.
	maxCosine = 0.8
	// A cut leaves the pool after so many rounds without being violated.
	maxAge      = 10
	maxPoolSize = 2000
)

// choose takes the best cuts of this round and of the pool, skipping those nearly
// parallel to a better one. The others go to the pool.
func (s *Separator) choose(lp *simplex.Solver) []simplex.Row {
	waiting := s.pool[:0]
	for _, c := range s.pool {
		violation := -c.Upper
		for k, j := range c.Index {
			violation += c.Value[k] * s.vars[j].value
		}
		c.efficacy = violation / c.norm
		if c.age++; !s.keep(c) && c.age < maxAge {
			waiting = append(waiting, c)
		}
	}
	s.pool = waiting
	s.score(lp)
	slices.SortStableFunc(s.found, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })

	var chosen []simplex.Row
	// holders lists by column the chosen cuts that have it, with normalized coefficients.
	holders := make(map[int][]term)
	cosines := make([]float64, min(50+s.modelRows/2, 4000))
	entriesLeft := 2000 + s.entries
	for _, c := range s.found {
		clear(cosines)
		for k, j := range c.Index {
			for _, t := range holders[j] {
				cosines[t.index] += t.value * c.Value[k] / c.norm
			}
		}
		switch cosine := slices.Max(cosines); {
		case cosine <= maxCosine && len(chosen) < len(cosines) && entriesLeft > 0:
			for k, j := range c.Index {
				holders[j] = append(holders[j], term{len(chosen), c.Value[k] / c.norm})
			}
			chosen, entriesLeft = append(chosen, c.Row), entriesLeft-len(c.Index)
		case cosine < 1-1e-9:
			s.addToPool(c)
		}
	}
	return chosen
}

func (s *Separator) addToPool(c candidate) {
	if len(s.pool) < maxPoolSize {
		s.pool = append(s.pool, c)
	}
}

// score prefers cuts that are deep, sparse, and parallel to the objective.
func (s *Separator) score(lp *simplex.Solver) {
	costNorm := math.SmallestNonzeroFloat64
	for j := range s.n {
		costNorm += lp.Cost(j) * lp.Cost(j)
	}
	costNorm = math.Sqrt(costNorm)
	for at := range s.found {
		c, alongCost := &s.found[at], 0.0
		for k, j := range c.Index {
			alongCost += c.Value[k] * lp.Cost(j)
		}
		c.score = c.efficacy * (1 + math.Abs(alongCost)/(costNorm*c.norm)) / math.Pow(float64(len(c.Index)), 0.25)
	}
}
