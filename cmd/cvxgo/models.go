package main

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
)

type modelsCommand struct {
	Copy string `placeholder:"DIR" help:"Write the models into this folder for editing. No file is overwritten."`
}

func (*modelsCommand) Help() string {
	return `A copy takes the place of its built-in model in any model that it is part of.

Examples:
  cvxgo models
  cvxgo models --copy my && cvxgo solve my/merton/base.cvx merton/income.cvx`
}

func builtinPaths() []string {
	paths, _ := fs.Glob(models.FS, "*/*.cvx") // the pattern is well formed
	return paths
}

func (c *modelsCommand) Run(s *session) error {
	if c.Copy != "" {
		return c.copyOut(s)
	}
	var g report.Grid
	for _, path := range builtinPaths() {
		// Hide the working folder, where a file of the same name would come first.
		m, err := model.Load(s.ctx, []string{path}, model.Options{FS: models.FS, Builtin: models.FS})
		if err != nil {
			return err
		}
		g.Rows = append(g.Rows, []string{path, firstSentence(m.Files()[0].Doc)})
	}
	return s.print(g.Text(s.outStyle))
}

// copyOut fails only if a file is in the way that differs from its model.
func (c *modelsCommand) copyOut(s *session) error {
	var kept faults
	written := ""
	for _, path := range builtinPaths() {
		content, err := fs.ReadFile(models.FS, path)
		if err != nil {
			return err
		}
		target := filepath.Join(c.Copy, filepath.FromSlash(path))
		if _, err := os.Lstat(target); err == nil {
			if old, err := os.ReadFile(target); err != nil || !bytes.Equal(old, content) {
				kept = append(kept, report.Message{File: target, Text: "this file exists already and is left as it is; remove it to get a fresh copy"})
			}
			continue
		}
		if err := safefile.MakeDir(filepath.Dir(target)); err != nil {
			return err
		}
		if err := safefile.WriteBytes(target, content); err != nil {
			return err
		}
		written += report.Plain(target) + "\n"
	}
	if err := s.print(written); err != nil || kept == nil {
		return err
	}
	return kept
}
