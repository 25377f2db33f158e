package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cone/cbf"
)

// maxFileBytes bounds a CBF file once unpacked.
const maxFileBytes = 1 << 30

// raceAll prints a row per race, and the geometric means of those of files and everyday models.
// A race that fails does not stop the rest.
func (b *bench) raceAll(ctx context.Context, names []string) error {
	if len(names) == 0 {
		return nil
	}
	printHeader("Workload", "ECOS s", "ECOS iterations", "Solver s", "Iterations", "Process s",
		"ECOS / solver", "ECOS / process", "Peak MB")
	var failures error
	var count, logSolver, logProcess float64
	for _, name := range names {
		ecos, ours, err := b.race(ctx, name)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", name, err))
			continue
		}
		iterations := strconv.Itoa(ecos.iterations)
		if ecos.inaccurate {
			iterations += " (inaccurate)"
		}
		printRow(filepath.Base(name), seconds(ecos.solver), iterations,
			seconds(ours.solver), strconv.Itoa(ours.iterations), seconds(ours.process),
			ratio(ecos.solver, ours.solver), ratio(ecos.solver, ours.process), megabytes(ours.memory))
		if _, isPlan := plans[name]; !isPlan {
			count++
			logSolver += math.Log(ecos.solver / ours.solver)
			logProcess += math.Log(ecos.solver / ours.process)
		}
	}
	if count > 0 {
		printRow(fmt.Sprintf("Geometric mean of %g", count), "", "", "", "", "",
			ratio(math.Exp(logSolver/count), 1), ratio(math.Exp(logProcess/count), 1), "")
	}
	fmt.Println()
	return failures
}

func (b *bench) race(ctx context.Context, name string) (ecos, ours sample, err error) {
	job, args, err := b.prepare(ctx, name)
	if err != nil {
		return ecos, ours, err
	}
	medians, err := inTurns(b.rounds,
		func() (sample, error) { return job.solve(ctx) },
		func() (sample, error) { return b.solve(ctx, args, 1) })
	if err != nil {
		return ecos, ours, err
	}
	if ecos, ours = medians[0], medians[1]; !agree(ecos.objective, ours.objective) {
		err = fmt.Errorf("the objectives differ: ECOS has %.9g and cvxgo %.9g", ecos.objective, ours.objective)
	}
	return ecos, ours, err
}

// prepare returns a workload as ECOS takes it, and as arguments of cvxgo solve.
func (b *bench) prepare(ctx context.Context, name string) (ecosJob, []string, error) {
	if i := slices.Index(everydayNames(), name); i >= 0 {
		return b.prepareEveryday(ctx, everydayModels[i])
	}
	if isCBF(name) {
		return b.prepareFile(name)
	}
	return b.preparePlan(name)
}

func (b *bench) preparePlan(name string) (ecosJob, []string, error) {
	p := plans[name]
	m := newMarket(p.assets, p.factors, b.seed)
	args, err := p.arguments(m, b.dir)
	if err != nil {
		return ecosJob{}, nil, err
	}
	program, err := p.program(m)
	if err != nil {
		return ecosJob{}, nil, err
	}
	job, err := saveForECOS(b.dir, program, true)
	return job, args, err
}

func (b *bench) prepareFile(path string) (ecosJob, []string, error) {
	r, err := os.Open(path)
	if err != nil {
		return ecosJob{}, nil, err
	}
	defer r.Close()
	file, err := cbf.Read(r, maxFileBytes)
	if err != nil {
		return ecosJob{}, nil, err
	}
	program, err := restate(file.Program)
	if err != nil {
		return ecosJob{}, nil, err
	}
	job, err := saveForECOS(b.dir, program, file.Maximize)
	return job, []string{path}, err
}

func printHeader(titles ...string) {
	printRow(titles...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(titles)-1))
}

func printRow(cells ...string) {
	fmt.Println("| " + strings.Join(cells, " | ") + " |")
}
