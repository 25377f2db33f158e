package expr

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Arg is one argument of a call: a node, a list of nodes, or else a string.
type Arg struct {
	// Name is the keyword, or "" for a positional argument.
	Name string
	Node *Node
	List []*Node
	Text string
}

func (a Arg) isText() bool { return a.Node == nil && a.List == nil }

// Arguments are those of one call, matched to the atom's parameters. A getter
// that finds a fault records it and returns a harmless value; the call then
// gives the first fault, whatever was built.
type Arguments struct {
	atom  *Atom
	bound [][]Arg
	fault *Node
}

func (a *Atom) bind(args []Arg) (*Arguments, *Node) {
	var nodes []*Node
	for _, arg := range args {
		if nodes = append(nodes, arg.List...); arg.Node != nil {
			nodes = append(nodes, arg.Node)
		}
	}
	if bad := Spoiled(nodes...); bad != nil {
		return nil, bad
	}
	c := &Arguments{atom: a, bound: make([][]Arg, len(a.Parameters))}
	next := 0
	for _, arg := range args {
		i := next
		if arg.Name != "" {
			i = a.Position(arg.Name)
		}
		if bad := c.refuse(i, arg); bad != nil {
			return nil, bad
		}
		c.bound[i] = append(c.bound[i], arg)
		if arg.Name == "" && !a.Parameters[i].Variadic {
			next++
		}
	}
	for i, p := range a.Parameters {
		if !p.Optional && c.bound[i] == nil {
			return nil, Failf("%s needs the argument %s", a.Name, p.Name).Hintf("call it as %s", a.Signature())
		}
	}
	return c, nil
}

// refuse returns a bad node if arg cannot be parameter i.
func (c *Arguments) refuse(i int, arg Arg) *Node {
	a := c.atom
	switch {
	case i < 0:
		names := seq.Map(a.Parameters, func(p Parameter) string { return p.Name })
		bad := Failf("%s has no argument named %s", a.Name, arg.Name)
		if match, ok := nearest.Match(arg.Name, names); ok {
			return bad.Hintf("did you mean %s?", match)
		}
		return bad.Hintf("call it as %s", a.Signature())
	case arg.Name == "" && (i == len(a.Parameters) || a.Parameters[i].KeywordOnly):
		return a.tooMany(arg)
	case c.bound[i] != nil && (arg.Name != "" || !a.Parameters[i].Variadic):
		return Failf("%s is given the argument %s twice", a.Name, a.Parameters[i].Name)
	}
	return nil
}

func (a *Atom) tooMany(arg Arg) *Node {
	bad := Failf("%s has too many arguments", a.Name)
	axis := "0"
	if arg.Node != nil && arg.Node.isNumber() {
		if v := arg.Node.Float(); v == 1 || v == 2 || v == -1 {
			axis = arg.Node.String()
		}
	}
	if a.Instead != "" {
		return bad.Hintf("write axis=%s to reduce along an axis, or %s", axis, a.Instead)
	}
	if a.Accepts("axis") {
		return bad.Hintf("an axis needs its keyword, as in axis=%s: call it as %s", axis, a.Signature())
	}
	return bad.Hintf("call it as %s", a.Signature())
}

// Name returns the name of the atom that was called.
func (c *Arguments) Name() string { return c.atom.Name }

// Fail records a bad node as the result of the call, unless there is one, and returns it.
func (c *Arguments) Fail(bad *Node) *Node {
	if c.fault == nil {
		c.fault = bad
	}
	return bad
}

// Failed reports whether a fault has been recorded.
func (c *Arguments) Failed() bool { return c.fault != nil }

// Given returns the arguments that a parameter took.
func (c *Arguments) Given(name string) []Arg {
	if i := c.atom.Position(name); i >= 0 {
		return c.bound[i]
	}
	return nil
}

// Has reports whether an optional argument was given.
func (c *Arguments) Has(name string) bool { return c.Given(name) != nil }

// Text returns an argument if it is a string.
func (c *Arguments) Text(name string) (string, bool) {
	if args := c.Given(name); args != nil && args[0].isText() {
		return args[0].Text, true
	}
	return "", false
}

// Node returns an argument that was given.
func (c *Arguments) Node(name string) *Node { return c.node(name, c.Given(name)[0]) }

func (c *Arguments) node(name string, arg Arg) *Node {
	n := arg.Node
	switch {
	case arg.isText():
		n = Failf("the argument %s of %s must hold numbers, but is the string %q", name, c.atom.Name, arg.Text)
	case n == nil:
		n = Stack(arg.List)
	}
	if n.Bad() {
		c.Fail(n)
		return Scalar(1)
	}
	return n
}

// Nodes returns all that a variadic parameter took.
func (c *Arguments) Nodes(name string) []*Node {
	args := c.Given(name)
	return seq.Map(args, func(arg Arg) *Node { return c.node(name, arg) })
}

// Items is like Nodes, but a single list or array stands for its items.
func (c *Arguments) Items(name string) []*Node {
	args := c.Given(name)
	if len(args) == 1 && args[0].Node == nil && args[0].List != nil {
		return args[0].List
	}
	nodes := c.Nodes(name)
	if len(nodes) != 1 || nodes[0].shape.Rank() == 0 {
		return nodes
	}
	return seq.Make(nodes[0].shape.Dim(0), func(i int) *Node { return Entry(nodes[0], i) })
}

// Constant returns an argument that must hold no variable and no NaN, as a dense array.
func (c *Arguments) Constant(name string) array.Array { return c.constant(name, c.Node(name)) }

// Sparse is [Arguments.Constant] for a caller that can take a sparse array too.
func (c *Arguments) Sparse(name string) array.Array { return c.stored(name, c.Node(name)) }

func (c *Arguments) constant(name string, n *Node) array.Array {
	if bad := CheckDense(n); bad != nil {
		c.Fail(bad)
		return Scalar(1).Array()
	}
	return c.stored(name, n).Dense()
}

func (c *Arguments) stored(name string, n *Node) array.Array {
	switch {
	case n.op != opConstant:
		c.Fail(Failf("the argument %s of %s must be constant, but %s holds a variable", name, c.atom.Name, n))
	case n.holdsNaN():
		c.Fail(Fail(fmt.Errorf("the argument %s of %s cannot be %w, but %s", name, c.atom.Name, ErrNaN, n.explainNonFinite())))
	default:
		return n.Array()
	}
	return Scalar(1).Array()
}

// Number returns a constant scalar argument, or the fallback if it was left out.
func (c *Arguments) Number(name string, fallback float64) float64 {
	if !c.Has(name) {
		return fallback
	}
	a := c.Constant(name)
	if len(a.Data) != 1 {
		c.Fail(Failf("the argument %s of %s must be one number, but %s", name, c.atom.Name, c.Node(name).Sized()))
	}
	if c.Failed() {
		return fallback
	}
	return a.Data[0]
}

// Require records a fault unless ok. The rule completes "the argument … must".
func (c *Arguments) Require(ok bool, name, rule string, value float64) {
	if !ok {
		c.Fail(Failf("the argument %s of %s must %s, but is %g", name, c.atom.Name, rule, value))
	}
}

// Int is like Number for a whole number.
func (c *Arguments) Int(name string, fallback int) int {
	return c.whole(name, c.Number(name, float64(fallback)))
}

func (c *Arguments) whole(name string, v float64) int {
	c.Require(v == math.Trunc(v), name, "be a whole number", v)
	c.Require(math.Abs(v) <= math.MaxInt32, name, "be within the limit of an array's size", v)
	if c.Failed() {
		return 0
	}
	return int(v)
}

// Ints returns all the whole numbers that a variadic parameter took.
func (c *Arguments) Ints(name string) []int {
	var ints []int
	for _, n := range c.Nodes(name) {
		for _, v := range c.constant(name, n).Data {
			ints = append(ints, c.whole(name, v))
		}
	}
	return ints
}

// Axis returns the axis of x that the call names, or [array.AllAxes].
func (c *Arguments) Axis(x *Node) int {
	if !c.Has("axis") {
		return array.AllAxes
	}
	axis, rank := c.Int("axis", 0), x.shape.Rank()
	if axis < -rank || axis >= rank {
		c.Fail(Failf("%s has no axis %d: %s", x, axis, x.Sized()).Hintf("axes count from 0"))
		return array.AllAxes
	}
	return (axis + rank) % rank
}

// Keep reports whether reduced axes stay, with size 1.
func (c *Arguments) Keep() bool { return c.Number("keepdims", 0) != 0 }

// Reduce applies f to the argument x along the call's axis.
func (c *Arguments) Reduce(f *Func, others ...*Node) *Node {
	x := c.Node("x")
	return f.Reduce(x, c.Axis(x), c.Keep(), others...)
}

// Length returns the number of entries of x that each result is reduced from,
// and records a fault if there are none.
func (c *Arguments) Length() int {
	x := c.Node("x")
	length := x.shape.Lanes(c.Axis(x)).Length
	if length == 0 {
		c.Fail(Failf("%s needs at least one entry, but %s is empty", c.atom.Name, x))
	}
	return length
}
