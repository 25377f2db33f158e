// Package expr is the expression graph behind package dsl: nodes with their
// shape, sign and curvature, the registry of atoms, the explanation of faults,
// numeric evaluation, and lowering to affine forms and cones.
//
// Constructors never fail. They return a bad node that carries the error, and
// anything built on a bad node is bad too, with no further error.
package expr

import (
	"sync/atomic"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
)

type op uint8

const (
	opBad op = iota
	opConstant
	opVariable
	opAlias
	opAdd
	opSub
	opNeg
	opMul
	opDiv
	opMatMul
	opEntry
	opView
	opJoin
	opSum
	opFunc
	opPerspective
	opComputed
)

// flags say what an expression holds, anywhere inside.
type flags uint8

const (
	holdsNonFinite flags = 1 << iota
	holdsDomain
	holdsRelaxedDomain
	holdsSymmetric
	holdsMatrixDomain
)

// Node is an immutable expression. Scalar arithmetic needs no detail, so that
// models written entry by entry stay small.
type Node struct {
	a, b   *Node // operands; for a constant that is not finite, a is where that began
	detail *detail
	source Source
	number float64 // a scalar constant, or the position that opEntry picks
	shape  array.Shape
	op     op
	curv   Curvature
	sign   Sign
	flags  flags
	// limit bounds the arrays that are made from the node.
	limit array.Limit
	// serial numbers the nodes that have operands, for [Sharing].
	serial uint64
}

var serials atomic.Uint64

type detail struct {
	name        string
	data        []float64
	sparse      *array.Array // in place of data
	view        *array.View
	args        []*Node
	fn          *Func
	layout      layout
	integrality Integrality
	isDiagonal  bool // of the product that [DiagonalMatrix] makes
	structure   Structure
	axis        int // of opSum and opFunc; for opJoin, the number of pieces
	err         *Error
}

// Source is a place in the user's text or program.
type Source interface {
	Position() (file string, line, column int)
	// Text returns what the user wrote there, or "" if that is not known.
	Text() string
}

// Scalar returns a constant number.
func Scalar(v float64) *Node {
	n := &Node{op: opConstant, number: v, sign: SignOf(v)}
	if !num.IsFinite(v) {
		n.flags = holdsNonFinite
	}
	return n
}

// Constant returns a constant array. The caller must not change its data afterwards.
func Constant(a array.Array) *Node {
	if a.Shape.Rank() == 0 {
		return Scalar(a.Data[0])
	}
	n := &Node{op: opConstant, shape: a.Shape, sign: SignOf(a.Stored()...), detail: &detail{data: a.Data}}
	if a.IsSparse() {
		n.detail.sparse = new(a)
	}
	if num.FirstNonFinite(a.Stored()) >= 0 {
		n.flags = holdsNonFinite
	}
	return n
}

// folded returns the constant result of an operation on constants.
func folded(a array.Array, args ...*Node) *Node {
	return Constant(a).Within(LimitOf(args...)).tracedTo(args...)
}

// tracedTo remembers from which operand a new constant has its NaN or infinity.
func (n *Node) tracedTo(args ...*Node) *Node {
	if n.flags&holdsNonFinite == 0 {
		return n
	}
	for _, arg := range args {
		if arg.flags&holdsNonFinite != 0 {
			n.a = arg.origin()
			break
		}
	}
	return n
}

func (n *Node) origin() *Node {
	if n.a != nil {
		return n.a
	}
	return n
}

// Variable returns a new variable.
func Variable(name string, shape array.Shape, sign Sign) *Node {
	if shape.Rank() > 2 {
		return Failf("the variable %s has %d axes, but a variable is a scalar, a vector or a matrix", name, shape.Rank())
	}
	return &Node{op: opVariable, shape: shape, sign: sign, detail: &detail{name: name}}
}

// Alias returns n under a name and a source of its own, for messages.
func Alias(n *Node, name string, source Source) *Node {
	switch n.op {
	case opBad, opVariable:
		return n
	case opConstant:
		named := &Node{op: opConstant, number: n.number, shape: n.shape, sign: n.sign, flags: n.flags, limit: n.limit, source: source}
		if named.detail = (&detail{name: name}); n.detail != nil {
			named.detail.data, named.detail.sparse = n.detail.data, n.detail.sparse
		}
		return named.tracedTo(n)
	}
	alias := derive(opAlias, n.shape, n, nil)
	alias.detail, alias.source = &detail{name: name}, source
	return alias
}

// derive returns a node over one or two operands, with the curvature and sign of the first.
func derive(op op, shape array.Shape, a, b *Node) *Node {
	n := &Node{op: op, shape: shape, a: a, b: b, curv: a.curv, sign: a.sign, flags: a.flags, limit: a.limit, serial: serials.Add(1)}
	if b != nil {
		n.flags, n.limit = n.flags|b.flags, max(n.limit, b.limit)
	}
	return n
}

// operands returns the nodes that n is computed from.
func (n *Node) operands() []*Node {
	switch {
	case n.op == opConstant:
		return nil
	case n.b != nil:
		return []*Node{n.a, n.b}
	case n.a != nil:
		return []*Node{n.a}
	case n.detail != nil:
		return n.detail.args
	}
	return nil
}

// bare looks through aliases.
func (n *Node) bare() *Node {
	for n.op == opAlias {
		n = n.a
	}
	return n
}

// At gives a node that was just built its source, unless it has one, and returns it.
func (n *Node) At(source Source) *Node {
	if n.source != nil {
		return n
	}
	n.source = source
	if n.op == opBad && n.detail.err != nil {
		n.detail.err.Source = source
	}
	return n
}

// Source returns the node's source, or nil.
func (n *Node) Source() Source { return n.source }

// NeedsSource reports whether an error could point at n, which has no source yet.
// Finding a Go caller's line is too slow to do for every node.
func (n *Node) NeedsSource() bool {
	return n.source == nil && (n.op == opBad || n.op == opFunc || n.curv == Unknown || n.flags&holdsNonFinite != 0)
}

// Shape returns the sizes of the axes.
func (n *Node) Shape() array.Shape { return n.shape }

// Curvature returns what the rules prove about the curvature.
func (n *Node) Curvature() Curvature { return n.curv }

// Sign returns what the rules prove about the sign.
func (n *Node) Sign() Sign { return n.sign }

// Bad reports whether n or something inside it could not be built.
func (n *Node) Bad() bool { return n.op == opBad }

// IsConstant reports whether n holds no variable. Its value is then known.
func (n *Node) IsConstant() bool { return n.op == opConstant }

// IsVariable reports whether n is a whole variable.
func (n *Node) IsVariable() bool { return n.op == opVariable }

// Name returns the name of a variable or an alias.
func (n *Node) Name() string {
	if n.detail == nil {
		return ""
	}
	return n.detail.name
}

// Array returns the value of a constant, which may be sparse. Its entries must not be changed.
func (n *Node) Array() array.Array {
	if n.IsSparse() {
		return *n.detail.sparse
	}
	return array.Array{Shape: n.shape, Data: n.values()}
}

// Float returns the value of a constant with one entry.
func (n *Node) Float() float64 {
	if n.shape.Rank() == 0 {
		return n.number
	}
	return n.detail.data[0]
}

// values returns all the entries of a constant that has passed [CheckDense].
func (n *Node) values() []float64 {
	switch {
	case n.shape.Rank() == 0:
		return []float64{n.number}
	case n.detail.sparse != nil:
		return n.detail.sparse.Dense().Data
	}
	return n.detail.data
}

func (n *Node) isNumber() bool { return n.op == opConstant && n.shape.Size() == 1 }
