package expr

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/num"
)

// MayBeNonFinite reports whether a NaN or an infinity is inside.
func (n *Node) MayBeNonFinite() bool { return n.flags&holdsNonFinite != 0 }

// NonFiniteError explains the NaN or infinity that compiling the expression met.
func (n *Node) NonFiniteError() *Error {
	e := &Error{Source: n.source, Cause: fmt.Sprintf("the numbers in %s overflow or leave a function's domain, so NaN or infinity reaches the problem", n)}
	for n.op != opConstant && n.MayBeNonFinite() {
		e.Source = cmp.Or[diag.Source](n.source, e.Source)
		next := likeliestNonFinite(n.operands())
		if next == nil {
			e.Cause = fmt.Sprintf("%s divides by zero, so infinity reaches the problem", n)
			return e
		}
		n = next
	}
	if n.MayBeNonFinite() {
		e.Cause = "a number that is not finite reaches the problem: " + n.explainNonFinite()
		if !n.holdsNaN() {
			e.Hint = "infinity is allowed only as a whole side of an inequality, as in x <= inf"
		}
	}
	return e
}

// NonFiniteError explains the NaN or infinity that compiling the constraint met.
func (c *Constraint) NonFiniteError() *Error {
	var suspects []*Node
	for i, n := range c.nodes() {
		if !c.isOpenBound(i, n) {
			suspects = append(suspects, n)
		}
	}
	culprit := likeliestNonFinite(suspects)
	e := &Error{Cause: fmt.Sprintf("the numbers in %s overflow or leave a function's domain, so NaN or infinity reaches the problem", c)}
	if culprit != nil {
		e = culprit.NonFiniteError()
	}
	if culprit == nil || culprit.op == opConstant || e.Source == nil {
		e.Source = c.Source
	}
	if culprit != nil && culprit.op == opConstant && !culprit.holdsNaN() {
		e.Hint = "no number meets this bound"
	}
	return e
}

// isOpenBound reports whether side i is a constant whose only infinities mean no bound.
func (c *Constraint) isOpenBound(i int, n *Node) bool {
	if n.op != opConstant || c.relation == IsEqual || c.matrix || i != 0 && i != c.Parts() {
		return false
	}
	open := math.Inf(2*i - 1)
	return !slices.ContainsFunc(n.values(), func(v float64) bool { return !num.IsFinite(v) && v != open })
}

func likeliestNonFinite(nodes []*Node) (found *Node) {
	for _, n := range nodes {
		if n.op == opConstant && n.holdsNaN() {
			return n
		}
		if found == nil && n.MayBeNonFinite() {
			found = n
		}
	}
	return found
}

func (n *Node) holdsNaN() bool { return slices.ContainsFunc(n.Array().Stored(), math.IsNaN) }

// explainNonFinite returns a clause such as "a[1] is NaN, which comes from log(-1) at m.cvx:3".
func (n *Node) explainNonFinite() string {
	text := n.nonFiniteEntry()
	origin := n.origin()
	if origin != n && origin.String() != n.String() {
		text += ", because " + origin.nonFiniteEntry()
	}
	if origin.source != nil {
		text += " (" + place(origin.source) + ")"
	}
	return text
}

func (n *Node) nonFiniteEntry() string {
	values := n.Array().Stored()
	at, value := slices.IndexFunc(values, math.IsNaN), "NaN"
	if at < 0 {
		if at, value = num.FirstNonFinite(values), "inf"; values[at] < 0 {
			value = "-inf"
		}
	}
	if n.shape.Rank() > 0 {
		return fmt.Sprintf("entry %s of %s is %s", array.Format(n.shape.Unravel(n.Array().Position(at))), n, value)
	}
	if n.String() == n.spell(1) || n.String() == value {
		return "a constant is " + value
	}
	return fmt.Sprintf("%s is %s", n, value)
}
