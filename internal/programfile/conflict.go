package programfile

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/solver"
)

// The search may spend searchWork over the program's size in solves, within these bounds.
const (
	searchWork               = 1_000_000
	fewestSolves, mostSolves = 4, 500
	probeIterations          = 100
	// smallShare is the share of a proof's largest entry below which one is tried as zero.
	smallShare = 1e-7
)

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
		case last >= 0 && !isLinear(units[last].cones[0]) && f.member(row).Line == f.member(row-1).Line:
			units[last].rows, units[last].cones = units[last].rows+c.Dim, append(units[last].cones, c)
		default:
			units = append(units, unit{row, c.Dim, []cone.Cone{c}})
		}
		row += c.Dim
	}
	return units
}

// search narrows an infeasible set of units.
type search struct {
	program *cone.Program
	budget  int
	// proof shows that set is infeasible. It has an entry for each row of the program.
	set   []unit
	proof []float64
}

// conflict finds a small set of the file's constraints that the proof z rests on.
func (f *File) conflict(ctx context.Context, z []float64) *report.Conflict {
	size := len(f.Program.A.Values) + len(z) + 1
	s := &search{f.Program, min(max(searchWork/size, fewestSolves), mostSolves), f.units(), z}
	s.set = s.support(0)
	if likely := s.support(smallShare); len(likely) < len(s.set) {
		s.try(ctx, likely)
	}
	conflict := &report.Conflict{Minimal: s.reduce(ctx), Explanation: "these cannot hold together"}
	for _, u := range s.set {
		conflict.Members = append(conflict.Members, f.member(u.first))
	}
	if !conflict.Minimal {
		conflict.Explanation += "\nsome of them may not be needed: the extra solves did not settle that"
	} else if row, amount, ok := s.give(); ok {
		conflict.Give = &report.Give{Member: f.member(row), Amount: amount}
		conflict.Explanation += fmt.Sprintf("\nloosening %s by %.6g would end this conflict, though there may be others", conflict.Give.Title(), amount)
	}
	return conflict
}

func (s *search) support(share float64) []unit {
	largest := 0.0
	for _, v := range s.proof {
		largest = max(largest, math.Abs(v))
	}
	return slices.DeleteFunc(slices.Clone(s.set), func(u unit) bool {
		return !slices.ContainsFunc(s.proof[u.first:u.first+u.rows], func(v float64) bool { return math.Abs(v) > share*largest })
	})
}

// reduce tries to do without stretches of the set, long ones first, and reports
// whether every unit that is left was shown to be needed.
func (s *search) reduce(ctx context.Context) bool {
	minimal := true
	for stretch := len(s.set); stretch > 0; {
		stretch /= 2
		for from := 0; from < len(s.set) && stretch > 0; {
			if s.budget == 0 || ctx.Err() != nil {
				return false
			}
			if status := s.try(ctx, slices.Concat(s.set[:from], s.set[min(from+stretch, len(s.set)):])); status != solver.Infeasible {
				minimal = minimal && (stretch > 1 || status == solver.Optimal)
				from += stretch
			}
		}
	}
	return minimal
}

// try makes the units the set if they are infeasible on their own.
func (s *search) try(ctx context.Context, units []unit) solver.Status {
	s.budget--
	part, rows, err := restrict(s.program, units)
	if err != nil {
		return solver.NumericalError
	}
	answer, err := solver.Solve(ctx, part, solver.Settings{MaxIterations: probeIterations})
	if err != nil {
		return solver.NumericalError
	}
	if answer.Status == solver.Infeasible {
		s.set, s.proof = units, make([]float64, len(s.proof))
		for k, i := range rows {
			s.proof[i] = answer.Z[k]
		}
	}
	return answer.Status
}

// restrict returns the program with only the units' rows and no objective.
func restrict(p *cone.Program, units []unit) (part *cone.Program, rows []int, err error) {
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
	part.A, err = cone.NewMatrix(len(rows), len(p.Q), entries)
	return part, rows, err
}

// give finds how far an inequality of a minimal linear set must move. The proof of
// such a set is unique, and it fails once bᵀz has risen from −1 to 0.
func (s *search) give() (row int, amount float64, ok bool) {
	if len(s.set) == 0 || slices.ContainsFunc(s.set, func(u unit) bool { return !isLinear(u.cones[0]) }) {
		return 0, 0, false
	}
	row = s.set[max(0, slices.IndexFunc(s.set, func(u unit) bool { return u.cones[0].Kind == cone.Nonnegative }))].first
	return row, 1 / math.Abs(s.proof[row]), s.proof[row] != 0
}
