package eval

import (
	"github.com/cvxgo/cvxgo/dsl/internal/array"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// A loop whose body works on scalars only is evaluated once for many members,
// with each loop variable bound to a vector of its values, called lanes. That
// costs about what the vector form does. Whatever does not work this way,
// errors included, is left to the evaluation member by member.
const (
	smallestBatch = 8
	largestBatch  = 1 << 14
)

// A batch is a loop's body in a scope of lanes, one for each of the members.
type batch struct {
	body    site
	members []*scope
}

// newBatch fails if a loop variable is not a plain scalar.
func newBatch(body site, members []*scope) (batch, bool) {
	var columns []*scope
	for s := members[0]; s != body.scope; s = s.parent {
		columns = append(columns, s)
	}
	lanes := body.scope
	for depth := len(columns) - 1; depth >= 0; depth-- {
		v := column(members, depth, columns[depth].get().kind)
		if v == nil {
			return batch{}, false
		}
		lanes = lanes.bind(columns[depth].name, v, lane)
	}
	return batch{site{body.Expr, lanes}, members}, true
}

// column gathers the values of the loop variable that is bound depth scopes out.
func column(members []*scope, depth int, kind kind) *value {
	v := &value{kind: kind, shape: array.Of(len(members))}
	if kind == textual {
		v.extra = &extra{strs: make([]string, len(members))}
	} else {
		v.nums = make([]float64, len(members))
	}
	for i, s := range members {
		for range depth {
			s = s.parent
		}
		switch {
		case s.value == nil && kind == numeric:
			v.nums[i] = float64(s.index)
		case s.value == nil || s.value.kind != kind || kind > textual || !s.value.isScalar():
			return nil
		case kind == textual:
			v.strs[i] = s.value.strs[0]
		default:
			v.nums[i] = s.value.nums[0]
		}
	}
	return v
}

func (s site) varies() bool {
	return usesLocal(s.Expr, s.scope, func(local *scope) bool { return local.role == lane })
}

// fullLanes returns the body's number or expression for each member, or nil.
func (e *Evaluator) fullLanes(b batch) *value {
	if !b.body.varies() {
		return nil
	}
	v := e.lanes(b.body)
	if v == nil || v.kind == textual || v.kind > symbolic || v.shape != array.Of(len(b.members)) || hasNaN(v) {
		return nil
	}
	// Signs are known entry by entry only in the scalar form.
	if v.kind == symbolic && (v.node.Curvature() == expr.Unknown || v.suspicion() != nil) {
		return nil
	}
	return v
}

// lanes returns a scalar that all members share, or a vector with one entry for each.
func (e *Evaluator) lanes(at site) *value {
	if !at.varies() {
		if v := e.eval(at); v != nil && v.isScalar() {
			return v
		}
		return nil
	}
	if e.depth >= maxDepth {
		return nil
	}
	e.depth++
	defer func() { e.depth-- }()
	switch at.Kind {
	case syntax.Name:
		return at.scope.find(at.Text).value
	case syntax.Unary:
		return e.unary(at, operand{e.lanes(at.arg(0)), at.arg(0)})
	case syntax.Binary:
		for _, op := range at.Ops {
			if op == "@" || op == "and" || op == "or" {
				return nil
			}
		}
		return e.chain(at, e.lanes)
	case syntax.Conditional:
		if branch, ok := e.sharedBranch(at); ok {
			return e.lanes(branch)
		}
	case syntax.Index:
		return e.indexLanes(at)
	case syntax.Call:
		return e.callLanes(at)
	}
	return nil
}

func (e *Evaluator) sharedBranch(at site) (site, bool) {
	if at.arg(1).varies() {
		return site{}, false
	}
	return e.branch(at)
}

// indexLanes picks one entry for each member.
func (e *Evaluator) indexLanes(at site) *value {
	if at.arg(0).varies() {
		return nil
	}
	base := e.operand(at.arg(0))
	if base.value == nil || base.kind > symbolic || base.shape.Rank() != len(at.Args)-1 {
		return nil
	}
	flat := []int{0}
	for axis, x := range at.Args[1:] {
		if x.Kind == syntax.Slice {
			return nil
		}
		index := operand{e.lanes(at.with(x)), at.with(x)}
		if index.value == nil || index.kind != numeric && index.kind != textual {
			return nil
		}
		positions, ok := e.positions(base, axis, index)
		if !ok {
			return nil
		}
		flat = nextAxis(flat, positions, base.shape.Dim(axis))
	}
	if len(flat) == 1 {
		return e.gather(at, base, array.Shape{}, flat)
	}
	return e.gather(at, base, array.Of(len(flat)), flat)
}

// nextAxis extends row-major positions by an axis of the given size. Either list
// may hold one entry for all members.
func nextAxis(flat, positions []int, size int) []int {
	if len(positions) < len(flat) {
		for i := range flat {
			flat[i] = flat[i]*size + positions[0]
		}
		return flat
	}
	for i := range positions {
		positions[i] += flat[min(i, len(flat)-1)] * size
	}
	return positions
}

func (e *Evaluator) callLanes(at site) *value {
	if d := e.defOf(at); d != nil {
		if body, ok := e.enterDef(at, d, e.laneArgument); ok {
			return e.lanes(body)
		}
		return nil
	}
	if f := functionNamed(at.Text); f != nil {
		if !f.elementwise {
			return nil
		}
		return e.callFunction(at, f, e.lanes)
	}
	if atom := expr.Lookup(at.Text); atom == nil || atom.Group != expr.GroupElementwise {
		return nil
	}
	return e.callAtom(at, e.lanes)
}

// laneArgument evaluates an argument of a def, which may be a whole array if
// all members share it.
func (e *Evaluator) laneArgument(at site) (*value, role) {
	if at.varies() {
		return e.lanes(at), lane
	}
	return e.eval(at), argument
}
