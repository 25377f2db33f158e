package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/sweep"
	"github.com/cvxgo/cvxgo/internal/phase"
)

type mergeCommand struct {
	Files []string `arg:"" name:"shard" help:"The files that the shards printed, in any order."`
	tableFlags
	Full bool `help:"Print a simulation's tables whole."`
	reportFlag
	MaxFileSize byteSize `placeholder:"SIZE" help:"Most bytes in a file, unpacked (default 1GiB)."`
}

func (*mergeCommand) Help() string {
	return `The result is exactly that of the run without --shard. Shards that are missing, repeated, unfinished or from another run are refused.

Examples:
  parallel "cvxgo sweep plan.cvx --vary 'T=range(20,41)' --shard {}/4 > part{}.json" ::: 1 2 3 4
  cvxgo merge part*.json --csv --plot sweep.svg`
}

func (c *mergeCommand) Run(s *session) error {
	if err := cmp.Or(c.tableFlags.check(), c.reportFlag.check()); err != nil {
		return err
	}
	merged, err := phase.Await(s.ctx, "reading the shards", func() (*batch.Merged, error) { return batch.Merge(c.Files, int64(c.MaxFileSize)) })
	if err == nil {
		err = c.showMerged(s, merged)
	}
	return s.finish(nil, err, &outputFlags{JSON: c.JSON})
}

func (c *mergeCommand) showMerged(s *session, merged *batch.Merged) error {
	switch {
	case merged.Kind == simulateKind && (c.CSV || c.Plot != ""):
		return usageError("these shards are of a simulation: use --out for CSV and --report for charts")
	case merged.Kind == simulateKind:
		return s.mergeSimulation(merged, &outputFlags{JSON: c.JSON, Out: c.Out, Full: c.Full}, &c.reportFlag)
	case merged.Kind == sweepKind && c.Report != "":
		return usageError("these shards are of a sweep: use --plot for a chart")
	case merged.Kind == sweepKind:
		grid, points, err := batch.Decode[sweep.Grid, sweep.Point](merged)
		if err != nil {
			return err
		}
		if len(grid) == 0 || grid.Size() != len(points) || len(points) == 0 {
			return errors.New("the shards are damaged: their points do not fill their grid")
		}
		return c.show(s, sweep.NewTable(grid, points))
	}
	return fmt.Errorf("the shards come from a command %q, which this version does not have", merged.Kind)
}
