package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/programfile"
	"github.com/cvxgo/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/models"
)

func isName(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
}

// cutAssignment splits the value of a flag such as --set.
func cutAssignment(flag, form, text string) (name, value string, err error) {
	name, value, found := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !found || !isName(name) || strings.TrimSpace(value) == "" {
		return "", "", usageError(fmt.Sprintf("%s: expected %s, but got %q", flag, form, text))
	}
	return name, value, nil
}

// cutData splits [NAME=]FILE. A file whose own name has "=" in it is taken whole.
func cutData(text string) (name, path string) {
	name, path, found := strings.Cut(text, "=")
	if _, err := os.Stat(text); !found || !isName(name) || err == nil {
		return "", text
	}
	// A shell leaves the ~ in NAME=~/file alone.
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = home + "/" + rest
		}
	}
	return name, path
}

func (f *modelFlags) inputs() ([]model.Input, error) {
	var inputs []model.Input
	for _, text := range f.Data {
		name, path := cutData(text)
		if path == "" {
			return nil, usageError(fmt.Sprintf("--data: expected FILE or NAME=FILE, but got %q", text))
		}
		inputs = append(inputs, model.Data(name, path))
	}
	for _, text := range f.Set {
		name, value, err := cutAssignment("--set", "NAME=EXPR", text)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, model.Set(name, value))
	}
	return inputs, nil
}

// load reads the model's files. With mistakes in them it returns the model too, so
// that building it can add the other ones.
func (f *modelFlags) load(s *session) (*model.Model, []model.Input, error) {
	if at := slices.IndexFunc(f.Files, programfile.IsNamed); at >= 0 {
		return nil, nil, usageError(f.Files[at] + " is a cone program, but this command needs a .cvx model")
	}
	inputs, err := f.inputs()
	if err != nil {
		return nil, nil, err
	}
	m, err := interruptibly(s, func() (*model.Model, error) {
		return model.Load(s.ctx, f.Files, model.Options{
			Builtin: models.FS, MaxEntries: int(f.MaxEntries), MaxSteps: int(f.MaxSteps), MaxFileBytes: int64(f.MaxFileSize),
		})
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
	instance, err := interruptibly(s, func() (*model.Instance, error) { return m.Build(s.ctx, inputs...) })
	if err != nil {
		return nil, err
	}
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
	solved, err := b.Solve(ctx, options...)
	if err != nil {
		return nil, nil, err
	}
	result := resultOf(solved)
	result.Stats.Compile += b.took
	result.Notes = append(placed(b.Notes()), result.Notes...)
	if len(b.Variables()) == 0 {
		result.Notes = append(result.Notes, report.Message{Text: "the model has no variables, so there is nothing to decide"})
	}
	return solved, result, nil
}

func resultOf(r *model.Result) *report.Result {
	result := &report.Result{
		Status: r.Status.String(), Objective: r.Objective,
		Variables: arraysOf(r.Variables), Outputs: arraysOf(r.Outputs), Duals: arraysOf(r.Duals), Ray: arraysOf(r.Rays),
		Conflict: conflictOf(r.Conflict),
		Stats: report.Stats{
			Iterations: r.Stats.Iterations, Compile: r.Stats.CompileTime, Solve: r.Stats.SolveTime,
			PrimalResidual: r.Stats.PrimalResidual, DualResidual: r.Stats.DualResidual, Gap: r.Stats.Gap,
		},
	}
	if r.Note != "" {
		result.Notes = []report.Message{{Text: r.Note}}
	}
	return result
}

func arraysOf(values []model.Named) []report.Array {
	arrays := make([]report.Array, len(values))
	for i, v := range values {
		arrays[i] = arrayOf(v.Name, v.Value)
	}
	return arrays
}

func arrayOf(name string, v model.Value) report.Array {
	a := report.Array{Name: name, Shape: v.Shape, Values: v.Numbers, Texts: v.Strings, Labels: v.Labels}
	for _, part := range v.Ragged {
		a.Parts = append(a.Parts, arrayOf("", part))
	}
	return a
}

func conflictOf(c *dsl.Conflict) *report.Conflict {
	if c == nil {
		return nil
	}
	conflict := &report.Conflict{Minimal: c.Minimal, Explanation: c.String()}
	for _, m := range c.Members {
		conflict.Members = append(conflict.Members, memberOf(m))
	}
	if r := c.Remedy; r != nil {
		conflict.Give = &report.Give{Member: memberOf(r.Member), Amount: r.Amount, Suffices: r.Suffices}
	}
	return conflict
}

func memberOf(m dsl.ConflictMember) report.Member {
	return report.Member{Name: m.Name, File: m.File, Line: m.Line, Index: m.Index}
}
