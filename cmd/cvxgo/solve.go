package main

import (
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/option"
	"github.com/cvxgo/cvxgo/mip"
)

type solveCommand struct {
	modelFlags
	outputFlags
	solverFlags
	conflictFlags
}

func (*solveCommand) Help() string {
	return `The model is the union of the files. A single .mps, .qps, .lp, .cbf or .dat-s file, gzipped or not, is solved as it stands.

Examples:
  cvxgo solve merton/base.cvx --set w_init=250_000
  cvxgo solve portfolio.cvx --data assets.csv --data Sigma=cov.xlsx --out results
  cvxgo solve afiro.mps.gz --json --time-limit 30s`
}

func (c *solveCommand) Run(s *session) error {
	result, err := c.solve(s)
	return s.finish(result, err, &c.outputFlags)
}

var isLast = dsl.Option(option.New(func(c *option.Config) { c.IsLast = true }))

func (c *solveCommand) solve(s *session) (*report.Result, error) {
	settings := c.settings(s)
	file, err := c.programFile(s)
	if err != nil {
		return nil, err
	}
	if file != nil {
		return file.Solve(s.ctx, mip.Settings{Solver: settings, Gap: float64(c.Gap), MaxNodes: int(c.MaxNodes)}, c.solves())
	}
	b, err := c.build(s)
	if err != nil {
		return nil, err
	}
	_, result, err := b.solve(s.ctx, append(c.options(settings, c.option()), isLast)...)
	return result, err
}
