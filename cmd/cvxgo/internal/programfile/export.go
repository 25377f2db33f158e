package programfile

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/cone/lp"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/cone/sdpa"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/problem"
)

// Write writes a problem, with its names if the format has any.
func (f Format) Write(w io.Writer, p *mps.Problem) error {
	switch f {
	case MPS:
		return mps.Write(w, p)
	case LP:
		return lp.Write(w, p)
	case SDPA:
		return sdpa.Write(w, p.Program)
	default:
		return cbf.Write(w, p.Program, p.Maximize)
	}
}

// FromModel compiles a model that is linear or quadratic, and names its columns and rows.
// Any other gets a [*diag.Error] at a statement that needs another cone.
func FromModel(ctx context.Context, in *model.Instance) (*mps.Problem, error) {
	p := &problem.Problem{Maximize: in.Problem().Maximizes()}
	objective, hasObjective := in.Objective()
	if hasObjective {
		p.Objective = expr.Ref(objective.Expr).Node()
	}
	for _, c := range in.Constraints() {
		for _, part := range c.Parts {
			p.Constraints = append(p.Constraints, expr.ConstraintRef(part).Constraint())
		}
	}
	compiled, faults, err := problem.CompileChecked(ctx, p, problem.Variant{Objective: problem.AsWritten, KeepViolated: true, Plain: true})
	if len(faults) > 0 {
		return nil, cmp.Or(in.Check(), error(faults[0]))
	}
	if err == nil {
		err = checkLinear(p, compiled, objective.Place)
	}
	if err == nil {
		const bytesPerName = 120
		err = memory.Check("writing the file", bytesPerName*int64(len(compiled.Program.Q)+len(compiled.Program.B)))
	}
	if err != nil {
		return nil, err
	}
	named := &mps.Problem{Program: compiled.Program.Plain(nil), Maximize: p.Maximize, Objective: objective.Name, Columns: columnNames(in, compiled)}
	named.Rows, named.Origins = rowNames(p, compiled)
	return named, nil
}

func checkLinear(p *problem.Problem, compiled *problem.Compiled, objective model.Place) error {
	row := 0
	for _, c := range compiled.Program.Cones {
		if isLinear(c) {
			row += c.Dim
			continue
		}
		what, source := "the objective", diag.Source(diag.Place{File: objective.File, Line: objective.Line, Column: objective.Column})
		if k := compiled.Owner(row); k < len(p.Constraints) {
			what, source = "this constraint", p.Constraints[k].Source
		}
		return &diag.Error{
			Source: source, Hint: "write CBF, which holds every cone",
			Cause: fmt.Sprintf("MPS and LP are written only for linear constraints and a linear or quadratic objective, but %s needs %v cones", what, c.Kind),
		}
	}
	return nil
}

// entryName is as in x[3] or ship[Oslo,2].
func entryName(name string, index []int, label func(axis, i int) string) string {
	if len(index) == 0 {
		return name
	}
	parts := make([]string, len(index))
	for axis, i := range index {
		parts[axis] = cmp.Or(label(axis, i), strconv.Itoa(i))
	}
	return name + "[" + strings.Join(parts, ",") + "]"
}

func columnNames(in *model.Instance, compiled *problem.Compiled) []string {
	names := make([]string, len(compiled.Program.Q))
	for _, v := range in.Variables() {
		shape, label := array.Of(v.Shape...), func(axis, i int) string {
			if axis < len(v.Labels) && v.Labels[axis] != nil {
				return v.Labels[axis][i]
			}
			return ""
		}
		for entry, j := range compiled.Columns(expr.Ref(v.Expr).Node()) {
			if j >= 0 {
				names[j] = entryName(v.Name, shape.Unravel(entry), label)
			}
		}
	}
	added := 0
	for j, name := range names {
		if name == "" {
			added++
			names[j] = "aux." + strconv.Itoa(added) // no name of a model has a dot
		}
	}
	return names
}

// rowNames gives the two comparisons of a chain one name. The rows of signs and of atoms get none.
func rowNames(p *problem.Problem, compiled *problem.Compiled) ([]string, []mps.Origin) {
	var names []string
	origins := slices.Repeat([]mps.Origin{{Bound: true}}, len(compiled.Program.B))
	for k, c := range p.Constraints {
		for entry := range c.Shape().Size() {
			for part := range c.Parts() {
				if row, ok := compiled.Row(p.FirstItem(k, part) + entry); ok {
					origins[row] = mps.Origin{Index: len(names), Lower: c.Relation() == expr.IsAtLeast || part < c.Parts()-1}
				}
			}
			name := ""
			if c.Name != "" {
				name = entryName(c.Name, c.Index(entry), c.Labels.Label)
			}
			names = append(names, name)
		}
	}
	return names, origins
}
