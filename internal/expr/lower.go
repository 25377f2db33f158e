package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Lowerer turns expressions that obey the rules into affine forms. Each entry of
// a function becomes a deferred column of the builder.
type Lowerer struct {
	flattener
	Builder *canon.Builder
	// Fixed holds, for some variables, the entries that are given, and NaN for the others.
	Fixed map[*Node][]float64
	// Variables lists those met so far, and Columns has the first column of each.
	Variables []*Node
	Columns   map[*Node]int

	// DefersProducts lets a product with a dense matrix be a single term, if it is used only once.
	DefersProducts bool
	// SkippedFixed reports that a min or max in the objective leaves out its fixed entries.
	SkippedFixed bool

	phase      *phase.Phase
	memo       map[*Node]lowered
	forms      []canon.Affine  // a stack, like the flattener's
	single     [1]canon.Affine // the rows of a scalar constraint
	depth      int
	last       *Node // the variable looked up last
	lastColumn int
	// skipsFixed makes min and max skip fixed entries.
	skipsFixed bool

	usages      map[formID]usage
	usedOnce    map[*Node]bool // products
	tall        map[*Node]bool
	summed      map[line]int // the total length of the slices that were summed
	partialSums map[segment]canon.Affine
	chain       int // the longest among the operands of the shared node being lowered
	inObjective bool
	inSum       bool // whether the entries being lowered are about to be added up
	inMatrix    bool // whether they go into a symmetric matrix
}

// NewLowerer returns a lowerer with a new builder, which works within a phase unless that is nil.
// All that it is to lower must be counted first.
func NewLowerer(within *phase.Phase) *Lowerer {
	return &Lowerer{
		flattener: flattener{Sharing: new(Sharing)},
		phase:     within, Builder: &canon.Builder{Monitor: within}, Columns: map[*Node]int{}, memo: map[*Node]lowered{},
		usages: map[formID]usage{}, usedOnce: map[*Node]bool{}, tall: map[*Node]bool{}, summed: map[line]int{}, partialSums: map[segment]canon.Affine{},
	}
}

// Rows returns the form of each entry. The slice must not be changed.
func (l *Lowerer) Rows(n *Node) []canon.Affine {
	rows, shared := l.rowsOf(n)
	if shared {
		return l.reuse(n, rows, rows)
	}
	return rows
}

// Scalar returns the form of a node with one entry.
func (l *Lowerer) Scalar(n *Node) canon.Affine {
	switch {
	case n.op == opConstant:
		return canon.Const(n.Float())
	case n.op == opVariable:
		return l.entry(n, 0)
	case n.op == opEntry && n.a.op == opVariable:
		return l.entry(n.a, int(n.number))
	case n.op == opEntry && !l.shared(n):
		all, shared := l.rowsOf(n.a)
		entry := all[int(n.number):][:1]
		if shared {
			entry = l.reuse(n.a, all, entry)
		}
		return entry[0]
	}
	return l.Rows(n)[0]
}

func (l *Lowerer) entry(v *Node, position int) canon.Affine {
	if v != l.last {
		l.last, l.lastColumn = v, l.firstColumn(v)
	}
	return l.Builder.Column(l.lastColumn + v.ColumnOf(position))
}

// The bytes of a form without its terms, and those that a column takes in the builder and the program.
const formBytes, leastVariableBytes = 32, 60

func (l *Lowerer) firstColumn(v *Node) int {
	first, ok := l.Columns[v]
	if ok {
		return first
	}
	l.phase.Foresee("compiling "+v.Name(), int64(v.ColumnCount()), leastVariableBytes)
	first = l.Builder.Variables(v.ColumnCount())
	l.Columns[v], l.Variables = first, append(l.Variables, v)
	for i, value := range l.Fixed[v] {
		if !math.IsNaN(value) {
			l.Builder.Fix(first+v.ColumnOf(i), value)
		}
	}
	return first
}

// Objective is like Scalar, but leaves out what depends only on fixed entries.
func (l *Lowerer) Objective(n *Node) canon.Affine {
	l.inObjective = true
	defer func() { l.inObjective = false }()
	if l.Fixed == nil {
		return l.Scalar(n)
	}
	l.skipsFixed = true
	form := l.Builder.SubstituteObjective(l.Scalar(n))
	l.skipsFixed = false
	clear(l.memo)
	clear(l.partialSums)
	return form
}

func (l *Lowerer) lower(n *Node) []canon.Affine {
	l.phase.Allocate(n.shape.Size(), 2*formBytes) // the result, and a broadcast operand
	if n.isCombination() {
		mark := len(l.terms)
		l.flatten(n, 1, n.shape.Size(), true)
		return l.combine(mark, n.shape)
	}
	switch n.op {
	case opConstant:
		rows := make([]canon.Affine, n.shape.Size())
		for i, v := range n.values() {
			rows[i].Const = v
		}
		return rows
	case opVariable:
		return l.pick(n, array.Whole(n.shape))
	case opEntry:
		return l.pick(n.a, array.View{Offset: int(n.number)})
	case opView:
		return l.pick(n.a, *n.detail.view)
	case opJoin:
		return l.join(n)
	case opSum:
		return l.sum(n)
	case opMatMul:
		return l.matrixProduct(n)
	case opFunc:
		return l.function(n)
	case opPerspective:
		return applyAll(l.perspective(n.b), l.Rows(n.a))
	default:
		return l.product(n)
	}
}

func applyAll(p *canon.Perspective, rows []canon.Affine) []canon.Affine {
	return seq.Map(rows, p.Apply)
}

func (l *Lowerer) pick(n *Node, view array.View) []canon.Affine {
	if _, known := l.memo[n]; known || n.op != opVariable {
		all, shared := l.rowsOf(n)
		rows := array.Take(all, view)
		if shared || len(rows) > len(all) || view.List != nil {
			return l.reuse(n, all, rows)
		}
		return rows
	}
	rows := make([]canon.Affine, 0, view.Shape.Size())
	for at := range view.Positions {
		rows = append(rows, l.entry(n, at))
	}
	return rows
}

func (l *Lowerer) join(n *Node) []canon.Affine {
	return array.Interleave(seq.Map(n.detail.args, l.Rows), n.detail.axis, n.shape.Size())
}

// combine pops the terms above the mark and returns their sum.
func (l *Lowerer) combine(mark int, shape array.Shape) []canon.Affine {
	if shape.Size() == 1 {
		return []canon.Affine{l.combineScalars(mark)}
	}
	rows := make([]canon.Affine, shape.Size())
	var parts [][]canon.Affine
	var weights []float64
	var multiples []multiple
	for k, end := mark, len(l.terms); k < end; k++ {
		t := l.terms[k]
		if matrix, scalar := t.node.sparseMultiple(shape); matrix != nil && !l.shared(t.node) {
			multiples = l.appendMultiples(multiples, matrix, t.weight, l.Scalar(scalar))
			continue
		}
		if t.node.op != opConstant {
			parts, weights = append(parts, l.expand(t.node, shape)), append(weights, t.weight)
			continue
		}
		for i, v := range array.Expand(t.node.values(), t.node.shape, shape) {
			rows[i].Const += t.weight * v
		}
	}
	l.terms = l.terms[:mark]
	slices.SortStableFunc(multiples, func(a, b multiple) int { return cmp.Compare(a.position, b.position) })
	for i := range rows {
		if len(parts) == 1 && (len(multiples) == 0 || multiples[0].position != i) {
			rows[i] = l.Builder.Scale(weights[0], parts[0][i]).Shift(rows[i].Const)
			continue
		}
		for k, part := range parts {
			l.Builder.Add(weights[k], part[i])
		}
		for ; len(multiples) > 0 && multiples[0].position == i; multiples = multiples[1:] {
			l.Builder.Add(multiples[0].weight, *multiples[0].form)
		}
		rows[i] = l.Builder.Take().Shift(rows[i].Const)
	}
	return rows
}

// A multiple is a weight times a form, to be added to the entry at a position.
type multiple struct {
	position int
	weight   float64
	form     *canon.Affine
}

// appendMultiples appends one for each nonzero of a matrix.
func (l *Lowerer) appendMultiples(all []multiple, matrix *Node, weight float64, form canon.Affine) []multiple {
	const multipleBytes = 24
	count := len(matrix.Array().Stored())
	l.phase.Allocate(count, 2*multipleBytes)
	form = Repeated(l.Builder, form, count)
	for position, v := range matrix.Array().Nonzeros {
		all = append(all, multiple{position, weight * v, &form})
	}
	return all
}

// combineScalars allocates nothing but the terms of its result.
func (l *Lowerer) combineScalars(mark int) canon.Affine {
	end, first := len(l.terms), len(l.forms)
	for k := mark; k < end; k++ {
		form := l.Scalar(l.terms[k].node)
		l.forms = append(l.forms, form)
	}
	for k, form := range l.forms[first:] {
		l.Builder.Add(l.terms[mark+k].weight, form)
	}
	l.terms, l.forms = l.terms[:mark], l.forms[:first]
	return l.Builder.Take()
}

// expand returns the rows of n broadcast to a shape.
func (l *Lowerer) expand(n *Node, shape array.Shape) []canon.Affine {
	rows := l.Rows(n)
	if shape.Size() > longForm*len(rows) {
		rows = l.tie(rows, longForm)
	}
	return array.Expand(rows, n.shape, shape)
}

func (l *Lowerer) product(n *Node) []canon.Affine {
	factor, rest := n.factor()
	entries := l.expand(rest, n.shape)
	rows := make([]canon.Affine, len(entries))
	i, values := 0, factor.values()
	for at := range array.Stretched(factor.shape, n.shape).Positions {
		if weight := compute(n.op, 1, values[at]); weight != 0 || !rest.isPlain() {
			rows[i] = l.Builder.Scale(weight, entries[i])
		}
		i++
	}
	return rows
}
