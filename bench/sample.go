package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// sample is the outcome of one solve.
type sample struct {
	objective       float64
	iterations      int
	inaccurate      bool    // ECOS met only its reduced tolerances
	solver, process float64 // seconds
	memory          float64 // peak bytes; 0 if unknown
}

// inTurns runs each entrant once per round, so that a slow spell of the machine
// falls on all alike, and returns each one's medians.
func inTurns(rounds int, entrants ...func() (sample, error)) ([]sample, error) {
	samples := make([][]sample, len(entrants))
	for range rounds {
		for i, solve := range entrants {
			s, err := solve()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], s)
		}
	}
	medians := make([]sample, len(entrants))
	for i, all := range samples {
		medians[i] = all[0] // Both solvers are deterministic in all but time and memory.
		medians[i].solver = median(all, func(s sample) float64 { return s.solver })
		medians[i].process = median(all, func(s sample) float64 { return s.process })
		medians[i].memory = median(all, func(s sample) float64 { return s.memory })
	}
	return medians, nil
}

func median(samples []sample, figure func(sample) float64) float64 {
	n := len(samples)
	values := seq.Map(samples, figure)
	slices.Sort(values)
	return (values[(n-1)/2] + values[n/2]) / 2
}

// agree reports whether two objectives match to 1e-4. The absolute term is for
// optima at zero, which a solver finds only to its absolute tolerance.
func agree(a, b float64) bool {
	return math.Abs(a-b) <= 1e-4*min(math.Abs(a), math.Abs(b))+1e-7
}

// seconds shows three significant digits without an exponent.
func seconds(t float64) string {
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(max(t, 1e-6))))), t)
}

func megabytes(bytes float64) string {
	if bytes == 0 {
		return "–"
	}
	return fmt.Sprintf("%.0f", bytes/1e6)
}

func ratio(a, b float64) string {
	if b == 0 {
		return "–"
	}
	return fmt.Sprintf("%.2f×", a/b)
}
