package conflict

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
)

const (
	// Phase names the search in a display of progress.
	Phase = "looking for the conflict"
	// ProbeIterations bounds each solve of a search. One that needs more leaves its items in the set.
	ProbeIterations = 150
	// The default budget of solves is the work over the program's size, within these bounds.
	work, fewestSolves, mostSolves = 1_500_000, 20, 1000
)

// Budget counts the solves of one search.
type Budget struct {
	// Limit is negative for a default that falls with the program's size.
	Limit, Solves int
	Elapsed       time.Duration

	ctx   context.Context
	phase *phase.Phase
}

// Run does the search as a phase, for a program with that many rows and columns in all, and logs its cost.
func (b *Budget) Run(ctx context.Context, size int, log io.Writer, search func()) {
	if b.Limit < 0 {
		b.Limit = min(max(work/(1+size), fewestSolves), mostSolves)
	}
	_ = phase.Run(ctx, Phase, func(within *phase.Phase) { // only its inner phases can end early
		b.ctx, b.phase = ctx, within
		search()
		b.Elapsed = time.Since(within.Start)
	})
	if log != nil {
		fmt.Fprintf(log, "conflict search: %d solves in %.3g s\n", b.Solves, b.Elapsed.Seconds())
	}
}

// Spend counts a solve, or reports that none may start.
func (b *Budget) Spend() bool {
	if b.Solves >= b.Limit || b.ctx.Err() != nil {
		return false
	}
	b.Solves++
	b.phase.Report(fmt.Sprintf("solve %d of at most %d", b.Solves, b.Limit))
	return true
}
