package merton

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/models/merton/internal/market"
)

// lognormals returns the distribution of each period's gross returns, with mean
// 1 + h·μ and covariance h·Σ. Periods that are alike share one.
func (hh *household) lognormals(ctx context.Context) ([]*market.Lognormal, error) {
	n := len(hh.assets)
	means, err := hh.numbers("1 + h * merton_mu", hh.periods*n)
	if err != nil {
		return nil, err
	}
	roots, err := hh.riskRoots(ctx)
	if err != nil {
		return nil, err
	}
	all := make([]*market.Lognormal, hh.periods)
	var covariance mat.SymDense
	for k, root := range roots {
		mean, sameRisk := means[k*n:(k+1)*n], k > 0 && root == roots[k-1]
		if sameRisk && slices.Equal(mean, means[(k-1)*n:k*n]) {
			all[k] = all[k-1]
			continue
		}
		if !sameRisk {
			covariance.SymOuterK(hh.h, root)
		}
		if all[k], err = market.NewLognormal(mean, &covariance); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
	}
	return all, nil
}

// riskRoots returns for each period a matrix R, with a row per asset, such that
// Σ = RRᵀ. It reads them off merton_risk, which is linear, one asset at a time, so
// that the simulation follows any layer that replaces that hook.
func (hh *household) riskRoots(ctx context.Context) ([]*mat.Dense, error) {
	n, periods := len(hh.assets), hh.periods
	probe, err := hh.exposures(fmt.Sprintf("outer(sin(arange(%d) + 1), ones(%d))", n, periods))
	if err != nil {
		return nil, err
	}
	// If risk does not change with time, each column can try another asset.
	step, shift := 1, "0"
	roots := make([]*mat.Dense, periods)
	for k := range roots {
		roots[k] = mat.NewDense(n, probe.RawMatrix().Rows, nil)
		if k == 0 && alikeColumns(probe) {
			step, shift, roots = periods, "1", slices.Repeat(roots[:1], periods)
			break
		}
	}
	for first := 0; first < n && ctx.Err() == nil; first += step {
		units, err := hh.exposures(fmt.Sprintf("1 * (reshape(arange(%d), [-1, 1]) == reshape(%d + %s * arange(%d), [1, -1]))", n, first, shift, periods))
		if err != nil {
			return nil, err
		}
		for k, root := range roots {
			if asset := first + k%step; asset < n {
				mat.Col(root.RawRowView(asset), k, units)
			}
		}
	}
	return roots, ctx.Err()
}

func (hh *household) exposures(holdings string) (*mat.Dense, error) {
	value, err := hh.instance.Eval("merton_risk(" + holdings + ")")
	switch {
	case err != nil:
		return nil, err
	case len(value.Shape) != 2 || value.Shape[1] != hh.periods:
		return nil, fmt.Errorf("merton_risk must give a matrix with a column per period, but gives the shape %v", value.Shape)
	case value.Shape[0] == 0:
		return mat.NewDense(1, hh.periods, nil), nil
	}
	return value.Dense(), nil
}

func alikeColumns(m *mat.Dense) bool {
	rounding := 1e-13 * floats.Norm(m.RawMatrix().Data, math.Inf(1))
	for i := range m.RawMatrix().Rows {
		if row := m.RawRowView(i); slices.Max(row)-slices.Min(row) > rounding {
			return false
		}
	}
	return true
}
