package eval

import (
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
)

// A loop's body is evaluated once for many members, with each loop variable
// bound to a vector of its values. That costs about what the vector
// form does. Whatever does not work this way, errors included, is left to the
// evaluation member by member.
const (
	smallestBatch = 8
	// smallestRowBatch applies to bodies that work on vectors. Fewer members are
	// cheap enough singly, where a slice needs no list of positions.
	smallestRowBatch = 1024
	largestBatch     = 1 << 14
	// longestRow bounds a member's vector. A longer one outweighs what a member
	// costs on its own, and a batch would hold those of all members at once.
	longestRow = 256
)

// A batch is a loop's body in a scope whose loop variables are vectors, with an entry for each member.
type batch struct {
	body    site
	members []*scope
	// cuts receives where runs of members start that take the same branch of a conditional.
	cuts *[]int
}

// inBatches evaluates members through together, in shorter runs if a conditional
// asks for that, and else one by one. It reports whether a batch did any good.
func (e *Evaluator) inBatches(body site, members []*scope, together func(batch) bool, each func(body site) bool) (helped, ok bool) {
	var cuts []int
	if len(members) >= smallestBatch {
		if b, ok := newBatch(body, members); ok {
			if e.attempt(func() bool { return together(b) }) {
				return true, true
			}
			cuts = *b.cuts
		}
	}
	if cuts == nil {
		return false, e.singly(body, members, each)
	}
	for i, end := range append(cuts[1:], len(members)) {
		some, ok := e.inBatches(body, members[cuts[i]:end], together, each)
		if helped = helped || some; !ok {
			return helped, false
		}
	}
	return helped, true
}

func (e *Evaluator) singly(body site, members []*scope, each func(body site) bool) bool {
	for _, member := range members {
		if e.cancelled() || !each(site{body.Expr, member}) {
			return false
		}
	}
	return true
}

// newBatch fails if a loop variable is not a plain scalar.
func newBatch(body site, members []*scope) (batch, bool) {
	var columns []*scope
	for s := members[0]; s != body.scope; s = s.parent {
		columns = append(columns, s)
	}
	vectors := body.scope
	for depth := len(columns) - 1; depth >= 0; depth-- {
		v := column(members, depth, columns[depth].get().kind)
		if v == nil {
			return batch{}, false
		}
		vectors = vectors.bind(columns[depth].name, v, vectorized)
	}
	return batch{site{body.Expr, vectors}, members, new([]int)}, true
}

// column gathers the values of the loop variable that is bound depth scopes out.
func column(members []*scope, depth int, kind kind) *value {
	v := &value{kind: kind, Array: array.Array{Shape: array.Of(len(members))}}
	if kind == textual {
		v.extra = &extra{strs: make([]string, len(members))}
	} else {
		v.Data = make([]float64, len(members))
	}
	for i, s := range members {
		for range depth {
			s = s.parent
		}
		switch {
		case s.value == nil && kind == numeric:
			v.Data[i] = float64(s.index)
		case s.value == nil || s.value.kind != kind || kind > textual || !s.value.isScalar():
			return nil
		case kind == textual:
			v.strs[i] = s.value.strs[0]
		default:
			v.Data[i] = s.value.Data[0]
		}
	}
	return v
}

func (s site) varies() bool {
	return usesLocal(s.Expr, s.scope, func(local *scope) bool { return local.role == vectorized })
}

// scalars returns the body's number or expression for each member, or nil.
func (e *Evaluator) scalars(b batch) *value {
	v := e.vectorize(b).perMember(b.body)
	if v == nil || v.kind == textual || v.Shape.Rank() != 1 || hasNaN(v) {
		return nil
	}
	// Signs are known entry by entry only in the scalar form.
	if v.kind == symbolic && (v.node.Curvature() == expr.Unknown || v.nonFiniteSource() != nil) {
		return nil
	}
	return v
}
