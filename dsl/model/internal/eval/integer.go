package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/expr"
)

// readsOnlyIntegers reports whether a value depends on integer variables, and on no others.
func (v *value) readsOnlyIntegers() bool {
	return v != nil && v.kind == symbolic && v.node.ReadsOnly((*expr.Node).IsInteger)
}

// devices say how to state with constraints what an integer variable cannot be, by who needs a constant.
var devices = map[string]string{
	"an index":    "to choose an entry, declare var z[n] boolean with sum(z) == 1, and write values @ z",
	"a condition": "to impose f <= 0 only if a boolean z is 1, write f <= M * (1 - z), where the constant M is the most that f can be; for a value, write a * z + b * (1 - z)",
}

// refuseVariable reports that x should have been constant.
func (e *Evaluator) refuseVariable(x operand, need string) *value {
	fault := x.fault("%s must be constant, but %s depends on a variable", need, x.quoted())
	if x.readsOnlyIntegers() {
		fault.Hint = devices[need]
	}
	return e.report(fault)
}

// refuseOperator reports a comparison that no constraint can have.
func (e *Evaluator) refuseOperator(r *rule, op string) {
	isStrict := op == "<" || op == ">"
	fault := r.at.fault("%s works only on constants, and is no convex constraint; write <=, >= or ==", op)
	if isStrict {
		fault = r.at.fault("a constraint cannot be strict, since an optimum would lie on the bound itself; write %s= for %[1]s, with a small margin if you need one", op)
	}
	switch {
	case op == "in":
		fault.Hint = "for one of some values, declare var z[n] boolean with sum(z) == 1, and write values @ z"
	case !slices.ContainsFunc(r.sides, func(x operand) bool { return x.readsOnlyIntegers() }):
	case isStrict:
		fault.Hint = "between whole numbers, a < b is a <= b - 1"
	case op == "!=":
		fault.Hint = "for booleans write a + b == 1; for integers, let a boolean z choose: a - b + 1 <= M * z and b - a + 1 <= M * (1 - z)"
	}
	e.report(fault)
}
