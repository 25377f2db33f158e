package main

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/mertonview"
	"github.com/cvxgo/cvxgo/dsl/model"
)

// longestLife bounds the search for a horizon, in years.
const longestLife = 130

// enoughYears returns the least T that few would outlive, if many outlive the model's own.
// It is 0 otherwise, or if the model cannot be evaluated for so long.
func (b *built) enoughYears(ctx context.Context, ages, alive []float64) int {
	if !mertonview.IsOutlived(alive) {
		return 0
	}
	hook := "merton_anyone_alive"
	if _, err := b.Eval(hook); err != nil {
		hook = "merton_survival" // a copy of the base may lack the other
	}
	aliveAfter := func(years int) float64 {
		value, err := b.model.Eval(ctx, hook+"[-1]", append(slices.Clone(b.inputs), model.Bind("T", years), model.Bind("K", years))...)
		if err != nil || len(value.Numbers) != 1 {
			return math.NaN()
		}
		return value.Numbers[0]
	}
	years := 1 + sort.Search(longestLife, func(i int) bool { return !(aliveAfter(i+1) >= mertonview.FewAlive) })
	if float64(years) <= ages[len(ages)-1]-ages[0] || !(aliveAfter(years) < mertonview.FewAlive) {
		return 0
	}
	return years
}
