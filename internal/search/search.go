// Package search runs package mip for models and for files alike: it shows the
// bound closing in the user's terms, and keeps the budget of a conflict's probes.
package search

import (
	"context"
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/conflict"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

// Restate takes the figures of a search to the user's sense and units.
type Restate func(mip.Progress) mip.Progress

// InSense restates the figures for an objective that is the program's, or its negative if it is maximized.
func InSense(maximize bool) Restate {
	return func(p mip.Progress) mip.Progress {
		if maximize {
			p.Objective, p.Bound = 0-p.Objective, 0-p.Bound
		}
		return p
	}
}

// Figures returns those with which a search ended.
func Figures(r *mip.Result) mip.Progress {
	return mip.Progress{Nodes: r.Nodes, Objective: r.Objective, Bound: r.Bound, Gap: r.Gap}
}

// Solve is [mip.Solve] with the restated figures on the display of progress, and in the log at each better point.
func Solve(ctx context.Context, program *cone.Program, settings mip.Settings, restate Restate) (result *mip.Result, err error) {
	if len(program.Integer) == 0 {
		return mip.Solve(ctx, program, settings)
	}
	_ = phase.Run(ctx, "searching", func(within *phase.Phase) { // only its inner phases can end early
		log, best := settings.Solver.Log, math.Inf(1)
		settings.Observer = func(p mip.Progress) bool {
			if log != nil && p.Objective < best {
				best = p.Objective
				fmt.Fprintln(log, "in the problem's terms:", describe(restate(p)))
			}
			if within.IsShown() {
				within.Report(describe(restate(p)))
			}
			return true
		}
		result, err = mip.Solve(phase.WithBoard(ctx, nil), program, settings)
	})
	return result, err
}

func describe(p mip.Progress) string {
	if !num.IsFinite(p.Gap) && !num.IsFinite(p.Objective) {
		return fmt.Sprintf("no point yet, bound %.6g, node %d", p.Bound, p.Nodes)
	}
	return fmt.Sprintf("best %.6g, bound %.6g, gap %.3g%%, node %d", p.Objective, p.Bound, 100*p.Gap, p.Nodes)
}

const (
	// A probe may take this many times the nodes of the search that found the problem infeasible, plus spareNodes.
	probeFactor, spareNodes = 2, 500
	// All the probes of a conflict together may take that many times the nodes, plus that many.
	conflictFactor, conflictNodes = 4, 10_000
	// ProbeCost weighs the size of a program with integers in the budget of solves.
	ProbeCost = 5
)

// ProbeNodes bounds a solve that only asks a question about a problem whose own search took so many nodes.
func ProbeNodes(nodes int) int { return probeFactor*nodes + spareNodes }

// Prober solves the programs of one search for a conflict, within a budget of nodes.
type Prober struct{ each, left, threads int }

// NewProber returns the prober for a problem that so many nodes showed to be infeasible.
func NewProber(nodes, threads int) *Prober {
	return &Prober{ProbeNodes(nodes), conflictFactor*nodes + conflictNodes, threads}
}

// Solve solves a program, with integers or without. Its status is zero once the nodes are spent.
func (p *Prober) Solve(ctx context.Context, program *blocked.Program) (*mip.Result, error) {
	settings := mip.Settings{Solver: solver.Settings{MaxIterations: conflict.ProbeIterations, Threads: p.threads}, MaxNodes: max(1, min(p.each, p.left))}
	ctx = phase.WithBoard(ctx, nil)
	switch {
	case len(program.Integer) == 0:
		result, err := new(solver.Solver).SolveBlocked(ctx, program, settings.Solver)
		if err != nil {
			return nil, err
		}
		return &mip.Result{Result: *result}, nil
	case p.left <= 0:
		return &mip.Result{}, nil
	}
	result, err := mip.Solve(ctx, program.Plain(nil), settings)
	if err == nil {
		p.left -= result.Nodes
	}
	return result, err
}

// IntegralityNote is for a problem that only its integers make infeasible, if no conflict says so.
const IntegralityNote = "this rests on integrality: no point has whole numbers where they are needed"
