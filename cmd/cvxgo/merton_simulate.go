package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/mertonview"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/models/merton"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	simulateKind = "simulate"
	defaultPaths = 200
	// Holdings go into the paths' CSV for up to this many assets.
	mostAssetsKept = 50
	// mostPathPeriods bounds the memory that the results take, at about 8 GB.
	mostPathPeriods = 200_000_000
)

type simulateCommand struct {
	modelFlags
	Paths count `placeholder:"N" help:"How many lives to simulate (default 200, or one per window of a replayed history)."`
	Seed  int64 `default:"1" placeholder:"S" help:"Settles the random returns (default 1)."`
	returnsFlags
	baselineFlags
	outputFlags
	reportFlag
	batchFlags
	solverFlags
	conflictFlags
}

type baselineFlags struct {
	BaselineRate string `group:"Baseline" placeholder:"RATE" help:"The fixed yearly withdrawal from today, as a share of initial wealth (default: save until retirement, then 4%)."`
	BaselineMix  string `group:"Baseline" placeholder:"LIST" help:"The fixed share of each asset (default 60% stocks and 40% bonds, or the plan's opening long positions)."`
}

func (*simulateCommand) Help() string {
	return `In each period of each path the model is solved again for the wealth at hand, with the past fixed. If no plan can keep all rules, they give way by the least amount, and that is counted. Ctrl-C reports the paths that have finished.

Examples:
  cvxgo merton simulate my_plan.cvx --paths 1000 --seed 7 --report outcomes.html
  cvxgo merton simulate my_plan.cvx --returns history.csv --block 5 --out results
  cvxgo merton simulate my_plan.cvx --paths 100_000 --shard 1/8 > part1.json`
}

func (c *simulateCommand) Run(s *session) error {
	if err := cmp.Or(c.reportFlag.check(), c.returnsFlags.check()); err != nil {
		return err
	}
	if c.Shard.IsSet() && c.Out+c.Report != "" {
		return usageError("a shard is printed as JSON for cvxgo merge; give --out and --report to merge")
	}
	failure := &outputFlags{JSON: c.JSON}
	settings := c.settings(s)
	b, err := c.build(s)
	if err != nil {
		return s.finish(nil, err, failure)
	}
	_, opening, err := b.solve(s.ctx, c.options(settings, c.option())...)
	if err != nil || opening.Status != report.StatusOptimal {
		return s.finishWithoutPlan(b, opening, err, failure)
	}
	s.tell("note", opening.Notes...)
	if opening.Stats.Integers > 0 {
		s.tell("note", report.Message{Text: "each period of each path searches for the integers again; fewer --paths or a wider --gap makes that quicker"})
	}
	return s.finish(nil, c.simulate(s, b, settings), failure)
}

func (c *simulateCommand) simulate(s *session, b *built, settings solver.Settings) error {
	settings.Threads = 1 // the paths share out the cores
	policy, err := merton.NewPolicyWith(s.ctx, b.Instance, settings, c.searchOptions()...)
	if err != nil {
		return err
	}
	scenario, header, err := c.scenario(s, b)
	if err != nil {
		return err
	}
	simulator, err := merton.NewSimulator(s.ctx, policy, scenario)
	if err != nil {
		return err
	}
	header.Describe(simulator.Setup(), scenario)
	header.EnoughYears = b.enoughYears(s.ctx, header.Age, header.Alive)
	header.Assumptions = mertonview.AssumptionsOf(b.model, b.Instance)
	if float64(c.Shard.Size(header.Requested))*float64(len(header.Age)) > mostPathPeriods {
		return errors.New("the results would pass the limit of 200 million periods over all paths: use fewer --paths")
	}
	withHoldings := (c.Out != "" || c.Shard.IsSet()) && len(header.Assets) <= mostAssetsKept
	job := func(ctx context.Context, number int) (mertonview.Record, error) {
		path, err := simulator.Path(ctx, number)
		if err != nil {
			return mertonview.Record{}, err
		}
		return mertonview.RecordOf(path, withHoldings), nil
	}
	paths, err := batch.Run(s.ctx, header.Requested, batchOptions(&c.batchFlags, &c.solverFlags, "paths"), func() batch.Job[mertonview.Record] { return job })
	if err != nil && (len(paths) == 0 || !errors.Is(err, context.Canceled)) {
		return err
	}
	simulation := &mertonview.Simulation{Header: header, Paths: paths}
	if c.Shard.IsSet() {
		return c.printShard(s, b, scenario, simulation)
	}
	return s.showSimulation(simulation, &c.outputFlags, &c.reportFlag)
}

// scenario reads the flags, and fills in what the header says of them.
func (c *simulateCommand) scenario(s *session, b *built) (scenario merton.Scenario, header mertonview.Header, err error) {
	header = mertonview.Header{Requested: cmp.Or(int(c.Paths), defaultPaths), Seed: c.Seed, Returns: fmt.Sprintf("lognormal returns, seed %d", c.Seed)}
	scenario.Seed = uint64(c.Seed)
	rate, err := flagNumbers(b, "--baseline-rate", cmp.Or(c.BaselineRate, "4%"))
	if err != nil || len(rate) != 1 {
		return scenario, header, cmp.Or[error](err, usageError("--baseline-rate: expected one number, such as 4%"))
	}
	scenario.Withdrawal, scenario.SaveAhead = rate[0], c.BaselineRate == ""
	if c.BaselineMix != "" {
		if scenario.Mix, err = flagNumbers(b, "--baseline-mix", "["+strings.Trim(c.BaselineMix, " ")+"]"); err != nil {
			return scenario, header, err
		}
	}
	if c.Returns == "" {
		return scenario, header, nil
	}
	h, err := c.readHistory(b, int64(c.MaxFileSize))
	if err != nil {
		return scenario, header, err
	}
	scenario.History, scenario.RowsPerPeriod, scenario.Block = h.rows, h.perPeriod, int(c.Block)
	header.Returns = fmt.Sprintf("history in random blocks of %s, seed %d", report.Count(int(c.Block), "row"), c.Seed)
	if c.Block == 0 {
		header.Returns, header.Overlapping, header.Requested = "history replayed in order", true, h.replays(int(c.Paths))
	}
	s.tell("note", h.notes...)
	return scenario, header, nil
}

func flagNumbers(b *built, flag, expression string) ([]float64, error) {
	value, err := b.Eval(expression)
	if err != nil {
		return nil, usageError(flag + ": " + messagesOf(err)[0].Text)
	}
	return append([]float64{}, value.Numbers...), nil
}

func (c *simulateCommand) printShard(s *session, b *built, scenario merton.Scenario, simulation *mertonview.Simulation) error {
	identity := identityOf(b.model, &c.modelFlags, &c.solverFlags, func() (*built, error) { return b, nil })
	identity["the seed"] = fmt.Sprint(c.Seed)
	identity["the returns"] = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, scenario.History, scenario.RowsPerPeriod, scenario.Block)))
	identity["the baseline"] = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, scenario.Withdrawal, scenario.Mix, scenario.SaveAhead)))
	content, err := batch.Part[mertonview.Header, mertonview.Record]{
		Kind: simulateKind, Shard: c.Shard, Total: simulation.Requested, Identity: identity, Header: simulation.Header, Items: simulation.Paths,
	}.Encode()
	if err := cmp.Or(err, s.write(content)); err != nil || s.ctx.Err() == nil {
		return err
	}
	return exit(s.exitCode(s.ctx.Err()))
}

// mergeSimulation shows the shards of a simulation as one.
func (s *session) mergeSimulation(merged *batch.Merged, output *outputFlags, page *reportFlag) error {
	header, paths, err := batch.Decode[mertonview.Header, mertonview.Record](merged)
	simulation := &mertonview.Simulation{Header: header, Paths: paths}
	if err := cmp.Or(err, simulation.Check()); err != nil {
		return err
	}
	return s.showSimulation(simulation, output, page)
}

// showSimulation prints the result even if a file cannot be written, since it took long to get.
func (s *session) showSimulation(simulation *mertonview.Simulation, output *outputFlags, page *reportFlag) error {
	summary := simulation.Summarize()
	document := summary.Document(output.Full)
	content, err := []byte(document.Text(s.outStyle)), error(nil)
	if output.JSON {
		content, err = json.Marshal(summary)
		content = append(content, '\n')
	}
	if err := errors.Join(err, page.write(document), writePaths(output.Out, simulation, summary), s.write(content)); err != nil {
		return exit(s.exitCode(err))
	}
	return exit(report.ExitCode(summary.Status))
}

// writePaths takes a name that ends in .csv for the file of the paths, and any other for a folder.
func writePaths(out string, simulation *mertonview.Simulation, summary *mertonview.Summary) error {
	switch {
	case out == "":
		return nil
	case strings.EqualFold(filepath.Ext(out), ".csv"):
		return safefile.Write(out, simulation.WritePaths)
	}
	if err := safefile.MakeDir(out); err != nil {
		return err
	}
	return errors.Join(
		safefile.Write(filepath.Join(out, "paths.csv"), simulation.WritePaths),
		safefile.Write(filepath.Join(out, "percentiles.csv"), summary.WritePercentiles))
}
