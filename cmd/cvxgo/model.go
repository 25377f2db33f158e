package main

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/programfile"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
)

// load reads the model's files. With mistakes in them it returns the model too, so
// that building it can add the other ones.
func (f *modelFlags) load(s *session) (*model.Model, []model.Input, error) {
	if at := slices.IndexFunc(f.Files, programfile.Is); at >= 0 {
		return nil, nil, usageError(f.Files[at] + " is a cone program, but this command needs a .cvx model")
	}
	inputs, err := f.inputs()
	if err != nil {
		return nil, nil, err
	}
	m, err := model.Load(s.ctx, f.Files, model.Options{
		Builtin: models.FS, MaxEntries: int(f.MaxEntries), MaxSteps: int(f.MaxSteps), MaxFileBytes: int64(f.MaxFileSize),
	})
	return m, inputs, err
}

// built is a model with its data.
type built struct {
	*model.Instance
	model  *model.Model
	inputs []model.Input
	took   time.Duration
}

// build loads the model and gives it its data.
func (f *modelFlags) build(s *session) (*built, error) {
	start := time.Now()
	m, inputs, err := f.load(s)
	if m == nil {
		return nil, err
	}
	instance, err := m.Build(s.ctx, inputs...)
	if err != nil {
		return nil, err
	}
	s.logTime("read and evaluated", time.Since(start))
	return &built{instance, m, inputs, time.Since(start)}, nil
}

// program returns the cone program, or errors that show their source lines.
func (b *built) program() (*cone.Program, error) {
	program, err := b.Problem().Program()
	if err != nil {
		return nil, cmp.Or(b.Check(), err)
	}
	return program, nil
}

// solve returns the result both as the model gives it and as it is printed.
func (b *built) solve(ctx context.Context, options ...dsl.Option) (*model.Result, *report.Result, error) {
	notes, hasVariables := placed(b.Notes()), len(b.Variables()) > 0
	solved, err := b.Solve(ctx, options...)
	if err != nil {
		return nil, nil, err
	}
	result := &report.Result{
		Status: solved.Status.String(), Objective: solved.Objective, Stats: solved.Stats, Notes: notes,
		Variables: solved.Variables, Outputs: solved.Outputs, Duals: solved.Duals, Ray: solved.Rays,
	}
	result.Nearby = func() *report.Result {
		if solution := solved.Nearby(ctx); solution != nil {
			near, _ := b.Result(ctx, solution) // without its outputs, their entries are shown as they are
			return &report.Result{Variables: near.Variables, Outputs: near.Outputs, Duals: near.Duals}
		}
		return &report.Result{}
	}
	result.Stats.CompileTime += b.took
	if c := solved.Conflict; c != nil {
		result.Conflict = &report.Conflict{Conflict: *c, Explanation: c.String()}
	}
	if solved.Note != "" {
		result.Notes = append(result.Notes, report.Message{Text: solved.Note})
	}
	if !hasVariables {
		result.Notes = append(result.Notes, report.Message{Text: "the model has no variables, so there is nothing to decide"})
	}
	return solved, result, nil
}
