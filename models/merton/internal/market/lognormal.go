// Package market draws the returns of a simulation.
package market

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
)

// Lognormal is a distribution of gross returns with a given mean and covariance.
type Lognormal struct {
	mean  []float64
	risky []int // the assets whose variance is not zero
	// The logarithm of risky asset i's return over its mean is row i of root times
	// independent standard normals, less drift[i].
	root  *mat.Dense
	drift []float64
}

// Below this variance an asset is riskless: what is left is the rounding of a matrix root.
const leastVariance = 1e-20

// NewLognormal matches the moments: the logarithms have the covariance
// log(1 + Cᵢⱼ/(mᵢmⱼ)). Correlations near ±1 may be out of reach of lognormal
// returns. They then get the nearest that are not, with means and variances intact.
func NewLognormal(mean []float64, covariance mat.Symmetric) (*Lognormal, error) {
	d := &Lognormal{mean: mean}
	for i := range mean {
		if covariance.At(i, i) > leastVariance {
			d.risky = append(d.risky, i)
		}
	}
	if len(d.risky) == 0 {
		return d, nil
	}
	logs := mat.NewSymDense(len(d.risky), nil)
	for a, i := range d.risky {
		for b, j := range d.risky[:a+1] {
			logs.SetSym(a, b, math.Log1p(covariance.At(i, j)/(mean[i]*mean[j])))
		}
		d.drift = append(d.drift, logs.At(a, a)/2)
	}
	if !num.IsFinite(floats.Sum(logs.RawSymmetric().Data)) {
		return nil, errors.New("no lognormal returns have this mean and covariance over one period: use shorter periods (a larger K)")
	}
	var err error
	d.root, err = rootOf(logs)
	return d, err
}

// rootOf returns R with RRᵀ = S if S is semidefinite, and in any case with S's diagonal.
func rootOf(s *mat.SymDense) (*mat.Dense, error) {
	var cholesky mat.Cholesky
	if cholesky.Factorize(s) {
		return mat.DenseCopyOf(cholesky.RawU().T()), nil
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(s, true) {
		return nil, errors.New("the covariance of the returns cannot be factored")
	}
	var root mat.Dense
	eigen.VectorsTo(&root)
	values := eigen.Values(nil)
	for i := range values {
		row := root.RawRowView(i)
		for j, v := range values {
			row[j] *= math.Sqrt(max(v, 0))
		}
		floats.Scale(math.Sqrt(s.At(i, i))/floats.Norm(row, 2), row)
	}
	return &root, nil
}

// Draw returns one gross return per asset.
func (d *Lognormal) Draw(random *rand.Rand) []float64 {
	gross, normals := append([]float64(nil), d.mean...), make([]float64, len(d.risky))
	for a := range normals {
		normals[a] = random.NormFloat64()
	}
	for a, i := range d.risky {
		gross[i] *= math.Exp(floats.Dot(d.root.RawRowView(a), normals) - d.drift[a])
	}
	return gross
}
