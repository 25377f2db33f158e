// Package cone defines the standard form of a convex cone program,
//
//	minimize    ½·xᵀPx + qᵀx + offset
//	subject to  Ax + s = b,  s ∈ K,
//
// where K is a product of the cones listed under [Kind]. Its dual variable z
// lies in the dual cone of K and satisfies Px + q + Aᵀz = 0 at an optimum.
package cone

import (
	"errors"
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/internal/num"
)

// Program is a cone program with len(Q) variables and len(B) rows.
type Program struct {
	// P holds the upper triangle of a positive semidefinite matrix. The zero
	// Matrix stands for a linear objective.
	P      Matrix
	Q      []float64
	Offset float64

	A Matrix
	// B is finite, except that +Inf in a nonnegative row switches the row off.
	B []float64
	// Cones cover the rows in order. Kinds may come in any order, and repeat.
	Cones []Cone

	// Integer lists the variables that must be whole numbers, in ascending order.
	// A program that has any is solved by package mip.
	Integer []int
}

// Validate reports the first fault in the program's sizes, structure or numbers.
// It does not test P for definiteness.
func (p *Program) Validate() error {
	if p == nil {
		return errors.New("cone: the program is nil")
	}
	if err := p.validateObjective(); err != nil {
		return fmt.Errorf("cone: %w", err)
	}
	if err := p.validateRows(); err != nil {
		return fmt.Errorf("cone: %w", err)
	}
	if err := p.validateInteger(); err != nil {
		return fmt.Errorf("cone: %w", err)
	}
	return nil
}

func (p *Program) validateInteger() error {
	for k, j := range p.Integer {
		if j < 0 || j >= len(p.Q) {
			return fmt.Errorf("entry %d of Integer is %d, but Q has %d entries", k, j, len(p.Q))
		}
		if k > 0 && j <= p.Integer[k-1] {
			return fmt.Errorf("the entries of Integer must ascend, but %d follows %d", j, p.Integer[k-1])
		}
	}
	return nil
}

func (p *Program) validateObjective() error {
	n := len(p.Q)
	if !hasSize(&p.P, n, n) && !hasSize(&p.P, 0, 0) {
		return fmt.Errorf("matrix P is %d×%d, but Q has %d entries", p.P.Rows, p.P.Cols, n)
	}
	if err := p.P.validate(); err != nil {
		return fmt.Errorf("matrix P: %w", err)
	}
	for j := range p.P.Cols {
		if rows, _ := p.P.Column(j); len(rows) > 0 && rows[len(rows)-1] > j {
			return fmt.Errorf("matrix P must hold its upper triangle only, but has an entry at (%d, %d)", rows[len(rows)-1], j)
		}
	}
	for j, v := range p.Q {
		if !num.IsFinite(v) {
			return fmt.Errorf("entry %d of Q is %g", j, v)
		}
	}
	if !num.IsFinite(p.Offset) {
		return fmt.Errorf("the offset is %g", p.Offset)
	}
	return nil
}

func (p *Program) validateRows() error {
	m, n := len(p.B), len(p.Q)
	if !hasSize(&p.A, m, n) && (m > 0 || !hasSize(&p.A, 0, 0)) {
		return fmt.Errorf("matrix A is %d×%d, but B has %d entries and Q has %d", p.A.Rows, p.A.Cols, m, n)
	}
	if err := p.A.validate(); err != nil {
		return fmt.Errorf("matrix A: %w", err)
	}
	row := 0
	for k, c := range p.Cones {
		if err := c.validate(); err != nil {
			return fmt.Errorf("cone %d (%v): %w", k, c.Kind, err)
		}
		if c.Dim > m-row {
			return fmt.Errorf("the cones cover more than the %d rows of B", m)
		}
		for i, v := range p.B[row : row+c.Dim] {
			if !num.IsFinite(v) && (c.Kind != Nonnegative || !math.IsInf(v, 1)) {
				return fmt.Errorf("entry %d of B is %g", row+i, v)
			}
		}
		row += c.Dim
	}
	if row != m {
		return fmt.Errorf("the cones cover %d rows, but B has %d", row, m)
	}
	return nil
}

func hasSize(m *Matrix, rows, cols int) bool { return m.Rows == rows && m.Cols == cols }
