// Package programfile solves MPS, QPS and CBF files and gives the answer in their terms.
package programfile

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/solver"
)

// File is a cone program with the names and places that its file gave it.
type File struct {
	Program  *cone.Program
	Maximize bool

	readTime  time.Duration
	variables int
	// columns and rows are nil in a format without names.
	columns, rows []string
	duals         func(z []float64) []float64
	// member names the constraint that a row of the program belongs to.
	member func(row int) dsl.ConflictMember
}

func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// IsNamed reports whether a file's name ends in .mps, .qps or .cbf, with or without .gz.
func IsNamed(path string) bool {
	ext := extension(path)
	return ext == ".mps" || ext == ".qps" || ext == ".cbf"
}

// Read reads a file in the format that its name says.
func Read(path string, maxBytes int64) (*File, error) {
	start := time.Now()
	r, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	read := readMPS
	if extension(path) == ".cbf" {
		read = readCBF
	}
	f, err := read(path, r, maxBytes)
	if err == nil {
		f.readTime = time.Since(start)
	}
	return f, err
}

func readCBF(path string, r io.Reader, maxBytes int64) (*File, error) {
	p, err := cbf.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	return &File{
		Program: p.Program, Maximize: p.Maximize, variables: p.Variables, duals: p.Duals,
		member: func(row int) dsl.ConflictMember {
			origin, name := p.Origins[row], "CON"
			if origin.Bound {
				name = "VAR"
			}
			return dsl.ConflictMember{Name: name, File: path, Line: origin.Line, Index: []int{origin.Index}}
		},
	}, nil
}

func readMPS(path string, r io.Reader, maxBytes int64) (*File, error) {
	p, err := mps.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	f := &File{Program: p.Program, Maximize: p.Maximize, variables: len(p.Columns), columns: p.Columns, rows: p.Rows}
	f.member = func(row int) dsl.ConflictMember {
		origin := p.Origins[row]
		m := dsl.ConflictMember{File: path, Line: origin.Line}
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
	return f, nil
}

// Solve solves the program. Its variables are called x, and its constraints rows. The
// budget bounds the solves that look for a conflict, and is negative for the default.
func (f *File) Solve(ctx context.Context, settings solver.Settings, conflictBudget int) (*report.Result, error) {
	answer, err := solver.Solve(ctx, f.Program, settings)
	if err != nil {
		return nil, err
	}
	result := &report.Result{Status: answer.Status.String(), Objective: answer.Objective, Stats: dsl.Stats{
		Iterations: answer.Iterations, CompileTime: f.readTime, SolveTime: answer.Elapsed,
		PrimalResidual: answer.PrimalResidual, DualResidual: answer.DualResidual, Gap: answer.Gap,
	}}
	if f.Maximize {
		result.Objective = -result.Objective
	}
	switch {
	case math.IsNaN(answer.Objective), answer.Status == solver.Infeasible && conflictBudget == 0:
	case answer.Status == solver.Infeasible:
		if settings.TimeLimit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit-answer.Elapsed)
			defer cancel()
		}
		s := &search{program: f.Program, units: f.units(), Budget: conflict.Budget{Limit: conflictBudget}, proof: answer.Z}
		s.Run(ctx, costPerEntry*(len(answer.Z)+len(f.Program.A.Values)), settings.Log, func() { result.Conflict = f.conflict(ctx, s) })
		result.Stats.ConflictTime = s.Elapsed
	case answer.Status == solver.Unbounded:
		result.Ray = vector("x", answer.X[:f.variables], f.columns)
	case len(answer.X) == len(f.Program.Q) && len(answer.Z) == len(f.Program.B):
		result.Variables = vector("x", answer.X[:f.variables], f.columns)
		result.Duals = vector("rows", f.duals(answer.Z), f.rows)
	}
	return result, err
}

func vector(name string, values []float64, labels []string) []model.Named {
	return []model.Named{{Name: name, Value: model.Value{Shape: []int{len(values)}, Numbers: values, Labels: [][]string{labels}}}}
}
