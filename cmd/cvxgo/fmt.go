package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/textfile"
	"github.com/cvxgo/cvxgo/models"
)

type fmtCommand struct {
	Files  []string `arg:"" name:"file" help:"Model files, folders of them, or - for standard input."`
	Check  bool     `xor:"mode" help:"Change nothing: list the files that would change, and exit with 1 if there are any."`
	Stdout bool     `xor:"mode" help:"Change nothing: print the formatted text."`
}

func (*fmtCommand) Help() string {
	return `It rewrites the files in place and keeps their comments. A file with a syntax error is left as it is.

Examples:
  cvxgo fmt my_plan.cvx
  cvxgo fmt --check models
  cvxgo fmt - < my_plan.cvx`
}

func (c *fmtCommand) Run(s *session) error {
	var outcome error
	for _, root := range c.Files {
		for _, path := range modelFilesIn(root) {
			changed, err := c.format(s, path)
			if s.ctx.Err() != nil {
				return s.ctx.Err()
			}
			if err != nil {
				s.tell("", messagesOf(err)...)
			}
			if err != nil || changed && c.Check {
				outcome = exit(exitError)
			}
		}
	}
	return outcome
}

// modelFilesIn lists the .cvx files below a folder, or else the path itself.
func modelFilesIn(root string) []string {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}
	}
	var paths []string
	_ = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		// A folder that cannot be read is listed, so that reading it reports why.
		if err != nil || !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ".cvx") {
			paths = append(paths, path)
		}
		return nil
	})
	return paths
}

func (c *fmtCommand) format(s *session, path string) (changed bool, err error) {
	before, err := phase.Await(s.ctx, "reading", func() ([]byte, error) { return readSource(path) })
	if err != nil {
		return false, inFile(path, err)
	}
	after, err := model.Format(path, before)
	if err != nil {
		return false, err
	}
	switch changed = !bytes.Equal(before, after); {
	case c.Check && changed:
		err = s.print(report.Plain(path) + "\n")
	case !c.Check && (c.Stdout || path == "-"):
		err = s.write(after)
	case changed:
		err = safefile.WriteBytes(path, after)
	}
	return changed, err
}

func readSource(path string) ([]byte, error) {
	if path == "-" {
		return textfile.Read(os.Stdin, 0)
	}
	content, err := textfile.ReadFile(path, 0)
	if _, builtinErr := fs.Stat(models.FS, path); errors.Is(err, fs.ErrNotExist) && builtinErr == nil {
		err = errors.New(`this is a built-in model; "cvxgo models --copy DIR" writes it out`)
	}
	return content, err
}
