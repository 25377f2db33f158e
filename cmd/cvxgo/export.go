package main

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/internal/phase"
)

type exportCommand struct {
	modelFlags
	Output string `short:"o" placeholder:"FILE.cbf" help:"The file to write, gzipped if it ends in .gz (default standard output)."`
}

func (*exportCommand) Help() string {
	return `It writes the Conic Benchmark Format, with the model's own objective and sense.

Examples:
  cvxgo export merton/base.cvx -o plan.cbf
  cvxgo export hs21.qps -o hs21.cbf.gz`
}

func (c *exportCommand) Run(s *session) error {
	name := strings.ToLower(c.Output)
	toStdout := name == "" || name == "-"
	if info, err := os.Stat(c.Output); !toStdout && !strings.HasSuffix(strings.TrimSuffix(name, ".gz"), ".cbf") &&
		(err != nil || info.Mode().IsRegular()) {
		return usageError(fmt.Sprintf("--output: export writes CBF, so the name must end in .cbf or .cbf.gz, but it is %q", c.Output))
	}
	if slices.ContainsFunc(c.Files, func(path string) bool { return sameFile(path, c.Output) }) {
		return usageError(fmt.Sprintf("--output: %q is the file to read; give the result another name", c.Output))
	}
	found, err := c.compile(s)
	if err != nil {
		return err
	}
	if found.model != nil {
		s.tell("note", placed(found.model.Notes())...)
	}
	write := func(w io.Writer) error {
		_, err := phase.Await(s.ctx, "writing", func() (struct{}, error) { return struct{}{}, cbf.Write(w, found.program, found.maximize) })
		return err
	}
	if toStdout {
		return write(os.Stdout)
	}
	return safefile.Write(c.Output, func(w io.Writer) error {
		if !strings.HasSuffix(name, ".gz") {
			return write(w)
		}
		packer := gzip.NewWriter(w)
		if err := write(packer); err != nil {
			return err
		}
		return packer.Close()
	})
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}
