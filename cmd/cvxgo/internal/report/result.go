// Package report prints results and errors as text, JSON and CSV. Whatever comes
// from a user's files stays text: no escape sequence reaches a terminal, and no
// formula a spreadsheet.
package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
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

	Variables, Outputs, Duals []model.Named
	// Ray holds the variables' direction when the problem is unbounded.
	Ray      []model.Named
	Conflict *Conflict
	// Nearby, if set, returns the arrays at a point that is as good within the tolerance, or no
	// arrays if there is none. It may be slow. Tables need it to tell a small entry from noise.
	Nearby func() *Result

	Stats         dsl.Stats
	Errors, Notes []Message
}

// unpacked puts each list's parts in its place, as arrays of their own.
func unpacked(arrays []model.Named) []model.Named {
	var flat []model.Named
	for _, a := range arrays {
		if a.Ragged == nil {
			flat = append(flat, a)
		}
		for i, part := range a.Ragged {
			flat = append(flat, unpacked([]model.Named{{Name: a.Name + "[" + strconv.Itoa(i) + "]", Value: part}})...)
		}
	}
	return flat
}

func axisLabels(a *model.Named, axis int) []string {
	if axis < len(a.Labels) {
		return a.Labels[axis]
	}
	return nil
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
		size += bytesPerNumber * len(a.Numbers)
	}
	return size
}

func (r *Result) conflictSolves() int { return cmp.Or(r.Conflict, &Conflict{}).Solves }
