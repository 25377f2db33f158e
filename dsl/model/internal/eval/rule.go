package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// A rule is a comparison on its way to being a constraint.
type rule struct {
	// at is the comparison, or an expression of truth values if there is one side only.
	at    site
	sides []operand
	// scales are those of the perspectives taken of it, innermost first.
	scales []operand
}

type likelihood uint8

const (
	no likelihood = iota
	maybe
	yes
)

// isConstraint judges from the text whether an expression is a constraint. That
// holds for a branch that is not taken, too.
func (e *Evaluator) isConstraint(at site, depth int) likelihood {
	const deepest = 16
	if depth > deepest {
		return maybe
	}
	switch at.Kind {
	case syntax.Comparison:
		return yes
	case syntax.Conditional:
		if first := e.isConstraint(at.arg(0), depth+1); first != maybe {
			return first
		}
		return e.isConstraint(at.arg(2), depth+1)
	case syntax.Name:
		return e.namesConstraint(at, depth)
	case syntax.Call:
		if d := e.defOf(at); d != nil && !d.Faulty {
			inner := newScope(d.File, site{})
			for _, param := range d.Params {
				inner = inner.bind(param, truth(true), argument)
			}
			return e.isConstraint(site{d.Value, inner}, depth+1)
		}
		if at.Text == "perspective" && len(at.Args) > 0 {
			return e.isConstraint(positional(at.arg(0)), depth+1)
		}
	case syntax.Unary, syntax.Binary:
		if at.Text == "not" || isLazy(at.Expr) {
			return maybe
		}
	default:
	}
	return no
}

func (e *Evaluator) namesConstraint(at site, depth int) likelihood {
	if local := at.scope.find(at.Text); local != nil {
		return [ragged + 1]likelihood{relation: yes, boolean: maybe}[local.get().kind]
	}
	d := e.model.Lookup(layers.Values, at.Text, at.file())
	switch {
	case d == nil && (at.Text == "true" || at.Text == "false"):
		return maybe
	case d != nil && d.Word == "let" && !d.Faulty:
		return e.isConstraint(siteOf(d.Statement, d.Value), depth+1)
	}
	return no
}

// ruleOf evaluates an expression that stands where a constraint should, for a
// batch if l is not nil.
func (e *Evaluator) ruleOf(at site, l *vectorizer) *rule {
	if e.depth >= maxDepth {
		return e.asRule(e.operand(at))
	}
	e.depth++
	defer func() { e.depth-- }()
	eval, argument := e.eval, e.plainArgument
	if l != nil {
		eval, argument = l.value, l.argument
	}
	switch {
	case at.Kind == syntax.Comparison && !slices.ContainsFunc(at.Ops, isTest):
		if l != nil && slices.ContainsFunc(at.Ops, isMatrixOrder) { // Each member is a cone of its own.
			return nil
		}
		if sides, ok := operands(at, at.Args, eval); ok && (l == nil || l.align(sides)) {
			return &rule{at: at, sides: sides}
		}
		return nil
	case at.Kind == syntax.Conditional:
		return e.conditionalRule(at, l)
	case at.Kind == syntax.Call && e.defOf(at) != nil && e.isConstraint(at, 0) != no:
		if body, ok := e.enterDef(at, e.defOf(at), argument); ok {
			return e.ruleOf(body, l)
		}
		return nil
	case l != nil:
		return nil
	}
	return e.asRule(e.operand(at))
}

// isTest reports whether an operator can only give a truth value.
func isTest(op string) bool { return op == "!=" || op == "in" || op == "not in" }

// branchesAgree refuses a conditional of which only one branch is a constraint.
func (e *Evaluator) branchesAgree(at site) bool {
	for _, pair := range [][2]site{{at.arg(0), at.arg(2)}, {at.arg(2), at.arg(0)}} {
		if plain := pair[1]; e.isConstraint(pair[0], 0) == yes && e.isConstraint(plain, 0) == no {
			e.fail(plain, "the branch %s is no constraint, because if and else group more loosely than a comparison; "+
				"put the choice in parentheses, as in x <= (1 if flag else 2)", plain.quoted())
			return false
		}
	}
	return true
}

func (e *Evaluator) conditionalRule(at site, l *vectorizer) *rule {
	if !e.branchesAgree(at) {
		return nil
	}
	choose := e.branch
	if l != nil {
		choose = l.sharedBranch
	}
	if branch, ok := choose(at); ok {
		return e.ruleOf(branch, l)
	}
	return nil
}

func (e *Evaluator) asRule(x operand) *rule {
	switch {
	case x.value == nil:
	case x.kind == relation:
		return x.rule
	case x.kind == boolean:
		return &rule{at: x.site, sides: []operand{x}}
	case x.kind == ragged:
		e.refuseRagged(x)
	default:
		e.fail(x.site, "%s is not a constraint: it has no <=, >= or ==; %s", x.quoted(), e.missingComparisonHint(x))
	}
	return nil
}

func (e *Evaluator) missingComparisonHint(x operand) string {
	d := e.task.slot.definition
	switch first := x.file().Text[x.Start]; {
	case d != nil && (d.Label == "minimize" || d.Label == "maximize"):
		return "for an objective, leave out the colon after " + d.Label
	case x.Kind == syntax.Name && (x.Text == "minimize" || x.Text == "maximize"):
		return "an objective starts on the line of " + x.Text
	case first == '+' || first == '-':
		return "to continue the line above, end that line with the operator"
	}
	return "to report its value write `output name = …`, and to optimize it put minimize or maximize before it"
}

func (e *Evaluator) perspectiveRule(at site) *rule {
	args, ok := e.matchArguments(at, 2, 2, func(i int) string { return [...]string{"f", "s"}[i] })
	if !ok {
		return nil
	}
	inner, scale := e.ruleOf(at.with(args[0]), nil), e.operand(at.with(args[1]))
	if inner == nil || !e.arithmetic(scale) {
		return nil
	}
	return &rule{at: inner.at, sides: inner.sides, scales: append(slices.Clip(inner.scales), scale)}
}
