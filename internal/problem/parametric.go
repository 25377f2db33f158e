package problem

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
)

// parametric records where the numbers that may depend on parameters went, for [Compiled.Updated].
type parametric struct {
	comparisons map[int]comparison // by first item
	// The objective is the sum of the summands' weights times the forms.
	summands expr.Summands
	forms    []canon.Affine
	// pattern has the columns of that sum. It is nil if their weights decide more than q and P.
	pattern    []int32
	quadratics []quadratic
	squares    []cone.Entry // at the unit of their quadratic
	columns    int          // the builder's
}

// A comparison has the constant of each entry in a fixed column.
type comparison struct {
	variable    expr.Summands
	firstColumn int
}

// A quadratic is a column of the cost that went into P. It was expanded at a weight that is a power
// of two, so that scaling it to any other rounds the same whichever weight came first.
type quadratic struct {
	column int32
	unit   float64
	end    int // of its squares
	rest   canon.Affine
}

// slacksOf returns the slack of each entry of a comparison. If that depends on parameters, it also
// returns a function that moves an entry's constant into a fixed column, to be called for those that become rows.
func (c *Compiler) slacksOf(k, part int) (slacks []canon.Affine, asRow func(entry int) canon.Affine) {
	constraint, b, record := c.problem.Constraints[k], c.Builder, c.out.parametric
	if record == nil || !c.problem.Varies[k] {
		return c.Constraint(constraint, part), nil
	}
	variable, constants, ok := c.Split(constraint, part)
	if !ok {
		return c.Constraint(constraint, part), nil
	}
	forms := c.Summed(constraint, part, variable)
	for i, form := range forms {
		slacks = append(slacks, form.Shift(constants[i]))
	}
	// Whether these hold is decided here, by their constants.
	if slices.ContainsFunc(forms, func(a canon.Affine) bool { return isConstant(a) || c.isAlwaysNegative(canon.Affine{Terms: a.Terms}) }) {
		return slacks, nil
	}
	first := b.Variables(len(forms))
	record.comparisons[c.problem.FirstItem(k, part)] = comparison{variable, first}
	return slacks, func(i int) canon.Affine {
		b.Fix(first+i, constants[i])
		return b.Plus(forms[i], b.Column(first+i))
	}
}

// objective returns the form of the objective.
func (c *Compiler) objective() canon.Affine {
	record := c.out.parametric
	if record == nil {
		return c.Objective(c.problem.Objective)
	}
	record.summands = c.Summands(c.problem.Objective)
	for k := range record.summands.Len() {
		n, _ := record.summands.At(k)
		record.forms = append(record.forms, c.Builder.Expand(c.Objective(n)))
	}
	return weightedSum(c.Builder, record.summands, record.forms)
}

func weightedSum(b *canon.Builder, summands expr.Summands, forms []canon.Affine) canon.Affine {
	for k, form := range forms {
		_, weight := summands.At(k)
		b.Add(weight, form)
	}
	return b.Take()
}

func patternOf(a canon.Affine) []int32 {
	pattern := make([]int32, 0, len(a.Terms))
	for _, t := range a.Terms {
		if t.Value != 0 {
			pattern = append(pattern, t.Col)
		}
	}
	return pattern
}

// minimize is [AsWritten], with a record of each quadratic.
func (r *parametric) minimize(c *Compiler, cost canon.Affine) {
	b, mayGrow := c.Builder, false
	for _, t := range cost.Terms {
		f, x := c.Application(int(t.Col))
		mayGrow = mayGrow || f != nil && f.Power != nil && f.Power.Exponent < 1
		if f == nil || f.Quadratic == nil || t.Value == 0 {
			continue
		}
		_, exponent := math.Frexp(t.Value)
		unit := math.Copysign(math.Ldexp(0.5, exponent), t.Value)
		if rest, ok := f.Quadratic(b, unit, x); ok {
			b.Replace(int(t.Col))
			r.quadratics = append(r.quadratics, quadratic{t.Col, unit, len(b.Squares()), b.Expand(rest)})
		}
	}
	r.squares = slices.Clone(b.Squares())
	if !mayGrow {
		r.pattern = patternOf(cost)
	}
	linear, ok := r.weigh(b, cost, b.Squares())
	if b.Minimize(linear); !ok {
		b.Fault()
	}
}

// Entries that underflowed at their unit would be missed at a weight this many times as large.
const largestRatio = 0x1p100

// weigh scales a copy of the squares to the weights in the cost, and returns the linear part. It fails if they are out of range.
func (r *parametric) weigh(b *canon.Builder, cost canon.Affine, squares []cone.Entry) (linear canon.Affine, ok bool) {
	quadratics, next, ok := r.quadratics, 0, true
	b.Add(1, canon.Const(cost.Const))
	for i, t := range cost.Terms {
		if len(quadratics) == 0 || quadratics[0].column != t.Col {
			b.Add(1, canon.Affine{Terms: cost.Terms[i:][:1]})
			continue
		}
		q := quadratics[0]
		ratio := t.Value / q.unit
		ok = ok && 1/largestRatio < ratio && ratio < largestRatio
		for b.Add(ratio, q.rest); next < q.end; next++ {
			squares[next].Value *= ratio
			ok = ok && num.IsFinite(squares[next].Value)
		}
		quadratics = quadratics[1:]
	}
	return b.Take(), ok
}
