package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
)

// Func is a function from a few numbers x to one. Applied elementwise, x has an
// entry of each argument. As a reduction, x is a lane of the first argument and
// then an entry of each other one. As a function of matrices, x has all the entries of each in turn.
type Func struct {
	Name string
	// Extra spells the constant arguments for messages, such as ", 1.5".
	Extra     string
	Curvature Curvature
	// Sign is the sign of the result, unless SignFrom is set.
	Sign     Sign
	SignFrom func(args []*Node) Sign
	// Monotonicity has the monotonicity in each argument. The last one repeats.
	Monotonicity []Monotonicity
	// DomainLower has the lower end of the domain of each argument that has one.
	DomainLower []float64
	// Domain, if set, adds the closure of a domain that is no bound on the entries.
	Domain func(b *canon.Builder, x []canon.Affine)

	Value func(x []float64) float64
	// OfNonzeros, if set, is the Value of a reduction from the nonzeros of a lane, which it may change, and the number of its zeros.
	OfNonzeros func(nonzeros []float64, zeros int) float64
	// Cone adds t ≥ f(x) for a convex function and t ≤ f(x) for a concave one, with the domain.
	Cone func(b *canon.Builder, t canon.Affine, x []canon.Affine)

	// Quadratic, if set, may add the quadratic part of weight·f(x) to the
	// objective instead, and return the linear part.
	Quadratic func(b *canon.Builder, weight float64, x []canon.Affine) (rest canon.Affine, ok bool)
	// Power is set if the function is a power or a logarithm.
	Power *Power
	// MeanWeights is set, with MeanExponent, if the function is a power mean.
	MeanWeights  []float64
	MeanExponent float64
	// Extreme is set if the function picks its largest or smallest input.
	Extreme bool
	// PoleOrder is the order of the one argument of a function that is infinite where that matrix is singular, and else 0.
	PoleOrder int
	// TendsToZero is set if the function comes ever closer to zero but is never zero, as eˣ does.
	TendsToZero bool
	// IsHomogeneous is set for a perspective such as x²/y, which is 0 where all its arguments are.
	IsHomogeneous bool
	// SquareRoot is set if the square root of the function is convex.
	SquareRoot *Func
	// Matrix is set if the function is a convex quadratic form.
	Matrix *Node
}

// Power describes (x + Shift)^Exponent, or log(x + Shift) if Exponent is 0.
type Power struct{ Exponent, Shift float64 }

// NoLowerBound stands in DomainLower for an argument that may be any number.
var NoLowerBound = math.Inf(-1)

// MonotonicityIn returns the monotonicity in an argument.
func (f *Func) MonotonicityIn(arg int) Monotonicity {
	if len(f.Monotonicity) == 0 {
		return NotMonotone
	}
	return f.Monotonicity[min(arg, len(f.Monotonicity)-1)]
}

// LowerBound returns the lower end of the domain of an argument, or [NoLowerBound].
func (f *Func) LowerBound(arg int) float64 {
	if arg >= len(f.DomainLower) {
		return NoLowerBound
	}
	return f.DomainLower[arg]
}

// restricts reports whether the domain says more about an argument than its sign does.
func (f *Func) restricts(i int, arg *Node) bool {
	return f.LowerBound(i) != NoLowerBound && arg.sign&Nonneg == 0
}

type layout uint8

const (
	elementwise layout = iota
	reducing
	scanning // x is the previous result in the lane, then the next entry
	whole    // x is all the entries of all the arguments
)

// Elementwise applies f to the entries of the broadcast arguments.
func (f *Func) Elementwise(args ...*Node) *Node {
	if foldsSparse(args...) {
		return foldEntries(f.Value, args...)
	}
	shape, bad := broadcast(args...)
	if bad != nil {
		return bad
	}
	return f.apply(elementwise, array.AllAxes, shape, args)
}

// Reduce applies f to each lane of x. Each other argument has one entry, or one for each lane.
func (f *Func) Reduce(x *Node, axis int, keep bool, others ...*Node) *Node {
	args := append([]*Node{x}, others...)
	if bad := Spoiled(args...); bad != nil {
		return bad
	}
	if x.IsSparse() && len(others) == 0 && f.OfNonzeros != nil {
		return Folded(x)(x.limit.Reduce(x.Array(), axis, keep, f.OfNonzeros))
	}
	return f.apply(reducing, axis, x.shape.Reduced(axis, keep), args)
}

// OfMatrices applies f to its arguments as wholes, which gives a scalar.
func (f *Func) OfMatrices(args ...*Node) *Node {
	if bad := Spoiled(args...); bad != nil {
		return bad
	}
	return f.apply(whole, array.AllAxes, array.Shape{}, args)
}

// Scan returns the running results of a function of two numbers along an axis.
func (f *Func) Scan(x *Node, axis int) *Node {
	if x.op == opBad {
		return x
	}
	return f.apply(scanning, axis, x.shape, []*Node{x})
}

func (f *Func) apply(layout layout, axis int, shape array.Shape, args []*Node) *Node {
	if bad := CheckDense(args...); bad != nil {
		return bad
	}
	n := over(opFunc, shape, args)
	n.detail.fn, n.detail.layout, n.detail.axis = f, layout, axis
	if allConstant(args) {
		return folded(array.Array{Shape: shape, Data: n.compute(argumentEntries(n, (*Node).values), f.Value)}, args...)
	}
	n.curv, n.sign = f.Curvature, f.Sign
	if f.Domain != nil {
		n.flags |= holdsDomain | holdsMatrixDomain
	}
	if f.SignFrom != nil {
		n.sign = f.SignFrom(args)
	}
	for i, arg := range args {
		n.curv |= f.MonotonicityIn(i).For(arg.sign).passes(arg.curv)
		if f.restricts(i, arg) {
			n.flags |= holdsDomain
		}
		if f.relaxes(i, arg) {
			n.flags |= holdsRelaxedDomain
		}
	}
	return n
}

// argumentEntries returns the entries of each argument of a function, broadcast if it is elementwise.
func argumentEntries[T any](n *Node, entries func(*Node) []T) [][]T {
	args := make([][]T, len(n.detail.args))
	for i, arg := range n.detail.args {
		if args[i] = entries(arg); n.detail.layout == elementwise {
			args[i] = array.Expand(args[i], arg.shape, n.shape)
		}
	}
	return args
}

// inputs appends to x what entry i of a function is computed from. The first
// entry of a scan has a single input, which is its value.
func inputs[T any](x []T, n *Node, args [][]T, results []T, i int) []T {
	switch d := n.detail; d.layout {
	case reducing:
		if lanes := d.args[0].shape.Lanes(d.axis); lanes.Length > 0 {
			x = array.AppendLane(x, args[0], lanes, i)
		}
		args = args[1:]
	case whole:
		return append(x, slices.Concat(args...)...)
	case scanning:
		if lanes := n.shape.Lanes(d.axis); i/lanes.Stride%lanes.Length > 0 {
			x = append(x, results[i-lanes.Stride])
		}
	default:
	}
	for _, arg := range args {
		x = append(x, arg[min(i, len(arg)-1)])
	}
	return x
}

// argumentOf returns the argument from which input k of count comes.
func (n *Node) argumentOf(k, count int) int { return max(0, k-count+len(n.detail.args)) }

func (n *Node) compute(args [][]float64, value func(x []float64) float64) []float64 {
	results := make([]float64, n.shape.Size())
	var x []float64
	for i := range results {
		if x = inputs(x[:0], n, args, results, i); n.detail.layout == scanning && len(x) == 1 {
			results[i] = x[0]
		} else {
			results[i] = value(x)
		}
	}
	return results
}

// Func returns the function at the top of the expression and its arguments, or nil.
func (n *Node) Func() (*Func, []*Node) {
	if n = n.bare(); n.op != opFunc {
		return nil, nil
	}
	return n.detail.fn, n.detail.args
}

// argumentIf returns the first argument if n is a call of the named function, and else nil.
func (n *Node) argumentIf(name string) *Node {
	if f, args := n.Func(); f != nil && f.Name == name {
		return args[0]
	}
	return nil
}
