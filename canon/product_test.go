package canon_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
)

func TestLazyProductsGiveTheSameProgram(t *testing.T) {
	const rows, n = 6, 20
	build := func(isLazy bool, corner float64) (*cone.Program, []int) {
		random, b := rand.New(rand.NewPCG(1, 1)), new(canon.Builder)
		m, x, first := make([]float64, rows*n), make([]canon.Affine, n), b.Variables(n+1)
		for k := range m {
			if k%7 != 0 && k < (rows-1)*n+3 { // The last row is too sparse.
				m[k] = float64(random.IntN(9) - 4)
			}
		}
		for k := range x {
			x[k] = b.Scale(2, b.Column(first+k))
		}
		y, other := make([]canon.Affine, rows), b.Column(first+n)
		if m[1] = corner; isLazy {
			b.MultiplyLazily(y, m, x)
			if len(y[0].Terms) != 1 {
				t.Fatalf("a product has %d terms", len(y[0].Terms))
			}
		} else {
			b.Multiply(y, m, x, false)
		}
		b.SecondOrder(other, y...)
		b.Constrain(b.Minus(y[0], other).Shift(1), false)
		b.Constrain(b.Minus(y[1], x[3]), true)
		b.Zero(b.Minus(y[1], y[2]))
		b.Nonneg(b.Perspective(other).Apply(y[3].Shift(2)))
		b.Minimize(b.Plus(y[4], b.Square(3, y[2].Shift(1))))
		program, _ := b.Build()
		return program, b.Faults()
	}
	lazy, _ := build(true, 1)
	if want, _ := build(false, 1); !reflect.DeepEqual(lazy, want) {
		t.Errorf("got %v\nwant %v", lazy, want)
	}
	if _, faults := build(true, math.NaN()); faults == nil {
		t.Error("a NaN in the matrix is no fault")
	}
}
