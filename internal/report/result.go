// Package report prints results and errors as text, JSON and CSV. Whatever comes
// from a user's files stays text: no escape sequence reaches a terminal, and no
// formula a spreadsheet.
package report

import (
"strconv"
"time"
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

// Conflict is a set of constraints that cannot hold together.
type Conflict struct {
	Members []Member
	// Minimal says that the rest can hold if any one member is left out.
	Minimal bool
	// Give says how far one of them would have to move. It may be nil.
	Give *Give
}

// Member is one constraint, or one entry of it.
type Member struct {
	Name, File string
	Line       int
	Index      []int
}

// Give is the amount by which loosening a member would end the conflict.
type Give struct {
	Member
	Amount float64
}

// Stats tell how a solve went.
type Stats struct {
	Iterations                        int
	Compile, Solve                    time.Duration
	PrimalResidual, DualResidual, Gap float64
}

// Message is an error or a note. Its place may be missing in part or in whole.
type Message struct {
	File         string
	Line, Column int
	// Source is the line's text. Width characters from Column are underlined, and
	// Mark is written beside them.
	Source string
	Width  int
	Mark   string
	// Text is the cause, and Hint the way out if that is not in it.
	Text, Hint string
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
