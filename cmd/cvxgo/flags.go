package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// modelFlags say which model to load. Every command that takes FILE... embeds them.
type modelFlags struct {
	Files []string `arg:"" name:"file" help:"Model files, or the names of built-in models."`
	Set   []string `sep:"none" placeholder:"NAME=EXPR" help:"Give a param or a set a value."`
	Data  []string `sep:"none" placeholder:"[NAME=]FILE" help:"Bind params to a .csv, .xlsx or .json file. FILE#SHEET, FILE#B3:E20 or FILE#TABLE takes a part of it."`

	MaxEntries  count    `group:"Limits" placeholder:"N" help:"Most entries in an array (default 200e6)."`
	MaxSteps    count    `group:"Limits" placeholder:"N" help:"Most steps in the loops of a statement (default 20e6)."`
	MaxFileSize byteSize `group:"Limits" placeholder:"SIZE" help:"Most bytes in a file, unpacked (default 1GiB)."`
	MaxMemory   byteSize `group:"Limits" placeholder:"SIZE" help:"Most memory (default what the system has for this process)."`
}

// AfterApply is called by the parser.
func (f *modelFlags) AfterApply() error {
	solver.SetMemoryLimit(int64(f.MaxMemory))
	return nil
}

// conflictFlags are for the commands that explain an infeasible problem.
type conflictFlags struct {
	ConflictBudget *budget `group:"Solver" placeholder:"N" help:"Most extra solves that explain an infeasible problem, or 0 for none (default 20 to 1000, by size)."`
}

// solves is negative for the default.
func (f *conflictFlags) solves() int {
	if f.ConflictBudget == nil {
		return -1
	}
	return int(*f.ConflictBudget)
}

func (f *conflictFlags) option() dsl.Option {
	if f.ConflictBudget == nil {
		return dsl.Option{}
	}
	return dsl.WithConflictBudget(f.solves())
}

// budget is a count, or 0.
type budget count

func (b *budget) UnmarshalText(text []byte) error {
	if string(text) != "0" && (*count)(b).UnmarshalText(text) != nil {
		return fmt.Errorf("expected a whole number of at least 0, but got %q", text)
	}
	return nil
}

type solverFlags struct {
	Tol       tolerance `group:"Solver" placeholder:"T" help:"Tolerance on the relative residuals and gap (default 1e-8)."`
	MaxIter   count     `group:"Solver" placeholder:"N" help:"Most iterations (default 500)."`
	TimeLimit duration  `group:"Solver" placeholder:"30s" help:"Most time for a solve (default none)."`
	Gap       gap       `group:"Solver" placeholder:"G" help:"With integer variables, the relative distance from the bound that counts as optimal, such as 1% (default 1e-6)."`
	MaxNodes  count     `group:"Solver" placeholder:"N" help:"With integer variables, the most nodes of the search (default no limit)."`
	Threads   count     `group:"Solver" placeholder:"N" help:"Most threads (default all cores). The result is the same for any number."`
	Verbose   bool      `group:"Solver" short:"v" help:"Log sizes, iterations and the time of each phase to standard error."`
}

// settings also holds the whole process, its garbage collector too, to --threads.
func (f *solverFlags) settings(s *session) solver.Settings {
	settings := solver.Settings{Tolerance: float64(f.Tol), MaxIterations: int(f.MaxIter), TimeLimit: time.Duration(f.TimeLimit)}
	if f.Threads > 0 && int(f.Threads) < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(int(f.Threads))
	}
	if f.Verbose {
		settings.Log, s.log = s.stderr, s.stderr
	}
	return settings
}

// searchOptions are the limits of a search for integers.
func (f *solverFlags) searchOptions() []dsl.Option {
	options := []dsl.Option{dsl.WithGap(float64(f.Gap))}
	if f.MaxNodes > 0 {
		options = append(options, dsl.WithMaxNodes(int(f.MaxNodes)))
	}
	return options
}

func (f *solverFlags) options(settings solver.Settings, more ...dsl.Option) []dsl.Option {
	return slices.Concat(f.searchOptions(), more, []dsl.Option{dsl.WithSettings(settings)})
}

type outputFlags struct {
	JSON bool   `name:"json" help:"Print one JSON object, whatever the status."`
	Out  string `placeholder:"DIR" help:"Also write a CSV file for each result into this folder."`
	Full bool   `help:"Print long tables whole."`
}

// count is a positive whole number, which may be written 1_000_000 or 1e6.
type count int

func (c *count) UnmarshalText(text []byte) error {
	v, err := strconv.ParseFloat(strings.ReplaceAll(string(text), "_", ""), 64)
	if err != nil || v < 1 || v != math.Trunc(v) || v > math.MaxInt/2 {
		return fmt.Errorf("expected a whole number of at least 1, but got %q", text)
	}
	*c = count(v)
	return nil
}

type tolerance float64

func (t *tolerance) UnmarshalText(text []byte) error {
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(v > 0 && v < 1) {
		return fmt.Errorf("expected a number between 0 and 1, such as 1e-6, but got %q", text)
	}
	*t = tolerance(v)
	return nil
}

// gap is a share, which may be written as a percentage. Since the zero value is the default, 0 becomes the least number above it.
type gap float64

func (g *gap) UnmarshalText(text []byte) error {
	number, isPercentage := strings.CutSuffix(string(text), "%")
	v, err := strconv.ParseFloat(number, 64)
	if isPercentage {
		v /= 100
	}
	if err != nil || !(v >= 0 && v < 1) {
		return fmt.Errorf("expected a share from 0 to below 1, such as 1e-4 or 1%%, but got %q", text)
	}
	*g = gap(max(v, math.SmallestNonzeroFloat64))
	return nil
}

// duration is a positive time span. A bare number counts seconds.
type duration time.Duration

func (d *duration) UnmarshalText(text []byte) error {
	v, err := time.ParseDuration(string(text))
	if seconds, bare := strconv.ParseFloat(string(text), 64); bare == nil && seconds > 0 {
		v, err = time.Duration(max(1, min(seconds*1e9, math.MaxInt64/2))), nil
	}
	if err != nil || v <= 0 {
		return fmt.Errorf("expected a time such as 500ms, 30s or 2m, but got %q", text)
	}
	*d = duration(v)
	return nil
}

// byteSize is a number of bytes, with K, M, G or T for powers of 1024.
type byteSize int64

func (b *byteSize) UnmarshalText(text []byte) error {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(string(text)), "B"), "I")
	unit := 1.0
	if at := strings.IndexAny(number, "KMGT"); at >= 0 && at == len(number)-1 {
		number, unit = number[:at], math.Ldexp(1024, 10*strings.IndexByte("KMGT", number[at]))
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(v*unit >= 1 && v*unit < math.MaxInt64/2) {
		return fmt.Errorf("expected a size such as 500MiB or 4GiB, but got %q", text)
	}
	*b = byteSize(v * unit)
	return nil
}
