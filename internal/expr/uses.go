package expr

import (
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/canon"
)

// Uses calls visit for the entries of variables that each entry of a good
// constraint depends on, perhaps more than once, until it returns false.
func (l *Lowerer) Uses(c *Constraint, visit func(entry int, variable *Node, position int) bool) bool {
	seen := map[int32]bool{} // the deferred columns met in this entry
	var pending []canon.Term
	for part := range c.Parts() {
		for entry, row := range l.Constraint(c, part) {
			clear(seen)
			for pending = append(pending, row.Terms...); len(pending) > 0; {
				t := pending[len(pending)-1]
				if pending = pending[:len(pending)-1]; t.Value == 0 {
					continue
				}
				if v, position := l.variableAt(int(t.Col)); v != nil {
					if mirror := v.Mirror(position); !visit(entry, v, position) || mirror != position && !visit(entry, v, mirror) {
						return false
					}
				} else if !seen[t.Col] {
					seen[t.Col] = true
					_, inputs := l.Application(int(t.Col))
					for _, form := range slices.Concat(inputs, l.Builder.Sources(int(t.Col))) {
						pending = append(pending, form.Terms...)
					}
				}
			}
		}
	}
	return true
}

// variableAt returns the variable that has a column, or nil. Variables get their columns in order.
func (l *Lowerer) variableAt(col int) (v *Node, position int) {
	i := sort.Search(len(l.Variables), func(i int) bool { return l.Columns[l.Variables[i]] > col })
	if i == 0 {
		return nil, 0
	}
	v = l.Variables[i-1]
	if col -= l.Columns[v]; col >= v.ColumnCount() {
		return nil, 0
	}
	return v, v.positionOf(col)
}

// Shift returns the constraint with a term added to its slack, on a side that is
// not constant, since that may be infinite. A chain's middle moves instead.
// A matrix inequality takes the symmetric part of the term.
func (c *Constraint) Shift(by *Node) *Constraint {
	if c.Bad() {
		return c
	}
	if c.matrix {
		by = Div(Add(by, Transpose(by)), Scalar(2))
	}
	sides := slices.Clone(c.sides[:c.Parts()+1])
	switch {
	case c.relation == IsBetween || !sides[1].IsConstant():
		sides[1] = Add(sides[1], by)
	case !sides[0].IsConstant():
		sides[0] = Sub(sides[0], by)
	}
	moved, twin := relate(c.relation, sides...), c.Copy()
	twin.sides, twin.shape = moved.sides, moved.shape
	return twin
}
