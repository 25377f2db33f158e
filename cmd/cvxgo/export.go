package main

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/programfile"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/phase"
)

type exportCommand struct {
	modelFlags
	Output string `short:"o" placeholder:"FILE" help:"The .cbf, .mps, .qps, .lp or .dat-s file to write, gzipped if it ends in .gz (default standard output)."`
	Format string `placeholder:"cbf|mps|lp|sdpa" help:"The format for standard output (default cbf)."`
}

func (*exportCommand) Help() string {
	return `The file has the model's own objective and sense. CBF holds every cone. MPS and LP hold linear constraints and a linear or quadratic objective, with the model's names. SDPA (.dat-s) holds all but exponential and power cones, and always minimizes.

Examples:
  cvxgo export merton/base.cvx -o plan.cbf
  cvxgo export diet.cvx --format lp
  cvxgo export hs21.qps -o hs21.cbf.gz`
}

func (c *exportCommand) toStdout() bool { return c.Output == "" || c.Output == "-" }

func (c *exportCommand) format() (programfile.Format, error) {
	asked := programfile.Named("." + c.Format)
	named := programfile.Named(filepath.Ext(strings.TrimSuffix(strings.ToLower(c.Output), ".gz")))
	info, err := os.Stat(c.Output)
	switch {
	case asked == "" && c.Format != "":
		return "", usageError(fmt.Sprintf("--format: expected cbf, mps, lp or sdpa, but got %q", c.Format))
	case named == "" && !c.toStdout() && (err != nil || info.Mode().IsRegular()):
		return "", usageError(fmt.Sprintf("--output: the name must end in .cbf, .mps, .qps, .lp or .dat-s, with or without .gz, but it is %q", c.Output))
	case named != "" && asked != "" && named != asked:
		return "", usageError(fmt.Sprintf("--format says %s, but the name %q says %s", asked, c.Output, named))
	}
	return cmp.Or(named, asked, programfile.CBF), nil
}

func (c *exportCommand) Run(s *session) error {
	format, err := c.format()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(c.Files, func(path string) bool { return sameFile(path, c.Output) }) {
		return usageError(fmt.Sprintf("--output: %q is the file to read; give the result another name", c.Output))
	}
	problem, err := c.problem(s, format)
	if err != nil {
		return err
	}
	if format == programfile.MPS && problem.Maximize {
		s.tell("note", report.Message{Text: "the file maximizes by OBJSENSE, which glpsol refuses and CBC ignores; for those, write LP"})
	}
	if format == programfile.SDPA && problem.Maximize {
		s.tell("note", report.Message{Text: "an SDPA file can only minimize, so its objective is minus the one given"})
	}
	write := func(w io.Writer) error {
		_, err := phase.Await(s.ctx, "writing", func() (struct{}, error) { return struct{}{}, format.Write(w, problem) })
		return err
	}
	if c.toStdout() {
		return write(os.Stdout)
	}
	return safefile.Write(c.Output, func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(c.Output), ".gz") {
			return write(w)
		}
		packer := gzip.NewWriter(w)
		if err := write(packer); err != nil {
			return err
		}
		return packer.Close()
	})
}

// problem reads the file or compiles the model, and tells its notes.
func (c *exportCommand) problem(s *session, format programfile.Format) (*mps.Problem, error) {
	file, err := c.programFile(s)
	if err != nil {
		return nil, err
	}
	if file != nil {
		s.tell("note", file.Notes()...)
		return file.Problem, nil
	}
	b, err := c.build(s)
	if err != nil {
		return nil, err
	}
	s.tell("note", placed(b.Notes())...)
	if format == programfile.CBF || format == programfile.SDPA {
		program, err := phase.Await(s.ctx, "compiling", b.program)
		return &mps.Problem{Program: program, Maximize: b.Problem().Maximizes()}, err
	}
	problem, err := programfile.FromModel(s.ctx, b.Instance)
	if refusal, ok := errors.AsType[*diag.Error](err); ok {
		return nil, inFile(refusal.Place().File, err)
	}
	if err == nil {
		problem.Name = strings.TrimSuffix(filepath.Base(c.Files[0]), ".cvx")
	}
	return problem, err
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}
