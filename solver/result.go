package solver

import (
	"fmt"
	"slices"
	"time"
)

// Status says how a solve ended. Only [Optimal], [Infeasible] and [Unbounded]
// are claims about the program, and each is checked on the original data first.
type Status int

// The ways a solve ends. The zero Status is none of them.
const (
	// Optimal means that the residuals and the gap are within the tolerance.
	Optimal Status = iota + 1
	// Infeasible means that no point meets the constraints.
	Infeasible
	// Unbounded means that a feasible point exists, and so does a ray along
	// which the objective falls without end.
	Unbounded
	// Inaccurate means that progress ended near an optimum but short of the tolerance.
	Inaccurate
	// IterationLimit means that Settings.MaxIterations was reached.
	IterationLimit
	// TimeLimit means that Settings.TimeLimit or the context's deadline passed.
	TimeLimit
	// Interrupted means that the context was cancelled.
	Interrupted
	// NumericalError means that progress ended far from any answer.
	NumericalError
)

var statusNames = [...]string{
	Optimal:        "optimal",
	Infeasible:     "infeasible",
	Unbounded:      "unbounded",
	Inaccurate:     "inaccurate",
	IterationLimit: "iteration_limit",
	TimeLimit:      "time_limit",
	Interrupted:    "interrupted",
	NumericalError: "numerical_error",
}

// String returns the status as the command prints it, such as "iteration_limit".
func (s Status) String() string {
	if s < Optimal || int(s) >= len(statusNames) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return statusNames[s]
}

// MarshalText returns the name that [Status.String] gives, for JSON and the like.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads the name of a status.
func (s *Status) UnmarshalText(text []byte) error {
	found := Status(slices.Index(statusNames[:], string(text)))
	if found < Optimal {
		return fmt.Errorf("solver: unknown status %q", text)
	}
	*s = found
	return nil
}

// Result is the outcome of a solve. Its slices belong to the caller.
type Result struct {
	Status Status

	// X, S and Z are the variables, slacks and duals: the optimum, or the best
	// point found if the solve stopped short. They and the objective are NaN if it
	// was stopped before it had a point.
	//
	// With Infeasible, Z is the proof (Aᵀz = 0, z ∈ K*, bᵀz = −1) and X and S are
	// NaN. With Unbounded, X and S are the ray (Px = 0, Ax + s = 0, s ∈ K,
	// qᵀx = −1) and Z is NaN.
	X, S, Z []float64

	// Objective is ½·xᵀPx + qᵀx + offset: +Inf if infeasible, −Inf if unbounded.
	Objective float64

	// PrimalResidual and DualResidual are the largest errors in a row of
	// Ax + s = b and of Px + q + Aᵀz = 0, each relative to the size of that row's
	// terms. Gap is the duality gap relative to the objective. For a proof or a
	// ray, its own residual is given and the other two are NaN.
	PrimalResidual, DualResidual, Gap float64

	// Iterations counts the steps of all attempts.
	Iterations int
	// WarmStarted reports that Settings.Start was used.
	WarmStarted bool
	// Elapsed covers the whole solve, from presolve to the final check.
	Elapsed time.Duration
	// NearlyDependent lists, in ascending order, the variables whose columns were found to
	// be nearly dependent, or that lie in nearly dependent equalities. They are the likely cause
	// if the status is no claim.
	NearlyDependent []int

	precision precision
}
