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
)

// A Place is a position in a model, in a data file or in a setting. Line and
// Column count from 1, and are 0 for a file as a whole.
type Place struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", as far as those are known.
func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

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

	// headline, mark and details are the parts of Message as they are printed.
	headline, mark string
	details        []string
	cause          error
}

// Unwrap returns the error behind the message, such as one that matches [solver.ErrOutOfMemory], or nil.
func (e *Error) Unwrap() error { return e.cause }

// Errors lists mistakes in the order of their places.
type Errors []*Error

// Error returns each error as [Error.Error] does.
func (list Errors) Error() string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.Error()
	}
	return strings.Join(texts, "\n")
}

// Unwrap lets [errors.As] find the first [*Error].
func (list Errors) Unwrap() []error {
	errs := make([]error, len(list))
	for i, e := range list {
		errs[i] = e
	}
	return errs
}

// failure returns the faults as an error, which is nil if there are none.
func failure(faults []layers.Fault) error {
	if len(faults) == 0 {
		return nil
	}
	return errorsOf(faults)
}

func errorsOf(faults []layers.Fault) Errors {
	const most = 200
	order := func(f layers.Fault) int {
		if f.Spot.File == nil || f.Spot.File.Detached {
			return math.MinInt
		}
		return f.Spot.File.Order
	}
	faults = slices.Clone(faults)
	slices.SortStableFunc(faults, func(a, b layers.Fault) int {
		if order(a) == math.MinInt && order(b) == math.MinInt {
			return 0
		}
		return cmp.Or(cmp.Compare(order(a), order(b)), cmp.Compare(a.Spot.Start, b.Spot.Start))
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
	e := &Error{Place: Place(fault.Cell), Message: fault.Cause, headline: fault.Cause, mark: fault.Mark, cause: fault.Err}
	if spot := fault.Spot; spot.File != nil {
		e.Place = placeOf(spot)
		firstLine, _, _ := strings.Cut(spot.Written(), "\n")
		e.Source, e.Width = spot.File.Line(e.Line), utf8.RuneCountInString(firstLine)
	}
	if headline, _, found := strings.Cut(fault.Cause, ": "); found && fault.Mark != "" && strings.HasSuffix(fault.Cause, fault.Mark) {
		e.headline = headline
	}
	if len(fault.Context) > 0 {
		context := strings.Join(fault.Context, ", ")
		e.Message, e.details = e.Message+" ("+context+")", append(e.details, context)
	}
	if fault.Hint != "" {
		e.Message, e.details = e.Message+"; "+fault.Hint, append(e.details, fault.Hint)
	}
	return e
}

// Error returns the place and the cause, the source line with carets, and the way
// out, on several lines. It holds no control characters of the user's.
func (e *Error) Error() string {
	headline := cmp.Or(e.headline, e.Message)
	if e.Source == "" {
		headline = e.Message
	}
	if place := e.String(); place != "" {
		headline = place + ": " + headline
	}
	if e.Source == "" {
		return printable(headline)
	}
	number := fmt.Sprintf("%5s", strconv.Itoa(e.Line))
	gutter := strings.Repeat(" ", len(number))
	line, carets := e.excerpt()
	lines := []string{headline, number + " | " + line, strings.TrimRight(gutter+" | "+carets+" "+e.mark, " ")}
	for _, detail := range e.details {
		lines = append(lines, gutter+" = "+detail)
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
