package expr

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Relation is how the sides of a constraint are written.
type Relation uint8

// The relations.
const (
	IsAtMost Relation = iota
	IsAtLeast
	IsEqual
	IsBetween
)

// Constraint is an elementwise relation or a matrix inequality. Its exported fields are set once, by whoever made it.
type Constraint struct {
	Name   string
	Source Source
	// Member is its index in a family of constraints that share the name and source.
	Member []int
	// EntryIndex, if set, replaces [Constraint.Index], for a family that was built as one array.
	EntryIndex func(entry int) []int
	// Labels, if set, gives the label of an index on an axis of [Constraint.Index], or "".
	Labels interface{ Label(axis, index int) string }

	// Each side is at most the next one, or equal to it. Only a chain has a third.
	// A constraint that could not be built has a bad first side.
	sides    [3]*Node
	scales   *scale
	shape    array.Shape
	relation Relation
	matrix   bool
}

// scale lists the perspectives taken of a constraint, from the outermost.
type scale struct {
	node  *Node
	inner *scale
}

// LessEq returns a ≤ b.
func LessEq(a, b *Node) *Constraint { return relate(IsAtMost, a, b) }

// GreaterEq returns a ≥ b.
func GreaterEq(a, b *Node) *Constraint { return relate(IsAtLeast, b, a) }

// Equal returns a = b.
func Equal(a, b *Node) *Constraint { return relate(IsEqual, a, b) }

// Between returns lo ≤ x ≤ hi.
func Between(lo, x, hi *Node) *Constraint { return relate(IsBetween, lo, x, hi) }

func relate(relation Relation, sides ...*Node) *Constraint {
	c := &Constraint{relation: relation}
	var bad *Node
	if c.shape, bad = broadcast(sides...); bad != nil {
		c.sides[0] = bad
		return c
	}
	copy(c.sides[:], sides)
	return c
}

// Copy returns the same relation as a new constraint.
func (c *Constraint) Copy() *Constraint {
	twin := *c
	return &twin
}

// Perspective returns the constraint on x/s, multiplied through by s.
func (c *Constraint) Perspective(s *Node) *Constraint {
	twin := c.Copy()
	if bad := Spoiled(c.sides[0], checkScale(s)); bad != nil {
		twin.sides = [3]*Node{bad}
		return twin
	}
	twin.scales = &scale{s, c.scales}
	return twin
}

// Shape returns the shape of the constraint and of its dual.
func (c *Constraint) Shape() array.Shape { return c.shape }

// Index returns how reports number an entry: by the family's index, and then its own.
func (c *Constraint) Index(entry int) []int {
	if c.EntryIndex != nil {
		return c.EntryIndex(entry)
	}
	return slices.Concat(c.Member, c.shape.Unravel(entry))
}

// Relation returns how the sides are written.
func (c *Constraint) Relation() Relation { return c.relation }

// Bad reports whether the constraint could not be built.
func (c *Constraint) Bad() bool { return c.sides[0].op == opBad }

// Parts returns the number of comparisons: two for a chain, the lower bound first, and else one.
func (c *Constraint) Parts() int {
	if c.relation == IsBetween {
		return 2
	}
	return 1
}

// IsBound reports whether a comparison has a constant side.
func (c *Constraint) IsBound(part int) bool {
	return c.sides[part].op == opConstant || c.sides[part+1].op == opConstant
}

// IsLinear reports whether both sides of a comparison are affine.
func (c *Constraint) IsLinear(part int) bool {
	return c.sides[part].curv|c.sides[part+1].curv == Affine
}

// nodes returns the sides and scales of a good constraint.
func (c *Constraint) nodes() []*Node {
	nodes := slices.Clone(c.sides[:c.Parts()+1])
	for s := c.scales; s != nil; s = s.inner {
		nodes = append(nodes, s.node)
	}
	return nodes
}

// String returns the constraint as the user wrote it, or else in the modelling language.
func (c *Constraint) String() string {
	if c.Source != nil && c.Source.Text() != "" {
		return shorten(c.Source.Text())
	}
	if c.Bad() {
		return "(a constraint with an error)"
	}
	sides := seq.Map(c.sides[:c.Parts()+1], (*Node).String)
	if c.relation == IsAtLeast {
		slices.Reverse(sides)
	}
	return c.scales.wrap(strings.Join(sides, " "+c.symbol()+" "))
}

// symbol returns the operator that stands between the sides.
func (c *Constraint) symbol() string {
	if c.matrix {
		return [...]string{IsAtMost: "<<", IsAtLeast: ">>", IsBetween: "<<"}[c.relation]
	}
	return [...]string{IsAtMost: "<=", IsAtLeast: ">=", IsEqual: "==", IsBetween: "<="}[c.relation]
}

func (s *scale) wrap(text string) string {
	if s == nil {
		return text
	}
	return "perspective(" + s.inner.wrap(text) + ", " + s.node.String() + ")"
}
