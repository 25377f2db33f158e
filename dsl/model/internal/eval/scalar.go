package eval

import (
	"math"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// Most indexes and conditions in loops are simple arithmetic on scalars. These
// fast paths allocate nothing for it. They give up on anything else, errors
// included, which the general evaluation then handles.

// fastNumber returns NaN to give up.
func (e *Evaluator) fastNumber(at site) float64 {
	switch at.Kind {
	case syntax.Number:
		return at.Number
	case syntax.Name:
		return e.fastName(at)
	case syntax.Index:
		if base := e.ready(at.arg(0)); base != nil && base.kind == numeric {
			if _, position, ok := e.fastIndex(at, base); ok {
				return base.At(position)
			}
		}
		return math.NaN()
	case syntax.Binary:
		x := e.fastNumber(at.arg(0))
		for i, symbol := range at.Ops {
			if math.IsNaN(x) || symbol == "@" || symbol == "^" || isLazy(at.Expr) {
				return math.NaN()
			}
			x = operatorOf(symbol).numbers(x, e.fastNumber(at.arg(i+1)))
		}
		return x
	default:
		return math.NaN()
	}
}

func (e *Evaluator) fastName(at site) float64 {
	if local := at.scope.find(at.Text); local != nil && local.value == nil {
		return float64(local.index)
	}
	v := e.ready(at)
	if v == nil || v.kind != numeric || !v.isScalar() {
		return math.NaN()
	}
	return v.Data[0]
}

// ready returns the value of a name that has one already, or nil.
func (e *Evaluator) ready(at site) *value {
	if at.Kind != syntax.Name {
		return nil
	}
	if local := at.scope.find(at.Text); local != nil {
		return local.value
	}
	if d := e.model.Lookup(layers.Values, at.Text, at.file()); d != nil && d.Word != "output" && e.slotOf(d).state == done {
		return e.valueOf(d)
	}
	return nil
}

func (e *Evaluator) fastCondition(at site) (holds, ok bool) {
	if at.Kind == syntax.Binary && isLazy(at.Expr) {
		decisive := at.Ops[0] == "or"
		for i := range at.Args {
			if holds, ok = e.fastCondition(at.arg(i)); !ok || holds == decisive {
				break
			}
		}
		return holds, ok
	}
	if at.Kind != syntax.Comparison || len(at.Ops) != 1 || at.Ops[0] == "in" || at.Ops[0] == "not in" {
		return false, false
	}
	a, b := e.fastNumber(at.arg(0)), e.fastNumber(at.arg(1))
	return compare(at.Ops[0], a, b), !math.IsNaN(a) && !math.IsNaN(b)
}

// fastIndex returns the entry that an index picks, and its row-major position.
func (e *Evaluator) fastIndex(at site, base *value) (index [array.MaxRank]int, position int, ok bool) {
	if base.Shape.Rank() != len(at.Args)-1 || base.extra != nil {
		return index, 0, false
	}
	for axis := range base.Shape.Rank() {
		x, size := e.fastNumber(at.arg(axis+1)), base.Shape.Dim(axis)
		if !(0 <= x && x < float64(size) && x == math.Trunc(x)) {
			return index, 0, false
		}
		index[axis], position = int(x), position*size+int(x)
	}
	return index, position, true
}

// fastEntry returns nil to give up.
func (e *Evaluator) fastEntry(at site, base operand) *value {
	index, position, ok := e.fastIndex(at, base.value)
	if !ok {
		return nil
	}
	if base.kind == symbolic {
		return &value{kind: symbolic, node: expr.Entry(base.node, index[:base.Shape.Rank()]...).At(at.source())}
	}
	v := scalar(base.At(position))
	v.kind = base.kind
	return v
}
