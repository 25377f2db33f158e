package main

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/internal/safefile"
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
	if toStdout {
		return cbf.Write(os.Stdout, found.program, found.maximize)
	}
	return safefile.Write(c.Output, func(w io.Writer) error {
		if !strings.HasSuffix(name, ".gz") {
			return errors.Join(cbf.Write(w, found.program, found.maximize), s.ctx.Err())
		}
		packer := gzip.NewWriter(w)
		return errors.Join(cbf.Write(packer, found.program, found.maximize), packer.Close(), s.ctx.Err())
	})
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}
