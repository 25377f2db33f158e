// Package data reads tables and JSON as people save them, into labelled arrays.
//
// [ReadTable] takes delimited text and .xlsx workbooks, [ReadPart] a part of them, and [ReadJSON] takes JSON.
// Both remember where each number stood, so that a later complaint about it can
// name its cell. What a file does not settle is an error, never a guess.
package data

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/diag"
)

// Error is a fault at a place in a data file. Line and Column count from 1, and
// are 0 where the fault concerns the whole file. In a table, Column counts cells.
type Error struct {
	File         string
	Line, Column int
	Message      string
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	return diag.Place{File: e.File, Line: e.Line, Column: e.Column}.String() + ": " + e.Message
}

// Array is a block of numbers or strings from a file.
type Array struct {
	// Shape is empty for a single value.
	Shape []int
	// Values are in row-major order, with NaN for an empty cell. They are nil if
	// the entries are strings of which some are not numbers.
	Values []float64
	// Texts holds the entries if they are all JSON strings.
	Texts []string
	// Labels has one list per axis, which is nil if the axis has no labels.
	Labels [][]string

	errorAt func(entry int, message string) *Error
	freeze  func()
}

// Freeze promises that the entries of Values will never change. The table or JSON that
// they came from then uses them in place of its own copy, which saves memory.
func (a *Array) Freeze() {
	if a.freeze != nil {
		a.freeze()
	}
}

// Errorf returns an error at the place of an entry, given by its row-major index.
func (a *Array) Errorf(entry int, format string, args ...any) *Error {
	message := fmt.Sprintf(format, args...)
	if a.errorAt == nil {
		return &Error{Message: message}
	}
	return a.errorAt(entry, message)
}

// trim removes the spaces and invisible marks around a cell.
func trim(s string) string {
	if s == "" || isVisibleASCII(s[0]) && isVisibleASCII(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}

func isVisibleASCII(b byte) bool { return b > ' ' && b < 0x7f }

// label spells a name one way, however the system that saved it stores accents.
func label(s string) string { return norm.NFC.String(trim(s)) }

// quote shows a cell in a message, shortened and with control characters escaped.
func quote(s string) string {
	const most = 40
	return strconv.Quote(clip.After(s, most))
}

func quoteSome(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names {
		if len(quoted) == most {
			return strings.Join(quoted, ", ") + ", …"
		}
		if name != "" {
			quoted = append(quoted, quote(name))
		}
	}
	return strings.Join(quoted, ", ")
}

// isOneOf reports whether word is, in any letter case, in a space-separated list.
func isOneOf(word, list string) bool {
	for known := range strings.SplitSeq(list, " ") {
		if strings.EqualFold(word, known) {
			return true
		}
	}
	return false
}
