// Package powermean has the cone forms and values of weighted power means, which
// both atoms and objectives use. Every row is in the units of the arguments.
package powermean

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// PowerSum bounds t by (Σ wᵢxᵢᵖ)^(1/p), for positive weights and p other than 0
// and 1: from below if p > 1, with |xᵢ| for xᵢ, and otherwise from above, with
// x ≥ 0. Each rᵢ stands for xᵢᵖ·t^(1−p), so that Σ wᵢrᵢ is compared with t.
func PowerSum(b *canon.Builder, t canon.Affine, x []canon.Affine, w []float64, p float64) {
	r := make([]canon.Affine, len(x))
	for i := range x {
		r[i] = b.Auxiliary()
		switch {
		case p > 1:
			b.Power(1/p, r[i], t, x[i])
		case p > 0:
			b.Power(p, x[i], t, r[i])
		default:
			b.Power(1/(1-p), r[i], x[i], t)
		}
	}
	if sum := b.Dot(w, r); p > 0 && p < 1 {
		b.Nonneg(b.Minus(sum, t))
	} else {
		b.Nonneg(b.Minus(t, sum))
	}
}

// LogMean adds t ≤ Π xᵢ^wᵢ, for weights that sum to 1, as uᵢ ≤ t·log(xᵢ/t) and
// Σ wᵢuᵢ ≥ 0. The weights stay out of the cones, so they may be of any size.
func LogMean(b *canon.Builder, t canon.Affine, x []canon.Affine, w []float64) {
	u := make([]canon.Affine, len(x))
	for i := range x {
		u[i] = b.Auxiliary()
		b.Exponential(u[i], t, x[i])
	}
	b.Nonneg(b.Dot(w, u))
}

// GeoMean adds t ≤ Π xᵢ^(wᵢ/Σw), for positive weights, as a balanced tree of power cones.
func GeoMean(b *canon.Builder, t canon.Affine, x []canon.Affine, w []float64) {
	if len(x) == 1 {
		b.Nonneg(x[0])
		b.Nonneg(b.Minus(x[0], t))
		return
	}
	branch := func(x []canon.Affine, w []float64) canon.Affine {
		if len(x) == 1 {
			return x[0]
		}
		mean := b.Auxiliary()
		GeoMean(b, mean, x, w)
		return mean
	}
	half := len(x) / 2
	left, right := floats.Sum(w[:half]), floats.Sum(w[half:])
	b.Power(left/(left+right), branch(x[:half], w[:half]), branch(x[half:], w[half:]), t)
}

// Mean returns (Σ wᵢxᵢᵖ)^(1/p) for positive weights that sum to 1, and the geometric mean
// at p = 0. It neither overflows nor loses digits near p = 0. It is NaN unless x ≥ 0.
func Mean(x, w []float64, p float64) float64 {
	if !(slices.Min(x) >= 0) {
		return math.NaN()
	}
	unit := slices.Max(x) // the entry with the largest power
	if p <= 0 {
		unit = slices.Min(x)
	}
	if unit == 0 || math.IsInf(unit, 1) {
		return unit
	}
	logs, sum, excess := 0.0, 0.0, 0.0
	for i, v := range x {
		l := math.Log(v) - math.Log(unit)
		logs += w[i] * l
		sum += w[i] * math.Exp(p*l)
		excess += w[i] * math.Expm1(p*l)
	}
	switch {
	case p == 0:
		return unit * math.Exp(logs)
	case sum > 0.5:
		return unit * math.Exp(math.Log1p(excess)/p)
	}
	return unit * math.Pow(sum, 1/p)
}

// Normalized returns the weights divided by their sum, and the sum.
func Normalized(w []float64) ([]float64, float64) {
	sum := floats.Sum(w)
	return seq.Map(w, func(v float64) float64 { return v / sum }), sum
}
