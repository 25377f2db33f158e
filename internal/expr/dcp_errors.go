package expr

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/diag"
)

// A requirement is the curvature that one side of a constraint or an objective must have.
type requirement struct {
	root     *Node
	want     Curvature
	headline string // what is wrong as a whole
	role     string // what the root is
	hint     string
}

// Errors returns the faults of the constraint, but for NaN and infinities, which show in compiling.
func (c *Constraint) Errors() []*Error {
	var faults []*Error
	switch {
	case c.Bad():
		faults = c.sides[0].Errors()
	case c.convex():
		return nil
	default:
		for _, d := range c.requirements() {
			faults = append(faults, d.errors()...)
		}
		for _, fault := range faults {
			if c.matrix && fault.Hint == "" {
				fault.Hint = schurHint
			}
		}
		if !c.matrix && slices.ContainsFunc(faults, func(e *Error) bool { return e.Rewrite == nil }) {
			offerInstead(faults, rewriterAt(c.Source).constraint(c))
		}
	}
	for i, fault := range faults {
		placed := *fault
		placed.Source = cmp.Or[diag.Source](fault.Source, c.Source)
		faults[i] = &placed
	}
	return faults
}

// Faulty reports whether the constraint could not be built or breaks the rules.
func (c *Constraint) Faulty() bool { return c.Bad() || !c.convex() }

func (c *Constraint) convex() bool {
	if c.relation == IsEqual || c.matrix {
		return c.IsLinear(0) && c.IsLinear(c.Parts()-1)
	}
	for part := range c.Parts() {
		if !c.sides[part].curv.Meets(Convex) || !c.sides[part+1].curv.Meets(Concave) {
			return false
		}
	}
	return true
}

func (c *Constraint) requirements() []requirement {
	const (
		headline = "this constraint is not convex"
		outside  = "a convex expression can only be bounded from above, and a concave one from below"
		relaxed  = "if the objective presses against it anyway, an inequality (convex <= concave) gives the same answer"
	)
	if c.matrix {
		return c.matrixRequirements(headline)
	}
	low, high := c.sides[0], c.sides[1]
	switch c.relation {
	case IsEqual:
		return []requirement{{low, Affine, headline, "both sides of ==", relaxed}, {high, Affine, headline, "both sides of ==", relaxed}}
	case IsAtLeast:
		return []requirement{{high, Concave, headline, "the left side of >=", outside}, {low, Convex, headline, "the right side of >=", outside}}
	case IsBetween:
		return []requirement{
			{low, Convex, headline, "a lower bound", outside},
			{high, Affine, headline, "an expression with bounds on both sides", outside},
			{c.sides[2], Concave, headline, "an upper bound", outside},
		}
	default:
		return []requirement{{low, Convex, headline, "the left side of <=", outside}, {high, Concave, headline, "the right side of <=", outside}}
	}
}

// ObjectiveErrors returns the faults of an objective, but for NaN and infinities.
func ObjectiveErrors(n *Node, maximize bool) []*Error {
	if n.op == opBad {
		return n.Errors()
	}
	d := requirement{n, Convex, "this objective is not convex", "an objective to minimize", ""}
	opposite := "it could be maximized, if that is what you meant"
	if maximize {
		d = requirement{n, Concave, "this objective is not concave", "an objective to maximize", ""}
		opposite = "it could be minimized, if that is what you meant"
	}
	if n.curv != Unknown {
		d.hint = opposite
	}
	faults := d.errors()
	if len(faults) == 1 && faults[0].Rewrite == nil {
		if q := n.bare(); q.op == opDiv && q.a.op != opConstant && q.b.op != opConstant && q.b.sign != Nonpos && q.a.curv.Meets(d.want) && q.b.curv.Meets(d.want.flipped()) {
			faults[0].Hint = "a ratio as the objective needs a change of variables that holds the divisor at 1"
		}
		if maximize {
			offerInstead(faults, rewriterAt(n.source).objective(n))
		}
	}
	if n.shape.Size() != 1 {
		faults = append(faults, &Error{
			Source: n.source,
			Cause:  "an objective must be a scalar, but " + n.Sized(),
			Hint:   "add its entries with sum",
		})
	}
	return faults
}

// offerInstead gives the faults a rewrite that mends them all, if there is one.
func offerInstead(faults []*Error, rewrite *diag.Rewrite) {
	for _, fault := range faults {
		fault.Offer(rewrite)
	}
}

// A subgoal is a subexpression and the curvature wanted of it. Wanting
// Unknown stands for wanting either of convex and concave.
type subgoal struct {
	node   *Node
	want   Curvature
	source Source // the nearest at or above the node
	// need is the curvature with which the root would meet the requirement. Unlike
	// want, it is carried through functions. It is Unknown if none would do.
	need Curvature
}

func (s subgoal) isMet() bool {
	return s.node.curv != Unknown && s.node.curv.Meets(s.want)
}

// errors descends to the smallest subexpressions that fail the requirement.
func (d requirement) errors() []*Error {
	var faults []*Error
	seen, sideReported := map[term]bool{}, false
	addsSquares := d.root.curv == Unknown && d.root.addsSquares()
	for stack := []subgoal{{d.root, d.want, nil, d.want}}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		key := term{s.node, float64(s.want)}
		if s.isMet() || seen[key] {
			continue
		}
		seen[key] = true
		s.source = cmp.Or(s.node.source, s.source)
		inner := s.inner()
		rewrite, shown := s.rewrite()
		if rewrite != nil && s.node != d.root { // The operators around the old text must not split the new.
			rewrite.New = bracketed(rewrite.New, bindingOf(rewrite.Old))
		}
		switch {
		case rewrite != nil || shown != Unknown:
			fault := d.unknownCurvature(s, addsSquares)
			fault.Hint = fmt.Sprintf("it is in fact %v, which does not fit here", shown)
			fault.Offer(rewrite)
			faults = append(faults, fault)
		case len(inner) > 0:
			slices.Reverse(inner)
			stack = append(stack, inner...)
		case s.node.curv == Unknown:
			faults = append(faults, d.unknownCurvature(s, addsSquares))
		case !sideReported:
			faults, sideReported = append(faults, d.wrongSide(s)), true
		}
	}
	return faults
}

// rewrite is [rewriter.expression] for a node whose curvature the rules cannot tell.
func (s subgoal) rewrite() (rewrite *diag.Rewrite, shown Curvature) {
	if s.node.curv != Unknown || s.need == Unknown {
		return nil, Unknown
	}
	return rewriterAt(s.source).expression(s.node, s.need)
}

// needOf returns the curvature that operand i must have for the node to have its own need.
func (s subgoal) needOf(i int) Curvature {
	n := s.node
	monotonicity := n.linearMonotonicity(i)
	if n.op == opFunc {
		f := n.detail.fn
		if monotonicity = f.MonotonicityIn(i).For(n.detail.args[i].sign); f.Curvature == Unknown || !f.Curvature.Meets(s.need) {
			return Unknown
		}
	}
	switch {
	case s.need == Unknown || n.op >= opMul && n.op <= opMatMul && n.b.op != opConstant && (n.a.op != opConstant || n.op == opDiv):
		return Unknown
	case monotonicity == NotMonotone:
		return Affine
	}
	return monotonicity.passes(s.need)
}

// inner returns the operands that lack their wanted curvature, or none if the rule fails at the node itself.
func (s subgoal) inner() []subgoal {
	n := s.node
	if n.op == opAlias && n.curv != Unknown {
		return nil
	}
	var inner []subgoal
	for i, operand := range n.operands() {
		next := subgoal{operand, Unknown, s.source, s.needOf(i)}
		if s.want != Unknown {
			switch n.linearMonotonicity(i) {
			case Increasing:
				next.want = s.want
			case Decreasing:
				next.want = s.want.flipped()
			default:
			}
		}
		// The parts from which an atom is built have no source, and are not the user's.
		hidden := n.curv != Unknown && n.source != nil && operand.op == opFunc && operand.source == nil
		if !next.isMet() && !hidden {
			inner = append(inner, next)
		}
	}
	return inner
}

// linearMonotonicity returns the monotonicity of a linear operation in operand i.
func (n *Node) linearMonotonicity(i int) Monotonicity {
	switch n.op {
	case opNeg:
		return Decreasing
	case opSub:
		return [...]Monotonicity{Increasing, Decreasing}[i]
	case opMul, opDiv, opMatMul:
		if factor, _ := n.factor(); factor != nil {
			return AwayFromZero.For(factor.sign)
		}
		return NotMonotone
	case opFunc:
		return NotMonotone
	default:
		return Increasing
	}
}

func (d requirement) wrongSide(s subgoal) *Error {
	n := s.node
	rule := fmt.Sprintf("but %s must be %v", d.role, d.want)
	cause := n.curv.String()
	if s.want != d.want {
		cause += fmt.Sprintf(" and enters with a negative sign, which makes it %v", n.curv.flipped())
	}
	return &Error{
		Source:   s.source,
		Cause:    fmt.Sprintf("%s: %s is %s, %s", d.headline, n, cause, rule),
		Headline: d.headline,
		Mark:     cause + ", " + rule,
		Hint:     d.hint,
	}
}

// unknownCurvature says which rule fails at a node whose operands all have a curvature, or that has a rewrite.
func (d requirement) unknownCurvature(s subgoal, addsSquares bool) *Error {
	n, headline := s.node, d.headline+" by the rules"
	e := &Error{Source: s.source, Mark: Unknown.String()}
	switch n.op {
	case opMul, opDiv, opMatMul:
		n.explainProduct(e)
		if e.Hint == "" && n.op == opMul && n.shape.Size() == 1 && n.a.curv|n.b.curv == Affine && addsSquares && s.need != Affine {
			e.Hint = "if the products and squares add up to a convex quadratic, write it as quad_form(x, P), " +
				"with the variables in x and half of each product's weight on either side of the diagonal of P"
		}
	case opFunc:
		n.explainComposition(e)
	case opSum:
		e.Cause = fmt.Sprintf("%s adds products of factors that both hold variables", n) // or it would have no rewrite
	default:
		convex, concave := n.mixedTerms()
		e.Cause = fmt.Sprintf("%s mixes a convex term, %s, with a concave one, %s", n, convex, concave)
		e.Hint = "the terms of a sum, and the entries of an array, must be all convex or all concave"
	}
	if e.Cause == "" {
		e.Cause, e.Headline = fmt.Sprintf("%s is %v", n, Unknown), headline
	}
	e.Cause = headline + ": " + e.Cause
	return e
}

func (n *Node) mixedTerms() (convex, concave string) {
	for i, operand := range n.operands() {
		curv, text := operand.curv, operand.String()
		if n.linearMonotonicity(i) == Decreasing {
			curv, text = curv.flipped(), "-"+operand.operand()
		}
		if curv == Convex && convex == "" {
			convex = text
		} else if curv == Concave && concave == "" {
			concave = text
		}
	}
	return convex, concave
}

func (n *Node) explainProduct(e *Error) {
	factor, rest := n.factor()
	switch {
	case factor != nil && rest.curv == Unknown:
	case factor != nil:
		e.Cause = fmt.Sprintf("%s is %v, and %s has both positive and negative entries", rest, rest.curv, factor)
		e.Hint = "weights on convex or concave terms must all have one sign"
	case n.op == opDiv:
		e.Cause = fmt.Sprintf("%s divides by %s, which holds a variable, but a divisor must be constant", n, n.b)
	case n.detail != nil && n.detail.err != nil:
		e.Cause = fmt.Sprintf("%s is a quadratic form, but %s", n, n.detail.err.Cause)
		e.Hint = n.detail.err.Hint
	default:
		e.Cause = fmt.Sprintf("%s multiplies %s by %s, which both hold variables, but one factor of a product must be constant", n, n.a, n.b)
		e.Hint = cmp.Or(switchHint(n), riskParity(n))
	}
}

func (n *Node) explainComposition(e *Error) {
	f := n.detail.fn
	if f.Curvature == Unknown && len(n.detail.args) == 2 {
		e.Hint = "either the base or the exponent must be constant"
	}
	for i, arg := range n.detail.args {
		monotonicity := f.MonotonicityIn(i).For(arg.sign)
		if f.Curvature == Unknown || monotonicity.passes(arg.curv).Meets(f.Curvature) {
			continue
		}
		want := monotonicity.passes(f.Curvature)
		if monotonicity == NotMonotone {
			want = Affine
		}
		e.Cause = fmt.Sprintf("%s is %v and %v here, so its argument must be %v, but %s is %v", f.Name, f.Curvature, monotonicity, want, arg, arg.curv)
		if f.MonotonicityIn(i) >= AwayFromZero && arg.curv == Convex {
			e.Hint = fmt.Sprintf("if only its excess over 0 counts, write pos(%s) in its place", unbracketed(arg.String()))
		}
		return
	}
}

// addsSquares reports whether a square is among the terms of a sum.
func (n *Node) addsSquares() (found bool) {
	var seen Sharing
	walk(n, func(part *Node) bool {
		found = found || part.squared() != nil
		return !found && part.isCombination() && seen.first(part)
	})
	return found
}
