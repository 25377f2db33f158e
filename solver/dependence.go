package solver

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// Diagonal scaling cannot help columns that are nearly dependent, such as 1 and raw
// Unix time. The regularization hides the direction in which they differ, and the dual
// residual along it looks negligible while the optimum lies far out on it. The same goes
// for equalities. This file finds them on the scaled program.
const (
	// A dense column is nearly dependent on others more often than a sparse one. So many
	// of the densest are always tested, since the KKT matrix hides bounded ones.
	densestColumns = 12
	// costWeight keeps columns dependent if only the last two digits of their costs differ.
	costWeight = 0.1
	// So many lines are tested where the KKT matrix is nearly singular.
	singularLines = 64
	// That is where it magnifies noise by singularGain, a hundredth of 1/NearShare².
	singularGain = 1e6
	// mostInverseIterations each gain up to eight digits on a null vector.
	mostInverseIterations = 6
	// Such a vector counts below nullShare, since differences over a long chain have many
	// above that. It keeps the entries that are nullSupport times its residual.
	nullShare, nullSupport = 1e-7, 100
)

// dependence is a basis for the columns of the given program, or one for its equalities, or neither.
type dependence struct {
	columns, rows substitute.Basis
	// redundant has the equalities that others imply, if their constants agree.
	redundant substitute.Basis
}

func (d dependence) isFound() bool { return d.columns != nil || d.rows != nil }

// findDependence needs the factorization at the central starting point.
func (r *run) findDependence() dependence {
	t := r.denseDependence()
	a, n, probe := &r.reduced.A, len(r.reduced.Q), r.method.Probe(substitute.Noise)
	gain := func(j int) float64 { return math.Abs(probe[j]) * float64(1+a.Length(j)) }
	if largest(n, gain) > singularGain {
		if more := r.dependentColumns(r.connectedColumns(gain), unweighted); len(more) > len(t) {
			t = more
		}
		if t == nil {
			t = r.nullVector(probe[:n])
		}
	}
	if !r.isHarmless(t) {
		return dependence{columns: t}
	}
	equalities := probe[n:][:r.reduced.Equalities()]
	if !(kernel.MaxAbs(equalities) > singularGain/singularLines) {
		return dependence{}
	}
	return r.dependentRows(largestLines(len(equalities), singularLines, func(i int) float64 { return math.Abs(equalities[i]) }))
}

// harmlessGain leaves a dual residual of ten tolerances along the direction in which columns differ.
const harmlessGain = 1e7

// isHarmless reports whether only bounded columns are nearly dependent, and mildly so, as buying
// and selling at a small cost are. Their barriers give that direction the curvature that it lacks.
func (r *run) isHarmless(t substitute.Basis) bool {
	if len(t) == 1 && r.isBlockedBothWays(t[0]) || t != nil && r.lieInSimplex(t.Lines()) {
		return true
	}
	if slices.ContainsFunc(t, func(c substitute.Combination) bool { return c.Gain > harmlessGain }) {
		return false
	}
	lines := t.Lines()
	for j := 0; j < len(r.reduced.Q) && lines != nil; j++ {
		if _, found := slices.BinarySearch(lines, int(r.reduced.ColumnOrigin[j])); found && !slices.ContainsFunc(r.reduced.A.Pattern(j), r.reduced.IsBound) {
			return false
		}
	}
	return true
}

// lieInSimplex reports whether the columns of a semidefinite program are among some nonnegative ones with a bounded sum, as
// the weights of neighbouring experiments in a design are. No optimum is far out on those, and mixing them spoils the scaling.
func (r *run) lieInSimplex(lines []int) bool {
	p := &r.reduced
	if !slices.ContainsFunc(p.Cones, func(c cone.Cone) bool { return c.Kind == cone.Semidefinite }) {
		return false
	}
	// For each row: the signs that it has on nonnegative columns, with both for any other column, and how many of the lines it has.
	const positive, negative = 1, 2
	signs, counts := make([]uint8, len(p.B)), make([]int, len(p.B))
	for j, origin := range p.ColumnOrigin {
		rows, values := p.A.Column(j)
		isNonneg := false
		for k, i := range rows {
			isNonneg = isNonneg || p.IsBound(i) && values[k] < 0 && p.B[i] <= 0
		}
		_, isLine := slices.BinarySearch(lines, int(origin))
		for k, i := range rows {
			if values[k] > 0 || !isNonneg {
				signs[i] |= positive
			}
			if values[k] < 0 || !isNonneg {
				signs[i] |= negative
			}
			if isLine && values[k] != 0 {
				counts[i]++
			}
		}
	}
	i := 0
	for _, c := range p.Cones {
		for end := i + c.Dim; i < end; i++ {
			if counts[i] == len(lines) && (c.Kind == cone.Zero && signs[i] != positive|negative || c.Kind == cone.Nonnegative && signs[i] == positive) {
				return true
			}
		}
	}
	return false
}

// isBlockedBothWays reports whether the direction in which columns differ soon meets a bound, forwards
// and backwards. Then no optimum lies far out on it, however little they differ.
func (r *run) isBlockedBothWays(c substitute.Combination) bool {
	p, direction := &r.reduced, map[int]float64{c.Lead: 1}
	for k, j := range c.Others {
		direction[j] = c.Weights[k]
	}
	var longest, forwards, backwards float64 // in scaled variables
	for j, origin := range p.ColumnOrigin {
		step := direction[int(origin)] / r.scaler.Column[j]
		if step == 0 {
			continue
		}
		longest = max(longest, math.Abs(step))
		rows, values := p.A.Column(j)
		for k, i := range rows {
			if p.IsBound(i) {
				rate := step * values[k] / max(math.Abs(values[k]), math.Abs(p.B[i]))
				forwards, backwards = max(forwards, rate), max(backwards, -rate)
			}
		}
	}
	return min(forwards, backwards) > longest/math.Sqrt(scaleRange)
}

func (r *run) denseDependence() substitute.Basis {
	p := &r.reduced
	return r.dependentColumns([][]int32{largestLines(len(p.Q), densestColumns, func(j int) float64 {
		length, ratio := r.lengthAndRatio(j)
		if length < 2 {
			return 0
		}
		// Of equally dense ones, those that vary least are the likely intercept and its like.
		return float64(length) + 0.5/(1+math.Abs(math.Abs(ratio)-1))
	})}, unweighted)
}

// lengthAndRatio counts a column's entries between the bounds at its ends, and divides a middle one by the first, both unscaled.
func (r *run) lengthAndRatio(j int) (length int, ratio float64) {
	p, unit := &r.reduced, r.scaler.Row
	rows, values := p.A.Loose.Column(j)
	for len(rows) > 0 && p.IsBound(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	for len(rows) > 0 && p.IsBound(rows[0]) {
		rows, values = rows[1:], values[1:]
	}
	if b := p.A.BlockOf(j); b != nil {
		middle := len(b.Rows) / 2
		return len(b.Rows) + len(rows), b.Entry(middle, j-b.From) / unit[b.Rows[middle]] / (b.Entry(0, j-b.From) / unit[b.Rows[0]])
	}
	if len(rows) == 0 {
		return 0, 0
	}
	middle := len(rows) / 2
	return len(rows), values[middle] / unit[rows[middle]] / (values[0] / unit[rows[0]])
}

func unweighted(int32) float64 { return 1 }

// connectedColumns groups the columns of large gain that share rows, and keeps the largest of each group.
func (r *run) connectedColumns(gain func(int) float64) (groups [][]int32) {
	p := &r.reduced
	parent, owner := slices.Repeat([]int32{-1}, len(p.Q)), slices.Repeat([]int32{-1}, len(p.B))
	root := func(j int32) int32 {
		for ; parent[j] != j; j = parent[j] {
			parent[j] = parent[parent[j]]
		}
		return j
	}
	for j := range int32(len(p.Q)) {
		if gain(int(j)) > singularGain/singularLines {
			parent[j] = j
			for _, i := range p.A.Pattern(int(j)) {
				if owner[i] >= 0 {
					parent[root(owner[i])] = j
				}
				owner[i] = j
			}
			for _, i := range p.P.Pattern(int(j)) {
				if parent[i] >= 0 {
					parent[root(i)] = j
				}
			}
		}
	}
	groupOf := map[int32]int{}
	for j := range int32(len(p.Q)) {
		if parent[j] >= 0 {
			if _, ok := groupOf[root(j)]; !ok {
				groupOf[root(j)], groups = len(groups), append(groups, nil)
			}
			groups[groupOf[root(j)]] = append(groups[groupOf[root(j)]], j)
		}
	}
	for k, group := range groups {
		groups[k] = largestLines(len(group), singularLines, func(line int) float64 { return gain(int(group[line])) })
		for line, at := range groups[k] {
			groups[k][line] = group[at]
		}
	}
	return slices.DeleteFunc(groups, func(group []int32) bool { return len(group) < 2 })
}

// dependenceAt tests what cancels at a point, with each row taken over its constant or
// slack there. A scaling can hide a dependence that those show.
func (r *run) dependenceAt(at *Result) dependence {
	p, first := &r.reduced, r.verifier.first.row
	weight := func(i int32) float64 {
		origin := p.RowOrigin[i]
		size := max(math.Abs(r.program.B[origin]), math.Abs(at.S[origin]))
		if size <= defaultTolerance*first[origin] && r.program.B[origin] == 0 {
			size = first[origin]
		}
		return 1 / (size * r.scaler.Row[i])
	}
	lengths := make([]float64, len(p.B))
	columns := largestLines(len(p.Q), singularLines, func(j int) (terms float64) {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			terms, lengths[i] = terms+math.Abs(values[k])*weight(i), lengths[i]+1
		}
		return terms * math.Abs(at.X[p.ColumnOrigin[j]]) / r.scaler.Column[j]
	})
	if at.precision.isFarOut() {
		if t := r.dependentColumns([][]int32{columns}, weight); t != nil {
			return dependence{columns: t}
		}
	}
	// Any row may be nearly a combination of equalities, as a bound on a mean of raw times is.
	rows := largestLines(len(p.B), singularLines, func(i int) float64 { return lengths[i] - 1 })
	slices.Sort(rows)
	return r.dependentRows(rows)
}

// nearlyDependent returns the variables of the run's dependence, with those that a sub-run gave its result.
func (r *run) nearlyDependent(result *Result) []int {
	variables := append(r.dependence.columns.Lines(), result.NearlyDependent...)
	if equalities := r.dependence.rows.Lines(); equalities != nil {
		for j := range r.program.Q {
			if slices.ContainsFunc(equalities, func(i int) bool { return r.program.A.At(i, j) != 0 }) {
				variables = append(variables, j)
			}
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// largestLines returns up to count lines of positive score, the largest first.
func largestLines(lines, count int, score func(int) float64) []int32 {
	best, scores := make([]int32, 0, count+1), make([]float64, 0, count+1)
	for j := range lines {
		s := score(j)
		if !(s > 0) || len(best) == count && s <= scores[count-1] {
			continue
		}
		at := sort.Search(len(best), func(k int) bool { return scores[k] < s })
		best, scores = slices.Insert(best, at, int32(j)), slices.Insert(scores, at, s)
		best, scores = best[:min(len(best), count)], scores[:min(len(best), count)]
	}
	return best
}

// dependentColumns tests groups of columns of A without the bounds, stacked on those of P and on q.
func (r *run) dependentColumns(groups [][]int32, weight func(row int32) float64) (t substitute.Basis) {
	p, s, columns := &r.reduced, &r.sketch, slices.Concat(groups...)
	widest := int(largest(len(groups), func(k int) float64 { return float64(len(groups[k])) }))
	if memory.Check("sketching", 32*int64(len(columns))*int64(widest)) != nil {
		return nil
	}
	s.Reset(len(columns), widest, len(p.B)+len(p.Q)+1)
	cost := largest(len(columns), func(line int) float64 { return math.Abs(p.Q[columns[line]]) })
	lines := make([]substitute.Line, len(columns))
	for line, j := range columns {
		lines[line] = r.columnLine(j)
		s.Add(line, int32(len(p.B)+len(p.Q)), costWeight*p.Q[j]/cmp.Or(cost, 1))
		rows, values := p.A.Column(int(j))
		for k, i := range rows {
			if !p.IsBound(i) {
				s.Add(line, i, weight(i)*values[k])
			}
		}
	}
	if len(p.P.Values) > 0 {
		lineOf := linesOf(columns, len(p.Q))
		for j := range int32(len(p.Q)) {
			rows, values := p.P.Column(int(j))
			for k, i := range rows {
				if lineOf[j] >= 0 {
					s.Add(int(lineOf[j]), int32(len(p.B))+i, values[k])
				}
				if lineOf[i] >= 0 && i != j {
					s.Add(int(lineOf[i]), int32(len(p.B))+j, values[k])
				}
			}
		}
	}
	first := 0
	for _, group := range groups {
		near, _ := s.NearlyDependent(first, lines[first:][:len(group)])
		t, first = append(t, near...), first+len(group)
	}
	return t
}

func (r *run) columnLine(j int32) substitute.Line {
	origin := int(r.reduced.ColumnOrigin[j])
	return substitute.Line{Index: origin, Scale: r.scaler.Column[j], Gain: r.columnGain[origin]}
}

// dependentRows tests rows against the equalities before them.
func (r *run) dependentRows(rows []int32) (d dependence) {
	p, s := &r.reduced, &r.sketch
	lineOf, lines := linesOf(rows, len(p.B)), make([]substitute.Line, len(rows))
	for line, i := range rows {
		origin := int(p.RowOrigin[i])
		lines[line] = substitute.Line{Index: origin, Scale: r.scaler.Row[i], Gain: r.rowGain[origin], IsLeadOnly: int(i) >= p.Equalities() || p.IsMerged(i)}
	}
	s.Reset(len(rows), len(rows), len(p.Q))
	for j := range int32(len(p.Q)) {
		index, values := p.A.Column(int(j))
		for k, i := range index {
			if lineOf[i] >= 0 {
				s.Add(int(lineOf[i]), j, values[k])
			}
		}
	}
	d.rows, d.redundant = s.NearlyDependent(0, lines)
	return d
}

func linesOf(chosen []int32, count int) []int32 {
	lineOf := slices.Repeat([]int32{-1}, count)
	for line, j := range chosen {
		lineOf[j] = int32(line)
	}
	return lineOf
}

// nullVector finds a near dependence among any number of columns by inverse iteration
// from v. The residual of an exact one keeps falling, and that of a near one settles.
func (r *run) nullVector(v []float64) substitute.Basis {
	share := math.Inf(1)
	for range mostInverseIterations {
		before := share
		if share = r.method.InverseIteration(v); !(share > substitute.ExactShare) || r.ctx.Err() != nil {
			return nil
		}
		if share < before/2 {
			continue
		}
		if share > nullShare {
			return nil
		}
		at := largestLines(len(v), 1, func(j int) float64 { return math.Abs(v[j]) })[0]
		lead := r.columnLine(at)
		c := substitute.Combination{Lead: lead.Index, Gain: max(1, lead.Gain) / share}
		for j, entry := range v {
			if line := r.columnLine(int32(j)); j != int(at) && math.Abs(entry) > nullSupport*share*math.Abs(v[at]) {
				c.Others, c.Weights = append(c.Others, line.Index), append(c.Weights, entry*line.Scale/(v[at]*lead.Scale))
				c.Gain = max(c.Gain, line.Gain/share)
			}
		}
		if c.Others != nil && c.Gain*substitute.ExactShare < 1 {
			return substitute.Basis{c}
		}
	}
	return nil
}
