// Package model turns .cvx files and data into a [dsl.Problem], and reads its
// solution back in the model's own names, shapes and labels.
//
// [Load] reads and merges the files once. [Model.Build] gives them their data,
// as often as needed and from any goroutine, and [Instance.Solve] solves.
// Mistakes come as [Errors], all the independent ones together.
package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
)

const defaultMaxSteps = 20_000_000

// Options say where files come from and how much a model may ask for. The zero
// value of each field is its default.
type Options struct {
	// FS, if set, holds every file that the model and its inputs can name, through
	// include and read too. The default is the operating system's files. To keep
	// symbolic links from leading out of a folder, use [os.Root.FS].
	FS fs.FS
	// Builtin holds the files that are looked for when FS has none of that name,
	// under paths such as "merton/base.cvx".
	Builtin fs.FS
	// MaxEntries bounds the entries of one array. The default is 200 million, and the most 2³¹ − 1.
	MaxEntries int
	// MaxSteps bounds the steps of one statement's loops. The default is 20 million.
	MaxSteps int
	// MaxFileBytes bounds the size of a file, unpacked. The default is 1 GiB.
	MaxFileBytes int64
}

// A Model is the union of some files. It never changes, and goroutines may share
// it. It reads each data file only once, so it does not see later edits.
type Model struct {
	merged *layers.Model
	files  datafile.Cache
	limits eval.Limits
}

// Load reads the files and all that they include, merges their layers, and checks
// what needs no data.
//
// If the error is of type [Errors], the model is returned too. [Model.Build] then
// fails with the same errors and all others, for a caller that wants them at once.
func Load(ctx context.Context, paths []string, options Options) (*Model, error) {
	if options.MaxEntries < 0 || options.MaxSteps < 0 || options.MaxFileBytes < 0 {
		return nil, errors.New("model: a limit cannot be negative")
	}
	entries := array.Limit(min(options.MaxEntries, math.MaxInt32))
	store := &layers.Store{FS: options.FS, MaxBytes: options.MaxFileBytes}
	paths = slices.Clone(paths)
	merged, err := phase.Await(ctx, "reading the model", func() (*layers.Model, error) {
		return layers.Load(ctx, paths, store, options.Builtin, eval.Builtins()), nil
	})
	m := &Model{
		merged: merged,
		limits: eval.Limits{Entries: cmp.Or(entries, array.DefaultLimit), Steps: cmp.Or(options.MaxSteps, defaultMaxSteps)},
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return m, failure(m.merged.Faults)
}

func (m *Model) evaluator(ctx context.Context, inputs []Input) *eval.Evaluator {
	given := seq.Map(inputs, func(in Input) eval.Input { return in.input })
	return eval.New(ctx, m.merged, &m.files, m.limits, given)
}

// Build gives the model its data and makes the problem.
func (m *Model) Build(ctx context.Context, inputs ...Input) (*Instance, error) {
	inputs = slices.Clone(inputs)
	return phase.Await(ctx, "reading the data and evaluating the model", func() (*Instance, error) {
		e := m.evaluator(ctx, inputs)
		faults := slices.Concat(m.merged.Faults, e.Build())
		if err := cmp.Or(ctx.Err(), failure(faults)); err != nil {
			return nil, err
		}
		e.Detach()
		return &Instance{model: m, evaluator: e, problem: publicProblem(e.Problem())}, nil
	})
}

// Eval returns the value of a constant expression, which may use the model's
// names. It evaluates only what the expression needs.
func (m *Model) Eval(ctx context.Context, expression string, inputs ...Input) (Value, error) {
	if err := failure(m.merged.Faults); err != nil {
		return Value{}, err
	}
	inputs = slices.Clone(inputs)
	return phase.Await(ctx, "evaluating", func() (Value, error) {
		e := m.evaluator(ctx, inputs)
		if err := failure(e.InputFaults()); err != nil {
			return Value{}, err
		}
		a, faults := e.Eval(expression)
		return valueOf(a), cmp.Or(ctx.Err(), failure(faults))
	})
}

// Format returns the text of a .cvx file with standard spacing. It keeps comments
// and line breaks, and changes nothing the second time. The path is for errors.
func Format(path string, src []byte) ([]byte, error) {
	if err := layers.CheckMemory(src, true); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	formatted, parsed := syntax.Format(src)
	return formatted, failure((&layers.File{File: parsed, Path: path}).SyntaxFaults())
}
