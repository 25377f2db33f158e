package cbf

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// rowCopy makes a slack of the program as a multiple of a source. The sources are
// the file's rows, then its variables, then the variables that splitting adds.
type rowCopy struct {
	from   int
	factor float64
}

type builder struct {
	*Problem
	sources int
	origin  Origin
}

func (p *parser) build() (*Problem, error) {
	scalarRows, scalarVariables := p.constraints, p.variables
	p.joinMatrices()
	if err := lines.CheckProgramMemory(p.constraints+p.variables, len(p.a.List)); err != nil {
		return nil, err
	}
	b := builder{
		Problem: &Problem{Program: &cone.Program{Integer: p.integer}, Maximize: p.maximize, Variables: p.variables, constraints: p.constraints},
		sources: p.constraints + p.variables,
	}
	b.scalarRows, b.scalarVariables = scalarRows, scalarVariables
	b.addBlocks(p.conCones, 0, false)
	b.addMatrices(&p.psdCon, p.constraints, false)
	b.addBlocks(p.varCones, p.constraints, true)
	b.addMatrices(&p.psdVar, p.constraints+p.variables, true)
	if err := b.fillRows(p); err != nil {
		return nil, err
	}
	sign := 1.0
	if p.maximize {
		sign = -1
	}
	b.Program.Q, b.Program.Offset = make([]float64, b.Program.A.Cols), sign*p.offset
	for _, e := range p.objective.List {
		b.Program.Q[e.Col] = sign * e.Value
	}
	return b.Problem, b.Program.Validate()
}

func (b *builder) addBlocks(blocks []block, firstSource int, bound bool) {
	index := 0
	for _, c := range blocks {
		b.origin = Origin{Index: index, Bound: bound, Line: c.line}
		b.addBlock(c, firstSource+index)
		index += c.dim
	}
}

func (b *builder) addBlock(c block, first int) {
	if c.name == "F" {
		return
	}
	x := seq.Make(c.dim, func(i int) rowCopy { return rowCopy{first + i, 1} })
	switch c.name {
	case "L=":
		b.addLinear(cone.Zero, x, 1)
	case "L+":
		b.addLinear(cone.Nonnegative, x, 1)
	case "L-":
		b.addLinear(cone.Nonnegative, x, -1)
	case "Q":
		b.add(cone.SecondOrder, 0, x...)
	case "QR":
		b.add(cone.RotatedSecondOrder, 0, x...)
	case "EXP": // x₀ ≥ x₁·exp(x₂/x₁)
		b.add(cone.Exponential, 0, x[2], x[1], x[0])
	case "EXP*": // e·x₀ ≥ −x₂·exp(x₁/x₂)
		b.add(cone.Exponential, 0, rowCopy{first + 1, -1}, rowCopy{first + 2, -1}, rowCopy{first, math.E})
	case "POW*": // Π (xᵢ/αᵢ)^αᵢ ≥ ‖rest‖
		for i, w := range c.weights {
			x[i].factor = 1 / w
		}
		fallthrough
	case "POW":
		b.addPower(c.weights, x[:len(c.weights)], x[len(c.weights):])
	}
}

func (b *builder) add(kind cone.Kind, alpha float64, rows ...rowCopy) {
	cones := b.Program.Cones
	if last := len(cones) - 1; last >= 0 && cones[last].Kind == kind && (kind == cone.Zero || kind == cone.Nonnegative) {
		cones[last].Dim += len(rows)
	} else {
		b.Program.Cones = append(cones, cone.Cone{Kind: kind, Dim: len(rows), Alpha: alpha})
	}
	b.copies = append(phase.Grow(nil, b.copies, len(rows)), rows...)
	for range rows {
		b.Origins = append(phase.Grow(nil, b.Origins, 1), b.origin)
	}
}

func (b *builder) addLinear(kind cone.Kind, rows []rowCopy, sign float64) {
	for _, r := range rows {
		b.add(kind, 0, rowCopy{r.from, sign})
		b.origin.Index++
	}
}

func (b *builder) newVariable() rowCopy {
	b.sources++
	return rowCopy{b.sources - 1, 1}
}

// addPower states Π baseᵢ^weightᵢ ≥ ‖rest‖.
func (b *builder) addPower(weights []float64, bases, rest []rowCopy) {
	switch {
	case len(rest) == 0:
		b.add(cone.Nonnegative, 0, bases...)
	case len(bases) == 1:
		b.add(cone.SecondOrder, 0, slices.Concat(bases, rest)...)
	case len(rest) == 1:
		b.addMean(weights, bases, rest[0])
	default:
		norm := b.newVariable()
		b.add(cone.SecondOrder, 0, slices.Concat([]rowCopy{norm}, rest)...)
		b.addMean(weights, bases, norm)
	}
}

// addMean bounds |t| by the weighted geometric mean of two or more bases, as the
// mean of the means of their halves.
func (b *builder) addMean(weights []float64, bases []rowCopy, t rowCopy) {
	half := func(from, to int) (mean rowCopy, weight float64) {
		for _, w := range weights[from:to] {
			weight += w
		}
		if to-from == 1 {
			return bases[from], weight
		}
		mean = b.newVariable()
		b.addMean(weights[from:to], bases[from:to], mean)
		return mean, weight
	}
	left, leftWeight := half(0, len(bases)/2)
	right, rightWeight := half(len(bases)/2, len(bases))
	b.add(cone.Power, leftWeight/(leftWeight+rightWeight), left, right, t)
}

// fillRows writes s = b − Ax for slacks that are multiples of the file's Ax + b.
func (b *builder) fillRows(p *parser) (err error) {
	rowOf := slices.Repeat([]int{-1}, p.constraints)
	entries := make([]cone.Entry, 0, len(p.a.List)+len(b.copies))
	for i, c := range b.copies {
		if c.from < p.constraints {
			rowOf[c.from] = i
		} else {
			entries = append(entries, cone.Entry{Row: i, Col: c.from - p.constraints, Value: -c.factor})
		}
	}
	for _, e := range p.a.List {
		if i := rowOf[e.Row]; i >= 0 && e.Value != 0 {
			entries = append(entries, cone.Entry{Row: i, Col: e.Col, Value: -b.copies[i].factor * e.Value})
		}
	}
	b.Program.B = make([]float64, len(b.copies))
	for _, e := range p.b.List {
		if i := rowOf[e.Row]; i >= 0 {
			b.Program.B[i] = b.copies[i].factor * e.Value
		}
	}
	b.Program.A, err = cone.NewMatrix(len(b.copies), b.sources-p.constraints, entries)
	return err
}
