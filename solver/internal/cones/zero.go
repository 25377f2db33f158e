package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
)

// zero is s = 0, with z free and H = 0.
type zero struct{ rows int }

func newZero(members []cone.Cone, _ *phase.Phase) Batch { return zero{members[0].Dim} }

func zeroContains(_ cone.Cone, s []float64, _ float64) bool {
	return !slices.ContainsFunc(s, func(v float64) bool { return v != 0 })
}

func zeroFromDual(_ cone.Cone, z []float64) { clear(z) }

func (zero) Degree() int                                            { return 0 }
func (zero) RectifyScaling([]float64, RowWeights)                   {}
func (zero) Rescale([]float64)                                      {}
func (zero) Apply(dst, _ []float64)                                 { clear(dst) }
func (zero) Target(d []float64, _, _ Pair, _ Centering)             { clear(d) }
func (zero) CorrectCentrality([]float64, Pair, Pair, float64, Band) {}
func (zero) MaxStep(_, _ Pair, limit float64) float64               { return limit }

func (zero) Center(p Pair) {
	clear(p.S)
	clear(p.Z)
}

func (zero) Update(p Pair, w Writer) bool {
	w.diagonals(0, len(p.S), 0)
	return true
}

func (c zero) Declare(l *Layout) {
	for i := range c.rows {
		l.Pivots[l.row(i)] = ldl.WeakNegative
	}
}
