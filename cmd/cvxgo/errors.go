package main

import (
	"errors"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// faults is an error that has its places already.
type faults []report.Message

func (f faults) Error() string { return f[0].Place() + ": " + f[0].Text }

// inFile places an error in a file, and on a line if it has one.
func inFile(path string, err error) error {
	if onLine, ok := errors.AsType[*diag.Error](err); ok && onLine.Place().Line > 0 {
		return faults{{File: path, Line: onLine.Place().Line, Text: onLine.Text()}}
	}
	return faults{{File: path, Text: safefile.Cause(err).Error()}}
}

// messagesOf lists what an error has to say, with the places that it knows.
func messagesOf(err error) []report.Message {
	if list, ok := errors.AsType[faults](err); ok {
		return list
	}
	if list, ok := errors.AsType[model.Errors](err); ok {
		return placed(list)
	}
	if list, ok := errors.AsType[dsl.Errors](err); ok {
		return seq.Map(list, func(e *dsl.Error) report.Message {
			return report.Message{File: e.File, Line: e.Line, Column: e.Column, Text: e.Message}
		})
	}
	return []report.Message{{Text: err.Error()}}
}

func placed(list model.Errors) []report.Message {
	messages := make([]report.Message, len(list))
	for i, e := range list {
		unplaced := *e
		unplaced.File = ""
		messages[i] = report.Message{File: e.File, Line: e.Line, Column: e.Column, Text: e.Message, Excerpt: unplaced.Error()}
	}
	return messages
}
