package merton

import (
	"crypto/sha256"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
)

// Summary is the little of a plan that it takes to compare it with others.
type Summary struct {
	// SpendNow and CertaintyEquivalent are per year, as in a [Plan].
	SpendNow, CertaintyEquivalent float64
	// Whole puts a Utility in money, as [Setup.Whole] does. It serves that of another
	// plan too, if their Preferences are equal.
	Utility     float64
	Whole       Steady
	Preferences string
}

// Summarize reads an optimal solution of the instance, with no further solve.
func Summarize(instance *model.Instance, solution *dsl.Solution) (*Summary, error) {
	hh, err := readHousehold(instance)
	if err != nil {
		return nil, err
	}
	values := point{}
	for _, v := range instance.Variables() {
		values[v.Expr] = solution.Value(v.Expr)
	}
	s := &Summary{SpendNow: values[hh.c][0], Utility: hh.utilityOf(values), Preferences: hh.preferences()}
	spending := hh.tabulate(values, stat.Mean(difference(values[hh.c], hh.essential), nil), false, span{-perDoubling, perDoubling})
	s.CertaintyEquivalent, _ = spending.Level(s.Utility)
	s.Whole = hh.tabulate(values, s.CertaintyEquivalent-spending.table.Offset, true, span{-1, 1})
	return s, nil
}

// preferences is a digest of the weights in the objective, and of its utilities at a few amounts.
func (hh *household) preferences() string {
	digest := sha256.New()
	for _, part := range []string{
		"[h, beta, gamma]", "merton_discount", "merton_survival",
		"[consumption_utility(full(K, z)) for z in [1, 1e3, 1e6, 1e9]]", "bequest_utility([1, 1e3, 1e6, 1e9])",
	} {
		value, _ := hh.instance.Eval(part) // A part that the model lacks is the same for all its plans.
		fmt.Fprintln(digest, value.Numbers)
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
}
