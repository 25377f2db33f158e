// Package mps reads linear and quadratic programs from MPS and QPS files, in fixed
// or free format, gzipped or not, and writes them.
//
// The objective is c₀ + cᵀx + ½·xᵀQx. It is the first N row, and its right-hand side
// is −c₀. Of several RHS, RANGES or BOUNDS sets the first counts. A bound of 1e20 or
// more in size is infinite, and a negative upper bound on a variable with no lower
// bound makes it unbounded below. Columns between INTORG and INTEND markers are integer,
// and binary if BOUNDS does not name them; BV, LI and UI bounds also make an integer. Special
// ordered sets, quadratic constraints and an objective that is clearly not convex are refused.
package mps

import (
	"io"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
)

// Problem is the content of a file.
type Problem struct {
	// Program has a zero row for each equality and fixed variable, and then a
	// nonnegative row for each other finite bound on a row or a variable.
	Program *cone.Program
	// Maximize says that the file maximizes, so that its objective is minus the program's.
	Maximize bool
	// Columns names the variables, and Rows the constraints of the ROWS section.
	Columns, Rows []string
	// Origins has an entry for each row of the program.
	Origins []Origin
	// Name is the problem's name, and Objective that of its objective. Either may be empty.
	Name, Objective string
	// Notes tell, each with its line, what other readers may take differently.
	Notes []error
}

// Origin tells which of the file's constraints a row of the program stands for.
type Origin struct {
	// Index is a position in Columns for a Bound, and otherwise in Rows.
	Index int
	Bound bool
	// Lower marks a lower limit, whose row in the program is negated.
	Lower bool
	// Line is where the file states it.
	Line int
}

// Read reads a file. One that unpacks to more than maxBytes (0 means 1 GiB) is
// refused. The error for a damaged file gives the line and the cause.
func Read(r io.Reader, maxBytes int64) (*Problem, error) {
	text, err := lines.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	// Only names with spaces in them make the two formats differ. If both readings
	// fail, the one that got further is the one that the writer meant.
	free := newParser(text, false)
	if err = free.parse(); err == nil {
		return free.build()
	}
	fixed := newParser(text, true)
	fixedErr := fixed.parse()
	if fixedErr == nil {
		return fixed.build()
	}
	if fixed.Number > free.Number {
		return nil, fixedErr
	}
	return nil, err
}
