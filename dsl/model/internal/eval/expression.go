package eval

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// predefined returns the value of a built-in name.
func predefined(name string) *value {
	switch name {
	case "inf":
		return scalar(math.Inf(1))
	case "pi":
		return scalar(math.Pi)
	case "true", "false":
		return truth(name == "true")
	}
	return nil
}

// eval returns an expression's value, or nil once the cause is recorded.
func (e *Evaluator) eval(at site) *value {
	switch {
	case e.task.exhausted:
		return nil
	case at.Kind == syntax.Number:
		return scalar(at.Number)
	case e.depth >= maxDepth:
		return e.exhaust(at, "definitions depend on one another deeper than the limit of %s levels; use cumsum or a for clause", grouped(maxDepth))
	}
	e.depth++
	var v *value
	if e.task.loops > 0 && len(at.Args) > 0 {
		v = e.hoist(at)
	} else {
		v = e.compute(at)
	}
	e.depth--
	bytes := bytesPerValue
	if v != nil && at.Kind != syntax.Name {
		bytes += 8 * len(v.Stored())
	}
	if !e.checkMemory(at, bytes) {
		return nil
	}
	return v
}

// hoist evaluates what does not change in a loop, such as psd_root(Sigma), only once.
func (e *Evaluator) hoist(at site) *value {
	v, seen := e.task.hoisted[at.Expr]
	if v != nil {
		return v
	}
	v = e.compute(at)
	if !seen && v != nil {
		if e.task.hoisted == nil {
			e.task.hoisted = map[*syntax.Expr]*value{}
		}
		e.task.hoisted[at.Expr] = nil
		if !usesLocal(at.Expr, at.scope, anyLocal) {
			e.task.hoisted[at.Expr] = v
		}
	}
	return v
}

// usesLocal reports whether x may use a local name of the wanted sort.
func usesLocal(x *syntax.Expr, s *scope, wanted func(*scope) bool) bool {
	if x == nil {
		return false
	}
	if x.Kind == syntax.Name {
		local := s.find(x.Text)
		return local != nil && wanted(local)
	}
	return slices.ContainsFunc(x.Args, func(arg *syntax.Expr) bool { return usesLocal(arg, s, wanted) })
}

func (e *Evaluator) compute(at site) *value {
	switch at.Kind {
	case syntax.String:
		return text(at.Text)
	case syntax.Name:
		return e.name(at)
	case syntax.Unary:
		return e.unary(at, e.operand(at.arg(0)))
	case syntax.Binary:
		if isLazy(at.Expr) {
			return e.logic(at)
		}
		return e.chain(at, e.eval)
	case syntax.Comparison:
		return e.comparison(at, e.eval)
	case syntax.Conditional:
		return e.conditional(at)
	case syntax.Call:
		return e.call(at)
	case syntax.Index:
		return e.index(at)
	case syntax.Transpose:
		return e.transpose(at, e.operand(at.arg(0)))
	case syntax.List:
		return e.list(at)
	}
	return e.comprehension(at)
}

func (e *Evaluator) operand(at site) operand { return operand{e.eval(at), at} }

// operands evaluates all of an expression's parts, even after one has failed,
// so that independent errors come together.
func operands(at site, parts []*syntax.Expr, eval func(site) *value) ([]operand, bool) {
	all, ok := make([]operand, len(parts)), true
	for i, part := range parts {
		all[i] = operand{eval(at.with(part)), at.with(part)}
		ok = ok && all[i].value != nil
	}
	return all, ok
}

func (e *Evaluator) name(at site) *value {
	if local := at.scope.find(at.Text); local != nil {
		return local.get()
	}
	d := e.model.Lookup(layers.Values, at.Text, at.file())
	switch {
	case d == nil:
		if v := predefined(at.Text); v != nil {
			return v
		}
		return e.fail(at, "unknown name %s", at.Text)
	case e.mode == building && (d.Word == "output" || d == e.model.Objective) && !d.Faulty:
		return e.fail(at, "%s is %s, which is known only after the solve, so only outputs can use it; name the expression with let instead",
			at.Text, layers.Article(d.Kind()))
	}
	v := e.valueOf(d)
	if v != nil && v.kind == symbolic && v.node.Curvature() != expr.Affine {
		// A convexity error should point at this use rather than at the definition.
		aliased := *v
		aliased.node = expr.Alias(v.node, d.Label, at.source())
		return &aliased
	}
	return v
}

func (e *Evaluator) conditional(at site) *value {
	branch, ok := e.branch(at)
	if !ok {
		return nil
	}
	v := e.eval(branch)
	if v != nil && v.kind == relation && !e.branchesAgree(at) {
		return nil
	}
	return v
}

// branch returns the branch that a conditional takes.
func (e *Evaluator) branch(at site) (site, bool) {
	holds, ok := e.condition(at.arg(1))
	if holds {
		return at.arg(0), ok
	}
	return at.arg(2), ok
}

// condition evaluates a single truth value.
func (e *Evaluator) condition(at site) (holds, ok bool) {
	if holds, ok := e.fastCondition(at); ok {
		return holds, true
	}
	v := e.truths(e.operand(at))
	if v == nil {
		return false, false
	}
	if v.Shape.Size() != 1 {
		e.fail(at, "a condition is one true or false, but %s is %s; use where(condition, a, b) to choose entry by entry, or min or max for all or any",
			at.quoted(), v.describe())
		return false, false
	}
	return v.Data[0] != 0, true
}

// truths returns constant numbers that can serve as conditions. They may be sparse.
func (e *Evaluator) truths(x operand) *value {
	v := e.constantSparse(x, "a condition")
	if v != nil && v.kind == numeric {
		if i := v.Find(math.IsNaN); i >= 0 {
			return e.fail(x.site, "a condition cannot be NaN: %s", e.trace(v.At(i)))
		}
	}
	return v
}

func connective(isOr bool) func(a, b float64) float64 {
	return func(a, b float64) float64 { return indicator(a != 0 && b != 0 || isOr && (a != 0 || b != 0)) }
}

// logic evaluates and and or. Scalars stop at the operand that decides, and
// arrays combine entry by entry.
func (e *Evaluator) logic(at site) *value {
	isOr := at.Ops[0] == "or"
	result := truth(!isOr)
	for i := range at.Args {
		if result.isScalar() && (result.Data[0] != 0) == isOr {
			break
		}
		next := e.operand(at.arg(i))
		if next.value != nil && next.kind == relation {
			return e.fail(at, "%s cannot join constraints; %s", at.Ops[0], map[bool]string{
				false: "write each on its own line, or as lo <= x <= hi", true: "a choice between constraints is not convex, so it needs a boolean z: f <= M * z and g <= M * (1 - z), with a constant M",
			}[isOr])
		}
		if next.value = e.truths(next); next.value == nil {
			return nil
		}
		if result = e.elementwise(at, operand{result, at.upTo(max(i, 1))}, next, connective(isOr)); result == nil {
			return nil
		}
		result.kind = boolean
	}
	return result
}
