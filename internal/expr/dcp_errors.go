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
	if c.relation == IsEqual {
		return c.sides[0].curv|c.sides[1].curv == Affine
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
	if n.shape.Size() != 1 {
		faults = append(faults, &Error{
			Source: n.source,
			Cause:  "an objective must be a scalar, but " + n.Sized(),
			Hint:   "add its entries with sum",
		})
	}
	return faults
}

// A subgoal is a subexpression and the curvature wanted of it. Wanting
// Unknown stands for wanting either of convex and concave.
type subgoal struct {
	node   *Node
	want   Curvature
	source Source // the nearest at or above the node
}

func (s subgoal) isMet() bool {
	return s.node.curv != Unknown && s.node.curv.Meets(s.want)
}

// errors descends to the smallest subexpressions that fail the requirement.
func (d requirement) errors() []*Error {
	var faults []*Error
	seen, sideReported := map[term]bool{}, false
	for stack := []subgoal{{d.root, d.want, nil}}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		key := term{s.node, float64(s.want)}
		if s.isMet() || seen[key] {
			continue
		}
		seen[key] = true
		s.source = cmp.Or(s.node.source, s.source)
		inner := s.inner()
		switch {
		case len(inner) > 0:
			slices.Reverse(inner)
			stack = append(stack, inner...)
		case s.node.curv == Unknown:
			faults = append(faults, d.unknownCurvature(s))
		case !sideReported:
			faults, sideReported = append(faults, d.wrongSide(s)), true
		}
	}
	return faults
}

// inner returns the operands that lack their wanted curvature, or none if the rule fails at the node itself.
func (s subgoal) inner() []subgoal {
	n := s.node
	if n.op == opAlias && n.curv != Unknown || n.op == opMul && n.knownProduct() != "" {
		return nil
	}
	var inner []subgoal
	for i, operand := range n.operands() {
		next := subgoal{operand, Unknown, s.source}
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
		Hint:     cmp.Or(n.sideRewrite(), d.hint),
	}
}

// unknownCurvature says which rule fails at a node whose operands all have a curvature.
func (d requirement) unknownCurvature(s subgoal) *Error {
	n, headline := s.node, d.headline+" by the rules"
	e := &Error{Source: s.source, Mark: Unknown.String()}
	switch n.op {
	case opMul, opDiv, opMatMul:
		n.explainProduct(e)
	case opFunc:
		n.explainComposition(e)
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
	case factor != nil:
		e.Cause = fmt.Sprintf("%s is %v, and %s has both positive and negative entries", rest, rest.curv, factor)
		e.Hint = "weights on convex or concave terms must all have one sign"
	case n.op == opDiv:
		e.Cause = fmt.Sprintf("%s divides by %s, which holds a variable, but a divisor must be constant", n, n.b)
		e.Hint = n.quotientRewrite()
	case n.detail != nil && n.detail.err != nil:
		e.Cause = fmt.Sprintf("%s is a quadratic form, but %s", n, n.detail.err.Cause)
		e.Hint = n.detail.err.Hint
	default:
		e.Cause = fmt.Sprintf("%s multiplies %s by %s, which both hold variables, but one factor of a product must be constant", n, n.a, n.b)
		e.Hint = n.productRewrite()
	}
}

func (n *Node) explainComposition(e *Error) {
	f := n.detail.fn
	e.Hint = n.compositionRewrite()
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
		if e.Hint == "" && f.MonotonicityIn(i) >= AwayFromZero && arg.curv == Convex {
			e.Hint = fmt.Sprintf("it is increasing for an argument known to be nonnegative, such as pos(%s)", arg)
		}
		return
	}
}
