package search

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// Conflict analysis may take conflictShare of the tree's work plus freeConflictWork, and
	// up to ten times that share as the conflicts give deductions.
	conflictShare, freeConflictWork = 0.02, 2e6
	// Conflicts are forgotten if watching them takes watchShare of a span of work.
	watchShare, watchSpan = 0.07, 1e7
	// cancelled is the share of its terms below which a coefficient of a proof is taken for zero.
	cancelled = 1e-9
)

// conflictAnalysis has the work spent on learning from failures, and scratch for that.
type conflictAnalysis struct {
	conflictWork int64
	// spanEffort and spanWatchWork are the counts at the start of the present span.
	spanEffort, spanWatchWork int64
	proof                     simplex.Row
	sum, size                 []float64
}

func (t *tree) canAffordConflict() bool {
	use := float64(t.domain.Deductions) / float64(t.domain.Learned+10)
	return !t.options.IsPlain && float64(t.conflictWork) < conflictShare*min(1+2*use, 10)*float64(t.effort())+freeConflictWork
}

// propagate reports whether the bounds at hand can hold, and if not, learns why.
func (t *tree) propagate() bool {
	if span := t.effort() - t.spanEffort; span > watchSpan {
		if float64(t.domain.WatchWork-t.spanWatchWork) > watchShare*float64(span) {
			t.domain.Forget()
		}
		t.spanEffort, t.spanWatchWork = t.effort(), t.domain.WatchWork
	}
	if t.domain.Propagate() {
		return true
	}
	if before := t.effort(); t.canAffordConflict() {
		t.domain.Learn()
		t.conflictWork += t.effort() - before
	}
	return false
}

// learnFromLP sums the rows by the Farkas ray, or by the duals together with cᵀx ≤ cutoff. Any
// weights of the right signs give a valid inequality, and the domain tests whether it fails.
func (t *tree) learnFromLP(isInfeasible bool) {
	if !t.canAffordConflict() || !isInfeasible && t.best.Value == inf {
		return
	}
	before, p := t.effort(), &t.proof
	if t.sum == nil {
		t.sum, t.size = make([]float64, len(t.Cost)), make([]float64, len(t.Cost))
	}
	weights := t.lp.Farkas()
	clear(t.sum)
	clear(t.size)
	if p.Upper = 0; !isInfeasible {
		weights, p.Upper = t.lp.Duals(), t.cutoff()-t.offset
		copy(t.sum, t.Cost)
	}
	for i, y := range weights {
		if y == 0 {
			continue
		}
		row := t.lp.Row(i)
		side := row.Lower
		if y < 0 {
			side = row.Upper
		}
		if math.IsInf(side, 0) {
			continue
		}
		p.Upper -= y * side
		for k, j := range row.Index {
			t.sum[j], t.size[j] = t.sum[j]-y*row.Value[k], t.size[j]+math.Abs(y*row.Value[k])
		}
		t.domain.Work += int64(len(row.Index))
	}
	p.Index, p.Value = p.Index[:0], p.Value[:0]
	for j, a := range t.sum {
		if a != 0 && (math.Abs(a) > cancelled*t.size[j] || t.domain.Upper[j]-t.domain.Lower[j] < inf) {
			p.Index, p.Value = append(p.Index, j), append(p.Value, a)
		}
	}
	t.domain.Work += int64(len(t.sum))
	t.domain.LearnFrom(p)
	t.conflictWork += t.effort() - before
}
