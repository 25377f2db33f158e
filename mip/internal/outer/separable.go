package outer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// largestCompressed bounds rows·columns² of a sum of squares that is compressed.
	largestCompressed = 4e9
	// splitPivot is the share of its diagonal entry below which a pivot of what is left after a split
	// is dropped. That only loosens the relaxation.
	splitPivot = 1e-7
)

// separable returns other terms, and a form, with ½‖terms‖² ≥ ½‖others‖² + linear at every whole point,
// and equality but for rounding. As much as possible goes into squares of single columns that a binary
// switches off, which have a perspective. With isCentered, the other squares are measured from the
// optimum of the relaxation, so that a small objective is no difference of large numbers.
func (b *builder) separable(terms []term, isCentered bool) (others []term, linear form) {
	settled, parts, hasSplit := b.splitAll(terms)
	isCentered = isCentered || hasSplit
	for _, t := range settled {
		_, isSwitched := b.indicatorOf(t.form)
		switch c := t.constant; {
		case t.isConstant():
			parts = append(parts, constant(c*c/2))
		case b.isOnBinary(t.form): // z² = z
			parts = append(parts, form{t.index, []float64{t.value[0] * (t.value[0]/2 + c)}, c * c / 2})
		case isCentered && !isSwitched && b.center.has(t.form):
			v := t.at(b.center)
			t = term{form{t.index, t.value, c - v}, -1}
			others, parts = append(others, t), append(parts, t.times(v), constant(v*v/2))
		default:
			others = append(others, t)
		}
	}
	for _, part := range parts {
		b.sum.add(1, part)
	}
	return others, b.sum.take()
}

// splitAll splits or compresses each group of terms. parts are the linear forms that their constants leave.
func (b *builder) splitAll(terms []term) (settled []term, parts []form, hasSplit bool) {
	var singles []term
	for _, g := range b.coupledTerms(terms, func(t term) { singles = append(singles, t) }) {
		// A few terms and a diagonal are split already. Many may be a triangular factor, which ends in a single.
		if 2*len(g.terms) >= len(g.columns) && slices.ContainsFunc(g.columns, b.isSwitched) {
			whole, left := b.withSingles(g, singles)
			if split, rest, ok := b.split(whole); ok {
				singles, settled, parts, hasSplit = left, append(settled, split...), append(parts, rest), true
				continue
			}
		}
		settled = append(settled, b.compressGroup(g)...)
	}
	return append(settled, singles...), parts, hasSplit
}

// group is terms that share columns.
type group struct {
	// expanded are the terms without the columns that only name them, and columns are those that they have.
	terms    []term
	expanded []form
	columns  []int
}

// coupledTerms gathers the terms of several columns into groups, and visits the others.
func (b *builder) coupledTerms(terms []term, single func(term)) []group {
	var coupled []term
	var expanded []form
	places := map[int]int{}
	for _, t := range terms {
		f := b.expand(t.form)
		if len(f.index) < 2 {
			single(t)
			continue
		}
		coupled, expanded = append(coupled, t), append(expanded, f)
	}
	sets := newPartition(len(coupled))
	for k, f := range expanded {
		for _, j := range f.index {
			if other, ok := places[j]; ok {
				sets.join(k, other)
			}
			places[j] = k
		}
	}
	var groups []group
	for _, members := range sets.groups() {
		var g group
		for _, k := range members {
			g.terms, g.expanded = append(g.terms, coupled[k]), append(g.expanded, expanded[k])
			g.columns = append(g.columns, expanded[k].index...)
		}
		slices.Sort(g.columns)
		g.columns = slices.Clone(slices.Compact(g.columns))
		groups = append(groups, g)
	}
	return groups
}

// withSingles returns a group with the terms of one of its columns, and the terms that are left.
func (b *builder) withSingles(g group, singles []term) (whole group, left []term) {
	whole = group{slices.Clone(g.terms), slices.Clone(g.expanded), g.columns}
	b.within.Step(len(singles))
	for _, t := range singles {
		if len(t.index) == 1 {
			if _, ok := slices.BinarySearch(g.columns, t.index[0]); ok {
				whole.terms, whole.expanded = append(whole.terms, t), append(whole.expanded, t.form)
				continue
			}
		}
		left = append(left, t)
	}
	return whole, left
}

// matrix has a row for each term, with its constant last.
func (g *group) matrix() *mat.Dense {
	n := len(g.columns)
	m := mat.NewDense(len(g.expanded), n+1, nil)
	for i, f := range g.expanded {
		for k, j := range f.index {
			place, _ := slices.BinarySearch(g.columns, j)
			m.Set(i, place, f.value[k])
		}
		m.Set(i, n, f.constant)
	}
	return m
}

func (g *group) isSmall() bool {
	return float64(len(g.terms))*math.Pow(float64(len(g.columns)), 2) <= largestCompressed
}

// compress returns fewer terms with the same norm, where some outnumber their columns as the residuals of a fit do.
func (b *builder) compress(terms []term) (fewer []term) {
	for _, g := range b.coupledTerms(terms, func(t term) { fewer = append(fewer, t) }) {
		fewer = append(fewer, b.compressGroup(g)...)
	}
	return fewer
}

// compressGroup takes the rows of R in a QR factorization.
func (b *builder) compressGroup(g group) []term {
	m, n := len(g.terms), len(g.columns)
	entries := 0
	for _, f := range g.expanded {
		entries += len(f.index)
	}
	if m <= n+1 || entries < n*n/2 || !g.isSmall() {
		return g.terms
	}
	b.within.Allocate(m*(n+1), 8)
	r := triangularize(g.matrix())
	rows := make([][]float64, n+1)
	for i := range rows {
		rows[i] = r[i][:n]
	}
	terms := termsOf(rows, g.columns)
	for i := range terms {
		terms[i].constant = r[i][n]
	}
	return terms
}

// split writes the Gram matrix of a group as D + R, with D diagonal on the columns that a binary
// switches off and R semidefinite (Frangioni and Gentile, 2007). linear has what the constants add.
func (b *builder) split(g group) (terms []term, linear form, ok bool) {
	n := len(g.columns)
	var switched []int
	for k, j := range g.columns {
		if b.isSwitched(j) {
			switched = append(switched, k)
		}
	}
	if len(g.terms) < n || n > largestFactored || !g.isSmall() {
		return nil, form{}, false
	}
	b.within.Allocate((len(g.terms)+4*n)*(n+1), 8)
	var gram mat.SymDense
	gram.SymOuterK(1, g.matrix().T())
	d := largestDiagonal(gram.SliceSym(0, n), switched, b.within)
	if d == nil {
		return nil, form{}, false
	}
	rest, scale := make([]float64, n*n), make([]float64, n)
	for i := range n {
		scale[i] = gram.At(i, i)
		for k := range n {
			rest[i*n+k] = gram.At(i, k)
		}
		b.sum.addColumn(g.columns[i], gram.At(i, n))
	}
	for k, i := range switched {
		if d[k] > splitPivot*scale[i] {
			rest[i*n+i] -= d[k]
			terms = append(terms, term{column(g.columns[i], math.Sqrt(d[k])), -1})
		}
	}
	linear = b.sum.add(0.5, constant(gram.At(n, n))).take()
	return append(terms, termsOf(factorScaled(rest, scale, splitPivot, b.within), g.columns)...), linear, true
}

// termsOf returns the forms with some rows of coefficients on ascending columns.
func termsOf(rows [][]float64, columns []int) []term {
	terms := make([]term, len(rows))
	for i, row := range rows {
		t := &terms[i]
		t.row = -1
		for k, v := range row {
			if v != 0 {
				t.index, t.value = append(t.index, columns[k]), append(t.value, v)
			}
		}
	}
	return terms
}

// partition is a union-find structure.
type partition []int

func newPartition(n int) partition {
	p := make(partition, n)
	for k := range p {
		p[k] = k
	}
	return p
}

func (p partition) find(k int) int {
	for p[k] != k {
		p[k], k = p[p[k]], p[p[k]]
	}
	return k
}

func (p partition) join(i, k int) {
	i, k = p.find(i), p.find(k)
	p[max(i, k)] = min(i, k)
}

// groups lists the members of each set, ascending.
func (p partition) groups() (groups [][]int) {
	place := make([]int, len(p))
	for k := range p {
		root := p.find(k)
		if root == k {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[root]] = append(groups[place[root]], k)
	}
	return groups
}
