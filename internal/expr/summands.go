package expr

import (
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
)

// Summands are the terms of a sum, each a node times a number. Under other values of
// the parameters, a term that does not depend on them is the same node.
type Summands struct{ terms []term }

// Summands returns the terms of a scalar that has been counted.
func (s *Sharing) Summands(n *Node) Summands {
	f := flattener{Sharing: s}
	f.flatten(n, 1, 1, false)
	return Summands{f.terms}
}

// Len returns the number of terms.
func (s Summands) Len() int { return len(s.terms) }

// At returns a term.
func (s Summands) At(k int) (n *Node, weight float64) { return s.terms[k].node, s.terms[k].weight }

// Equal reports whether both have the same nodes with the same weights.
func (s Summands) Equal(other Summands) bool { return slices.Equal(s.terms, other.terms) }

// Split separates the slack of a comparison that has been counted into its terms with variables, and a constant for each entry.
// It fails where the constants decide more than b: under a perspective, in a symmetric matrix, or if they are not finite.
func (s *Sharing) Split(c *Constraint, part int) (variable Summands, constants []float64, ok bool) {
	low, high := c.sides[part], c.sides[part+1]
	if c.scales != nil || c.matrix || c.HasMirroredEntries(part) || (low.flags|high.flags)&holdsNonFinite != 0 {
		return Summands{}, nil, false
	}
	f := flattener{Sharing: s}
	f.flattenSlack(c, part)
	constants = make([]float64, c.shape.Size())
	for _, t := range f.terms {
		if t.node.op != opConstant {
			variable.terms = append(variable.terms, t)
			continue
		}
		for i, v := range array.Expand(t.node.values(), t.node.shape, c.shape) {
			constants[i] += t.weight * v
		}
	}
	return variable, constants, true
}

// Summed is [Lowerer.Constraint] for the terms with variables that [Sharing.Split] found.
func (l *Lowerer) Summed(c *Constraint, part int, variable Summands) []canon.Affine {
	mark := len(l.terms)
	l.terms = append(l.terms, variable.terms...)
	return l.slacks(c, part, mark)
}

// OverVariables returns the form of an affine scalar, given the first column of each variable.
// It fails if the form needs any other column.
func OverVariables(n *Node, columns map[*Node]int) (form canon.Affine, ok bool) {
	if n.curv != Affine {
		return form, false
	}
	l := NewLowerer(nil)
	l.Count(n)
	form = l.Scalar(n)
	form.Terms = slices.Clone(form.Terms)
	for k, t := range form.Terms {
		v, position := l.variableAt(int(t.Col))
		first, ok := columns[v]
		if !ok {
			return form, false
		}
		form.Terms[k].Col = int32(first + v.ColumnOf(position))
	}
	return form, true
}
