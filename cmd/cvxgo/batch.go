package main

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/dsl/model"
)

type batchFlags struct {
	Shard batch.Shard `placeholder:"I/N" help:"Run only part I of N, counted from 1, and print it for cvxgo merge."`
}

// batchOptions runs one job at a time under --verbose, since logs would mix.
func batchOptions(b *batchFlags, f *solverFlags, units string) batch.Options {
	options := batch.Options{Threads: int(f.Threads), Shard: b.Shard, Units: units}
	if f.Verbose {
		options.Threads = 1
	}
	return options
}

// identityOf tells runs apart by what they compute, and not by where their files lie.
// The cone programs of the sample builds stand for the data that the model reads.
func identityOf(m *model.Model, files *modelFlags, f *solverFlags, samples ...func() (*built, error)) batch.Identity {
	definitions, data := sha256.New(), sha256.New()
	for _, d := range m.Definitions() {
		fmt.Fprintf(definitions, "%q %q %q\n", d.Kind, d.Head, d.Text)
	}
	for _, text := range files.Data {
		_, path := cutData(text)
		path, part := cutPart(path)
		data.Write([]byte(part))
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			if file, err := os.Open(path); err == nil {
				_, _ = io.Copy(data, file) // a file that cannot be read has failed the run already
				_ = file.Close()
			}
		}
	}
	for _, sample := range samples {
		if b, err := sample(); err == nil {
			if program, err := b.program(); err == nil {
				fmt.Fprint(data, *program)
			}
		}
	}
	return batch.Identity{
		"the version of cvxgo":             fullVersion(),
		"the model":                        hex.EncodeToString(definitions.Sum(nil)),
		"the --set values":                 fmt.Sprintf("%q", files.Set),
		"the problem that their data give": hex.EncodeToString(data.Sum(nil)),
		"the solver's settings":            fmt.Sprint(f.Tol, f.MaxIter, f.TimeLimit, f.Gap, f.MaxNodes),
	}
}
