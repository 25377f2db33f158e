package cone

import (
	"errors"
	"fmt"

	"github.com/cvxgo/cvxgo/internal/svec"
)

// Kind tells the families of cones apart.
type Kind int

// The kinds of cone, each a set of vectors s.
const (
	// Zero is s = 0. Its rows are equalities.
	Zero Kind = iota
	// Nonnegative is s ≥ 0.
	Nonnegative
	// SecondOrder is s₀ ≥ ‖(s₁, s₂, …)‖₂.
	SecondOrder
	// RotatedSecondOrder is 2·s₀·s₁ ≥ ‖(s₂, s₃, …)‖₂² with s₀, s₁ ≥ 0. It is a
	// second-order cone in other coordinates, in which s₀ and s₁ may have
	// different units without one being lost in the other's rounding.
	RotatedSecondOrder
	// Exponential is the closure of s₁·exp(s₀/s₁) ≤ s₂ with s₁ > 0.
	Exponential
	// Power is s₀^α·s₁^(1−α) ≥ |s₂| with s₀, s₁ ≥ 0.
	Power
	// Semidefinite holds a positive semidefinite matrix of order n in n(n+1)/2 rows: its
	// lower triangle, column by column, with the entries off the diagonal times √2.
	Semidefinite
)

var kindNames = [...]string{"zero", "nonnegative", "second-order", "rotated second-order", "exponential", "power", "semidefinite"}

// String returns the kind's name in lower case, such as "second-order".
func (k Kind) String() string {
	if k < 0 || int(k) >= len(kindNames) {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return kindNames[k]
}

// Cone is one factor of the product K. It covers the next Dim rows of a [Program].
type Cone struct {
	Kind Kind
	// Dim is the number of rows. It is 3 for exponential and power cones.
	Dim int
	// Alpha is the exponent of a power cone, strictly between 0 and 1.
	Alpha float64
}

func (c Cone) validate() error {
	least := 0
	switch c.Kind {
	case Zero, Nonnegative:
	case SecondOrder:
		least = 1
	case RotatedSecondOrder:
		least = 2
	case Exponential, Power:
		if c.Dim != 3 {
			return fmt.Errorf("its dimension is %d but must be 3", c.Dim)
		}
	case Semidefinite:
		if n, ok := svec.Order(c.Dim); !ok || n == 0 {
			return fmt.Errorf("its dimension is %d but must be n(n+1)/2 for an order n of at least 1", c.Dim)
		}
	default:
		return errors.New("there is no such kind of cone")
	}
	if c.Dim < least {
		return fmt.Errorf("its dimension is %d but must be at least %d", c.Dim, least)
	}
	if c.Kind == Power && !(c.Alpha > 0 && c.Alpha < 1) {
		return fmt.Errorf("its exponent is %g but must lie strictly between 0 and 1", c.Alpha)
	}
	return nil
}
