package programfile

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
	"github.com/cvxgo/cvxgo/internal/search"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/solver"
)

// costPerEntry weighs a file's size in the budget of solves. Its rows are not
// grouped into constraints, so a long search buys less than in a model.
const costPerEntry = 5

// unit is the rows that stay or go together: one linear row, or the cones that
// stand for one cone of the file.
type unit struct {
	first, rows int
	cones       []cone.Cone
}

func isLinear(c cone.Cone) bool { return c.Kind == cone.Zero || c.Kind == cone.Nonnegative }

func (f *File) units() []unit {
	var units []unit
	row := 0
	for _, c := range f.Program.Cones {
		switch last := len(units) - 1; {
		case isLinear(c):
			one := []cone.Cone{{Kind: c.Kind, Dim: 1}}
			for i := range c.Dim {
				units = append(units, unit{row + i, 1, one})
			}
		case last >= 0 && c.Kind != cone.Semidefinite && !isLinear(units[last].cones[0]) && f.member(row).Line == f.member(row-1).Line:
			units[last].rows, units[last].cones = units[last].rows+c.Dim, append(units[last].cones, c)
		default:
			units = append(units, unit{row, c.Dim, []cone.Cone{c}})
		}
		row += c.Dim
	}
	return units
}

// finder tests sets of units for feasibility.
type finder struct {
	program *cone.Program
	units   []unit
	conflict.Budget
	prober *search.Prober
	// proof is that of the last set that was infeasible, with an entry for each row of the program.
	proof []float64
}

// conflict finds a small set of the file's constraints that the proof z rests on.
func (f *File) conflict(ctx context.Context, s *finder) *report.Conflict {
	z := s.proof
	weights := make([]float64, len(s.units))
	for k, u := range s.units {
		for _, v := range z[u.first : u.first+u.rows] {
			weights[k] += math.Abs(v)
		}
	}
	set, minimal := conflict.Find(weights, func(_, _ int) bool { return false }, func(set []int) solver.Status { return s.test(ctx, set) })
	members := seq.Map(set, func(k int) dsl.ConflictMember { return f.member(s.units[k].first) })
	found := &report.Conflict{Conflict: dsl.Conflict{Members: members, Minimal: minimal, Solves: s.Solves}, Explanation: "these cannot hold together"}
	if found.RestsOnIntegrality = s.holdsWithFractions(ctx, set); found.RestsOnIntegrality {
		found.Explanation += "\n" + diagnose.IntegralityNote(f.columnNames(s.integersIn(set)))
	}
	if !minimal {
		found.Explanation += "\nsome of them may not be needed: the extra solves did not settle that"
	} else if row, amount, ok := s.give(s.pick(set)); ok && len(s.integersIn(set)) == 0 {
		found.Remedy = &dsl.Remedy{Member: f.member(row), Amount: amount}
		found.Explanation += fmt.Sprintf("\nloosening %s by %.6g would end this conflict, though there may be others", report.Title(f.member(row)), amount)
	}
	return found
}

func (s *finder) pick(set []int) []unit {
	units := seq.Map(set, func(k int) unit { return s.units[k] })
	slices.SortFunc(units, func(a, b unit) int { return a.first - b.first })
	return units
}

// test is a [conflict.Test].
func (s *finder) test(ctx context.Context, set []int) solver.Status {
	if !s.Spend() {
		return 0
	}
	part, rows, err := restrict(s.program, s.pick(set))
	if err != nil {
		return 0
	}
	answer, err := s.prober.Solve(ctx, blocked.Of(part))
	if err != nil {
		return 0
	}
	if answer.Status == solver.Infeasible && !answer.RestsOnIntegrality {
		s.proof = make([]float64, len(s.proof))
		for k, i := range rows {
			s.proof[i] = answer.Z[k]
		}
	}
	return answer.Status
}

// holdsWithFractions reports whether a set has integers, and is feasible in the relaxation.
func (s *finder) holdsWithFractions(ctx context.Context, set []int) bool {
	if len(s.integersIn(set)) == 0 {
		return false
	}
	part, _, err := restrict(s.program, s.pick(set))
	if err != nil {
		return false
	}
	part.Integer = nil
	answer, err := s.prober.Solve(ctx, blocked.Of(part))
	return err == nil && answer.Status == solver.Optimal
}

// integersIn returns the integer columns that the rows of a set use.
func (s *finder) integersIn(set []int) []int {
	isInSet := make([]bool, len(s.program.B))
	for _, u := range s.pick(set) {
		for i := range u.rows {
			isInSet[u.first+i] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(s.program.Integer), func(j int) bool {
		rows, _ := s.program.A.Column(j)
		return !slices.ContainsFunc(rows, func(i int) bool { return isInSet[i] })
	})
}

// restrict returns the program with only the units' rows and no objective.
func restrict(p *cone.Program, units []unit) (part *cone.Program, rows []int, err error) {
	const bytesPerEntry, bytesPerRow = 100, 64
	if err := memory.Check(conflict.Phase, bytesPerEntry*int64(len(p.A.Values))+bytesPerRow*int64(len(p.B))); err != nil {
		return nil, nil, err
	}
	part = &cone.Program{Q: make([]float64, len(p.Q))}
	place := slices.Repeat([]int{-1}, len(p.B))
	for _, u := range units {
		for i := u.first; i < u.first+u.rows; i++ {
			place[i], rows, part.B = len(rows), append(rows, i), append(part.B, p.B[i])
		}
		part.Cones = append(part.Cones, u.cones...)
	}
	var entries []cone.Entry
	for j := range p.A.Cols {
		index, values := p.A.Column(j)
		for k, i := range index {
			if place[i] >= 0 {
				entries = append(entries, cone.Entry{Row: place[i], Col: j, Value: values[k]})
			}
		}
	}
	if part.A, err = cone.NewMatrix(len(rows), len(p.Q), entries); err == nil {
		part.Integer = slices.DeleteFunc(slices.Clone(p.Integer), func(j int) bool { return part.A.ColStart[j] == part.A.ColStart[j+1] })
	}
	return part, rows, err
}

// give finds how far an inequality of a minimal linear set must move. The proof of
// such a set is unique, and it fails once bᵀz has risen from −1 to 0.
func (s *finder) give(set []unit) (row int, amount float64, ok bool) {
	if len(set) == 0 || slices.ContainsFunc(set, func(u unit) bool { return !isLinear(u.cones[0]) }) {
		return 0, 0, false
	}
	row = set[max(0, slices.IndexFunc(set, func(u unit) bool { return u.cones[0].Kind == cone.Nonnegative }))].first
	return row, 1 / math.Abs(s.proof[row]), s.proof[row] != 0
}
