// Package solver solves cone programs by a sparse primal-dual interior-point method.
//
// It takes a [cone.Program] in any units, and checks each answer against the
// program as it was given before it calls it optimal, infeasible or unbounded.
package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
)

// Solver solves one program after another. When a program has the sparsity
// pattern and cones of the one before, with any exponents, the analysis and the memory are used
// again; the result is the same, bit for bit, as that of a new Solver. The zero
// value is ready to use. A Solver serves one goroutine at a time.
type Solver struct{ work *workspace }

// Solve solves the program, which it does not change. The error is for
// settings or a program that are malformed or not convex, for integer variables, and
// for [ErrOutOfMemory]; every other outcome is a [Status].
func Solve(ctx context.Context, program *cone.Program, settings Settings) (*Result, error) {
	return new(Solver).Solve(ctx, program, settings)
}

// Solve is like the function [Solve].
func (s *Solver) Solve(ctx context.Context, program *cone.Program, settings Settings) (*Result, error) {
	if program == nil {
		return nil, program.Validate()
	}
	return s.SolveBlocked(ctx, blocked.Of(program), settings)
}

// SolveBlocked is Solve for the form in which package dsl compiles a problem. Other modules have no use for it.
func (s *Solver) SolveBlocked(ctx context.Context, program *blocked.Program, settings Settings) (*Result, error) {
	start := time.Now()
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := program.Validate(); err != nil {
		return nil, err
	}
	if len(program.Integer) > 0 {
		return nil, errors.New("solver: the program has integer variables; solve it with mip.Solve, or clear Integer to solve its relaxation")
	}
	cancel := func() {}
	if settings.Observer != nil {
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
	}
	if settings.TimeLimit > 0 {
		ctx, cancel = context.WithDeadline(ctx, start.Add(settings.TimeLimit))
		defer cancel()
	}
	if s.work == nil {
		s.work = new(workspace)
	}
	r := run{workspace: s.work, ctx: ctx, cancel: cancel, program: program, settings: settings}
	result, err := r.solve()
	if err != nil {
		s.work = nil // it may be half built
		if errors.Is(err, ErrOutOfMemory) {
			return nil, err
		}
		if statusOf(err) == 0 {
			return nil, fmt.Errorf("solver: %w", err)
		}
		n, m, nan := len(program.Q), len(program.B), math.NaN()
		result = &Result{
			Status: statusOf(err), X: notNumbers(n), S: notNumbers(m), Z: notNumbers(m),
			Objective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan,
		}
	}
	result.Iterations, result.WarmStarted, result.Elapsed = r.iterations, r.warmStarted, time.Since(start)
	r.logResult(result)
	return result, nil
}

// statusOf returns the status that a context's error stands for, or 0.
func statusOf(err error) Status {
	switch {
	case err == nil:
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	case errors.Is(err, context.Canceled):
		return Interrupted
	}
	return 0
}
