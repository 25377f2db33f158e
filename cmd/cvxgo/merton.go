package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/mertonview"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/models/merton"
)

type mertonCommand struct {
	Plan     planCommand     `cmd:"" help:"Show what to spend, hold and do in each account, now and by age."`
	Simulate simulateCommand `cmd:"" help:"Follow the policy through random or historical returns."`
}

func (*mertonCommand) Help() string {
	return `Examples:
  cvxgo merton plan merton/income.cvx --set age=40 --report plan.html
  cvxgo merton simulate merton/long_only.cvx --paths 100`
}

type reportFlag struct {
	Report string `placeholder:"FILE.html" help:"Also write a page with charts, which needs no network."`
}

// check keeps a slip such as "--report plan.cvx" from writing over a model or its data.
func (f *reportFlag) check() error {
	switch strings.ToLower(filepath.Ext(f.Report)) {
	case "", ".html", ".htm":
		return nil
	}
	return usageError(fmt.Sprintf("--report writes a web page, so the name must end in .html, but it is %q", f.Report))
}

func (f *reportFlag) write(d *mertonview.Document) error {
	if f.Report == "" {
		return nil
	}
	return safefile.Write(f.Report, d.WriteHTML)
}

type planCommand struct {
	modelFlags
	outputFlags
	reportFlag
	solverFlags
	conflictFlags
}

func (*planCommand) Help() string {
	return `The model is merton/base.cvx with any layers, yours too. "cvxgo models" lists the built-in ones.

Examples:
  cvxgo merton plan merton/base.cvx --set w_init=800_000 --set age=60 --set T=35
  cvxgo merton plan merton/income.cvx merton/insurance.cvx merton/long_only.cvx
  cvxgo merton plan my_plan.cvx --report plan.html`
}

func (c *planCommand) Run(s *session) error {
	if err := c.check(); err != nil {
		return err
	}
	settings := c.settings(s)
	b, err := c.build(s)
	if err != nil {
		return s.finish(nil, err, &c.outputFlags)
	}
	solved, result, err := b.solve(s.ctx, c.options(settings, c.option())...)
	if err != nil || len(result.Variables) == 0 {
		return s.finishWithoutPlan(b, result, err, &c.outputFlags)
	}
	plan, err := merton.NewPlanWith(s.ctx, b.Instance, solved.Solution, settings, c.searchOptions()...)
	if err != nil {
		return s.finish(nil, err, &c.outputFlags)
	}
	warnings := mertonview.Warnings(plan, result.Status, b.enoughYears(s.ctx, plan.Age, plan.AnyoneAlive))
	document := mertonview.Plan(plan, warnings, c.Full)
	if c.Report != "" {
		document.Add(mertonview.AssumptionsOf(b.model, b.Instance))
	}
	if err := errors.Join(c.write(document), c.writeCSV(plan, result)); err != nil {
		return s.finish(nil, err, &outputFlags{JSON: c.JSON})
	}
	s.tell("note", result.Notes...)
	if err := c.print(s, plan, result, document); err != nil {
		return err
	}
	return exit(report.ExitCode(result.Status))
}

// finishWithoutPlan reports as solve does, with a hint on how to read that for a household.
func (s *session) finishWithoutPlan(b *built, result *report.Result, err error, flags *outputFlags) error {
	code := s.finish(result, err, flags)
	if err != nil || flags.JSON {
		return code
	}
	if _, other := b.Eval("merton_survival"); other == nil && result.Status == report.StatusUnbounded {
		s.tell("note", report.Message{Text: "look for a mix of assets that gains with no risk; and if you replaced the objective or bequest_utility, add w[K] >= 0"})
	}
	if result.Conflict == nil {
		return code
	}
	if times, err := b.Eval("[age, h]"); err == nil && len(times.Numbers) == 2 {
		s.tell("note", report.Message{Text: fmt.Sprintf("period k starts at age %.4g + %.4g·k", times.Numbers[0], times.Numbers[1])})
	}
	return code
}

func (c *planCommand) writeCSV(plan *merton.Plan, result *report.Result) error {
	if c.Out == "" {
		return nil
	}
	if err := result.WriteDir(c.Out); err != nil {
		return err
	}
	// No result's file can have this name, since a model's names have no hyphen.
	return safefile.Write(filepath.Join(c.Out, "plan-by-age.csv"), func(w io.Writer) error { return mertonview.WritePlanCSV(w, plan) })
}

func (c *planCommand) print(s *session, plan *merton.Plan, result *report.Result, document *mertonview.Document) error {
	if !c.JSON {
		return s.print(document.Text(s.outStyle))
	}
	encoded, err := mertonview.PlanJSON(plan, document.Warnings)
	if err != nil {
		return err
	}
	return s.write(result.JSON(report.Field{Key: "plan", Value: encoded}))
}
