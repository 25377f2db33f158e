// Command cvxgo solves convex optimization problems written as .cvx models or saved
// as MPS, QPS, LP, CBF or SDPA files. Run "cvxgo --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	_ "github.com/cvxgo/cvxgo/cmd/cvxgo/internal/heap" // tunes the collector
)

// version is set by the linker in a release.
var version string

type commands struct {
	Version kong.VersionFlag `help:"Print the version."`

	Solve  solveCommand  `cmd:"" help:"Solve a model, or an MPS, QPS, LP, CBF or SDPA file."`
	Check  checkCommand  `cmd:"" help:"Show a model's errors, curvature and sizes, without solving it."`
	Export exportCommand `cmd:"" help:"Write a CBF, MPS, LP or SDPA file for another solver."`
	Sweep  sweepCommand  `cmd:"" help:"Solve a model for each value of one or more params."`
	Merton mertonCommand `cmd:"" help:"Plan or simulate a lifetime of spending and investing."`
	Merge  mergeCommand  `cmd:"" help:"Join the shards of a run into its result."`
	Fmt    fmtCommand    `cmd:"" help:"Format model files."`
	Doc    docCommand    `cmd:"" help:"Describe a function or a model."`
	Models modelsCommand `cmd:"" help:"List the built-in models, or copy them out."`
}

const description = `Convex optimization: write a model, give it data, and read the answer.

Examples:
  cvxgo solve merton/base.cvx --set gamma=-3
  cvxgo solve portfolio.cvx --data assets.csv --json
  cvxgo doc quad_over_lin

Exit codes: 0 optimal, 1 error in a model or file, 2 wrong usage, 3 infeasible, 4 unbounded, 5 stopped short of an optimum.`

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once

	parser := kong.Must(grammarFor(args), kong.Name("cvxgo"), kong.Description(description),
		kong.Vars{"version": "cvxgo " + fullVersion()}, kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}))
	parsed, err := parser.Parse(arrange(parser.Model, args, runtime.GOOS))
	s := newSession(ctx)
	if err != nil {
		command := "cvxgo"
		if failure, ok := errors.AsType[*kong.ParseError](err); ok && failure.Context.Selected() != nil {
			command = failure.Context.Selected().FullPath()
		}
		return s.exitCode(usageError(fmt.Sprintf("%v\nRun \"%s --help\" for the usage.", err, command)))
	}
	return s.exitCode(parsed.Run(s))
}

// grammarFor leaves out the other commands if the first argument names one, since kong takes milliseconds to read them all.
func grammarFor(args []string) any {
	fields := reflect.VisibleFields(reflect.TypeFor[commands]())
	for _, command := range fields[1:] {
		if len(args) > 0 && args[0] == strings.ToLower(command.Name) {
			return reflect.New(reflect.StructOf([]reflect.StructField{fields[0], command})).Interface()
		}
	}
	return &commands{}
}

func fullVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}
