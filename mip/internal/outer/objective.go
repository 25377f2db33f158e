package outer

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
)

// largestFactored is the order of the largest block of P that is factored.
const largestFactored = 1500

// addObjective writes ½xᵀPx as half a sum of squares, each with a column that the costs take up.
func (b *builder) addObjective() {
	p := b.program
	var linear form
	b.LeastCost = inf
	for j, q := range p.Q {
		if q != 0 {
			linear.index, linear.value = append(linear.index, j), append(linear.value, q*b.Unit[j])
			b.LeastCost = min(b.LeastCost, math.Abs(q*b.Unit[j]))
		}
	}
	linear.constant = p.Offset
	terms := b.normTerms
	if b.norm != nil {
		linear = form{}
	}
	var parts []form
	for _, block := range blocksOf(&p.P) {
		if len(block) > largestFactored {
			parts = append(parts, b.addQuadratic(block))
		} else {
			terms = append(terms, b.factorBlock(block)...)
		}
	}
	terms, rest := b.separable(terms, true)
	linear = b.sum.add(1, linear).add(1, rest).take()
	if b.IsLinear() && len(b.Cost) == len(p.Q) && len(terms) >= leastDenseTerms {
		b.addDense(terms, linear)
	}
	set := new(squares)
	for _, x := range terms {
		unit := powerOfTwo(math.Pow(x.linear().size(), 2) / 2)
		t := b.keep(column(b.addColumn(0), unit))
		set.squares, parts = append(set.squares, b.newSquare(x, t, constant(1), unit, 1)), append(parts, t)
	}
	if len(terms) > 0 {
		b.sets = append(b.sets, set)
	}
	for _, part := range parts {
		b.sum.add(1, part)
	}
	b.setCosts(b.sum.add(1, linear).take())
	b.scaleDense()
}

// setCosts scales the objective so that its middle cost is near 1.
func (b *builder) setCosts(objective form) {
	sizes := make([]float64, len(objective.value))
	for k, v := range objective.value {
		sizes[k] = math.Abs(v)
	}
	slices.Sort(sizes)
	least := b.LeastCost
	if b.norm != nil {
		unit := b.rowUnit[b.norm.row]
		least = unit * unit / float64(len(b.normTerms))
	}
	if b.objectiveUnit = 1; len(sizes) > 0 {
		// What is left of a gradient at its root is no measure.
		first, _ := slices.BinarySearch(sizes, min(least, sizes[len(sizes)-1]))
		b.objectiveUnit = powerOfTwo(sizes[(first+len(sizes))/2])
	}
	if b.norm == nil {
		b.LeastCost = min(b.LeastCost, b.objectiveUnit)
	}
	for k, j := range objective.index {
		b.Cost[j] = objective.value[k] / b.objectiveUnit
	}
	b.Offset = objective.constant / b.objectiveUnit
}

// blocksOf returns the columns of each diagonal block of a symmetric matrix, ascending.
func blocksOf(p *cone.Matrix) [][]int {
	sets, used := newPartition(p.Cols), make([]bool, p.Cols)
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			if values[k] != 0 {
				sets.join(i, j)
				used[i], used[j] = true, true
			}
		}
	}
	return slices.DeleteFunc(sets.groups(), func(block []int) bool { return !used[block[0]] })
}

// eachEntry visits the upper triangle of a block of P, by places in the block and in the model's units.
func (b *builder) eachEntry(block []int, visit func(row, col int, v float64)) {
	for col, j := range block {
		rows, values := b.program.P.Column(j)
		for k, i := range rows {
			if row, ok := slices.BinarySearch(block, i); ok && values[k] != 0 {
				v := values[k] * b.Unit[i] * b.Unit[j]
				if visit(row, col, v); i == j {
					b.LeastCost = min(b.LeastCost, math.Abs(v))
				}
			}
		}
	}
}

// factorBlock returns terms whose squares add up to xᵀPx on a block.
func (b *builder) factorBlock(block []int) []term {
	n := len(block)
	b.within.Allocate(n*n, 8+entryBytes/2)
	matrix := make([]float64, n*n)
	b.eachEntry(block, func(row, col int, v float64) { matrix[row*n+col], matrix[col*n+row] = v, v })
	terms := termsOf(factor(matrix, n, float64(n)*rounding, b.within), block)
	for k := range terms {
		terms[k].form = b.resolve(terms[k].form)
	}
	return terms
}

// quadratic is t ≥ ½xᵀPx for a block that is too large to factor. Its cuts are whole gradients.
type quadratic struct {
	t       form
	entries []cone.Entry
}

// addQuadratic returns the t of a new quadratic.
func (b *builder) addQuadratic(block []int) form {
	set, trace := new(quadratic), 0.0
	b.eachEntry(block, func(row, col int, v float64) {
		if set.entries = append(set.entries, cone.Entry{Row: block[row], Col: block[col], Value: v}); row == col {
			trace += v
		}
	})
	b.keep(form{index: block})
	set.t = b.keep(column(b.addColumn(0), powerOfTwo(trace/float64(len(block)))))
	b.sets, b.IsCoarse = append(b.sets, set), true
	return set.t
}

func (set *quadratic) seed(*collector) {}

func (set *quadratic) value(x []float64) (sum float64) {
	for _, e := range set.entries {
		if v := e.Value * x[e.Row] * x[e.Col]; e.Row == e.Col {
			sum += v / 2
		} else {
			sum += v
		}
	}
	return sum
}

// cut adds the tangent at a multiple of x.
func (set *quadratic) cut(x []float64, multiple float64, c *collector) {
	for _, e := range set.entries {
		if c.addColumn(e.Row, -multiple*e.Value*x[e.Col]); e.Row != e.Col {
			c.addColumn(e.Col, -multiple*e.Value*x[e.Row])
		}
	}
	c.add(1, set.t).add(multiple*multiple, constant(set.value(x)))
	c.emit()
}

func (set *quadratic) separate(p point, c *collector) {
	switch value, t := set.value(p.x), set.t.at(p); {
	case p.weight == 0 && value > 0:
		set.cut(p.x, max(1, t/value), c)
	case value-t > c.tolerance*value:
		set.cut(p.x, 1, c)
	}
}

func (set *quadratic) support(proof *certificate, c *collector) {
	if proof.optimum.x != nil {
		set.cut(proof.optimum.x, 1, c)
	}
}
