// Package conflict reduces an infeasible set of constraints to an irreducible one (an IIS),
// by a deletion filter. It knows them only by number, so it serves models and cone programs alike.
package conflict

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver"
)

// Entries of a certificate below these shares of its largest are tried as zeros, in turn.
var supportThresholds = []float64{1e-5, 1e-9}

// Test returns the status of the problem with only these items and no objective.
// It returns the zero Status to end the search, as when a budget is spent.
type Test func(items []int) solver.Status

type search struct {
	test Test
	set  []int // known to be infeasible
}

// Find returns an infeasible set of items in ascending order, and whether it was
// shown to be feasible without any one of them. The Farkas certificate has each
// item's dual. Runs of neighbours that are alike, such as the
// entries of one constraint, are first tried as a whole, so few runs remain.
func Find(certificate []float64, alike func(a, b int) bool, test Test) (items []int, minimal bool) {
	s := &search{test: test}
	s.startFrom(certificate)
	if runs := s.runs(alike); len(runs) < len(s.set) {
		s.filter(runs)
	}
	for _, run := range slices.Backward(s.runs(alike)) {
		if len(run) >= shortestTrimmed {
			run = s.trim(run)
			slices.Reverse(run)
			s.trim(run)
		}
	}
	minimal = s.filter(slices.Collect(slices.Chunk(s.set, 1)))
	return s.set, minimal
}

// shrink makes the items the set if they are infeasible, and returns their status.
func (s *search) shrink(items []int) solver.Status {
	status := s.test(items)
	if status == solver.Infeasible {
		s.set = items
	}
	return status
}

// startFrom sets the set to the support of the certificate, less what is probably rounding.
func (s *search) startFrom(certificate []float64) {
	support := func(threshold float64) (items []int) {
		for item, dual := range certificate {
			if math.Abs(dual) > threshold {
				items = append(items, item)
			}
		}
		return items
	}
	largest := 0.0
	for _, dual := range certificate {
		largest = max(largest, math.Abs(dual))
	}
	s.set = support(0)
	tried := -1
	for _, share := range supportThresholds {
		items := support(share * largest)
		if len(items) < len(s.set) && len(items) != tried && s.shrink(items) == solver.Infeasible {
			return
		}
		tried = len(items)
	}
	// An item can take part with no dual of its own, through the domain of a function in it.
	if len(s.set) < len(certificate) && s.test(s.set) == solver.Optimal {
		s.set = make([]int, len(certificate))
		for item := range s.set {
			s.set[item] = item
		}
	}
}

func (s *search) runs(alike func(a, b int) bool) (runs [][]int) {
	for i, item := range s.set {
		if i == 0 || !alike(s.set[i-1], item) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], item)
	}
	return runs
}

// Shorter runs are left to the filter.
const shortestTrimmed = 8

// trim drops as much of the end of a run as the set can spare, by bisection, and
// returns the rest. So a budget too small for every item still finds where a run ends.
func (s *search) trim(run []int) []int {
	low, high := 0, len(run) // run[:high] is known to be enough, and run[:low−1] not to be
	for keep := high - 1; low < high; keep = (low + high) / 2 {
		from, to := min(run[keep], run[high-1]), max(run[keep], run[high-1])
		rest := slices.DeleteFunc(slices.Clone(s.set), func(item int) bool { return from <= item && item <= to })
		if s.shrink(rest) == solver.Infeasible {
			high = keep
		} else {
			low = keep + 1
		}
	}
	return run[:high]
}

// filter drops each group that the set does not need, from the last, and reports
// whether all that are left were shown to be needed. It drops twice as many at
// once after a success, and half as many after a failure.
func (s *search) filter(groups [][]int) (minimal bool) {
	minimal = true
	var needed []int
	for count := max(1, len(groups)/2); len(groups) > 0; {
		count = min(count, len(groups))
		rest := groups[:len(groups)-count]
		switch status := s.shrink(append(slices.Concat(rest...), needed...)); {
		case status == solver.Infeasible:
			groups, count = rest, 2*count
		case status == 0:
			return false
		case count > 1:
			count /= 2
		default:
			minimal = minimal && status == solver.Optimal
			groups, needed = rest, slices.Concat(groups[len(rest)], needed)
		}
	}
	return minimal
}
