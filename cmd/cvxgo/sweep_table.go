package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/sweep"
)

// tableFlags say how the table of a sweep is shown.
type tableFlags struct {
	JSON bool   `name:"json" xor:"format" help:"Print one JSON object."`
	CSV  bool   `name:"csv" xor:"format" help:"Print CSV."`
	Out  string `placeholder:"DIR" help:"Also write CSV into this folder."`
	Plot string `group:"Plot" placeholder:"FILE.svg" help:"Also draw the optimal points, as .svg, .png or .pdf."`
	X    string `group:"Plot" placeholder:"NAME" help:"The column along the horizontal axis (default the first varied param)."`
	Y    string `group:"Plot" placeholder:"NAME" help:"The column along the vertical axis (default objective, or money a year for a Merton model)."`
}

func (f *tableFlags) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.Plot), "."))
}

func (f *tableFlags) check() error {
	switch {
	case f.Plot == "" && f.X+f.Y != "":
		return usageError("--x and --y choose the axes of a plot, so they need --plot FILE.svg")
	case f.Plot != "" && !slices.Contains([]string{"svg", "png", "pdf"}, f.plotFormat()):
		return usageError(fmt.Sprintf("--plot: the name must end in .svg, .png or .pdf, but it is %q", f.Plot))
	}
	return nil
}

// show prints the table even if a file cannot be written, since it took long to get.
func (f *tableFlags) show(s *session, t *sweep.Table) error {
	status := t.Status()
	var failures []error
	if status != report.StatusError {
		failures = f.writeFiles(t)
	}
	s.tell("", t.Errors()...)
	var content []byte
	var err error
	switch {
	case f.JSON:
		content = t.JSON()
	case f.CSV:
		content, err = t.CSV()
	default:
		content = []byte(t.Text(s.outStyle))
	}
	code := 0
	if err := errors.Join(append(failures, err, s.write(content))...); err != nil {
		code = s.exitCode(err)
	}
	if status == report.StatusInterrupted {
		s.tell("", report.Message{Text: fmt.Sprintf("interrupted after %d of %s", len(t.Points), report.Count(t.Grid.Size(), "point"))})
	}
	if status != report.StatusOptimal {
		code = report.ExitCode(status)
	}
	return exit(code)
}

func (f *tableFlags) writeFiles(t *sweep.Table) (failures []error) {
	if f.Out != "" {
		content, err := t.CSV()
		if err == nil {
			err = safefile.MakeDir(f.Out)
		}
		if err == nil {
			err = safefile.WriteBytes(filepath.Join(f.Out, "sweep.csv"), content)
		}
		failures = append(failures, err)
	}
	if f.Plot != "" {
		failures = append(failures, safefile.Write(f.Plot, func(w io.Writer) error { return t.Plot(w, f.plotFormat(), f.X, f.Y) }))
	}
	return failures
}
