package expr

import (
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A rewriter knows other ways to write an expression that breaks the rules. Each is built as a
// formula, and is offered only if it has the shape and the curvature that its place needs.
type rewriter struct {
	// scope, if not nil, has the names by which the text that is rewritten knows some nodes.
	scope Scope
	// positive lists what the last rewrite takes to be positive.
	positive []formula
}

// A Scope is a [Source] inside a function of the user's, whose arguments have other names there.
type Scope interface {
	// NameOf returns the name of the argument that is n, or "".
	NameOf(n *Node) string
}

func rewriterAt(source Source) *rewriter {
	scope, _ := source.(Scope)
	return &rewriter{scope: scope}
}

func (r *rewriter) isNamed(n *Node) bool { return r.scope != nil && r.scope.NameOf(n) != "" }

func (r *rewriter) quote(n *Node) formula {
	if r.isNamed(n) {
		return formula{n, r.scope.NameOf(n)}
	}
	if n.op == opConstant && n.shape.Rank() == 0 && n.Name() == "" && n.source == nil {
		return literal(n.number)
	}
	return formula{n, unbracketed(n.String())}
}

func (r *rewriter) assume(positive ...formula) { r.positive = append(r.positive, positive...) }

// offer returns the rewrite with those assumptions that the signs do not settle, or nil if one is false.
func (r *rewriter) offer(old, replacement string) *diag.Rewrite {
	rewrite := &diag.Rewrite{Old: old, New: replacement}
	for _, f := range r.positive {
		if f.sign&Nonpos != 0 {
			return nil
		}
		if f.sign != Nonneg && !slices.Contains(rewrite.Positive, f.text) {
			rewrite.Positive = append(rewrite.Positive, f.text)
		}
	}
	return rewrite
}

// expression returns a rewrite of n that has the wanted curvature, or nil.
// It also returns the curvature of n as far as any rewrite shows it.
func (r *rewriter) expression(n *Node, want Curvature) (rewrite *diag.Rewrite, shown Curvature) {
	shown = Unknown
	for _, rule := range []func(*Node) formula{r.innerProduct, r.elementwise, r.logarithm, r.expOfLog} {
		r.positive = nil
		f := rule(n)
		if f.Node == nil || f.Bad() || f.MayBeNonFinite() || f.shape != n.shape || f.curv == Unknown {
			continue
		}
		if f.curv.Meets(want) {
			return r.offer(unbracketed(n.String()), f.text), f.curv
		}
		if r.positive == nil {
			shown = f.curv
		}
	}
	return nil, shown
}

// innerProduct takes a @ b as sum(a * b), and the other way round, and trace(X.T @ X) as a sum of squares.
func (r *rewriter) innerProduct(n *Node) formula {
	if n.op == opMatMul && n.a.shape.Rank() == 1 && n.b.shape.Rank() == 1 {
		if f := r.elementwise(binary(opMul, n.a, n.b).asProduct()); f.Node != nil {
			return applied("sum", f)
		}
	}
	if n.op != opSum || n.shape.Rank() > 0 {
		return formula{}
	}
	if view := n.a; view.op == opView && view.a.bare().op == opMatMul && view.a.shape.Rank() == 2 {
		product, side := view.a.bare(), view.a.shape.Dim(0)
		diagonal := array.View{Shape: array.Of(side), Strides: [array.MaxRank]int{side + 1}}
		switch {
		case !samePositions(*view.detail.view, diagonal):
		case same(product.a, Transpose(product.b)):
			return applied("sum_squares", r.quote(product.b))
		case same(Transpose(product.a), product.b):
			return applied("sum_squares", r.quote(product.a))
		}
	}
	if product := n.a.bare(); product.op == opMul && product.a.shape.Rank() == 1 && product.a.shape == product.b.shape {
		return r.quote(product.a).operation(opMatMul, MatMul, r.quote(product.b))
	}
	return formula{}
}

// elementwise rewrites a product, a quotient or a power.
func (r *rewriter) elementwise(n *Node) formula {
	if f, _ := n.Func(); n.op == opAlias || n.op != opMul && n.op != opDiv && (f == nil || f.Power == nil || f.Power.Exponent == 0) {
		return formula{}
	}
	if n.op != opFunc && (n.b.op == opConstant || n.a.op == opConstant && n.op == opMul) {
		return formula{} // The fault is in the other factor, and is told there.
	}
	m := r.monomialOf(n)
	if len(m.powers) == 0 {
		return formula{}
	}
	f := r.exponentials(m)
	if f.Node == nil && len(m.powers) == 2 {
		if f = r.pair(m.powers[0], m.powers[1]); f.Node == nil {
			f = r.pair(m.powers[1], m.powers[0])
		}
	}
	if f.Node == nil && m.hasOneSign() {
		if f = m.mean().toThe(m.degree()); len(m.powers) > 1 || m.degree() != 2 {
			r.assume(m.bases()...)
		}
	}
	if f.Node == nil {
		return f
	}
	return m.coefficient.times(f)
}

// exponentials adds the exponents in a product of exponentials.
func (r *rewriter) exponentials(m monomial) formula {
	sum := literal(0)
	for _, b := range m.powers {
		u := b.base.argumentIf("exp")
		if u == nil {
			return formula{}
		}
		sum = sum.plus(fraction(b.exponent).times(r.quote(u)))
	}
	return applied("exp", sum)
}

// pair rewrites the product of two powers.
func (r *rewriter) pair(a, b basePower) formula {
	x, y := a.base, b.base
	if b.exponent < 0 {
		f := r.quotient(a, y.toThe(-b.exponent))
		if f.Node != nil {
			r.assume(y)
		}
		return f
	}
	if a.exponent != 1 || b.exponent != 1 {
		return formula{}
	}
	if l := r.affineOf(y.Node); logarithmOf(l.core) != nil {
		if f := r.entropy(x, logarithmOf(l.core)); f.Node != nil {
			return l.slope.times(f).plus(l.offset.times(x))
		}
	}
	if u := y.argumentIf("exp"); u != nil && same(u, x.Node) {
		r.assume(x)
		return applied("xexp", x)
	}
	if k, d, ok := r.inTermsOf(y.Node, x.Node); ok && len(x.text) <= len(y.text) {
		return k.times(x.toThe(2)).plus(d.times(x))
	}
	return formula{}
}

// quotient rewrites a power divided by a positive y.
func (r *rewriter) quotient(a basePower, y formula) formula {
	if a.exponent == 2 {
		return quadOverLin(a.base, y)
	}
	if a.exponent != 1 {
		return formula{}
	}
	if k, d, ok := r.inTermsOf(a.base.Node, y.Node); ok {
		return k.plus(d.times(y.toThe(-1)))
	}
	top := flat(a.base.Node).bare()
	switch f, args := top.Func(); {
	case top.op == opSum && top.a.squared() != nil:
		return appliedAlong(top.detail.axis, "quad_over_lin", r.quote(top.a.squared()), y)
	case f != nil && f.Name == "sum_squares":
		return appliedAlong(top.detail.axis, "quad_over_lin", r.quote(args[0]), y)
	case f != nil && f.Matrix != nil:
		return applied("quad_over_lin", applied("psd_root", r.quote(f.Matrix)).operation(opMatMul, MatMul, r.quote(args[0])), y)
	}
	return formula{}
}

// squared returns x if n is x², and else nil.
func (n *Node) squared() *Node {
	if f, args := n.Func(); f != nil && f.Power != nil && f.Power.Exponent == 2 {
		return args[0]
	}
	return nil
}

// logarithmOf returns u for log(u), u/v for log(u) − log(v), and else nil.
func logarithmOf(n *Node) *Node {
	if top := n.bare(); top.op == opSub && top.a.argumentIf("log") != nil && top.b.argumentIf("log") != nil {
		return Div(top.a.argumentIf("log"), top.b.argumentIf("log"))
	}
	return n.argumentIf("log")
}

// entropy rewrites x·log(u), where u is x or 1/x times something, or c + y/x.
func (r *rewriter) entropy(x formula, u *Node) formula {
	if same(x.Node, u) {
		return applied("entr", x).negated()
	}
	offset := literal(0)
	if top := u.bare(); top.op == opAdd {
		if constant, rest := top.factor(); constant != nil {
			offset, u = r.quote(constant), rest
		}
	}
	m := r.monomialOf(u)
	i := m.find(x.Node)
	if i < 0 {
		return formula{}
	}
	p := m.powers[i].exponent
	m.powers = slices.Delete(m.powers, i, i+1)
	r.assume(x)
	switch top, bottom, _ := m.fraction(); {
	case p == 1 && offset.is(0):
		return applied("rel_entr", x, bottom.over(top))
	case p == -1:
		return applied("rel_entr", x, offset.times(x).plus(top.over(bottom))).negated()
	}
	return formula{}
}

// logarithm writes the logarithm of a product as a sum.
func (r *rewriter) logarithm(n *Node) formula {
	u := n.argumentIf("log")
	if u == nil || n.op == opAlias {
		return formula{}
	}
	m, sum := r.monomialOf(u), literal(0)
	if top := u.bare(); top.op == opSub && top.a.op == opConstant { // c − k/y is (c·y − k)/y
		if q := r.monomialOf(top.b); len(q.powers) == 1 && q.powers[0].exponent == -1 {
			c, y := r.quote(top.a), r.affineOf(q.powers[0].base.Node)
			if rest := c.times(y.offset).plus(q.coefficient.negated()); rest.is(0) {
				m = monomial{c.times(y.slope), []basePower{{r.quote(y.core), 1}, q.powers[0]}}
			}
		}
	}
	if !m.coefficient.is(1) {
		sum = applied("log", m.coefficient)
	}
	for _, b := range m.powers {
		term := applied("log", b.base)
		if exponent := b.base.argumentIf("exp"); exponent != nil {
			term = r.quote(exponent)
		}
		r.assume(b.base)
		sum = sum.plus(fraction(b.exponent).times(term))
	}
	return sum
}

// expOfLog rewrites exp(p·log(u)) as a power of u.
func (r *rewriter) expOfLog(n *Node) formula {
	if n.op != opFunc || n.detail.fn.Name != "exp" {
		return formula{}
	}
	l := r.affineOf(n.detail.args[0])
	u := l.core.argumentIf("log")
	if u == nil || l.slope.shape.Rank() > 0 || !l.offset.is(0) {
		return formula{}
	}
	if r.assume(r.quote(u)); l.slope.is(1) {
		return r.quote(u)
	}
	return applied("power", r.quote(u), l.slope)
}

// objective returns a rewrite of a product to maximize, as a concave function that rises with it.
func (r *rewriter) objective(n *Node) *diag.Rewrite {
	m := r.monomialOf(n)
	if !m.hasOneSign() || len(m.powers) < 2 || m.degree() < 0 || m.coefficient.sign != Nonneg || !m.mean().curv.Meets(Concave) || m.mean().Bad() {
		return nil
	}
	r.assume(m.bases()...)
	rewrite := r.offer(unbracketed(n.String()), m.mean().text)
	if rewrite != nil {
		rewrite.Rescales = true
	}
	return rewrite
}

// constraint returns a convex way to write a comparison, or nil.
func (r *rewriter) constraint(c *Constraint) *diag.Rewrite {
	sides := seq.Map(c.sides[:c.Parts()+1], r.quote)
	spell := func(sides []formula) string {
		if sides = slices.Clone(sides); c.relation == IsAtLeast {
			slices.Reverse(sides)
		}
		return joinTexts(sides, " "+c.symbol()+" ")
	}
	for _, rule := range []func([]formula) []formula{r.multipliedThrough, r.inverted} {
		r.positive = nil
		next := rule(sides)
		if next == nil || slices.ContainsFunc(next, formula.MayBeNonFinite) {
			continue
		}
		if twin := relate(c.relation, seq.Map(next, func(f formula) *Node { return f.Node })...); !twin.Faulty() && twin.shape == c.shape {
			return r.offer(spell(sides), spell(next))
		}
	}
	return nil
}

// multipliedThrough clears the divisors of all sides.
func (r *rewriter) multipliedThrough(sides []formula) []formula {
	next, bottoms := slices.Clone(sides), make([]formula, len(sides))
	for i, side := range sides {
		l := r.affineOf(side.Node)
		m := r.monomialOf(l.core)
		top, bottom, divisors := m.fraction()
		if bottoms[i] = bottom; divisors != nil {
			next[i] = l.slope.times(top).plus(l.offset.times(bottom))
			r.assume(divisors...)
			r.assumeRootsExist(m)
		}
	}
	for i := range sides {
		for j, bottom := range bottoms {
			if i != j {
				next[i] = next[i].times(bottom)
			}
		}
	}
	return next
}

// assumeRootsExist covers the powers of a numerator that merging may have changed, as in sqrt(x^2).
func (r *rewriter) assumeRootsExist(m monomial) {
	for _, b := range m.powers {
		if b.exponent != 1 && b.exponent != 2 {
			r.assume(b.base)
		}
	}
}

// inverted undoes an increasing function on one side: a power of a geometric mean, a logarithm or an exponential.
func (r *rewriter) inverted(sides []formula) []formula {
	at := len(sides) / 2
	if len(sides) == 2 && sides[at].op == opConstant {
		at = 0
	}
	m := r.monomialOf(sides[at].Node)
	if !m.hasOneSign() || m.degree() < 0 || m.coefficient.sign != Nonneg {
		return nil
	}
	inner, undo := m.mean(), func(f formula) formula { return f.toThe(1 / m.degree()) }
	switch f, args := inner.Func(); {
	case m.degree() == 1 && f != nil && f.Name == "log":
		inner, undo = r.quote(args[0]), func(f formula) formula { return applied("exp", f) }
		r.assume(inner)
	case m.degree() == 1 && f != nil && f.Name == "exp":
		inner, undo = r.quote(args[0]), func(f formula) formula { return applied("log", f) }
	default:
		r.assume(m.bases()...)
		if slices.ContainsFunc(slices.Delete(slices.Clone(sides), at, at+1), func(f formula) bool { return f.sign&Nonneg == 0 }) {
			return nil
		}
	}
	next := seq.Map(sides, func(f formula) formula { return undo(f.over(m.coefficient)) })
	next[at] = inner
	return next
}

// riskParity returns the convex model for equal entries of w·(S @ w), or "" if n is not such a product.
func riskParity(n *Node) string {
	for _, pair := range [][2]*Node{{n.a, n.b}, {n.b, n.a}} {
		w, product := pair[0], pair[1].bare()
		if n.op != opMul || product.op != opMatMul || w.shape.Rank() != 1 {
			continue
		}
		if s, rest := product.factor(); s != nil && same(w, rest) && s.shape == array.Of(w.shape.Size(), w.shape.Size()) && call("quad_form", w, s).curv == Convex {
			return fmt.Sprintf("for equal risk contributions, minimize quad_form(%s, %s) / 2 - sum(log(%[1]s)) with no constraint on the sum, "+
				"and output %[3]s / sum(%[1]s)", w, s, w.operand())
		}
	}
	return ""
}
