package eval

import (
	"math"

	"github.com/cvxgo/cvxgo/dsl/internal/array"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// Most indexes and conditions in loops are simple arithmetic on scalars. These
// short ways allocate nothing for it. They give up on anything else, errors
// included, which the general evaluation then handles.

// plainNumber returns NaN to give up.
func (e *Evaluator) plainNumber(at site) float64 {
	switch at.Kind {
	case syntax.Number:
		return at.Number
	case syntax.Name:
		return e.plainName(at)
	case syntax.Binary:
		x := e.plainNumber(at.arg(0))
		for i, symbol := range at.Ops {
			if math.IsNaN(x) || symbol == "@" || symbol == "^" || isLazy(at.Expr) {
				return math.NaN()
			}
			x = operatorOf(symbol).numbers(x, e.plainNumber(at.arg(i+1)))
		}
		return x
	default:
		return math.NaN()
	}
}

func (e *Evaluator) plainName(at site) float64 {
	var v *value
	if local := at.scope.find(at.Text); local != nil {
		if v = local.value; v == nil {
			return float64(local.index)
		}
	} else if d := e.model.Lookup(layers.Values, at.Text, at.file()); d != nil && d.Word != "output" && e.slotOf(d).state == done {
		v = e.valueOf(d)
	}
	if v == nil || v.kind != numeric || !v.isScalar() {
		return math.NaN()
	}
	return v.nums[0]
}

func (e *Evaluator) plainCondition(at site) (holds, ok bool) {
	if at.Kind != syntax.Comparison || len(at.Ops) != 1 || at.Ops[0] == "in" || at.Ops[0] == "not in" {
		return false, false
	}
	a, b := e.plainNumber(at.arg(0)), e.plainNumber(at.arg(1))
	return compare(at.Ops[0], a, b), !math.IsNaN(a) && !math.IsNaN(b)
}

// plainEntry returns nil to give up.
func (e *Evaluator) plainEntry(at site, base operand) *value {
	if base.shape.Rank() != len(at.Args)-1 || base.extra != nil {
		return nil
	}
	var index [array.MaxRank]int
	position := 0
	for axis := range base.shape.Rank() {
		x, size := e.plainNumber(at.arg(axis+1)), base.shape.Dim(axis)
		if !(0 <= x && x < float64(size) && x == math.Trunc(x)) {
			return nil
		}
		index[axis], position = int(x), position*size+int(x)
	}
	if base.kind == symbolic {
		return &value{kind: symbolic, node: expr.Entry(base.node, index[:base.shape.Rank()]...).At(at.source())}
	}
	v := scalar(base.nums[position])
	v.kind = base.kind
	return v
}
