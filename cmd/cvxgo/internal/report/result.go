// Package report prints results and errors as text, JSON and CSV. Whatever comes
// from a user's files stays text: no escape sequence reaches a terminal, and no
// formula a spreadsheet.
package report

import (
	"slices"
	"strconv"
	"time"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// Statuses that the solver does not know, or that call for other keys.
const (
	StatusError       = "error"
	StatusOptimal     = "optimal"
	StatusInfeasible  = "infeasible"
	StatusUnbounded   = "unbounded"
	StatusInterrupted = "interrupted"
)

// Result is the outcome of a solve in the user's terms.
type Result struct {
	Status    string
	Objective float64

	Variables, Outputs, Duals []Array
	// Ray holds the variables' direction when the problem is unbounded.
	Ray      []Array
	Conflict *Conflict

	Stats         Stats
	Errors, Notes []Message
}

// Array is a named value of up to three axes.
type Array struct {
	Name  string
	Shape []int
	// Values are in row-major order. An array of strings has Texts instead.
	Values []float64
	Texts  []string
	// Labels is empty, or has a list or nil for each axis.
	Labels [][]string
	// Parts, if not nil, stand in for all of the above: a list of arrays of different shapes.
	Parts []Array
}

// unpacked puts each list's parts in its place, as arrays of their own.
func unpacked(arrays []Array) []Array {
	var flat []Array
	for _, a := range arrays {
		if a.Parts == nil {
			flat = append(flat, a)
		}
		for i, part := range a.Parts {
			part.Name = a.Name + "[" + strconv.Itoa(i) + "]"
			flat = append(flat, unpacked([]Array{part})...)
		}
	}
	return flat
}

func (a *Array) axisLabels(axis int) []string {
	if axis < len(a.Labels) {
		return a.Labels[axis]
	}
	return nil
}

// Stats tell how a solve went.
type Stats struct {
	Iterations                        int
	Compile, Solve                    time.Duration
	PrimalResidual, DualResidual, Gap float64
	// Conflict is the time of the search for a conflict, which the other figures leave out.
	Conflict       time.Duration
	ConflictSolves int
}

// ExitCode returns the command's exit code for a status.
func ExitCode(status string) int {
	switch status {
	case StatusOptimal:
		return 0
	case StatusError:
		return 1
	case StatusInfeasible:
		return 3
	case StatusUnbounded:
		return 4
	}
	return 5
}

// CheckMemory returns an error unless there is room to write the result out.
func (r *Result) CheckMemory() error {
	return memory.Check("writing the result", int64(r.textSize()))
}

// textSize bounds the bytes of the numbers in JSON.
func (r *Result) textSize() int {
	const bytesPerNumber = 26
	size := 1024
	for _, a := range slices.Concat(r.Variables, r.Outputs, r.Duals, r.Ray) {
		size += bytesPerNumber * len(a.Values)
	}
	return size
}
