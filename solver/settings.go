package solver

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/cvxgo/cvxgo/internal/defaults"
)

const defaultTolerance = defaults.Tolerance

// Settings limit and observe a solve. The zero value of each field is its default.
type Settings struct {
	// Tolerance bounds the relative residuals and gap of an optimum. The default is 1e-8.
	Tolerance float64
	// MaxIterations bounds the steps of all attempts together. The default is 500.
	MaxIterations int
	// TimeLimit bounds the wall time. The default is no limit.
	TimeLimit time.Duration
	// Threads bounds the goroutines that work at once. The default is GOMAXPROCS.
	// The result is the same, bit for bit, for any number.
	Threads int
	// Start may be the optimum of a nearby program with the same sizes. Starting
	// from it usually saves steps. It is only read. Any other Result is ignored.
	Start *Result
	// Log receives a line per iteration. The default is silence.
	Log io.Writer
	// Observer, if set, sees each iterate and can stop the solve.
	Observer Observer
}

// Observer is called on the goroutine of the solve.
type Observer interface {
	// Observe returns false to end the solve as [Interrupted], with its best point.
	Observe(Iteration) (proceed bool)
}

// ObserverFunc is a function as an [Observer].
type ObserverFunc func(Iteration) (proceed bool)

// Observe calls f.
func (f ObserverFunc) Observe(it Iteration) bool { return f(it) }

// Iteration describes an iterate. Its figures are estimates on the scaled program.
type Iteration struct {
	// Number counts the steps so far. A starting point repeats the number before it.
	Number                                       int
	Objective, PrimalResidual, DualResidual, Gap float64
	// Step is the length of the step that led here, up to 1.
	Step float64
}

// withDefaults fills the zero fields, and refuses senseless ones.
func (s Settings) withDefaults() (Settings, error) {
	switch {
	case !(s.Tolerance >= 0 && s.Tolerance < 1):
		return s, fmt.Errorf("solver: the tolerance is %g but must lie between 0 and 1", s.Tolerance)
	case s.MaxIterations < 0:
		return s, fmt.Errorf("solver: the iteration limit is %d but cannot be negative", s.MaxIterations)
	case s.TimeLimit < 0:
		return s, fmt.Errorf("solver: the time limit is %v but cannot be negative", s.TimeLimit)
	case s.Threads < 0:
		return s, fmt.Errorf("solver: the number of threads is %d but cannot be negative", s.Threads)
	}
	s.Tolerance = cmp.Or(s.Tolerance, defaultTolerance)
	s.MaxIterations = cmp.Or(s.MaxIterations, defaults.Iterations)
	s.Threads = min(cmp.Or(s.Threads, runtime.GOMAXPROCS(0)), runtime.GOMAXPROCS(0))
	return s, nil
}
