package expr

import (
	"cmp"
	"fmt"
)

// This file knows the ways to write a convex function so that the rules see it.

// knownProduct returns the way to write a product that is an atom in disguise, or "".
func (n *Node) knownProduct() string {
	_, a := peel(n.a, false)
	_, b := peel(n.b, false)
	return cmp.Or(factorsRewrite(a, b), factorsRewrite(b, a))
}

func (n *Node) productRewrite() string {
	_, a := peel(n.a, false)
	_, b := peel(n.b, false)
	switch known := n.knownProduct(); {
	case known != "":
		return known
	case same(a, b) && n.op == opMul:
		return fmt.Sprintf("write square(%s)", a)
	case n.op == opMatMul && n.a.shape.Rank() == 2 && n.b.shape.Rank() == 2 && n.shape.Size() > 1:
		return "a product of two matrices of variables is not convex; write trace(X.T @ X) as sum_squares(X)"
	case same(a, b):
		return fmt.Sprintf("write sum_squares(%s)", a)
	case a.curv == Affine && b.curv == Affine && oneVariable(a) != nil && oneVariable(a) == oneVariable(b):
		return fmt.Sprintf("both factors are affine in %s, so multiply them out: x * (a - b * x) is a * x - b * square(x)", oneVariable(a))
	case a.argumentIf("sqrt") != nil && b.argumentIf("sqrt") != nil:
		return fmt.Sprintf("write geo_mean([%s, %s])", a.argumentIf("sqrt"), b.argumentIf("sqrt"))
	case a.argumentIf("exp") != nil && b.argumentIf("exp") != nil:
		return fmt.Sprintf("write exp(%s + %s)", a.argumentIf("exp"), b.argumentIf("exp"))
	}
	return fmt.Sprintf("to make a product of nonnegative factors large, use geo_mean([%s, %s]) or a sum of logs", a, b)
}

// oneVariable returns the variable of an expression that has just one and picks no entries of it, or nil.
func oneVariable(n *Node) (v *Node) {
	if holdsCall(n, func(part *Node) bool {
		if part.op == opVariable && v == nil {
			v = part
		}
		return part.op == opVariable && part != v || part.op == opEntry || part.op == opView
	}) {
		return nil
	}
	return v
}

// factorsRewrite knows products of x with a function.
func factorsRewrite(x, call *Node) string {
	f, args := call.Func()
	if f == nil {
		return ""
	}
	arg := args[0].bare()
	switch itself := same(x, arg); {
	case f.Name == "log" && itself:
		return fmt.Sprintf("write %s * log(%s) as -entr(%s)", x.operand(), x, x)
	case f.Name == "log" && arg.op == opDiv && same(x, arg.a):
		return fmt.Sprintf("write rel_entr(%s, %s)", x, arg.b)
	case f.Name == "exp" && itself:
		return fmt.Sprintf("write xexp(%s)", x)
	case f.Name == "inv_pos" && x.squared() != nil:
		return fmt.Sprintf("write quad_over_lin(%s, %s)", x.squared(), args[0])
	case f.Power != nil && f.Power.Exponent != 0 && itself:
		return fmt.Sprintf("write power(%s, %g)", x, f.Power.Exponent+1)
	}
	return ""
}

// squared returns x if n is x², or a sum of the squares of x.
func (n *Node) squared() *Node {
	if top := n.bare(); top.op == opSum {
		n = top.a
	}
	if f, args := n.Func(); f != nil && (f.Name == "sum_squares" || f.Power != nil && f.Power.Exponent == 2) {
		return args[0]
	}
	return nil
}

func (n *Node) quotientRewrite() string {
	_, top := peel(n.a, false)
	divisor := n.b.bare()
	switch {
	case top.squared() != nil:
		return fmt.Sprintf("write quad_over_lin(%s, %s)", top.squared(), n.b)
	case top.argumentIf("quad_form") != nil:
		return fmt.Sprintf("write quad_over_lin(psd_root(P) @ %s, %s), where P is the matrix", top.argumentIf("quad_form").operand(), n.b)
	case n.a.op == opConstant && divisor.op == opMul && divisor.curv == Unknown:
		return fmt.Sprintf("write inv_prod([%s, %s])", divisor.a, divisor.b)
	case n.a.op == opConstant:
		return fmt.Sprintf("if %s is positive, write inv_pos(%s) or declare it nonneg", n.b, n.b)
	}
	const objective = "a ratio as the objective needs a change of variables that holds the divisor at 1"
	if n.b.curv != Affine {
		return fmt.Sprintf("if %s is positive, multiply a constraint through by it, as in %s >= a * %s; %s", n.b, n.a, n.b.operand(), objective)
	}
	return fmt.Sprintf("if %s is positive, multiply the constraint through by it: perspective(%s <= a, %s) means %s <= a; %s", n.b, n.a, n.b, n, objective)
}

func (n *Node) compositionRewrite() string {
	f, args := n.Func()
	arg := args[0]
	switch p := f.Power; {
	case f.Curvature == Unknown && len(args) == 2:
		return "either the base or the exponent must be constant"
	case p == nil:
	case p.Exponent == 0.5 && holdsCall(arg, func(n *Node) bool { return n.squared() != nil || n.argumentIf("quad_form") != nil }):
		return "the square root of a sum of squares is a norm: write sqrt(1 + x^2) as norm2(hstack([1, x]))"
	case p.Exponent == 0 && holdsCall(arg, func(n *Node) bool { return n.argumentIf("exp") != nil }):
		return "write log(1 + exp(x)) as logistic(x), and log(exp(x) + exp(y)) as log_sum_exp(hstack([x, y]))"
	case p.Exponent > 0 && arg.squared() == nil && arg.argumentIf("sqrt") != nil:
		return fmt.Sprintf("write power(%s, %g)", arg.argumentIf("sqrt"), p.Exponent/2)
	}
	if inner := arg.argumentIf("log"); inner != nil && f.Name == "exp" {
		return fmt.Sprintf("exp(log(%s)) is just %s", inner, inner)
	}
	return ""
}

// sideRewrite knows terms that have the wrong curvature as written, but a convex equivalent.
func (n *Node) sideRewrite() string {
	if x := n.argumentIf("inv_pos"); x != nil {
		return fmt.Sprintf("a lower bound on 1 / %s is an upper bound on %s", x.operand(), x)
	}
	return ""
}

func holdsCall(n *Node, is func(*Node) bool) (found bool) {
	var seen Sharing
	walk(n, func(n *Node) bool {
		found = found || is(n)
		return !found && seen.first(n)
	})
	return found
}
