package expr

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/dsl/internal/array"
)

// Findings are what a model uses, and what it implies without saying so.
type Findings struct {
	Variables []*Node
	// Notes tell of domains that a reader may not expect, once for each source.
	Notes []*Error
}

// Survey goes through an objective, which may be nil, and constraints.
func Survey(objective *Node, constraints []*Constraint) Findings {
	var found Findings
	seen, variables, noted := once{}, map[*Node]bool{}, map[string]bool{}
	var within *Constraint
	visit := func(n *Node) bool {
		if n.op == opVariable && !variables[n] {
			variables[n] = true
			found.Variables = append(found.Variables, n)
		}
		if note := n.hiddenDomain(); note != nil {
			if note.Constraint = within; within != nil {
				note.Source = cmp.Or(note.Source, within.Source)
			}
			if key := place(note.Source) + note.Message; !noted[key] {
				noted[key] = true
				found.Notes = append(found.Notes, note)
			}
		}
		return seen.first(n)
	}
	if objective != nil {
		walk(objective, visit)
	}
	for _, within = range constraints {
		if !within.Bad() {
			for _, n := range within.nodes() {
				walk(n, visit)
			}
		}
	}
	return found
}

// hiddenDomain notes a function whose formula has a value below its domain, as x³ has.
func (n *Node) hiddenDomain() *Error {
	if n.op != opFunc || n.detail.layout != elementwise || len(n.detail.args) != 1 {
		return nil
	}
	f, arg := n.detail.fn, n.detail.args[0]
	obvious := f.Power != nil && (f.Name != "power" || f.Power.Exponent == 0.5) || f.Name == "entr"
	if obvious || !f.restricts(0, arg) {
		return nil
	}
	note := &Error{Source: n.source, Message: fmt.Sprintf("%s is defined only for %s >= %g, so it adds that constraint", n, arg, f.Floor(0))}
	if f.Power != nil && f.Power.Exponent > 1 {
		note.Hint = fmt.Sprintf("write abs(%s)^%g to allow either sign", arg, f.Power.Exponent)
	}
	return note
}

func place(source Source) string {
	if source == nil {
		return ""
	}
	file, line, _ := source.Position()
	return fmt.Sprintf("%s:%d", file, line)
}

// MayBeNonFinite reports whether a NaN or an infinity is inside.
func (n *Node) MayBeNonFinite() bool { return n.flags&holdsNonFinite != 0 }

// NonFiniteError explains the NaN or infinity that compiling the expression met.
func (n *Node) NonFiniteError() *Error {
	e := &Error{Source: n.source, Message: fmt.Sprintf("the numbers in %s overflow or leave a function's domain, so NaN or infinity reaches the problem", n)}
	for n.op != opConstant && n.MayBeNonFinite() {
		e.Source = cmp.Or(n.source, e.Source)
		next := likeliestNonFinite(n.operands())
		if next == nil {
			e.Message = fmt.Sprintf("%s divides by zero, so infinity reaches the problem", n)
			return e
		}
		n = next
	}
	if n.MayBeNonFinite() {
		e.Message = "a number that is not finite reaches the problem: " + n.explainNonFinite()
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
	e := &Error{Message: fmt.Sprintf("the numbers in %s overflow or leave a function's domain, so NaN or infinity reaches the problem", c)}
	if culprit != nil {
		e = culprit.NonFiniteError()
	}
	if culprit == nil || culprit.op == opConstant || e.Source == nil {
		e.Source = c.Source
	}
	if culprit != nil && culprit.op == opConstant && !culprit.holdsNaN() {
		e.Hint = "no number meets this bound"
	}
	e.Constraint = c
	return e
}

// isOpenBound reports whether side i is a constant whose only infinities mean no bound.
func (c *Constraint) isOpenBound(i int, n *Node) bool {
	if n.op != opConstant || c.relation == IsEqual || i != 0 && i != c.Parts() {
		return false
	}
	open := math.Inf(2*i - 1)
	for _, v := range n.values() {
		if !isFinite(v) && v != open {
			return false
		}
	}
	return true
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

func (n *Node) holdsNaN() bool {
	for _, v := range n.values() {
		if math.IsNaN(v) {
			return true
		}
	}
	return false
}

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
	values := n.values()
	at := firstNonFinite(values)
	for i, v := range values {
		if math.IsNaN(v) {
			at = i
			break
		}
	}
	value := "NaN"
	if math.IsInf(values[at], 0) {
		value = map[bool]string{true: "inf", false: "-inf"}[values[at] > 0]
	}
	if n.shape.Rank() > 0 {
		return fmt.Sprintf("entry %s of %s is %s", array.Format(n.shape.Unravel(at)), n, value)
	}
	if n.String() == n.spell(1) || n.String() == value {
		return "a constant is " + value
	}
	return fmt.Sprintf("%s is %s", n, value)
}

// HasDomain reports whether the expression restricts its variables.
func (n *Node) HasDomain() bool { return n.flags&holdsDomain != 0 }
