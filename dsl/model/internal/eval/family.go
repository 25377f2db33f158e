package eval

import (
	"slices"
	"strings"
	"unique"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
)

// A Family is what one constraint statement comes to.
type Family struct {
	Definition *layers.Definition
	// Parts each hold one member, or a batch of them along a leading axis.
	Parts   []*expr.Constraint
	Members int
	entries int
	// Curvature describes the sides of the first member.
	Curvature string

	members memberLabels
	indexLabels
}

// HasClauses reports whether the statement has a for clause.
func (f *Family) HasClauses() bool {
	return f.Definition.Value != nil && f.Definition.Value.Kind == syntax.Generator
}

func (e *Evaluator) constraint(d *layers.Definition) *value {
	if e.fileScope == nil || e.fileScope.frame.file != d.File {
		e.fileScope = newScope(d.File, site{})
	}
	f, at := &Family{Definition: d}, site{d.Main(), e.fileScope}
	place := at.scope.sourceOf(d.Span)
	// add makes the rule of one member, or of a batch of them.
	add := func(r *rule, members ...*scope) bool {
		if r == nil || len(members) > 1 && !r.fillsBatch() {
			return false
		}
		made, ok := e.relate(r)
		if ok && len(made.constraints) > 1 && d.Label != "" {
			e.fail(r.at, "a named constraint has one dual, so it takes one comparison, or two as in lo <= x <= hi; split this chain")
			return false
		}
		if !ok {
			return false
		}
		f.add(r, made, members, place)
		if f.entries += made.constraints[0].Shape().Size(); f.entries > int(e.limits.Entries) && f.HasClauses() {
			e.exhaust(at, "this family has more entries than the limit of %s; check the sizes, or raise the limit with --max-entries", grouped(int(e.limits.Entries)))
		}
		return !e.task.exhausted
	}
	var ok bool
	if f.HasClauses() {
		ok = e.loop(at, &f.members,
			func(b batch) bool { return add(e.ruleOf(b.body, e.vectorize(b)), b.members...) },
			func(body site) bool { return add(e.ruleOf(body, nil), body.scope) })
	} else {
		ok = add(e.ruleOf(at, nil), at.scope)
	}
	if !ok {
		return nil
	}
	e.families[d.ID] = f
	return built
}

// built is the value of every constraint that has no fault. Nothing reads it.
var built = truth(true)

// fillsBatch reports whether each comparison of a rule has an entry for each member.
func (r *rule) fillsBatch() bool {
	if slices.ContainsFunc(r.sides, func(x operand) bool { return x.nonFiniteSource() != nil }) {
		return false
	}
	for i := range r.sides[1:] {
		if !r.sides[i].varies() && !r.sides[i+1].varies() {
			return false
		}
	}
	return len(r.sides) > 1
}

func (f *Family) add(r *rule, made related, members []*scope, place expr.Source) {
	if len(members) > 1 {
		made.axes = made.axes.Without(0)
	}
	if f.Members == 0 {
		f.Curvature, f.entryAxes = r.curvature(), made.axes
	}
	for i, a := range made.axes {
		if known := f.entryAxes[i]; known != a && (known == nil || a == nil || !slices.Equal(known.Names, a.Names)) {
			f.entryAxes[i] = nil
		}
	}
	index := appendIndex(nil, members[0])
	width := len(index)
	index = slices.Grow(index, width*(len(members)-1))
	for _, member := range members[1:] {
		index = appendIndex(index, member)
	}
	for _, member := range members {
		f.note(member)
	}
	for _, c := range made.constraints {
		c.Name, c.Source, c.Labels = f.Definition.Label, place, &f.indexLabels
		if len(members) == 1 {
			c.Member = index
		} else {
			c.EntryIndex = func(entry int) []int {
				at := c.Shape().Unravel(entry)
				return slices.Concat(index[at[0]*width:][:width], at[1:])
			}
		}
	}
	f.Parts, f.Members = append(f.Parts, made.constraints...), f.Members+len(members)
	f.members.add(members)
}

func (r *rule) curvature() string {
	words := make([]string, 0, 5)
	for i, side := range r.sides {
		if i > 0 {
			words = append(words, r.at.Ops[i-1])
		}
		words = append(words, side.curvature())
	}
	if len(r.scales) > 0 {
		return "perspective of " + strings.Join(words, " ")
	}
	return unique.Make(strings.Join(words, " ")).Value() // most constraints have one of a few
}

func (v *value) curvature() string {
	if v.kind != symbolic {
		return "constant"
	}
	return v.node.Curvature().String()
}

// membersOf returns how many members a part holds, and the shape of each.
func membersOf(part *expr.Constraint) (int, array.Shape) {
	if part.EntryIndex == nil {
		return 1, part.Shape()
	}
	return part.Shape().Dim(0), part.Shape().Reduced(0, false)
}

// memberShape returns the shape that all members have, if they have one.
func (f *Family) memberShape() (shape array.Shape, uniform bool) {
	for i, part := range f.Parts {
		_, own := membersOf(part)
		if i > 0 && own != shape {
			return shape, false
		}
		shape = own
	}
	return shape, true
}

// duals returns the constraint's dual, with a leading axis for the members of a
// family. Unlike members give a ragged list. read gives the numbers of a part.
func (f *Family) duals(read func(*expr.Constraint) []float64) *value {
	shape, uniform := f.memberShape()
	if !f.HasClauses() {
		return numbers(shape, read(f.Parts[0])).labelled(f.entryAxes)
	}
	if uniform && shape.Rank() < array.MaxRank {
		v := numbers(array.Of(append([]int{f.Members}, shape.Dims()...)...), make([]float64, 0, f.Members*shape.Size()))
		for _, part := range f.Parts {
			v.Data = append(v.Data, read(part)...)
		}
		return v.labelled(label.Axes{f.members.axis(), f.entryAxes[0], f.entryAxes[1]})
	}
	list := &value{kind: ragged, Array: array.Array{Shape: array.Of(f.Members)}, axes: label.Axes{f.members.axis()}, extra: &extra{}}
	for _, part := range f.Parts {
		nums := read(part)
		count, own := membersOf(part)
		for i := range count {
			list.items = append(list.items, numbers(own, nums[i*own.Size():][:own.Size()]))
		}
	}
	return list
}

// The argument of dual is no value, so [Evaluator.call] does not evaluate it.
func init() {
	define(nil, &expr.Atom{Name: "dual", Params: "name",
		Doc: "The dual of a named constraint: the rate at which the objective improves as it is loosened. Only an output can use it."})
}

func (e *Evaluator) dual(at site) *value {
	d := e.model.Lookup(layers.Rules, at.Args[0].Text, at.file())
	if e.mode == building {
		return e.fail(at, "%s is known only after the solve, so only an output can use it", at.quoted())
	}
	if d == nil || e.families[d.ID] == nil {
		return nil
	}
	if e.mode == reporting {
		v := e.families[d.ID].duals(e.dualOf)
		if v.kind == ragged || !e.solution.HasPoint {
			return v
		}
		return v.inexact(at, expr.Scalar(num.LargestFinite(v.Data)))
	}
	// A variable of the same shape stands in, so that the rest can be checked.
	v := e.families[d.ID].duals(func(c *expr.Constraint) []float64 { return make([]float64, c.Shape().Size()) })
	if v.kind == ragged || v.Shape.Rank() > 2 {
		return nil
	}
	return &value{kind: symbolic, Array: array.Array{Shape: v.Shape}, axes: v.axes, node: expr.Variable(at.quoted(), v.Shape, expr.AnySign).Within(e.limits.Entries).At(at.source())}
}

// dualOf is zero for a part that the solved problem left out.
func (e *Evaluator) dualOf(c *expr.Constraint) []float64 {
	if nums := e.solution.Dual(c); len(nums) == c.Shape().Size() {
		return nums
	}
	return make([]float64, c.Shape().Size())
}
