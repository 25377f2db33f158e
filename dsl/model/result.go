package model

import (
	"cmp"
	"context"
	"errors"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/internal/expr"
	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/solver"
)

// A Result is a solution in the model's own terms. Its lists follow the order of
// the statements, and leave out private names.
type Result struct {
	*dsl.Solution
	// Variables, Outputs and Duals are empty if the model is infeasible or unbounded.
	Variables, Outputs, Duals []Named
	// Rays holds the direction in which each variable runs off, if the model is unbounded.
	Rays []Named

	instance  *Instance
	evaluator *eval.Evaluator
}

// Solve solves the problem and returns [Instance.Result] of the solution.
func (in *Instance) Solve(ctx context.Context, options ...dsl.Option) (*Result, error) {
	solution, err := in.problem.Solve(ctx, options...)
	if err != nil {
		return nil, placed(err)
	}
	// A solve that was interrupted still has its best point to report.
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	return in.Result(ctx, solution)
}

// Check compiles the problem without solving it. It finds the one kind of mistake
// that [Model.Build] cannot: numbers that overflow as they are multiplied out.
func (in *Instance) Check() error { return placed(in.problem.Check()) }

// placed gives the errors of compiling their source lines.
func placed(err error) error {
	list, ok := errors.AsType[dsl.Errors](err)
	if !ok {
		return err
	}
	var faults []layers.Fault
	for _, one := range list {
		fault := layers.Fault{Cause: one.Error()}
		if inner, ok := errors.AsType[*expr.Error](one); ok {
			fault = eval.Translate(inner)
		}
		faults = append(faults, fault)
	}
	return failure(faults)
}

// Result reads a solution of the problem, or of another that was made from its
// variables and constraints. If an output fails, the rest of the result is
// returned with the error.
func (in *Instance) Result(ctx context.Context, solution *dsl.Solution) (*Result, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	e := in.evaluator.At(ctx, solution)
	defer e.Detach()
	r := &Result{Solution: solution, instance: in, evaluator: e}
	switch solution.Status {
	case solver.Infeasible:
		return r, nil
	case solver.Unbounded:
		r.Rays = rays(e, solution)
		return r, nil
	default:
		variables, _ := e.Report("var")
		outputs, faults := e.Report("output")
		r.Variables, r.Outputs, r.Duals = namedOf(variables), namedOf(outputs), namedOf(e.Duals())
		return r, cmp.Or(ctx.Err(), failure(faults))
	}
}

func rays(e *eval.Evaluator, solution *dsl.Solution) []Named {
	var entries []eval.Entry
	for _, v := range e.Variables() {
		if v.Numbers = solution.Ray(dsl.Expr(v.Node.Ref())); v.Numbers != nil && !layers.IsPrivate(v.Definition.Label) {
			entries = append(entries, v)
		}
	}
	return namedOf(entries)
}

// Eval returns the value at the solution of anything that an output could be.
func (r *Result) Eval(expression string) (Value, error) {
	r.instance.mu.Lock()
	defer r.instance.mu.Unlock()
	a, faults := r.evaluator.Eval(expression)
	return valueOf(a), failure(faults)
}
