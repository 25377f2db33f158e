// Package programfile solves MPS, QPS, LP, CBF and SDPA files and gives the answer in their terms, and writes such files.
package programfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"time"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/cone/lp"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/cone/sdpa"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/accuracy"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

// File is a cone program with the names and places that its file gave it.
type File struct {
	// Problem has no names and no origins in a format without names.
	*mps.Problem

	path      string
	readTime  time.Duration
	variables int
	duals     func(z []float64) []float64
	// member names the constraint that a row of the program belongs to.
	member func(row int) dsl.ConflictMember
}

// Read reads a file for which [Is] holds.
func Read(path string, maxBytes int64) (*File, error) {
	start := time.Now()
	r, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	f := &File{path: path}
	switch formatOf(path) {
	case CBF:
		err = f.readCBF(r, maxBytes)
	case SDPA:
		err = f.readSDPA(r, maxBytes)
	case LP:
		err = f.readNamed(lp.Read, r, maxBytes)
	default:
		err = f.readNamed(mps.Read, r, maxBytes)
	}
	f.readTime = time.Since(start)
	return f, err
}

// Notes returns what the user should hear about how the file was read.
func (f *File) Notes() []report.Message {
	var notes []report.Message
	for _, note := range f.Problem.Notes {
		if placed, ok := errors.AsType[*diag.Error](note); ok {
			notes = append(notes, report.Message{File: f.path, Line: placed.Place().Line, Text: placed.Text()})
		}
	}
	return notes
}

func (f *File) readCBF(r io.Reader, maxBytes int64) error {
	p, err := cbf.Read(r, maxBytes)
	if err != nil {
		return err
	}
	f.Problem, f.variables, f.duals = &mps.Problem{Program: p.Program, Maximize: p.Maximize}, p.Variables, p.Duals
	f.member = func(row int) dsl.ConflictMember {
		origin := p.Origins[row]
		return dsl.ConflictMember{Name: p.Section(row), File: f.path, Line: origin.Line, Index: []int{origin.Index}}
	}
	return nil
}

func (f *File) readSDPA(r io.Reader, maxBytes int64) error {
	p, err := sdpa.Read(r, maxBytes)
	if err != nil {
		return err
	}
	f.Problem, f.variables, f.duals = &mps.Problem{Program: p.Program}, len(p.Program.Q), p.Duals
	firstRows := []int{0}
	for k, c := range p.Program.Cones {
		firstRows = append(firstRows, firstRows[k]+c.Dim)
	}
	// Blocks and their diagonal entries count from 1, as in the file.
	f.member = func(row int) dsl.ConflictMember {
		block, _ := slices.BinarySearch(firstRows, row+1)
		m := dsl.ConflictMember{Name: fmt.Sprint("block ", block), File: f.path, Line: p.Line}
		if c := p.Program.Cones[block-1]; isLinear(c) && c.Dim > 1 {
			m.Index = []int{row - firstRows[block-1] + 1}
		}
		return m
	}
	return nil
}

func (f *File) readNamed(read func(io.Reader, int64) (*mps.Problem, error), r io.Reader, maxBytes int64) error {
	p, err := read(r, maxBytes)
	if err != nil {
		return err
	}
	f.Problem, f.variables = p, len(p.Columns)
	f.member = func(row int) dsl.ConflictMember {
		origin := p.Origins[row]
		m := dsl.ConflictMember{File: f.path, Line: origin.Line}
		switch first := p.Program.Cones[0]; {
		case !origin.Bound:
			m.Name = p.Rows[origin.Index]
		case first.Kind == cone.Zero && row < first.Dim:
			m.Name = "fixed value of " + p.Columns[origin.Index]
		case origin.Lower:
			m.Name = "lower bound of " + p.Columns[origin.Index]
		default:
			m.Name = "upper bound of " + p.Columns[origin.Index]
		}
		return m
	}
	// As in a model, a row with two limits has the upper one's dual less the lower one's.
	f.duals = func(z []float64) []float64 {
		duals := make([]float64, len(p.Rows))
		for i, origin := range p.Origins {
			if origin.Bound {
				continue
			}
			duals[origin.Index] += z[i]
			if !origin.Lower && i > 0 && p.Origins[i-1] == (mps.Origin{Index: origin.Index, Lower: true, Line: origin.Line}) {
				duals[origin.Index] = z[i] - z[i-1]
			}
		}
		return duals
	}
	return nil
}

// Solve solves the program. Its variables are called x, and its constraints rows. The
// budget bounds the solves that look for a conflict, and is negative for the default.
func (f *File) Solve(ctx context.Context, limits mip.Settings, conflictBudget int) (*report.Result, error) {
	settings, restate := limits.Solver, search.InSense(f.Maximize)
	answer, err := search.Solve(ctx, f.Program, limits, restate)
	if err != nil {
		return nil, err
	}
	result := &report.Result{Status: answer.Status.String(), Objective: answer.Objective, Notes: f.Notes(), Stats: dsl.Stats{
		Iterations: answer.Iterations, CompileTime: f.readTime, SolveTime: answer.Elapsed,
		PrimalResidual: answer.PrimalResidual, DualResidual: answer.DualResidual, Gap: answer.Result.Gap,
	}}
	if s := &result.Stats; len(f.Program.Integer) > 0 {
		s.Integers, s.Nodes, s.Bound, s.Gap = len(f.Program.Integer), answer.Nodes, restate(search.Figures(answer)).Bound, answer.Gap
	}
	if f.Maximize {
		result.Objective = -result.Objective
	}
	switch {
	case answer.RestsOnIntegrality && conflictBudget == 0:
		result.Notes = append(result.Notes, report.Message{Text: search.IntegralityNote})
	case math.IsNaN(answer.Objective), answer.Status == solver.Infeasible && conflictBudget == 0:
	case answer.Status == solver.Infeasible:
		if settings.TimeLimit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit-answer.Elapsed)
			defer cancel()
		}
		s := &finder{program: f.Program, units: f.units(), Budget: conflict.Budget{Limit: conflictBudget}, proof: answer.Z, prober: search.NewProber(answer.Nodes, 0)}
		if answer.RestsOnIntegrality { // There is no proof, so all rows are suspects.
			s.proof = slices.Repeat([]float64{1}, len(answer.Z))
		}
		s.Run(ctx, costPerEntry*(len(answer.Z)+len(f.Program.A.Values)), settings.Log, func() { result.Conflict = f.conflict(ctx, s) })
		result.Stats.ConflictTime = s.Elapsed
	case answer.Status == solver.Unbounded:
		result.Ray = vector("x", answer.X[:f.variables], f.Columns)
	case len(answer.X) == len(f.Program.Q) && len(answer.Z) == len(f.Program.B):
		result.Variables = vector("x", answer.X[:f.variables], f.Columns)
		result.Duals = vector("rows", f.duals(answer.Z), f.Rows)
		if answer.Status == solver.Optimal {
			result.Nearby = func() *report.Result {
				x, z := accuracy.Cleaned(blocked.Of(f.Program), answer.X, answer.Z, accuracy.Tolerance(settings.Tolerance))
				for _, j := range f.Program.Integer {
					x[j] = answer.X[j]
				}
				return &report.Result{Variables: vector("x", x[:f.variables], f.Columns), Duals: vector("rows", f.duals(z), f.Rows)}
			}
		}
	}
	if answer.Status > solver.Unbounded && len(answer.NearlyDependent) > 0 {
		result.Notes = append(result.Notes, report.Message{Text: diagnose.DependenceNote(f.columnNames(answer.NearlyDependent))})
	}
	return result, err
}

// columnNames names those of the program's columns that are variables of the file.
func (f *File) columnNames(columns []int) (names []string) {
	for _, j := range columns {
		switch {
		case j >= f.variables:
		case f.Columns != nil:
			names = append(names, f.Columns[j])
		default:
			names = append(names, fmt.Sprintf("x[%d]", j))
		}
	}
	return names
}

func vector(name string, values []float64, labels []string) []model.Named {
	return []model.Named{{Name: name, Value: model.Value{Shape: []int{len(values)}, Numbers: values, Labels: [][]string{labels}}}}
}
