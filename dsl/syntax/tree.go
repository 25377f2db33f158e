// Package syntax reads and formats the text of .cvx files. It gives a plain
// tree with spans and knows nothing of what names mean; package model does.
package syntax

import (
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"
)

// A Span is a half-open range of bytes in [File.Text].
type Span struct{ Start, End int }

// An Error is a mistake in the text, with its cause and a way out.
type Error struct {
	Span
	Message string
}

// A File is a parsed .cvx file.
type File struct {
	// Text is the source in UTF-8, with "\n" ending its lines.
	Text string
	// Doc is the comment that opens the file.
	Doc        string
	Statements []*Statement
	// Errors holds at most one error for each statement, in order.
	Errors []Error

	lineStarts []int
}

// Position returns the line and the column of a byte offset. Both count from
// 1, and columns count characters.
func (f *File) Position(offset int) (line, column int) {
	line = f.lineOf(offset)
	return line, utf8.RuneCountInString(f.Text[f.lineStarts[line-1]:offset]) + 1
}

// Line returns the text of a line, counted from 1, without its ending.
func (f *File) Line(line int) string {
	text, _, _ := strings.Cut(f.Text[f.lineStarts[line-1]:], "\n")
	return text
}

func (f *File) lineOf(offset int) int { return sort.SearchInts(f.lineStarts, offset+1) }

func newFile(text string) *File {
	f := &File{Text: text, lineStarts: make([]int, 1, 1+strings.Count(text, "\n"))}
	for i := range len(text) {
		if text[i] == '\n' {
			f.lineStarts = append(f.lineStarts, i+1)
		}
	}
	return f
}

// A Statement is one statement of a file.
type Statement struct {
	Span
	// Word says which statement it is: "set", "param", "var", "let", "def",
	// "output", "minimize", "maximize", "assert", "include", "drop", "=", "+=",
	// "-=" or "subject to". It is empty for a constraint.
	Word     string
	Override bool
	// Broken marks a statement with an error. Only Word, Override and Name are
	// set, as far as they could be told.
	Broken bool
	// valueAt is how far into the statement a Value that was left out starts.
	valueAt uint32
	// Name is the name defined, assigned or dropped, or nil.
	Name *Expr
	// Doc is the comment directly above the statement, and the one after it.
	Doc string
	// Shape holds the sizes of a param or var; ":" is a Slice.
	Shape []*Expr
	// Attributes are the names after a shape, and Params those of a def.
	Attributes, Params []*Expr
	// Value is the statement's main expression, or nil. That of a family of
	// constraints is a Generator, and that of an include is a String.
	Value *Expr
	// Message is the second part of an assert, or nil.
	Message *Expr

	// rule is set if Value was left out.
	rule *statementRule
}

// An Expr is a node of an expression. Its Kind says which fields it uses.
type Expr struct {
	Span
	Kind   Kind
	Text   string
	Number float64
	Args   []*Expr
	Ops    []string
}

// Kind tells the nodes of an expression apart.
type Kind uint8

// The kinds of expression. Operators have their ASCII spelling, with "^" for "**".
const (
	Number        Kind = iota + 1 // Number
	String                        // Text
	Name                          // Text
	Unary                         // Text Args[0], where Text is "-", "+" or "not"
	Binary                        // Args[0] Ops[0] Args[1] Ops[1] …, of one precedence, from the left
	Comparison                    // Args[0] Ops[0] Args[1] …, with Ops among < <= == != >= > << >> "in" "not in"
	Conditional                   // Args[0] if Args[1] else Args[2]
	Call                          // Text(Args…)
	Keyword                       // Text=Args[0], in a Call
	Index                         // Args[0][Args[1], …]
	Slice                         // Args[0]:Args[1]:Args[2], each possibly nil, in an Index
	Transpose                     // Args[0].T
	List                          // [Args…] or (Args…)
	Comprehension                 // [Args[0] Args[1:]…], where Args[1:] are For and If clauses
	Generator                     // the same without square brackets
	For                           // for Args[1:]… in Args[0]
	If                            // if Args[0]
)

func errorAt(span Span, format string, args ...any) *Error {
	return &Error{Span: span, Message: fmt.Sprintf(format, args...)}
}
