package main

import (
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
)

func resultOf(r *model.Result) *report.Result {
	result := &report.Result{
		Status: r.Status.String(), Objective: r.Objective,
		Variables: arraysOf(r.Variables), Outputs: arraysOf(r.Outputs), Duals: arraysOf(r.Duals), Ray: arraysOf(r.Rays),
		Conflict: conflictOf(r.Conflict),
		Stats: report.Stats{
			Iterations: r.Stats.Iterations, Compile: r.Stats.CompileTime, Solve: r.Stats.SolveTime,
			PrimalResidual: r.Stats.PrimalResidual, DualResidual: r.Stats.DualResidual, Gap: r.Stats.Gap, Conflict: r.Stats.ConflictTime,
		},
	}
	if r.Conflict != nil {
		result.Stats.ConflictSolves = r.Conflict.Solves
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
