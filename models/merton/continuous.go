package merton

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// BestMix returns the shares θ that maximize μᵀθ + (γ−1)/2·θᵀΣθ subject only to
// 1ᵀθ = 1, and that maximum, which is the certainty-equivalent return.
func BestMix(mu []float64, sigma mat.Matrix, gamma float64) (theta []float64, rate float64, err error) {
	n := len(mu)
	if rows, cols := sigma.Dims(); rows != n || cols != n {
		return nil, 0, fmt.Errorf("merton: the covariance is %d×%d, but there are %d returns", rows, cols, n)
	}
	if !(gamma < 1) {
		return nil, 0, errors.New("merton: gamma must be below 1")
	}
	// The optimality conditions are (1−γ)Σθ + ν·1 = μ and 1ᵀθ = 1.
	system := mat.NewDense(n+1, n+1, nil)
	for i := range n {
		for j := range n {
			system.Set(i, j, (1-gamma)*sigma.At(i, j))
		}
		system.Set(i, n, 1)
		system.Set(n, i, 1)
	}
	var solution mat.VecDense
	if solution.SolveVec(system, mat.NewVecDense(n+1, append(mu[:n:n], 1))) != nil {
		return nil, 0, errors.New("merton: there is no single best mix, since two mixes have the same risk in every outcome")
	}
	theta = solution.RawVector().Data[:n:n]
	mix := mat.NewVecDense(n, theta)
	return theta, floats.Dot(mu, theta) + (gamma-1)/2*mat.Inner(mix, sigma, mix), nil
}

// Continuous is the base problem in continuous time.
type Continuous struct {
	Gamma, Beta float64
	// Return is the certainty-equivalent return, as from [BestMix].
	Return float64
	// T is the horizon in years.
	T float64
}

// YearsOfSpending returns the optimal ratio of wealth to consumption at time t,
//
//	b = ((1 + ν·β^(1/(1−γ)))·exp(ν(T−t)) − 1)/ν,  ν = γ·r/(1−γ).
func (p Continuous) YearsOfSpending(t float64) float64 {
	nu, left := p.Gamma*p.Return/(1-p.Gamma), p.T-t
	bequest := math.Pow(p.Beta, 1/(1-p.Gamma))
	if nu == 0 {
		return bequest + left
	}
	return bequest*math.Exp(nu*left) + math.Expm1(nu*left)/nu
}

// Value returns the greatest expected utility from time t on, given the wealth w:
// b^(1−γ)·w^γ/γ, or its counterpart for log utility at γ = 0.
func (p Continuous) Value(t, w float64) float64 {
	b := p.YearsOfSpending(t)
	if p.Gamma != 0 {
		return b * math.Pow(w/b, p.Gamma) / p.Gamma
	}
	// Consumption grows at the rate r, and the bequest is β years of it.
	left := p.T - t
	value := b*math.Log(w/b) + p.Return*left*(left/2+p.Beta)
	if p.Beta > 0 {
		value += p.Beta * math.Log(p.Beta)
	}
	return value
}
