package solver

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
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
	a, n := &r.reduced.A, len(r.reduced.Q)
	if t := r.denseDependence(); t != nil {
		return dependence{columns: t}
	}
	probe := r.method.Probe(substitute.Noise)
	gain := func(j int) float64 { return math.Abs(probe[j]) * float64(1+len(a.Pattern(j))) }
	if largest(n, gain) > singularGain {
		t := r.dependentColumns(largestLines(n, singularLines, gain), unweighted)
		if t == nil {
			t = r.nullVector(probe[:n])
		}
		if t != nil {
			return dependence{columns: t}
		}
	}
	return r.dependentRows(probe[n:])
}

func (r *run) denseDependence() substitute.Basis {
	return r.dependentColumns(largestLines(len(r.reduced.Q), densestColumns, func(j int) float64 {
		// Of equally dense ones, those that vary least are the likely intercept and its like.
		if _, values := r.reduced.A.Column(j); len(values) > 1 {
			return float64(len(values)) + 0.5/(1+math.Abs(math.Abs(values[len(values)/2]/values[0])-1))
		}
		return 0
	}), unweighted)
}

func unweighted(int32) float64 { return 1 }

// cancellingColumns tests the columns with the largest terms at a point, with each row
// taken over its constant or slack there. A scaling can hide a dependence that those show.
func (r *run) cancellingColumns(at *Result) substitute.Basis {
	p := &r.reduced
	weight := func(i int32) float64 {
		origin := p.RowOrigin[i]
		size := max(math.Abs(r.program.B[origin]), math.Abs(at.S[origin]))
		if size <= nearTolerance*nearTolerance*r.verifier.first.row[origin] && r.program.B[origin] == 0 {
			size = r.verifier.first.row[origin]
		}
		return 1 / (size * r.scaler.Row[i])
	}
	return r.dependentColumns(largestLines(len(p.Q), singularLines, func(j int) float64 {
		rows, values := p.A.Column(j)
		terms := 0.0
		for k, i := range rows {
			terms += math.Abs(values[k]) * weight(i)
		}
		return terms * math.Abs(at.X[p.ColumnOrigin[j]]) / r.scaler.Column[j]
	}), weight)
}

// nearlyDependent returns the variables of the run's dependence, with those that a sub-run gave its result.
func (r *run) nearlyDependent(result *Result) []int {
	variables := append(r.dependence.columns.Lines(), result.NearlyDependent...)
	if equalities := r.dependence.rows.Lines(); equalities != nil {
		for j := range r.program.Q {
			rows, _ := r.program.A.Column(j)
			if slices.ContainsFunc(rows, func(i int) bool { return slices.Contains(equalities, i) }) {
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

// dependentColumns tests columns of A without the bounds, stacked on those of P and on q.
func (r *run) dependentColumns(columns []int32, weight func(row int32) float64) substitute.Basis {
	p, s := &r.reduced, &r.sketch
	s.Reset(len(columns), len(p.B)+len(p.Q)+1)
	cost := largest(len(columns), func(line int) float64 { return math.Abs(p.Q[columns[line]]) })
	for line, j := range columns {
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
	t, _ := s.NearlyDependent(max(1, r.columnGain))
	return unscaledBasis(t, columns, p.ColumnOrigin, r.scaler.Column)
}

func (r *run) dependentRows(probe []float64) dependence {
	p, s := &r.reduced, &r.sketch
	if len(p.Cones) == 0 || p.Cones[0].Kind != cone.Zero || !(kernel.MaxAbs(probe[:p.Cones[0].Dim]) > singularGain/singularLines) {
		return dependence{}
	}
	rows := largestLines(p.Cones[0].Dim, singularLines, func(i int) float64 { return math.Abs(probe[i]) })
	rows = slices.DeleteFunc(rows, p.IsMerged)
	lineOf := linesOf(rows, len(p.B))
	s.Reset(len(rows), len(p.Q))
	for j := range int32(len(p.Q)) {
		index, values := p.A.Column(int(j))
		for k, i := range index {
			if lineOf[i] >= 0 {
				s.Add(int(lineOf[i]), j, values[k])
			}
		}
	}
	t, exact := s.NearlyDependent(max(1, r.rowGain))
	return dependence{rows: unscaledBasis(t, rows, p.RowOrigin, r.scaler.Row), redundant: unscaledBasis(exact, rows, p.RowOrigin, r.scaler.Row)}
}

func linesOf(chosen []int32, count int) []int32 {
	lineOf := sparse.Filled[int32](count, -1)
	for line, j := range chosen {
		lineOf[j] = int32(line)
	}
	return lineOf
}

// unscaledBasis restates a basis of chosen lines of the scaled program for the given one.
func unscaledBasis(t substitute.Basis, chosen, origin []int32, factors []float64) substitute.Basis {
	for k := range t {
		c := &t[k]
		lead := chosen[c.Lead]
		for i, line := range c.Others {
			c.Others[i], c.Weights[i] = int(origin[chosen[line]]), c.Weights[i]*factors[chosen[line]]/factors[lead]
		}
		c.Lead = int(origin[lead])
	}
	return t
}

// nullVector finds a near dependence among any number of columns by inverse iteration
// from v. The residual of an exact one keeps falling, and that of a near one settles.
func (r *run) nullVector(v []float64) substitute.Basis {
	share := math.Inf(1)
	for range mostInverseIterations {
		before := share
		if share = r.method.InverseIteration(v); !(share > substitute.ExactShare*max(1, r.columnGain)) || r.ctx.Err() != nil {
			return nil
		}
		if share < before/2 {
			continue
		}
		if share > nullShare {
			return nil
		}
		size := kernel.MaxAbs(v)
		chosen := largestLines(len(v), 1, func(j int) float64 { return math.Abs(v[j]) })
		c := substitute.Combination{Gain: 1 / share}
		for j, entry := range v {
			if j != int(chosen[0]) && math.Abs(entry) > nullSupport*share*size {
				c.Others, c.Weights, chosen = append(c.Others, len(chosen)), append(c.Weights, entry/v[chosen[0]]), append(chosen, int32(j))
			}
		}
		if c.Others != nil {
			return unscaledBasis(substitute.Basis{c}, chosen, r.reduced.ColumnOrigin, r.scaler.Column)
		}
	}
	return nil
}
