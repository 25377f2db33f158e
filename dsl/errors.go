package dsl

import (
	"strings"

	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Error is one fault in a problem.
type Error struct {
	// File and Line are where the smallest expression at fault was built. Column
	// is known only for a model file, and otherwise zero.
	File         string
	Line, Column int
	// Message gives the cause and, where there is one, the way out.
	Message string

	cause error
}

// Error returns the place and the message.
func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return diag.Place{File: e.File, Line: e.Line, Column: e.Column}.String() + ": " + e.Message
}

// Unwrap returns the fault as it was found.
func (e *Error) Unwrap() error { return e.cause }

// Errors are all the independent faults of a problem. One place is reported once,
// however many times a loop passes it.
type Errors []*Error

// Error returns the faults, one to a line.
func (errs Errors) Error() string { return diag.Join(errs) }

// Unwrap returns the faults, for [errors.As].
func (errs Errors) Unwrap() []error { return diag.Unwrap(errs) }

func publish(faults []*expr.Error) error {
	var errs Errors
	told := map[Error]bool{}
	for _, fault := range faults {
		at := fault.Place()
		e := &Error{File: at.File, Line: at.Line, Column: at.Column, Message: fault.Text(), cause: fault}
		// Repeats in a loop differ only in their numbers.
		key := Error{File: e.File, Line: e.Line, Column: e.Column, Message: strings.Map(dropDigits, e.Message)}
		if !told[key] {
			told[key], errs = true, append(errs, e)
		}
	}
	if errs == nil {
		return nil
	}
	return errs
}

func dropDigits(r rune) rune {
	if r >= '0' && r <= '9' {
		return -1
	}
	return r
}
