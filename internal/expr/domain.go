package expr

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
)

const (
	// An argument this far outside a domain, relative to the terms it is made of,
	// is a rounding error. The absolute part serves where all the terms are noise.
	relativeRounding = 1e-6
	absoluteRounding = 1e-8
)

// clampToDomain moves onto the lower bound of a domain the values that are below it only by rounding.
func clampToDomain(values, sizes []float64, bound float64) []float64 {
	values = slices.Clone(values)
	for i, v := range values {
		if v < bound && bound-v <= relativeRounding*sizes[i]+absoluteRounding {
			values[i] = bound
		}
	}
	return values
}

// argumentSizes are the sizes of argument i of a function, laid out as in [argumentEntries].
func (e *Evaluator) argumentSizes(n *Node, i int) []float64 {
	arg := n.detail.args[i]
	if n.detail.layout == elementwise {
		return array.Expand(e.Sizes(arg), arg.shape, n.shape)
	}
	return e.Sizes(arg)
}

// closeAtApex gives its limit to a homogeneous function, such as x²/y, that is infinite
// only because y is on the edge of its domain and x is a rounding error away from zero.
func (e *Evaluator) closeAtApex(n *Node, args [][]float64, values []float64) {
	sizes := e.argumentSizes(n, 0)
	args[0] = slices.Clone(args[0])
	for i, v := range args[0] {
		if math.Abs(v) <= relativeRounding*sizes[i]+absoluteRounding {
			args[0][i] = 0
		}
	}
	for i, limit := range n.compute(args, n.detail.fn.Value) {
		if math.IsInf(values[i], 0) {
			values[i] = limit
		}
	}
}

// relaxes reports whether the cone form cannot hold an argument to the domain. A lower bound on a
// convex argument is not a convex constraint, so the program has f(max(argument, bound)) in its place.
func (f *Func) relaxes(i int, arg *Node) bool { return f.restricts(i, arg) && arg.curv == Convex }

// HasRelaxedDomain reports whether the expression has a domain that the cone program does not enforce.
func (n *Node) HasRelaxedDomain() bool { return n.flags&holdsRelaxedDomain != 0 }

// HasRelaxedDomain is [Node.HasRelaxedDomain] for either side.
func (c *Constraint) HasRelaxedDomain() bool {
	return slices.ContainsFunc(c.sides[:c.Parts()+1], (*Node).HasRelaxedDomain)
}

// DomainCheck finds a function that is outside a domain which the cone program does not enforce.
type DomainCheck struct {
	// At is the point. Past, unless nil, has only the fixed entries, and NaN for the others.
	At, Past *Evaluator
	// Fault describes the first such function, or is "".
	Fault string

	seen          map[*Node]bool
	terms, origin *Evaluator // made on demand
}

// Constraint checks the sides of a constraint.
func (d *DomainCheck) Constraint(c *Constraint) {
	if !c.HasRelaxedDomain() {
		return
	}
	var scales []*Node
	for s := c.scales; s != nil; s = s.inner {
		scales = append(scales, s.node)
	}
	d.under(scales, c.sides[:c.Parts()+1]...)
}

// under checks expressions at the point divided by the scales of perspectives.
func (d *DomainCheck) under(scales []*Node, nodes ...*Node) {
	inner := d
	for _, s := range scales {
		past := inner.Past
		if past != nil {
			past = past.divided(s)
		}
		inner = &DomainCheck{At: inner.At.divided(s), Past: past, Fault: d.Fault}
	}
	for _, n := range nodes {
		inner.Expression(n)
	}
	d.Fault = inner.Fault
}

// Expression checks all the functions in an expression, even those with a weight of zero.
func (d *DomainCheck) Expression(root *Node) {
	if d.seen == nil {
		d.seen = map[*Node]bool{}
	}
	for pending := []*Node{root}; len(pending) > 0 && d.Fault == ""; {
		n := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !n.HasRelaxedDomain() || d.seen[n] {
			continue
		}
		if d.seen[n] = true; n.op == opPerspective {
			d.under([]*Node{n.b}, n.a)
			continue
		}
		if pending = append(pending, n.operands()...); n.op == opFunc {
			d.function(n)
		}
	}
}

func (d *DomainCheck) function(n *Node) {
	f := n.detail.fn
	for k, arg := range n.detail.args {
		values, bound := d.At.Values(arg), f.LowerBound(k)
		if !f.relaxes(k, arg) || !slices.ContainsFunc(values, func(v float64) bool { return v < bound }) {
			continue
		}
		if d.terms == nil {
			d.terms, d.origin = d.At.magnitudes(true, 0), AtOrigin()
		}
		// A constant term gives an entry its unit. Without one, all its terms may be noise.
		terms, sizes, constants := d.terms.Values(arg), d.At.Sizes(arg), d.origin.Sizes(arg)
		var past []float64
		if d.Past != nil {
			past = d.Past.Values(arg)
		}
		for i, v := range values {
			rounding := relativeRounding*constants[i] + absoluteRounding*terms[i]
			if constants[i] == 0 {
				rounding = relativeRounding*sizes[i] + absoluteRounding
			}
			if bound-v > rounding && (past == nil || math.IsNaN(past[i])) {
				d.Fault = fmt.Sprintf("%s is defined only for %s >= %g, which is not a convex constraint, and here that is %.6g; "+
					"take pos of it if it should count as 0 below that", n, arg, bound, v)
				return
			}
		}
	}
}

// MatrixPoles returns the calls in an expression, such as log_det, that are infinite where their argument is singular.
func (n *Node) MatrixPoles() (calls []*Node) {
	var seen Sharing
	walk(n, func(part *Node) bool {
		if part.flags&holdsMatrixDomain == 0 || !seen.first(part) {
			return false
		}
		if part.op == opFunc && part.detail.fn.PoleOrder > 0 {
			calls = append(calls, part)
		}
		return true
	})
	return calls
}
