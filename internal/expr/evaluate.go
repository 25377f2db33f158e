package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A perspective at s = 0 is a limit, which a scale this small relative to its terms stands for.
const smallestScale = 1e-12

// Evaluator computes expressions at one point. It serves one goroutine.
type Evaluator struct {
	// Strict makes a function NaN below its domain, even where its formula has a value, as x³ has.
	Strict bool
	// Compensated carries the rounding errors of linear operations along.
	Compensated bool

	flattener
	variable func(v *Node) []float64
	memo     map[*Node][]float64
	sums     map[*Node][]num.Extended // the memo of compensated operations
	depth    int

	// outer is set inside a perspective, where the point is outer's divided by scale.
	outer *Evaluator
	scale float64
	// exact is set in an evaluator of sizes: of how large the terms of an expression are.
	exact *Evaluator
	// allowance, if also set, gives the sizes of functions.
	allowance *Allowance

	sizes, origin *Evaluator // made on demand
}

// NewEvaluator returns an evaluator that takes the entries of each variable from a function.
func NewEvaluator(variable func(v *Node) []float64) *Evaluator {
	return &Evaluator{flattener: flattener{Sharing: new(Sharing)}, variable: variable}
}

// WithSharing makes the evaluator go on from what is already counted, and returns it.
func (e *Evaluator) WithSharing(s *Sharing) *Evaluator {
	e.Sharing = s
	return e
}

// AtOrigin returns an evaluator at the point where every variable is zero.
func AtOrigin() *Evaluator {
	return NewEvaluator(func(v *Node) []float64 { return make([]float64, v.shape.Size()) })
}

// Values returns the entries of a good node. They must not be changed.
func (e *Evaluator) Values(n *Node) []float64 {
	if !n.isLeaf() && *e.uses(n) == 0 {
		e.Count(n)
	}
	remember := e.shared(n) || n.op == opVariable || n.op == opFunc || n.op == opComputed
	if remember {
		if values, ok := e.memo[n]; ok {
			return values
		}
	}
	values := descend(&e.depth, (*Evaluator).compute, e, n)
	if remember {
		if e.memo == nil {
			e.memo = map[*Node][]float64{}
		}
		e.memo[n] = values
	}
	return values
}

func (e *Evaluator) array(n *Node) array.Array { return array.Array{Shape: n.shape, Data: e.Values(n)} }

// Sizes returns, for each entry, how large the terms are that it is computed
// from. Errors in the entry are to be judged against that.
func (e *Evaluator) Sizes(n *Node) []float64 {
	if e.sizes == nil {
		e.sizes = e.magnitudes(false, 0)
	}
	return e.sizes.Values(n)
}

// magnitudes returns an evaluator of sizes, in which an entry of a variable is a floor plus its own size or that of the largest.
func (e *Evaluator) magnitudes(byEntry bool, floor float64) *Evaluator {
	sizes := NewEvaluator(func(v *Node) []float64 {
		if v.IsInteger() && floor > 0 { // It is exact, whatever it multiplies.
			return seq.Map(e.Values(v), math.Abs)
		}
		if byEntry {
			return seq.Map(e.Values(v), func(x float64) float64 { return math.Abs(x) + floor })
		}
		return slices.Repeat([]float64{num.LargestFinite(e.Values(v)) + floor}, v.shape.Size())
	}).WithSharing(e.Sharing)
	sizes.exact = e
	return sizes
}

func (e *Evaluator) compute(n *Node) []float64 {
	if n.op == opAlias {
		return e.Values(n.a)
	}
	if e.isCompensated(n) {
		return seq.Map(e.extended(n), num.Extended.Rounded)
	}
	if n.isCombination() {
		return e.combine(n)
	}
	switch n.op {
	case opConstant:
		if e.exact != nil {
			return n.Array().Map(math.Abs).Dense().Data
		}
		return n.values()
	case opVariable:
		return e.variable(n)
	case opComputed:
		return e.computed(n)
	case opEntry:
		return e.pick(n.a, array.View{Offset: int(n.number)})
	case opView:
		return e.pick(n.a, *n.detail.view)
	case opJoin:
		return array.Interleave(seq.Map(n.detail.args, e.Values), n.detail.axis, n.shape.Size())
	case opSum:
		return e.array(n.a).Fold(n.detail.axis, false, 0, array.Plus).Data
	case opMatMul:
		return e.matrixProduct(n)
	case opFunc:
		return e.function(n)
	case opPerspective:
		return e.perspective(n)
	default:
		return e.product(n)
	}
}

// Computed returns numbers that were computed elsewhere from the sources at a solution.
// The node can only be evaluated, and its entries have the sizes of a function of the sources.
func Computed(a array.Array, sources ...*Node) *Node {
	n := over(opComputed, a.Shape, sources)
	n.detail.data = a.Dense().Data
	return n
}

func (e *Evaluator) computed(n *Node) []float64 {
	if e.exact == nil {
		return n.detail.data
	}
	sizes := make([]float64, n.shape.Size())
	for _, source := range n.detail.args {
		terms := e.Values(source)
		if source.shape != n.shape {
			terms = slices.Repeat([]float64{num.LargestFinite(terms)}, len(sizes))
		}
		for i, term := range terms {
			sizes[i] = num.LargestFinite([]float64{sizes[i], term, n.detail.data[i]})
		}
	}
	return sizes
}

func (e *Evaluator) combine(n *Node) []float64 {
	mark := len(e.terms)
	e.flatten(n, 1, n.shape.Size(), true)
	sum := make([]float64, n.shape.Size())
	for k, end := mark, len(e.terms); k < end; k++ {
		t := e.terms[k]
		if e.exact != nil {
			t.weight = math.Abs(t.weight)
		}
		if t.weight == 0 { // 0·log(0) is 0
			continue
		}
		if matrix, scalar := t.node.sparseMultiple(n.shape); matrix != nil {
			x := e.Values(scalar)[0]
			for i, v := range e.factor(matrix).Nonzeros {
				sum[i] += t.weight * (v * x)
			}
			continue
		}
		for i, v := range array.Expand(e.Values(t.node), t.node.shape, n.shape) {
			sum[i] += t.weight * v
		}
	}
	e.terms = e.terms[:mark]
	return sum
}

// pick returns a view of n. Inside a perspective, an affine n is not computed
// whole again for each scale: n(x/s) is n(0) + (n(x) − n(0))/s.
func (e *Evaluator) pick(n *Node, view array.View) []float64 {
	if e.outer == nil || n.curv != Affine {
		return array.Take(e.Values(n), view)
	}
	if e.outer.origin == nil {
		e.outer.origin = AtOrigin().WithSharing(e.Sharing)
	}
	values := e.outer.pick(n, view)
	for i, offset := range e.outer.origin.pick(n, view) {
		values[i] = offset + (values[i]-offset)/e.scale
	}
	return values
}

func (e *Evaluator) product(n *Node) []float64 {
	values := array.Zip(n.shape, e.array(n.a), e.array(n.b), arithmetic[n.op]).Data
	if factor, _ := n.factor(); factor != nil && n.op == opMul && num.FirstNonFinite(values) >= 0 {
		for i, weight := range array.Expand(factor.values(), factor.shape, n.shape) {
			if weight == 0 {
				values[i] = 0
			}
		}
	}
	return values
}

// factor is the value of an operand of a matrix product, which may stay sparse.
func (e *Evaluator) factor(n *Node) array.Array {
	switch {
	case !n.IsSparse():
		return e.array(n)
	case e.exact != nil:
		return n.Array().Map(math.Abs)
	}
	return n.Array()
}

func (e *Evaluator) matrixProduct(n *Node) []float64 {
	a, b := e.factor(n.a), e.factor(n.b)
	_, k, cols := array.ProductDims(n.a.shape, n.b.shape)
	values := array.Product(n.shape, a, b).Data
	for at, v := range values {
		if !math.IsNaN(v) || a.IsSparse() || b.IsSparse() {
			continue
		}
		values[at] = 0 // again, without the terms of weight zero
		for p := range k {
			x, y := a.Data[at/cols*k+p], b.Data[p*cols+at%cols]
			if (x != 0 || n.a.op != opConstant) && (y != 0 || n.b.op != opConstant) {
				values[at] += x * y
			}
		}
	}
	return values
}

func (e *Evaluator) function(n *Node) []float64 {
	switch a := e.allowance; {
	case a != nil && e == a.inside:
		return a.function(n)
	case a != nil:
		return a.inside.Values(n)
	case e.exact != nil:
		sizes := n.compute(argumentEntries(n, e.Values), num.LargestFinite)
		for i, v := range e.exact.Values(n) {
			sizes[i] = num.LargestFinite([]float64{sizes[i], v})
		}
		return sizes
	}
	args := argumentEntries(n, e.Values)
	for i := range args {
		bound := n.detail.fn.LowerBound(i)
		if slices.ContainsFunc(args[i], func(v float64) bool { return v < bound }) {
			args[i] = clampToDomain(args[i], e.argumentSizes(n, i), bound)
			for j, v := range args[i] {
				if e.Strict && v < bound {
					args[i][j] = math.NaN()
				}
			}
		}
	}
	values := n.compute(args, n.detail.fn.Value)
	if n.detail.fn.IsHomogeneous && num.FirstNonFinite(values) >= 0 {
		e.closeAtApex(n, args, values)
	}
	return values
}

func (e *Evaluator) perspective(n *Node) []float64 {
	exact := e
	if e.exact != nil {
		exact = e.exact
	}
	inner := exact.divided(n.b)
	values := inner.Values(n.a)
	if a := e.allowance; a != nil {
		values = times(1/a.accuracy.Point, a.at(inner).Of(n.a))
	} else if e.exact != nil {
		values = inner.Sizes(n.a)
	}
	return times(inner.scale, values)
}

func times(factor float64, values []float64) []float64 {
	return array.Array{Data: values}.Map(func(x float64) float64 { return x * factor }).Data
}

// divided returns the evaluator at x/s.
func (e *Evaluator) divided(s *Node) *Evaluator {
	scale := e.Values(s)[0]
	if scale < absoluteRounding {
		size := e.Sizes(s)
		if scale = clampToDomain([]float64{scale}, size, 0)[0]; scale < 0 {
			scale = math.NaN()
		}
		scale = max(scale, smallestScale*max(size[0], absoluteRounding))
	}
	inner := NewEvaluator(func(v *Node) []float64 { return times(1/scale, e.Values(v)) }).WithSharing(e.Sharing)
	inner.outer, inner.scale, inner.depth, inner.Compensated = e, scale, e.depth, e.Compensated
	return inner
}

// Slack returns by how much each entry of one comparison of a constraint holds:
// the larger side less the smaller one.
func (e *Evaluator) Slack(c *Constraint, part int) []float64 {
	return e.compare(c, part, opSub, (*Evaluator).Values)
}

// SlackSizes is to [Evaluator.Slack] what [Evaluator.Sizes] is to [Evaluator.Values].
func (e *Evaluator) SlackSizes(c *Constraint, part int) []float64 {
	return e.compare(c, part, opAdd, (*Evaluator).Sizes)
}

// Bounds returns, for each entry of a comparison, the size of the side that is constant, or 0 if neither is.
func (e *Evaluator) Bounds(c *Constraint, part int) []float64 {
	return e.compare(c, part, opAdd, func(_ *Evaluator, side *Node) []float64 {
		if side.op != opConstant {
			return make([]float64, side.shape.Size())
		}
		return seq.Map(side.values(), math.Abs)
	})
}

func (e *Evaluator) compare(c *Constraint, part int, op op, entries func(*Evaluator, *Node) []float64) []float64 {
	s := e.sides(c, part, entries)
	return seq.Make(c.shape.Size(), func(i int) float64 { return s.combine(op, i) })
}

// Sides are those of one comparison. Each has one entry or all, and is still to be multiplied by a factor.
type Sides struct {
	low, high []float64
	factor    float64
}

// Sides evaluates one comparison of a constraint.
func (e *Evaluator) Sides(c *Constraint, part int) Sides {
	return e.sides(c, part, (*Evaluator).Values)
}

func (e *Evaluator) sides(c *Constraint, part int, entries func(*Evaluator, *Node) []float64) Sides {
	factor := 1.0
	for s := c.scales; s != nil; s = s.inner {
		e = e.divided(s.node)
		factor *= e.scale
	}
	of := func(side *Node) []float64 {
		if side.shape.Size() == 1 {
			return entries(e, side)
		}
		return array.Expand(entries(e, side), side.shape, c.shape)
	}
	return Sides{high: of(c.sides[part+1]), low: of(c.sides[part]), factor: factor}
}

func (s *Sides) at(i int) (high, low float64) {
	return s.high[min(i, len(s.high)-1)], s.low[min(i, len(s.low)-1)]
}

func (s *Sides) combine(op op, i int) float64 {
	high, low := s.at(i)
	return compute(op, high, low) * s.factor
}

// Slack is an entry of [Evaluator.Slack].
func (s *Sides) Slack(i int) float64 { return s.combine(opSub, i) }

// Smaller is the lesser size of the two sides of an entry.
func (s *Sides) Smaller(i int) float64 {
	high, low := s.at(i)
	return min(math.Abs(high), math.Abs(low)) * s.factor
}
