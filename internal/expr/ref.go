package expr

import (
	"maps"
	"slices"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// Ref is the representation of dsl.Expr, so that packages beside dsl can convert
// between the two while users see no field. A ref that depends on parameters
// also knows how to build its node again from other values.
type Ref struct {
	node   *Node
	recipe *recipe[*Node]
}

// ConstraintRef is the same for dsl.Constraint.
type ConstraintRef struct {
	constraint *Constraint
	recipe     *recipe[*Constraint]
}

// RefType is Ref or dsl.Expr, which the packages below dsl cannot name.
type RefType interface {
	~struct {
		node   *Node
		recipe *recipe[*Node]
	}
}

// ConstraintRefType is ConstraintRef or dsl.Constraint.
type ConstraintRefType interface {
	~struct {
		constraint *Constraint
		recipe     *recipe[*Constraint]
	}
}

// A recipe builds a value from the nodes of its arguments. A parameter's has no build.
type recipe[T any] struct {
	args   []Ref
	build  func(args []*Node) T
	source Source
}

// Ref returns the ref of a node that depends on no parameter.
func (n *Node) Ref() Ref { return Ref{node: n} }

// Ref returns the ref of a constraint that depends on no parameter.
func (c *Constraint) Ref() ConstraintRef { return ConstraintRef{constraint: c} }

// Node returns the node, built with the parameters' initial values.
func (r Ref) Node() *Node {
	if r.node == nil {
		return Failf("this Expr was never given a value")
	}
	return r.node
}

// Constraint returns the constraint, built with the parameters' initial values.
func (r ConstraintRef) Constraint() *Constraint {
	if r.constraint == nil {
		return LessEq(Failf("this Constraint was never given a value"), Scalar(0))
	}
	return r.constraint
}

// Varies reports whether the ref depends on a parameter.
func (r Ref) Varies() bool { return r.recipe != nil }

// Varies reports whether the ref depends on a parameter.
func (r ConstraintRef) Varies() bool { return r.recipe != nil }

// NewParameter returns a ref whose node a [Binding] can replace.
func NewParameter(initial *Node) Ref { return Ref{initial, &recipe[*Node]{}} }

// IsParameter reports whether the ref came from [NewParameter].
func (r Ref) IsParameter() bool { return r.recipe != nil && r.recipe.build == nil }

// Derive returns the ref of n, which build made from the nodes of args at the source.
func Derive(n *Node, source Source, build func([]*Node) *Node, args []Ref) Ref {
	return Ref{n, &recipe[*Node]{args, build, source}}
}

// DeriveConstraint is like [Derive] for a constraint.
func DeriveConstraint(c *Constraint, build func([]*Node) *Constraint, args []Ref) ConstraintRef {
	return ConstraintRef{c, &recipe[*Constraint]{args: args, build: build}}
}

// Map returns the ref of the constraint that change makes from r's and from the nodes of more.
func (r ConstraintRef) Map(change func(*Constraint, []*Node) *Constraint, more ...Ref) ConstraintRef {
	nodes, varies := make([]*Node, len(more)), r.Varies()
	for i, arg := range more {
		nodes[i], varies = arg.Node(), varies || arg.Varies()
	}
	c := change(r.Constraint(), nodes)
	switch {
	case !varies:
		return c.Ref()
	case !r.Varies():
		return DeriveConstraint(c, func(args []*Node) *Constraint { return change(r.Constraint(), args) }, more)
	}
	return DeriveConstraint(c, func(args []*Node) *Constraint {
		return change(r.recipe.build(args[len(more):]), args[:len(more)])
	}, append(more[:len(more):len(more)], r.recipe.args...))
}

// Binding gives parameters values and builds what depends on them again, so
// that folding and every check apply to the new numbers. The nil Binding leaves
// every parameter at its initial value.
type Binding struct {
	nodes map[*recipe[*Node]]*Node
	depth int
}

// NewBinding returns a binding with no value set.
func NewBinding() *Binding { return &Binding{nodes: map[*recipe[*Node]]*Node{}} }

// Clone returns a binding with the same values, for another goroutine.
func (b *Binding) Clone() *Binding {
	if b == nil {
		return nil
	}
	return &Binding{nodes: maps.Clone(b.nodes)}
}

// Set gives a parameter its value. It must precede all building.
func (b *Binding) Set(parameter Ref, value *Node) { b.nodes[parameter.recipe] = value }

// Node returns the ref's node under the binding.
func (b *Binding) Node(r Ref) *Node {
	if b == nil || r.recipe == nil {
		return r.Node()
	}
	if n, ok := b.nodes[r.recipe]; ok {
		return n
	}
	if r.recipe.build == nil {
		return r.node
	}
	n := r.node
	if args := b.all(r.recipe.args); !areInitial(args, r.recipe.args) {
		if n = r.recipe.build(args); n.NeedsSource() {
			n.At(r.recipe.source)
		}
	}
	b.nodes[r.recipe] = n
	return n
}

func (b *Binding) all(refs []Ref) []*Node { return descend(&b.depth, (*Binding).bindEach, b, refs) }

func (b *Binding) bindEach(refs []Ref) []*Node { return seq.Map(refs, b.Node) }

// Constraint returns the ref's constraint under the binding.
func (b *Binding) Constraint(r ConstraintRef) *Constraint {
	if b == nil || r.recipe == nil {
		return r.Constraint()
	}
	if args := b.all(r.recipe.args); !areInitial(args, r.recipe.args) {
		return r.recipe.build(args)
	}
	return r.constraint
}

// areInitial reports whether no parameter in the refs was given another value.
func areInitial(nodes []*Node, refs []Ref) bool {
	return slices.EqualFunc(nodes, refs, func(n *Node, r Ref) bool { return n == r.node })
}
