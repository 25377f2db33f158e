package main

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/programfile"
	"github.com/cvxgo/cvxgo/internal/report"
)

type solveCommand struct {
	modelFlags
	outputFlags
	solverFlags
}

func (*solveCommand) Help() string {
	return `The model is the union of the files. A single .mps, .qps or .cbf file, gzipped or not, is solved as it stands.

Examples:
  cvxgo solve merton/base.cvx --set w_init=250_000
  cvxgo solve portfolio.cvx --data assets.csv --data Sigma=cov.xlsx --out results
  cvxgo solve afiro.mps.gz --json --time-limit 30s`
}

func (c *solveCommand) Run(s *session) error {
	result, err := c.solve(s)
	return s.finish(result, err, &c.outputFlags)
}

func (c *solveCommand) solve(s *session) (*report.Result, error) {
	settings := c.settings()
	file, err := c.programFile(s)
	if err != nil {
		return nil, err
	}
	if file != nil {
		return file.Solve(s.ctx, settings)
	}
	b, err := c.build(s)
	if err != nil {
		return nil, err
	}
	_, result, err := b.solve(s.ctx, dsl.WithSettings(settings))
	return result, err
}

// programFile reads the MPS, QPS or CBF file that the flags name. It returns nil
// if they name a model.
func (f *modelFlags) programFile(s *session) (*programfile.File, error) {
	at := slices.IndexFunc(f.Files, programfile.IsNamed)
	switch {
	case at < 0:
		return nil, nil
	case len(f.Files) > 1:
		return nil, usageError(f.Files[at] + " is a whole problem, so it cannot be combined with other files")
	case len(f.Set)+len(f.Data) > 0:
		return nil, usageError(f.Files[at] + " has no params, so --set and --data do not apply to it")
	}
	return interruptibly(s, func() (*programfile.File, error) {
		file, err := programfile.Read(f.Files[0], int64(f.MaxFileSize))
		if err != nil {
			return nil, inFile(f.Files[0], err)
		}
		return file, nil
	})
}
