package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A run is the stretch of one axis that each member takes.
type run struct {
	stride, length int
	labels         *label.Axis
}

// index picks for each member one entry, or one run of entries, of a shared array.
// The factor of a matrix product may be a long run of a sparse matrix.
func (l *vectorizer) index(at site, isFactor bool) *value {
	if at.arg(0).varies() {
		return nil
	}
	base := l.operand(at.arg(0))
	if base.value == nil || base.Shape.Rank() < len(at.Args)-1 {
		return nil
	}
	starts, strides := make([]int, l.members), array.Whole(base.Shape).Strides
	var along *run
	for dim := range base.Shape.Rank() {
		index := at.with(&syntax.Expr{Kind: syntax.Slice, Args: make([]*syntax.Expr, 3)})
		if dim+1 < len(at.Args) {
			index = at.arg(dim + 1)
		}
		var positions []int
		if index.Kind != syntax.Slice {
			positions = l.entries(base, dim, index)
		} else if along == nil && l.rows {
			along = &run{stride: strides[dim]}
			positions = l.slice(base, dim, index, along)
		}
		if len(positions) == 0 {
			return nil
		}
		for i := range starts {
			starts[i] += positions[min(i, len(positions)-1)] * strides[dim]
		}
	}
	if along == nil {
		return l.gather(at, base, array.Of(l.members), starts)
	}
	if isFactor && base.IsSparse() && along.length > longestRow {
		return l.sparseRuns(at, base, starts, *along)
	}
	return l.gatherRuns(at, base, starts, *along)
}

// entries returns one position for each member, or one for all.
func (l *vectorizer) entries(base operand, dim int, at site) []int {
	index := l.operand(at)
	if index.value == nil || index.kind != numeric && index.kind != textual || index.memberRank() != 0 {
		return nil
	}
	positions, _ := l.positions(base, dim, index)
	return positions
}

// slice returns where each member's run starts, or one start for all, and
// completes along. The runs must have one length and no labels of their own.
func (l *vectorizer) slice(base operand, dim int, at site, along *run) []int {
	count := 1
	if at.varies() {
		if count = l.members; base.axes[dim] != nil {
			return nil
		}
	}
	var ends [2][]float64
	for i := range ends {
		if at.Args[i] == nil {
			continue
		}
		end := l.perMember(at.arg(i))
		if end == nil || end.kind != numeric || end.Shape.Rank() != 1 {
			return nil
		}
		ends[i] = end.Dense().Data
	}
	starts := make([]int, count)
	for i := range starts {
		from, ok1 := sliceEnd(ends[0], i)
		to, ok2 := sliceEnd(ends[1], i)
		first, length, _, _ := array.Range(from, to, 1).Span(base.Shape.Dim(dim))
		if !ok1 || !ok2 || at.Args[2] != nil || length == 0 || i > 0 && length != along.length {
			return nil
		}
		starts[i], along.length = first, length
	}
	if labels := base.axes[dim]; labels != nil {
		along.labels = &label.Axis{Names: labels.Names[starts[0]:][:along.length], Source: labels.Source}
	}
	return starts
}

// sliceEnd returns one end of member i's slice.
func sliceEnd(ends []float64, i int) (int, bool) {
	if ends == nil {
		return array.Open, true
	}
	return wholeNumber(ends[i])
}

func (l *vectorizer) gatherRuns(at site, base operand, starts []int, along run) *value {
	if along.length > longestRow {
		return nil
	}
	positions := make([]int, 0, len(starts)*along.length)
	for _, start := range starts {
		for k := range along.length {
			positions = append(positions, start+k*along.stride)
		}
	}
	return l.gather(at, base, array.Of(len(starts), along.length), positions).labelled(label.Axes{nil, along.labels})
}

// sparseRuns takes the runs as a sparse matrix, if they are the same stretch of some rows or of some columns.
func (l *vectorizer) sparseRuns(at site, base operand, starts []int, along run) *value {
	if base.Shape.Rank() != 2 {
		return nil
	}
	width := base.Shape.Dim(1)
	lines, firsts := seq.Map(starts, func(start int) int { return start / width }), seq.Map(starts, func(start int) int { return start % width })
	if along.stride == width {
		lines, firsts, base.value = firsts, lines, l.transpose(at, base)
	}
	if base.value == nil || slices.Min(firsts) != slices.Max(firsts) {
		return nil
	}
	v := l.outcome(at)(l.limits.Entries.Select(base.Array, array.List(lines), array.Range(firsts[0], firsts[0]+along.length, 1)))
	return v.labelled(label.Axes{nil, along.labels})
}
