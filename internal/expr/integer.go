package expr

import (
	"slices"
)

// Integrality says which numbers the entries of a variable may be.
type Integrality uint8

// The kinds of variable.
const (
	Continuous Integrality = iota
	Integer
	// Boolean is 0 or 1.
	Boolean
)

// Whole makes a variable that was just built an integer or a boolean, which is known to be nonnegative, and returns it.
func (n *Node) Whole(integrality Integrality) *Node {
	if n.op != opVariable {
		return n
	}
	if n.detail.integrality = integrality; integrality == Boolean && n.sign == AnySign {
		n.sign = Nonneg
	}
	return n
}

// Integrality returns that of a variable, and Continuous for any other node.
func (n *Node) Integrality() Integrality {
	if n.op != opVariable {
		return Continuous
	}
	return n.detail.integrality
}

// IsInteger reports whether n is an integer or boolean variable.
func (n *Node) IsInteger() bool { return n.Integrality() != Continuous }

// ReadsOnly reports whether a node holds variables, and only those that pass a test.
func (n *Node) ReadsOnly(test func(variable *Node) bool) bool {
	var seen Sharing
	passes := !n.IsConstant()
	walk(n, func(part *Node) bool {
		passes = passes && (part.op != opVariable || test(part))
		return passes && seen.first(part)
	})
	return passes
}

// HasOnlyIntegers reports whether a constraint holds no continuous variable.
func (c *Constraint) HasOnlyIntegers() bool {
	return !slices.ContainsFunc(c.nodes(), func(n *Node) bool { return !n.IsConstant() && !n.ReadsOnly((*Node).IsInteger) })
}

// switchHint tells how to state a product with a boolean factor by linear constraints, or is "".
func switchHint(product *Node) string {
	isBoolean := func(v *Node) bool { return v.Integrality() == Boolean }
	switch a, b := product.a.ReadsOnly(isBoolean), product.b.ReadsOnly(isBoolean); {
	case a && b:
		return "for the product of booleans a and b, use a new boolean p with p <= a, p <= b and p >= a + b - 1"
	case a || b:
		return "to switch an amount x off with a boolean z, use x alone and add 0 <= x <= M * z, where the constant M is the most that x can be"
	}
	return ""
}
