package main

import (
	"context"
	"fmt"
	"strconv"
)

// variant is one row of a study, which times cvxgo alone.
type variant struct {
	name    string
	plan    plan
	threads int
}

var (
	manyAssets  = plan{assets: 5000, factors: 25, periods: 50}
	manyPeriods = plan{assets: 500, factors: 25, periods: 500}
)

// variants has the rows of each study. Ratios are to the first.
var variants = map[string][]variant{
	"scaling": {{"paper", plans["paper"], 1}, {"10× the assets", manyAssets, 1}, {"10× the periods", manyPeriods, 1}},
	"threads": {{"5,000 assets, 1 thread", manyAssets, 1}, {"5,000 assets, 2 threads", manyAssets, 2}},
}

func (b *bench) study(ctx context.Context, name string) error {
	var entrants []func() (sample, error)
	for _, v := range variants[name] {
		args, err := v.plan.arguments(newMarket(v.plan.assets, v.plan.factors, b.seed), b.dir)
		if err != nil {
			return err
		}
		entrants = append(entrants, func() (sample, error) { return b.solve(ctx, args, v.threads) })
	}
	medians, err := inTurns(b.rounds, entrants...)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	perIteration := func(s sample) float64 { return s.solver / float64(s.iterations) }
	printHeader("Workload", "Solver s", "Iterations", "Process s", "s per iteration", "To first row", "Peak MB", "To first row")
	for i, s := range medians {
		printRow(variants[name][i].name, seconds(s.solver), strconv.Itoa(s.iterations), seconds(s.process),
			seconds(perIteration(s)), ratio(perIteration(s), perIteration(medians[0])),
			megabytes(s.memory), ratio(s.memory, medians[0].memory))
	}
	fmt.Println()
	return nil
}
