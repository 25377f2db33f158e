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
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/scale"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Solver solves one program after another. When a program has the sparsity
// pattern and cones of the one before, the analysis and the memory are used
// again; the result is the same, bit for bit, as that of a new Solver. The zero
// value is ready to use. A Solver serves one goroutine at a time.
type Solver struct{ work *workspace }

// workspace is all that depends on a program's pattern and size.
type workspace struct {
	pool             parallel.Pool
	reduced          presolve.Reduction
	scaler           *scale.Scaler
	method           *ipm.Method
	kept, unpolished ipm.Iterate
	// unscaled is room for an iterate on its way back to the original program.
	unscaled presolve.Point
	judge    judge
}

// Solve solves the program, which it does not change. The error is for
// settings or a program that are malformed, too large or not convex;
// every other outcome is a [Status].
func Solve(ctx context.Context, program *cone.Program, settings Settings) (*Result, error) {
	return new(Solver).Solve(ctx, program, settings)
}

// Solve is like the function [Solve].
func (s *Solver) Solve(ctx context.Context, program *cone.Program, settings Settings) (*Result, error) {
	start := time.Now()
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := program.Validate(); err != nil {
		return nil, err
	}
	if 2*(len(program.A.Values)+len(program.P.Values))+8*(len(program.B)+len(program.Q)) > math.MaxInt32 {
		return nil, errors.New("solver: the program passes the limit of about 10⁹ entries")
	}
	if s.work == nil {
		s.work = new(workspace)
	}
	r := run{workspace: s.work, program: program, settings: settings, limits: newLimits(ctx, settings, start)}
	result, err := r.solve()
	if err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	result.Iterations, result.Elapsed = r.iterations, time.Since(start)
	r.logResult(result)
	return result, nil
}

// load reduces a program, and analyses it unless it has the pattern of the last.
func (w *workspace) load(program *cone.Program) error {
	if w.reduced.Reduce(program) && w.method != nil {
		return nil
	}
	p := &w.reduced.Program
	parts, product := cones.Split(p.Cones), sparse.NewProduct(&p.A, &w.pool)
	var err error
	if w.method, err = ipm.New(p, parts, product, &w.pool); err != nil {
		return err
	}
	w.scaler = scale.New(p, parts, product)
	n, m := len(p.Q), len(p.B)
	w.kept, w.unpolished, w.unscaled = ipm.NewIterate(n, m), ipm.NewIterate(n, m), ipm.NewIterate(n, m).Point
	return nil
}
