package expr

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/diag"
)

// Findings are what a model uses, and what it implies without saying so.
type Findings struct {
	Variables []*Node
	// Notes tell of domains and comparisons that a reader may not expect, once for each source.
	Notes []*Error
}

// Survey goes through an objective, which may be nil, and constraints.
func Survey(objective *Node, constraints []*Constraint) Findings {
	var found Findings
	seen, variables, noted := Sharing{}, map[*Node]bool{}, map[string]bool{}
	var within *Constraint
	add := func(note *Error) {
		if key := place(note.Source) + note.Cause; !noted[key] {
			noted[key] = true
			found.Notes = append(found.Notes, note)
		}
	}
	hasCone := slices.ContainsFunc(constraints, (*Constraint).IsMatrix)
	visit := func(n *Node) bool {
		hasCone = hasCone || n.Structure() == Semidefinite || n.op == opFunc && n.detail.layout == whole
		if n.op == opVariable && !variables[n] {
			variables[n] = true
			found.Variables = append(found.Variables, n)
		}
		if note := n.hiddenDomain(); note != nil {
			if within != nil {
				note.Source = cmp.Or[diag.Source](note.Source, within.Source)
			}
			add(note)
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
	for _, c := range constraints {
		if note := c.entrywiseNote(hasCone); note != nil {
			add(note)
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
	note := &Error{Source: n.source, Cause: fmt.Sprintf("%s is defined only for %s >= %g, so it adds that constraint", n, arg, f.LowerBound(0))}
	if f.Power != nil && f.Power.Exponent > 1 {
		note.Hint = fmt.Sprintf("write abs(%s)^%g to allow either sign", arg, f.Power.Exponent)
	}
	return note
}

func place(source diag.Source) string {
	if source == nil {
		return ""
	}
	file, line, _ := source.Position()
	return fmt.Sprintf("%s:%d", file, line)
}

// HasDomain reports whether the expression restricts its variables.
func (n *Node) HasDomain() bool { return n.flags&holdsDomain != 0 }
