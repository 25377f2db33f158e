// Package diag has the one form in which an error or a note travels, from where
// it is found to the exported type that shows it.
package diag

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// A Source is where an error arose: a stretch of a model, a call in a Go program, or a [Place].
type Source interface {
	Position() (file string, line, column int)
}

// A Place is a position in a file. Line and Column count from 1, and are 0 if unknown.
type Place struct {
	File         string
	Line, Column int
}

// Position makes a Place a [Source].
func (p Place) Position() (file string, line, column int) { return p.File, p.Line, p.Column }

// String returns as much of "file:line:column" as is known.
func (p Place) String() string {
	switch {
	case p.Line <= 0:
		return p.File
	case p.Column <= 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Error is an error or a note. Every field but Cause may be empty.
type Error struct {
	Source Source
	// Cause says what is wrong, in the user's names, and Hint gives a way out.
	Cause, Hint string
	// Rewrite is the text that Hint proposes, if it proposes any.
	Rewrite *Rewrite
	// Mark stands beside the carets under the source line. If it gives the
	// details, Headline is shown above that line in place of Cause.
	Mark, Headline string
	// Context lists the index values and calls in which the error arose.
	Context []string
	// Err is the error behind the cause.
	Err error
}

// A Rewrite replaces an expression or a comparison by one that means the same.
type Rewrite struct {
	Old, New string
	// Positive lists the expressions that must be positive for that.
	Positive []string
	// Rescales marks an objective that keeps its optimal points, but not its value.
	Rescales bool
}

// Offer makes a rewrite the error's hint, unless it is nil.
func (e *Error) Offer(r *Rewrite) {
	if r == nil {
		return
	}
	e.Rewrite, e.Hint = r, "write "+r.Old+" as "+r.New
	if r.Rescales {
		e.Hint = "maximize " + r.New + " instead, which is largest at the same point"
	}
	if n := len(r.Positive); n == 1 {
		e.Hint = "if " + r.Positive[0] + " is positive, " + e.Hint
	} else if n > 1 {
		e.Hint = "if " + strings.Join(r.Positive[:n-1], ", ") + " and " + r.Positive[n-1] + " are positive, " + e.Hint
	}
}

// OnLine returns an error on a line of a file whose name only the caller knows.
func OnLine(line int, format string, args ...any) error {
	return &Error{Source: Place{Line: line}, Cause: fmt.Sprintf(format, args...)}
}

// Place returns the position of the source.
func (e *Error) Place() (p Place) {
	if e.Source != nil {
		p.File, p.Line, p.Column = e.Source.Position()
	}
	return p
}

// Text returns the cause, the context and the hint on one line.
func (e *Error) Text() string {
	text := e.Cause
	if len(e.Context) > 0 {
		text += " (" + strings.Join(e.Context, ", ") + ")"
	}
	if e.Hint != "" {
		text += "; " + e.Hint
	}
	return text
}

// Error returns the text, after the line number for an error from [OnLine].
func (e *Error) Error() string {
	if p := e.Place(); p.File == "" && p.Line > 0 {
		return "line " + strconv.Itoa(p.Line) + ": " + e.Text()
	}
	return e.Text()
}

// Unwrap returns the error behind the cause, or nil.
func (e *Error) Unwrap() error { return e.Err }

// Join returns the texts of a list of errors, one to a line.
func Join[E error](list []E) string {
	return strings.Join(seq.Map(list, func(e E) string { return e.Error() }), "\n")
}

// Unwrap returns a list of errors as [errors.Is] and [errors.As] need it.
func Unwrap[E error](list []E) []error { return seq.Map(list, func(e E) error { return e }) }
