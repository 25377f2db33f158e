// Package layers loads the files of a model and merges their statements into
// one set of definitions. It finds the mistakes that need no data, and
// evaluates nothing.
package layers

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// A Spot is a stretch of a file. The zero Spot is no place at all.
type Spot struct {
	File *File
	syntax.Span
}

// Position returns the file's name, and the line and column where the spot starts.
func (s Spot) Position() (file string, line, column int) {
	if s.File == nil {
		return "", 0, 0
	}
	line, column = s.File.Position(s.Start)
	return s.File.Path, line, column
}

// String returns "file:line", which is how a message names another place.
func (s Spot) String() string {
	file, line, _ := s.Position()
	if s.File != nil && s.File.Detached {
		return file
	}
	return file + ":" + strconv.Itoa(line)
}

// Written returns the spot's text as it stands.
func (s Spot) Written() string { return s.File.Text[s.Start:s.End] }

// Text returns the spot's text on one line, short enough to quote.
func (s Spot) Text() string {
	const most = 60
	text := s.Written()
	return clip.Line(text[:min(len(text), 16*most)], most)
}

// A Fault is an error or a note.
type Fault = diag.Error

// Spot makes a Spot its own source, for [SpotOf].
func (s Spot) Spot() Spot { return s }

// SpotOf returns the stretch of a model that a fault is about, or the zero Spot.
func SpotOf(fault Fault) Spot {
	if source, ok := fault.Source.(interface{ Spot() Spot }); ok {
		return source.Spot()
	}
	return Spot{}
}

// Faultf returns a fault at the spot. The verb %w gives it its Err.
func (s Spot) Faultf(format string, args ...any) Fault {
	err := fmt.Errorf(format, args...)
	return Fault{Source: s, Cause: err.Error(), Err: errors.Unwrap(err)}
}

// Suggest returns "; did you mean …?" if a candidate is near to name.
func Suggest(name string, candidates []string) string {
	if match, ok := nearest.Match(name, candidates); ok {
		return "; did you mean " + match + "?"
	}
	return ""
}

// Enumerate joins the first few words with commas.
func Enumerate(words []string) string {
	const most = 8
	if len(words) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words[:most-1], ", "), len(words)-most+1)
	}
	return strings.Join(words, ", ")
}
