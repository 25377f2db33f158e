package main

import (
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/programfile"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// compiled is the cone program of a model or of a file. A file has no model.
type compiled struct {
	program  *cone.Program
	maximize bool
	model    *built
	// notes are those of a file.
	notes []report.Message
}

func (f *modelFlags) compile(s *session) (*compiled, error) {
	file, err := f.programFile(s)
	if err != nil {
		return nil, err
	}
	if file != nil {
		return &compiled{program: file.Program, maximize: file.Maximize, notes: file.Notes()}, nil
	}
	b, err := f.build(s)
	if err != nil {
		return nil, err
	}
	program, err := phase.Await(s.ctx, "compiling", b.program)
	return &compiled{program: program, maximize: b.Problem().Maximizes(), model: b}, err
}

// programFile reads the MPS, QPS, LP, CBF or SDPA file that the flags name. It returns nil
// if they name a model.
func (f *modelFlags) programFile(s *session) (*programfile.File, error) {
	at := slices.IndexFunc(f.Files, programfile.Is)
	switch {
	case at < 0:
		return nil, nil
	case len(f.Files) > 1:
		return nil, usageError(f.Files[at] + " is a whole problem, so it cannot be combined with other files")
	case len(f.Set)+len(f.Data) > 0:
		return nil, usageError(f.Files[at] + " has no params, so --set and --data do not apply to it")
	}
	defer func(start time.Time) { s.logTime("read", time.Since(start)) }(time.Now())
	return phase.Await(s.ctx, "reading the file", func() (*programfile.File, error) {
		file, err := programfile.Read(f.Files[0], int64(f.MaxFileSize))
		if err != nil {
			return nil, inFile(f.Files[0], err)
		}
		return file, nil
	})
}
