package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A monomial is a constant times powers of distinct bases, entry by entry.
type monomial struct {
	coefficient formula
	powers      []basePower
}

type basePower struct {
	base     formula
	exponent float64
}

// mostOpened bounds the operations that a hint looks through.
const mostOpened = 24

// monomialOf opens the products, quotients and powers at the top of n.
func (r *rewriter) monomialOf(n *Node) monomial {
	m, left := monomial{coefficient: literal(1)}, mostOpened
	var open func(n *Node, p float64)
	open = func(n *Node, p float64) {
		left--
		top := n.bare()
		f, args := n.Func()
		switch {
		case top.op == opConstant && p < 0:
			m.coefficient = m.coefficient.over(r.quote(n).toThe(-p))
		case top.op == opConstant:
			m.coefficient = m.coefficient.times(r.quote(n).toThe(p))
		case left < 0 || n.curv == Affine && (p*p != 1 || r.isNamed(n)):
			m.include(r.quote(n), p)
		case top.op == opNeg && p*p == 1:
			m.coefficient = m.coefficient.negated()
			open(top.a, p)
		case top.op == opMul:
			open(top.a, p)
			open(top.b, p)
		case top.op == opDiv:
			open(top.a, p)
			open(top.b, -p)
		case f != nil && f.Power != nil && f.Power.Exponent != 0:
			open(args[0], p*f.Power.Exponent)
		default:
			m.include(r.quote(n), p)
		}
	}
	open(n, 1)
	m.powers = slices.DeleteFunc(m.powers, func(b basePower) bool { return b.exponent == 0 })
	return m
}

func (m *monomial) include(base formula, p float64) {
	if i := m.find(base.Node); i >= 0 {
		m.powers[i].exponent += p
	} else {
		m.powers = append(m.powers, basePower{base, p})
	}
}

func (m *monomial) find(base *Node) int {
	return slices.IndexFunc(m.powers, func(b basePower) bool { return same(b.base.Node, base) })
}

func (m *monomial) bases() []formula {
	return seq.Map(m.powers, func(b basePower) formula { return b.base })
}

func (m *monomial) degree() (sum float64) {
	for _, b := range m.powers {
		sum += b.exponent
	}
	if math.Abs(sum-1) < 1e-12 { // as for 0.1 + 0.2 + 0.7
		return 1
	}
	return sum
}

// hasOneSign reports whether there are exponents, all positive or all negative.
func (m *monomial) hasOneSign() bool {
	return len(m.powers) > 0 && !slices.ContainsFunc(m.powers, func(b basePower) bool { return b.exponent*m.powers[0].exponent < 0 })
}

// fraction returns the coefficient with the positive powers, and the divisor with its bases.
func (m *monomial) fraction() (top, bottom formula, divisors []formula) {
	top, bottom = m.coefficient, literal(1)
	for _, b := range m.powers {
		if b.exponent > 0 {
			top = top.times(b.base.toThe(b.exponent))
		} else {
			bottom, divisors = bottom.times(b.base.toThe(-b.exponent)), append(divisors, b.base)
		}
	}
	return top, bottom, divisors
}

// mean returns the geometric mean g of the bases, for which the monomial is coefficient·g^degree.
// The exponents must have one sign.
func (m *monomial) mean() formula {
	if len(m.powers) == 1 {
		return m.powers[0].base
	}
	shape, _ := broadcast(seq.Map(m.powers, func(b basePower) *Node { return b.base.Node })...)
	args := []formula{listed(seq.Map(m.bases(), func(f formula) formula { return f.spread(shape) })...)}
	if slices.ContainsFunc(m.powers, func(b basePower) bool { return b.exponent != m.powers[0].exponent }) {
		args = append(args, listed(seq.Map(m.powers, func(b basePower) formula { return fraction(max(b.exponent, -b.exponent)) })...))
	}
	return appliedAlong(entrywise(shape), "geo_mean", args...)
}

// An affineIn is slope·core + offset, with constants for slope and offset.
type affineIn struct {
	slope, offset formula
	core          *Node
}

func (r *rewriter) affineOf(n *Node) affineIn {
	l := affineIn{literal(1), literal(0), n}
	for range mostOpened {
		top := l.core.bare()
		if top.op < opAdd || top.op > opDiv || r.isNamed(l.core) {
			break
		}
		if top.op == opNeg {
			l.slope, l.core = l.slope.negated(), top.a
			continue
		}
		constant, rest := top.factor()
		if constant == nil {
			break
		}
		switch c := r.quote(constant); {
		case top.op == opMul:
			l.slope = l.slope.times(c)
		case top.op == opDiv:
			l.slope = l.slope.over(c)
		case top.op == opAdd:
			l.offset = l.offset.plus(l.slope.times(c))
		case rest == top.a:
			l.offset = l.offset.plus(l.slope.times(c).negated())
		default:
			l.offset, l.slope = l.offset.plus(l.slope.times(c)), l.slope.negated()
		}
		l.core = rest
	}
	return l
}

// inTermsOf returns k and d with a = k·b + d, if a and b are affine in the same core.
func (r *rewriter) inTermsOf(a, b *Node) (k, d formula, ok bool) {
	p, q := r.affineOf(a), r.affineOf(b)
	if !same(p.core, q.core) {
		return k, d, false
	}
	k = p.slope.over(q.slope)
	return k, p.offset.plus(k.times(q.offset).negated()), true
}

// quadOverLin returns x²/y entry by entry, for which the atom needs an axis of length 1 to add along.
func quadOverLin(x, y formula) formula {
	shape, _ := broadcast(x.Node, y.Node)
	if shape == (array.Shape{}) {
		return applied("quad_over_lin", x, y)
	}
	if y.shape.Size() > 1 {
		y = y.spread(shape)
	}
	rows := listed(x.spread(shape))
	if shape.Rank() == 1 {
		rows = applied("vstack", rows)
	}
	return appliedAlong(0, "quad_over_lin", rows, y)
}
