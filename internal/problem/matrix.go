package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// A mirroring is a square matrix of items, in which an entry may share its row with its mirror image.
type mirroring struct {
	first, order int
	// share is the part of such a row's dual that each of the two gets.
	share float64
}

// addMatrixInequality adds one cone, whose rows state two items each off the diagonal.
func (c *Compiler) addMatrixInequality(constraint *expr.Constraint, part, first int) {
	b, n := c.Builder, constraint.Shape().Dim(0)
	slacks := c.Constraint(constraint, part)
	if !slices.ContainsFunc(slacks, c.isUndecided) {
		for _, slack := range slacks {
			b.Mention(slack)
		}
		if !slices.ContainsFunc(slacks, b.Settled) {
			if by := c.atOrigin().MatrixShortfall(constraint, part, constantRounding); by > 0 {
				c.checkConstant(first, by, 0)
			}
		}
		return
	}
	for k, slack := range slacks {
		if c.Adjust != nil {
			slack, _ = c.Adjust(first+k, slack, false)
		}
		slacks[k] = c.homogenized(slack)
	}
	row := b.Semidefinite(n, b.SymmetricPart(n, slacks))
	for k := range slacks {
		c.out.rows[first+k] = int32(row + svec.Index(n, k/n, k%n))
	}
	c.out.mirrorings = append(c.out.mirrorings, mirroring{first, n, 1 / math.Sqrt2})
}

// isUndecided reports whether a form has a column that is not fixed, or is a fault for the builder to find.
func (c *Compiler) isUndecided(a canon.Affine) bool {
	return !num.IsFinite(a.Const) || !isConstant(a) && !c.Builder.Settled(a)
}

// addSemidefinite holds a variable in its cone, with one row for each of its columns.
func (c *Compiler) addSemidefinite(v *expr.Node) {
	b, n, first := c.Builder, v.Shape().Dim(0), c.Columns[v]
	for _, entry := range c.columnsOf(v) {
		if !b.Settled(entry) {
			b.Semidefinite(n, func(i, j int) canon.Affine { return b.Column(first + svec.Index(n, i, j)) })
			return
		}
	}
}

const (
	// Two numbers that were summed in different orders agree to this share of their size,
	sameNumber = 1e-12
	// or to this share of the constants on their diagonal, if they are what is left of a cancellation.
	sameConstant = 1e-14
)

// repeatsMirror reports whether entry k of a matrix of order n is below the diagonal, and the same form as its mirror image.
func repeatsMirror(slacks []canon.Affine, n, k int) bool {
	i, j := k/n, k%n
	if i <= j {
		return false
	}
	agree := func(x, y float64) bool { return math.Abs(x-y) <= sameNumber*math.Abs(x) }
	lower, upper := slacks[k], slacks[j*n+i]
	diagonal := math.Sqrt(math.Abs(slacks[i*n+i].Const * slacks[j*n+j].Const))
	if len(lower.Terms) != len(upper.Terms) || !agree(lower.Const, upper.Const) && !(math.Abs(lower.Const-upper.Const)/diagonal <= sameConstant && num.IsFinite(diagonal)) {
		return false
	}
	return slices.EqualFunc(byColumn(lower.Terms), byColumn(upper.Terms), func(s, t canon.Term) bool { return s.Col == t.Col && agree(s.Value, t.Value) })
}

func byColumn(terms []canon.Term) []canon.Term {
	order := func(s, t canon.Term) int { return cmp.Compare(s.Col, t.Col) }
	if !slices.IsSortedFunc(terms, order) {
		terms = slices.Clone(terms)
		slices.SortFunc(terms, order)
	}
	return terms
}

// Mirrored returns the duals, changed in place so that two items with one row have one value.
func (c *Maps) Mirrored(duals []float64) []float64 {
	c.eachMirrored(func(lower, upper int, _ float64) { duals[lower] = duals[upper] })
	return duals
}

// eachMirrored visits the pairs of items that share a row, with the share of its dual that each gets.
func (c *Maps) eachMirrored(visit func(lower, upper int, share float64)) {
	for _, m := range c.mirrorings {
		for i := range m.order {
			for j := range i {
				if lower, upper := m.first+i*m.order+j, m.first+j*m.order+i; c.rows[lower] == c.rows[upper] {
					visit(lower, upper, m.share)
				}
			}
		}
	}
}
