package expr

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// application defines the deferred columns of one function node.
type application struct {
	node    *Node
	phase   *phase.Phase
	args    [][]canon.Affine
	results []canon.Affine
	// skip, if set, tells the inputs to leave out.
	skip func(canon.Affine) bool
}

func (l *Lowerer) function(n *Node) []canon.Affine {
	a := &application{node: n, phase: l.phase, args: make([][]canon.Affine, len(n.detail.args)), results: make([]canon.Affine, n.shape.Size())}
	inSum, inMatrix := l.inSum, l.inMatrix
	l.inSum, l.inMatrix = false, n.detail.layout == whole
	for i, arg := range n.detail.args {
		if n.detail.layout != scanning {
			l.markUsedOnce(arg, len(a.results), deepestMarked)
		}
		if n.detail.layout == elementwise {
			a.args[i] = l.expand(arg, n.shape)
		} else if a.args[i] = l.Rows(arg); i > 0 && len(a.args[i]) == 1 { // one for all lanes
			a.args[i] = []canon.Affine{Repeated(l.Builder, a.args[i][0], len(a.results))}
		}
	}
	l.inSum, l.inMatrix = inSum, inMatrix
	if l.skipsFixed && n.detail.fn.Extreme && n.detail.layout == reducing {
		a.skip, l.SkippedFixed = l.Builder.Settled, true
	}
	first := l.Builder.Defer(len(a.results), a)
	a.reserveInputs()
	var x []canon.Affine
	for i := range a.results {
		x = inputs(x[:0], n, a.args, a.results, i)
		switch {
		case n.detail.layout == scanning && len(x) == 1:
			a.results[i] = x[0]
		case !slices.ContainsFunc(x, hasTerms):
			a.results[i] = canon.Const(a.constant(x))
		case n.detail.fn.Cone == nil: // a running sum
			a.results[i] = l.tieIfLong(l.Builder.Plus(x...))
		default:
			if a.results[i] = l.Builder.Column(first + i); l.Fixed != nil {
				l.Builder.Derive(first+i, x, n.fixedValue)
			}
		}
	}
	return a.results
}

// A running sum is written out for this many terms, and then starts again from a
// column of its own. That keeps it linear in size.
const longestRunningSum = 8

func (l *Lowerer) tieIfLong(a canon.Affine) canon.Affine {
	if len(a.Terms) > longestRunningSum {
		return l.Builder.Tie(a)
	}
	return a
}

func hasTerms(a canon.Affine) bool { return len(a.Terms) > 0 }

func (a *application) constant(x []canon.Affine) float64 {
	return a.node.detail.fn.Value(seq.Map(x, func(form canon.Affine) float64 { return form.Const }))
}

// fixedValue is that of an entry whose inputs are known, or NaN if that is not finite. What is past is not held to the domain.
func (n *Node) fixedValue(x []float64) float64 {
	f := n.detail.fn
	for k, value := range x {
		x[k] = max(value, f.LowerBound(n.argumentOf(k, len(x))))
	}
	if value := f.Value(x); num.IsFinite(value) {
		return value
	}
	return math.NaN()
}

func (a *application) inputs(i int) []canon.Affine {
	a.reserveInputs()
	x := inputs(nil, a.node, a.args, a.results, i)
	if a.skip != nil && slices.ContainsFunc(x, func(form canon.Affine) bool { return hasTerms(form) && !a.skip(form) }) {
		return slices.DeleteFunc(x, a.skip)
	}
	return x
}

func (a *application) Define(b *canon.Builder, i int, t canon.Affine) {
	a.node.detail.fn.Cone(b, t, a.inputs(i))
}

func (a *application) Restrict(b *canon.Builder, i int) {
	if a.node.flags&holdsDomain == 0 {
		return
	}
	x, d := a.inputs(i), a.node.detail
	if d.fn.Domain != nil && slices.ContainsFunc(x, func(form canon.Affine) bool { return hasTerms(form) && !b.Settled(form) }) {
		d.fn.Domain(b, x)
	}
	for k, form := range x {
		arg := a.node.argumentOf(k, len(x))
		if d.fn.restricts(arg, d.args[arg]) && hasTerms(form) && !b.Settled(form) {
			b.Nonneg(form.Shift(-d.fn.LowerBound(arg)))
		} else {
			b.Mention(form)
		}
	}
}

// Application returns the function and the inputs that a column stands for, or nil.
func (l *Lowerer) Application(col int) (*Func, []canon.Affine) {
	d, i := l.Builder.Deferred(col)
	a, ok := d.(*application)
	if !ok {
		return nil, nil
	}
	return a.node.detail.fn, a.inputs(i)
}

// Function is like [Lowerer.Application], without the work of gathering the inputs.
func (l *Lowerer) Function(col int) *Func {
	d, _ := l.Builder.Deferred(col)
	if a, ok := d.(*application); ok {
		return a.node.detail.fn
	}
	return nil
}

// reserveInputs covers the copy of a reduction's lane, and as much for the atom's own lists.
func (a *application) reserveInputs() {
	if d := a.node.detail; d.layout == reducing {
		a.phase.Allocate(d.args[0].shape.Lanes(d.axis).Length, 2*formBytes)
	}
}
