package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// nonnegative is s ≥ 0, with the barrier −Σ log sᵢ and H = diag(s/z).
type nonnegative struct{ h, inverseZ []float64 }

func newNonnegative(members []cone.Cone, within *phase.Phase) Batch {
	return &nonnegative{phase.Make[float64](within, members[0].Dim), phase.Make[float64](within, members[0].Dim)}
}

func nonnegativeContains(_ cone.Cone, s []float64, _ float64) bool {
	return !slices.ContainsFunc(s, func(v float64) bool { return v < 0 })
}

func (c *nonnegative) Degree() int                          { return len(c.h) }
func (c *nonnegative) RectifyScaling([]float64, RowWeights) {}
func (c *nonnegative) Rescale([]float64)                    {}
func (c *nonnegative) Declare(*Layout)                      {}

func (c *nonnegative) Center(p Pair) {
	sparse.Fill(p.S, 1)
	sparse.Fill(p.Z, 1)
}

func (c *nonnegative) Update(p Pair, w Writer) bool {
	z, h, inverseZ := p.Z[:len(p.S)], c.h[:len(p.S)], c.inverseZ[:len(p.S)]
	for i, s := range p.S {
		if !(s > 0 && z[i] > 0) {
			return false
		}
		inverseZ[i] = 1 / z[i]
		h[i] = s * inverseZ[i]
		w.diagonal(i, h[i])
	}
	return true
}

func (c *nonnegative) Apply(dst, v []float64) { kernel.Times(dst[:len(c.h)], c.h, v) }

func (c *nonnegative) Target(d []float64, p, step Pair, centering Centering) {
	s, ds, dz, inverseZ := p.S[:len(d)], step.S[:len(d)], step.Z[:len(d)], c.inverseZ[:len(d)]
	for i := range d {
		d[i] = s[i] + (centering.Weight*ds[i]*dz[i]-centering.Mu)*inverseZ[i]
	}
}

func (c *nonnegative) CorrectCentrality(d []float64, p, step Pair, alpha float64, band Band) {
	s, z, ds, dz, inverseZ := p.S[:len(d)], p.Z[:len(d)], step.S[:len(d)], step.Z[:len(d)], c.inverseZ[:len(d)]
	for i := range d {
		d[i] -= band.Correction((s[i]+alpha*ds[i])*(z[i]+alpha*dz[i])) * inverseZ[i]
	}
}

func (c *nonnegative) MaxStep(p, step Pair, limit float64) float64 {
	return StepToZero(1, min(kernel.LeastRatio(step.S, p.S), kernel.LeastRatio(step.Z, p.Z)), limit)
}

// StepToZero returns the largest α up to limit with x + α·dx ≥ 0, for x > 0.
func StepToZero(x, dx, limit float64) float64 {
	if x+limit*dx < 0 {
		return -x / dx
	}
	return limit
}
