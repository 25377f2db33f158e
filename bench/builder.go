package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/cone"
)

type term struct {
	variable int
	weight   float64
}

// affine is a constant plus weighted variables, which may repeat.
type affine struct {
	constant float64
	terms    []term
}

// add adds weight·g to f.
func (f *affine) add(weight float64, g affine) {
	f.constant += weight * g.constant
	for _, t := range g.terms {
		f.terms = append(f.terms, term{t.variable, weight * t.weight})
	}
}

func (f affine) times(weight float64) affine {
	var product affine
	product.add(weight, f)
	return product
}

func sum(parts ...affine) affine {
	var total affine
	for _, part := range parts {
		total.add(1, part)
	}
	return total
}

// builder gathers a program in the order that ECOS takes: one zero cone, one
// nonnegative cone, the second-order cones, then the exponential ones.
type builder struct {
	cost              []float64
	offset            float64
	zero, nonnegative []affine
	secondOrder       [][]affine
	exponential       [][]affine
}

func (b *builder) variable(cost float64) affine {
	b.cost = append(b.cost, cost)
	return affine{terms: []term{{len(b.cost) - 1, 1}}}
}

// require puts rows in a zero, nonnegative, exponential or second-order cone.
func (b *builder) require(kind cone.Kind, rows ...affine) {
	switch kind {
	case cone.Zero:
		b.zero = append(b.zero, rows...)
	case cone.Nonnegative:
		b.nonnegative = append(b.nonnegative, rows...)
	case cone.Exponential:
		b.exponential = append(b.exponential, rows)
	default:
		b.secondOrder = append(b.secondOrder, rows)
	}
}

// boundSquares requires f·g ≥ ‖rows‖² with f, g ≥ 0, as (f+g)/2 ≥ ‖((f−g)/2, rows)‖.
func (b *builder) boundSquares(f, g affine, rows ...affine) {
	head := []affine{sum(f, g).times(0.5), sum(f, g.times(-1)).times(0.5)}
	b.require(cone.SecondOrder, append(head, rows...)...)
}

func (b *builder) program() (*cone.Program, error) {
	p := &cone.Program{Q: b.cost, Offset: b.offset}
	var entries []cone.Entry
	emit := func(kind cone.Kind, rows []affine) {
		if len(rows) > 0 {
			p.Cones = append(p.Cones, cone.Cone{Kind: kind, Dim: len(rows)})
		}
		for _, row := range rows {
			for _, t := range row.terms {
				entries = append(entries, cone.Entry{Row: len(p.B), Col: t.variable, Value: -t.weight})
			}
			p.B = append(p.B, row.constant)
		}
	}
	emit(cone.Zero, b.zero)
	emit(cone.Nonnegative, b.nonnegative)
	for _, rows := range b.secondOrder {
		emit(cone.SecondOrder, rows)
	}
	for _, rows := range b.exponential {
		emit(cone.Exponential, rows)
	}
	var err error
	p.A, err = cone.NewMatrix(len(p.B), len(p.Q), entries)
	return p, err
}

// restate returns the same program in ECOS's order, with its rotated cones turned.
func restate(p *cone.Program) (*cone.Program, error) {
	if len(p.P.Values) > 0 {
		return nil, errors.New("ECOS takes no quadratic objective")
	}
	b := builder{cost: p.Q, offset: p.Offset}
	rows := slacks(p)
	for _, k := range p.Cones {
		switch k.Kind {
		case cone.Zero, cone.Nonnegative, cone.SecondOrder, cone.Exponential:
			b.require(k.Kind, rows[:k.Dim]...)
		case cone.RotatedSecondOrder:
			b.boundSquares(rows[0].times(math.Sqrt2), rows[1].times(math.Sqrt2), rows[2:k.Dim]...)
		default:
			return nil, fmt.Errorf("ECOS takes no %s cones", k.Kind)
		}
		rows = rows[k.Dim:]
	}
	return b.program()
}

// slacks returns the rows of b − Ax.
func slacks(p *cone.Program) []affine {
	rows := make([]affine, len(p.B))
	for i, constant := range p.B {
		rows[i].constant = constant
	}
	for j := range p.A.Cols {
		indices, values := p.A.Column(j)
		for k, i := range indices {
			rows[i].terms = append(rows[i].terms, term{j, -values[k]})
		}
	}
	return rows
}
