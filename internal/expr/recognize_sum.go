package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// An inversion finds g⁻¹(x) for a weighted sum x of terms g(u), where g is a power or
// the exponential. That is a norm or a log_sum_exp of the u, which the rules can see.
type inversion struct {
	// p is the exponent of g, or 0 for the exponential.
	p     float64
	known map[*Node]*Node
	depth int
}

// deepestInverted bounds the nesting of sums, weights and indexes in one another.
const deepestInverted = 64

// mostFilledIn bounds the size of sparse weights, since the norm has a term for each of their entries.
const mostFilledIn = 1 << 20

// RecognizeRoot returns x^exponent as a p-norm, if x is a sum of p-th powers and constants
// with nonnegative weights, and p = 1/exponent is above 1. Otherwise it returns nil.
func RecognizeRoot(x *Node, exponent float64) *Node {
	if exponent <= 0 || exponent >= 1 || x.op <= opVariable {
		return nil
	}
	if x.curv == Affine { // Only a weight of zero makes a sum of powers affine.
		if factor, _ := peel(x, false); factor == nil || factor.sign != Zero {
			return nil
		}
	}
	root := (&inversion{p: 1 / exponent, known: map[*Node]*Node{}}).of(x)
	if root == nil {
		return nil
	}
	if root = magnitude(root); !root.curv.Meets(Convex) || x.curv == Affine && root.curv != Affine {
		return nil
	}
	return root
}

// RecognizeLog returns the logarithm of x as log_sum_exp, if x is a sum of
// exponentials and constants with positive weights. Otherwise it returns nil.
func RecognizeLog(x *Node) *Node {
	if x.curv.Meets(Concave) {
		return nil
	}
	return (&inversion{known: map[*Node]*Node{}}).of(x)
}

func magnitude(n *Node) *Node {
	if n.sign&Nonneg != 0 {
		return n
	}
	return call("abs", n)
}

// of returns a u of n's shape with g(u) = n, or nil. For a power, u may have either sign.
func (v *inversion) of(n *Node) *Node {
	n = n.bare()
	u, ok := v.known[n]
	if ok || v.depth == deepestInverted || n.shape.Size() == 0 && n.op != opFunc && v.p == 0 {
		return u
	}
	v.depth++
	if u = v.invert(n); u != nil && u.Bad() {
		u = nil
	}
	v.known[n] = u
	v.depth--
	return u
}

func (v *inversion) invert(n *Node) *Node {
	switch n.op {
	case opConstant:
		return v.constant(n)
	case opFunc:
		return v.function(n)
	case opAdd:
		return v.sum(n)
	case opNeg, opMul, opDiv:
		if factor, rest := peel(n, false); factor != nil {
			return v.weighted(factor, v.of(rest))
		}
	case opMatMul:
		return v.product(n)
	case opJoin:
		if parts := v.all(n.detail.args); parts != nil {
			return Join(parts, n.detail.axis, n.shape.Dims()...)
		}
	case opEntry, opView, opSum:
		switch u := v.of(n.a); {
		case u == nil:
		case n.op == opEntry:
			return entryAt(u, int(n.number))
		case n.op == opView:
			return View(u, *n.detail.view)
		default:
			return Reshape(v.reduce(u, n.detail.axis), n.shape)
		}
	default:
	}
	return nil
}

func (v *inversion) constant(n *Node) *Node {
	switch {
	case n.sign&Nonneg == 0 || n.flags&holdsNonFinite != 0 || n.IsSparse() && n.shape.Size() > mostFilledIn:
		return nil
	case v.p != 0:
		return Pow(n, Scalar(1/v.p))
	case slices.Contains(n.values(), 0):
		return nil
	}
	return call("log", n)
}

func (v *inversion) function(n *Node) *Node {
	d := n.detail
	switch f := d.fn; {
	case v.p == 0 && f.Name == "exp":
		return d.args[0]
	case v.p == 2 && f.SquareRoot != nil:
		return f.SquareRoot.apply(d.layout, d.axis, n.shape, d.args)
	case v.p == 0 || f.Power == nil || f.restricts(0, d.args[0]): // a norm would not keep the domain
		return nil
	case math.Abs(f.Power.Exponent-v.p) <= 1e-15*v.p: // 1/(1/p) may miss p by a rounding
		return d.args[0]
	case f.Power.Exponent > v.p:
		return Pow(magnitude(d.args[0]), Scalar(f.Power.Exponent/v.p))
	}
	return nil
}

// weighted returns g⁻¹(weight·g(u)), or nil.
func (v *inversion) weighted(weight, u *Node) *Node {
	switch weight = v.constant(weight); {
	case weight == nil || u == nil:
		return nil
	case v.p == 0:
		return Add(weight, u)
	}
	return Mul(weight, u)
}

// reduce returns g⁻¹ of the sum of g(u) along an axis.
func (v *inversion) reduce(u *Node, axis int) *Node {
	name, args := "log_sum_exp", []Arg{{Node: u}}
	if v.p != 0 {
		name, args = "pnorm", append(args, Arg{Node: Scalar(v.p)})
	}
	if axis != array.AllAxes {
		args = append(args, Arg{Name: "axis", Node: Scalar(float64(axis))})
	}
	return Call(name, args)
}

// all inverts the parts of one array. If one is not affine, a norm needs the sign of each.
func (v *inversion) all(nodes []*Node) []*Node {
	parts := seq.Map(nodes, v.of)
	switch {
	case slices.Contains(parts, nil):
		return nil
	case v.p != 0 && slices.ContainsFunc(parts, func(u *Node) bool { return u.curv != Affine }):
		return seq.Map(parts, magnitude)
	}
	return parts
}

// sum makes one cone of a long chain of additions. A part that comes twice stays whole the second time.
func (v *inversion) sum(n *Node) *Node {
	var terms []*Node
	opened := map[*Node]bool{}
	walk(n, func(part *Node) bool {
		switch {
		case (part.op == opAdd || part.op == opAlias) && !opened[part]:
			opened[part] = true
			return true
		case part.op != opConstant || part.sign != Zero || part.flags != 0:
			terms = append(terms, part)
		}
		return false
	})
	parts := v.all(terms)
	if parts == nil {
		return nil
	}
	rows := Join(seq.Map(parts, func(u *Node) *Node { return stretched(u, n.shape) }), 1, len(parts), n.shape.Size())
	return Reshape(v.reduce(rows, 0), n.shape)
}

func stretched(n *Node, shape array.Shape) *Node {
	if n.shape == shape {
		return n
	}
	return View(n, array.Stretched(n.shape, shape))
}

// product takes weights that are applied by @, where one side is a vector.
func (v *inversion) product(n *Node) *Node {
	weights, rest := n.factor()
	if weights == nil || n.a.shape.Rank() == 2 && n.b.shape.Rank() == 2 {
		return nil
	}
	u, axis := v.of(rest), -1
	if u != nil && n.b.shape.Rank() == 2 {
		column := array.Of(n.a.shape.Size(), 1)
		if axis = 0; rest == n.a {
			u = Reshape(u, column)
		} else {
			weights = Reshape(weights, column)
		}
	}
	if u = v.weighted(weights, u); u == nil || u.Bad() {
		return nil
	}
	return v.reduce(u, (axis+u.shape.Rank())%u.shape.Rank())
}
