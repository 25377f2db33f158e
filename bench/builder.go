package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
)

// builder gathers a program in the order that ECOS takes: one zero cone, one
// nonnegative cone, the second-order cones, then the exponential ones.
type builder struct {
	forms             canon.Builder // only for its arithmetic
	cost              []float64
	offset            float64
	zero, nonnegative []canon.Affine
	secondOrder       [][]canon.Affine
	exponential       [][]canon.Affine
}

func (b *builder) variable(cost float64) canon.Affine {
	b.cost = append(b.cost, cost)
	return b.forms.Column(b.forms.Variables(1))
}

// require puts rows in a zero, nonnegative, exponential or second-order cone.
func (b *builder) require(kind cone.Kind, rows ...canon.Affine) {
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
func (b *builder) boundSquares(f, g canon.Affine, rows ...canon.Affine) {
	head := []canon.Affine{b.forms.Scale(0.5, b.forms.Plus(f, g)), b.forms.Scale(0.5, b.forms.Minus(f, g))}
	b.require(cone.SecondOrder, append(head, rows...)...)
}

func (b *builder) program() (*cone.Program, error) {
	p := &cone.Program{Q: b.cost, Offset: b.offset}
	var entries []cone.Entry
	emit := func(kind cone.Kind, rows []canon.Affine) {
		if len(rows) > 0 {
			p.Cones = append(p.Cones, cone.Cone{Kind: kind, Dim: len(rows)})
		}
		for _, row := range rows {
			for _, t := range row.Terms {
				entries = append(entries, cone.Entry{Row: len(p.B), Col: int(t.Col), Value: -t.Value})
			}
			p.B = append(p.B, row.Const)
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
	b.forms.Variables(len(p.Q))
	rows := slacks(p)
	for _, k := range p.Cones {
		switch k.Kind {
		case cone.Zero, cone.Nonnegative, cone.SecondOrder, cone.Exponential:
			b.require(k.Kind, rows[:k.Dim]...)
		case cone.RotatedSecondOrder:
			b.boundSquares(b.forms.Scale(math.Sqrt2, rows[0]), b.forms.Scale(math.Sqrt2, rows[1]), rows[2:k.Dim]...)
		default:
			return nil, fmt.Errorf("ECOS takes no %s cones", k.Kind)
		}
		rows = rows[k.Dim:]
	}
	return b.program()
}

// slacks returns the rows of b − Ax.
func slacks(p *cone.Program) []canon.Affine {
	rows := make([]canon.Affine, len(p.B))
	for i, constant := range p.B {
		rows[i].Const = constant
	}
	for j := range p.A.Cols {
		indices, values := p.A.Column(j)
		for k, i := range indices {
			rows[i].Terms = append(rows[i].Terms, canon.Term{Col: int32(j), Value: -values[k]})
		}
	}
	return rows
}
