// Bench times the cvxgo command beside ECOS and prints Markdown tables.
//
// Usage, from within the repository:
//
//	go run ./bench [-rounds N] [-seed N] [-cvxgo PATH] [WORKLOAD|FILE.cbf]...
//
// Without arguments it runs every workload. All but the last are Merton's
// problem over 50 years in a seeded factor-model market:
//
//	paper       500 assets, 25 factors, 50 periods
//	paper-long  the same, long only
//	small       5 assets, 2 factors, 50 periods, long only
//	monthly     the same with 600 periods
//	scaling     paper beside 10 times its assets and 10 times its periods
//	threads     5,000 assets on one thread and on two
//	everyday    regressions, classifiers and a portfolio, on seeded data
//
// The first four are races against ECOS, as are the everyday models and each CBF
// file (also .cbf.gz) with no power cone. Races need R with the packages ECOSolveR
// and Matrix; on Debian, r-cran-ecosolver and r-cran-matrix.
//
// The two solvers take turns, each in a new process, on one thread and with its
// default tolerance of 1e-8. Times are medians of the rounds. ECOS is given a
// finished cone program and is charged the setup and solve time
// that it reports itself, so nothing of R's. For cvxgo, "solver" is its
// solve_seconds, and "process" is the wall time of the command from the model
// and CSV files to JSON. Ratios are ECOS's time over cvxgo's. Memory is the peak
// resident size of the cvxgo process, on Unix only.
//
// If a solver finds no optimum, or the objectives differ by more than 1e-4
// relative, the race gets no row and the exit code is 1.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

var workloads = []string{"paper", "paper-long", "small", "monthly", "scaling", "threads", "everyday"}

// bench holds what all workloads share.
type bench struct {
	cvxgo  string
	rounds int
	seed   uint64
	dir    string // for scratch files
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	if len(os.Args) > 3 && os.Args[1] == launchFlag {
		return launch(ctx, os.Args[2], os.Args[3:])
	}
	var b bench
	flag.StringVar(&b.cvxgo, "cvxgo", "", "`path` of the command to time (default: build ./cmd/cvxgo)")
	flag.IntVar(&b.rounds, "rounds", 5, "runs of each solver on each workload")
	flag.Uint64Var(&b.seed, "seed", 1, "seed of the markets and the data")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "Usage: go run ./bench [flags] [WORKLOAD|FILE.cbf]...\nWorkloads: %s\n", strings.Join(workloads, ", "))
		flag.PrintDefaults()
	}
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = workloads
	}
	if b.rounds < 1 {
		return errors.New("-rounds must be at least 1")
	}
	races, studies, err := sortOut(names)
	if err != nil {
		return err
	}
	everyday := slices.Contains(names, "everyday")
	if len(races) > 0 || everyday {
		if err := findECOS(ctx); err != nil {
			return err
		}
	}
	if b.dir, err = os.MkdirTemp("", "cvxgo-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.build(ctx); err != nil {
		return err
	}
	err = b.raceAll(ctx, races)
	if everyday {
		err = errors.Join(err, b.raceAll(ctx, everydayNames()))
	}
	for _, name := range studies {
		err = errors.Join(err, b.study(ctx, name))
	}
	return err
}

// sortOut parts the arguments into races against ECOS and studies of cvxgo alone.
func sortOut(names []string) (races, studies []string, err error) {
	for _, name := range names {
		switch {
		case name == "everyday": // a table of its own
		case variants[name] != nil:
			studies = append(studies, name)
		case slices.Contains(workloads, name) || isCBF(name):
			races = append(races, name)
		default:
			return nil, nil, fmt.Errorf("%q is neither a .cbf file nor one of %s; flags go first", name, strings.Join(workloads, ", "))
		}
	}
	return races, studies, nil
}

func isCBF(name string) bool {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) == ".cbf"
}

// build compiles the command, unless one was given.
func (b *bench) build(ctx context.Context) error {
	if b.cvxgo != "" {
		_, err := exec.LookPath(b.cvxgo)
		return err
	}
	b.cvxgo = filepath.Join(b.dir, "cvxgo.exe") // Windows needs the suffix, and the rest ignore it.
	_, err := output(exec.CommandContext(ctx, "go", "build", "-o", b.cvxgo, "github.com/cvxgo/cvxgo/cmd/cvxgo"))
	return err
}
