package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/diag"
)

// A Place is a position in a model, in a data file or in a setting. Line and
// Column count from 1, and are 0 for a file as a whole.
type Place struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", as far as those are known.
func (p Place) String() string { return diag.Place(p).String() }

func placeOf(spot layers.Spot) (p Place) {
	p.File, p.Line, p.Column = spot.Position()
	return p
}

// An Error is a mistake in a model or its data, or a note on them.
type Error struct {
	Place
	// Source is the line of the model at Place, and Width the number of its
	// characters at fault. Both are empty for a data file.
	Source string
	Width  int
	// Message holds the cause and the way out.
	Message string

	fault *diag.Error
}

// Unwrap returns the error behind the message, such as one that matches [solver.ErrOutOfMemory], or nil.
func (e *Error) Unwrap() error { return e.parts().Err }

// parts also serves an Error that was made outside this package.
func (e *Error) parts() *diag.Error { return cmp.Or(e.fault, &diag.Error{Cause: e.Message}) }

// Errors lists mistakes in the order of their places.
type Errors []*Error

// Error returns each error as [Error.Error] does.
func (list Errors) Error() string { return diag.Join(list) }

// Unwrap lets [errors.As] find the first [*Error].
func (list Errors) Unwrap() []error { return diag.Unwrap(list) }

// failure returns the faults as an error, which is nil if there are none.
func failure(faults []layers.Fault) error {
	if len(faults) == 0 {
		return nil
	}
	return errorsOf(faults)
}

func errorsOf(faults []layers.Fault) Errors {
	const most = 200
	// Faults outside the model's files come first, as they were found.
	order := func(f layers.Fault) (file, offset int) {
		if spot := layers.SpotOf(f); spot.File != nil && !spot.File.Detached {
			return spot.File.Order, spot.Start
		}
		return math.MinInt, 0
	}
	faults = slices.Clone(faults)
	slices.SortStableFunc(faults, func(a, b layers.Fault) int {
		fileA, offsetA := order(a)
		fileB, offsetB := order(b)
		return cmp.Or(cmp.Compare(fileA, fileB), cmp.Compare(offsetA, offsetB))
	})
	var list Errors
	for i, fault := range faults {
		if len(list) == most {
			return append(list, &Error{Message: fmt.Sprintf("and %d more, which are not shown", len(faults)-i)})
		}
		e := errorOf(fault)
		if !slices.ContainsFunc(list, func(told *Error) bool { return told.Place == e.Place && told.Message == e.Message }) {
			list = append(list, e)
		}
	}
	return list
}

func errorOf(fault layers.Fault) *Error {
	e := &Error{Place: Place(fault.Place()), Message: fault.Text(), fault: &fault}
	if spot := layers.SpotOf(fault); spot.File != nil {
		firstLine, _, _ := strings.Cut(spot.Written(), "\n")
		e.Source, e.Width = spot.File.Line(e.Line), utf8.RuneCountInString(firstLine)
	}
	return e
}

// Error returns the place and the cause, the source line with carets, and the way
// out, on several lines. It holds no control characters of the user's.
func (e *Error) Error() string {
	fault := e.parts()
	headline := cmp.Or(fault.Headline, fault.Cause)
	if e.Source == "" {
		headline = e.Message
	}
	if e.File != "" {
		headline = e.String() + ": " + headline
	}
	if e.Source == "" {
		return printable(headline)
	}
	number := fmt.Sprintf("%5s", strconv.Itoa(e.Line))
	gutter := strings.Repeat(" ", len(number))
	line, carets := e.excerpt()
	lines := []string{headline, number + " | " + line, strings.TrimRight(gutter+" | "+carets+" "+fault.Mark, " ")}
	for _, detail := range []string{strings.Join(fault.Context, ", "), fault.Hint} {
		if detail != "" {
			lines = append(lines, gutter+" = "+detail)
		}
	}
	for i := range lines {
		lines[i] = printable(lines[i])
	}
	return strings.Join(lines, "\n")
}

// excerpt returns the source line, cut down if it is long, and the carets under it.
func (e *Error) excerpt() (line, carets string) {
	const longest, lead = 160, 60
	runes := []rune(e.Source)
	start := min(max(e.Column-1, 0), len(runes))
	if len(runes) > longest && start > lead {
		runes, start = append([]rune{'…'}, runes[start-lead:]...), lead+1
	}
	if len(runes) > longest {
		runes = append(runes[:longest-1], '…')
	}
	end := min(start+max(e.Width, 0), len(runes))
	return string(runes), strings.Repeat(" ", columns(runes[:start])) + strings.Repeat("^", max(columns(runes[start:end]), 1))
}

// columns returns how many cells of a terminal some text takes.
func columns(runes []rune) int {
	n := 0
	for _, r := range runes {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// printable replaces what a terminal would act on, one character for one.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
