package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/sweep"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// mostPoints is the default limit on a sweep, which --max-steps raises.
const mostPoints = 20_000_000

// evalFile is the file that Model.Eval gives the errors in its expression.
const evalFile = "expression"

// grid is a model and the values that a sweep gives its params.
type grid struct {
	model  *model.Model
	inputs []model.Input
	axes   sweep.Grid
	values [][]model.Value
}

func (c *sweepCommand) loadGrid(s *session) (*grid, error) {
	m, inputs, err := c.load(s)
	if err != nil {
		return nil, err
	}
	g := &grid{model: m, inputs: inputs}
	for _, text := range c.Vary {
		name, list, err := cutAssignment("--vary", "NAME=LIST", text)
		if err == nil {
			err = g.addAxis(s.ctx, name, list)
		}
		if err != nil {
			return nil, err
		}
	}
	if limit := max(mostPoints, int(c.MaxSteps)); g.axes.Size() > limit {
		return nil, fmt.Errorf("the grid is past the limit of %s; --max-steps raises it", report.Count(limit, "point"))
	}
	return g, nil
}

func (g *grid) addAxis(ctx context.Context, name, list string) error {
	if slices.ContainsFunc(g.axes, func(a sweep.Axis) bool { return a.Name == name }) {
		return usageError(fmt.Sprintf("--vary: %s is varied twice; give all its values in one list", name))
	}
	place := "--vary " + name
	if err := g.checkParam(name); err != nil {
		return inFile(place, err)
	}
	values, err := g.evaluate(ctx, list)
	if err != nil {
		messages := faults(messagesOf(err))
		for i, m := range messages {
			if m.File == evalFile {
				messages[i].File = place
			}
		}
		return cmp.Or[error](ctx.Err(), messages)
	}
	if len(values) == 0 {
		return faults{{File: place, Text: "the list of values is empty"}}
	}
	axis := sweep.Axis{Name: name, Values: seq.Map(values, settingOf)}
	g.axes, g.values = append(g.axes, axis), append(g.values, values)
	return nil
}

func (g *grid) checkParam(name string) error {
	var params []string
	for _, d := range g.model.Definitions() {
		if d.Kind == "param" || d.Kind == "set" {
			params = append(params, d.Name)
		}
	}
	if slices.Contains(params, name) {
		return nil
	}
	if match, ok := nearest.Match(name, params); ok {
		return fmt.Errorf("the model has no param %s; did you mean %s?", name, match)
	}
	return fmt.Errorf(`the model has no param %s; "cvxgo doc FILE" lists its params`, name)
}

// evaluate also takes a single value, and a list without its brackets.
func (g *grid) evaluate(ctx context.Context, list string) ([]model.Value, error) {
	value, err := g.model.Eval(ctx, list, g.inputs...)
	if err != nil {
		var bracketedErr error
		if value, bracketedErr = g.model.Eval(ctx, "["+list+"]", g.inputs...); bracketedErr != nil {
			return nil, err
		}
	}
	if len(value.Shape) == 0 {
		return []model.Value{value}, nil
	}
	return value.Rows(), nil
}

func settingOf(v model.Value) sweep.Setting {
	setting := sweep.Setting{JSON: string(report.AppendValue(nil, v))}
	switch {
	case len(v.Shape) == 0 && len(v.Numbers) == 1:
		setting.Number = batch.Float(v.Numbers[0])
	case len(v.Shape) == 0 && v.Strings[0] != "":
		setting.Text = v.Strings[0]
	default:
		setting.Text = setting.JSON
	}
	return setting
}

func (g *grid) build(ctx context.Context, point int) (*built, error) {
	inputs := slices.Clone(g.inputs)
	for k, i := range g.axes.Position(point) {
		inputs = append(inputs, model.Bind(g.axes[k].Name, g.values[k][i]))
	}
	instance, err := g.model.Build(ctx, inputs...)
	if err != nil {
		return nil, err
	}
	return &built{Instance: instance, model: g.model, inputs: inputs}, nil
}
