package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/sweep"
	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

const sweepKind = "sweep"

type sweepCommand struct {
	modelFlags
	Vary []string `required:"" sep:"none" placeholder:"NAME=LIST" help:"A param and its values. Several make a grid."`
	tableFlags
	batchFlags
	solverFlags
}

func (*sweepCommand) Help() string {
	return `Each point is a row with its status, objective, and scalar outputs and variables. A point that fails is a row too. A Merton model also gets spend_now, certainty_equivalent and versus_best, in money a year. LIST is any constant expression.

Examples:
  cvxgo sweep merton/base.cvx --vary 'gamma=[-1,-2,-4]'
  cvxgo sweep my_plan.cvx --vary 'retire_age=range(62,71)' --plot retire.svg
  cvxgo sweep portfolio.cvx --vary 'max_vol=linspace(5%,20%,16)' --plot frontier.svg --x vol
  cvxgo sweep plan.cvx --vary 'T=range(20,41)' --shard 1/4 > part1.json`
}

func (c *sweepCommand) Run(s *session) error {
	if err := c.check(); err != nil {
		return err
	}
	if c.Shard.IsSet() && (c.CSV || c.Out != "" || c.Plot != "") {
		return usageError("a shard is printed as JSON for cvxgo merge; give --csv, --out and --plot to merge")
	}
	settings := c.settings(s)
	g, err := c.loadGrid(s)
	if err != nil {
		return s.finish(nil, err, &outputFlags{JSON: c.JSON})
	}
	if first, err := g.build(s.ctx, 0); err == nil {
		s.tell("note", placed(first.Notes())...)
	}
	options := batchOptions(&c.batchFlags, &c.solverFlags, "points")
	options.KeepsRefused = true
	if g.axes.Size() > 1 {
		settings.Threads = 1
	}
	from := &starts{grid: g, byCenter: map[int]func() *solver.Result{}}
	points, err := batch.Run(s.ctx, g.axes.Size(), options, func() batch.Job[sweep.Point] { return g.job(c.options(settings), from) })
	if err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	if !c.Shard.IsSet() {
		return c.show(s, sweep.NewTable(g.axes, points))
	}
	identity := identityOf(g.model, &c.modelFlags, &c.solverFlags,
		func() (*built, error) { return g.build(s.ctx, 0) }, func() (*built, error) { return g.build(s.ctx, g.axes.Size()-1) })
	identity["the --vary values"] = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, g.axes)))
	content, encodeErr := batch.Part[sweep.Grid, sweep.Point]{
		Kind: sweepKind, Shard: c.Shard, Total: g.axes.Size(), Identity: identity, Header: g.axes, Items: points,
	}.Encode()
	return errors.Join(encodeErr, s.write(content), err, s.ctx.Err())
}

// job returns a function that solves one point after another with the same solver.
func (g *grid) job(options []dsl.Option, from *starts) batch.Job[sweep.Point] {
	options = append(options, dsl.WithSolver(new(solver.Solver)), dsl.WithConflictBudget(0))
	return func(ctx context.Context, point int) (sweep.Point, error) {
		b, err := g.build(ctx, point)
		var solved *model.Result
		var result *report.Result
		if err == nil {
			solved, result, err = b.solve(ctx, from.addTo(ctx, point, options)...)
		}
		if err != nil {
			result = report.Stopped(report.StatusError, messagesOf(err)...)
		}
		if !errors.Is(err, solver.ErrOutOfMemory) {
			err = nil
		}
		row := sweep.PointOf(result)
		if result.Status == report.StatusOptimal {
			if summary, other := merton.Summarize(b.Instance, solved.Solution); other == nil {
				row.Plan = sweep.PlanOf(summary)
			}
		}
		return row, cmp.Or(ctx.Err(), err)
	}
}
