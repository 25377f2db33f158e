package model

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver"
)

// A Result is a solution in the model's own terms. Its lists follow the order of
// the statements, and leave out private names.
type Result struct {
	*dsl.Solution
	// Variables, Outputs and Duals are empty if the model is infeasible or unbounded, or
	// if the solve was stopped before it had a point.
	Variables, Outputs, Duals []Named
	// Rays holds the direction in which each variable runs off, if the model is unbounded.
	Rays []Named

	instance  *Instance
	evaluator *eval.Evaluator
}

// outputGrace is how long the outputs of an interrupted solve may take.
const outputGrace = 400 * time.Millisecond

// Solve solves the problem and returns [Instance.Result] of the solution. If the
// context has ended by then, outputs that are slow to evaluate are left out.
func (in *Instance) Solve(ctx context.Context, options ...dsl.Option) (*Result, error) {
	solution, err := in.problem.Solve(ctx, options...)
	if err != nil {
		return nil, placed(err)
	}
	if ctx.Err() == nil {
		return in.Result(ctx, solution)
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), outputGrace)
	defer cancel()
	result, err := in.Result(ctx, solution)
	if errors.Is(err, context.DeadlineExceeded) {
		return result, nil
	}
	return result, err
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
	r, hasPoint := in.withoutOutputs(ctx, solution)
	if !hasPoint {
		return r, nil
	}
	var err error
	r.Outputs, err = phase.Await(ctx, "evaluating the outputs", func() ([]Named, error) {
		in.mu.Lock()
		defer in.mu.Unlock()
		defer r.evaluator.Detach()
		r.evaluator.Attach(ctx)
		outputs, faults := r.evaluator.Report("output")
		return namedOf(outputs), cmp.Or(ctx.Err(), failure(faults))
	})
	return r, err
}

func (in *Instance) withoutOutputs(ctx context.Context, solution *dsl.Solution) (r *Result, hasPoint bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	e := in.evaluator.At(context.WithoutCancel(ctx), &eval.Solution{
		Value:    func(n *expr.Node) []float64 { return solution.Value(dsl.Expr(n.Ref())) },
		Dual:     func(c *expr.Constraint) []float64 { return solution.Dual(dsl.Constraint(c.Ref())) },
		HasPoint: num.IsFinite(solution.Objective),
	})
	r = &Result{Solution: solution, instance: in, evaluator: e}
	switch status := solution.Status; {
	case status == solver.Infeasible:
	case status == solver.Unbounded:
		r.Rays = rays(e, solution)
	case (status == solver.TimeLimit || status == solver.Interrupted || solution.Stats.Integers > 0) && math.IsNaN(solution.Objective):
	default:
		variables, _ := e.Report("var")
		r.Variables, r.Duals, hasPoint = namedOf(variables), namedOf(e.Duals()), true
	}
	return r, hasPoint
}

func rays(e *eval.Evaluator, solution *dsl.Solution) []Named {
	variables, rays := e.Variables(), []Named{}
	for i, ray := range namedOf(variables) {
		if ray.Numbers = solution.Ray(dsl.Expr(variables[i].Node().Ref())); ray.Numbers != nil && !layers.IsPrivate(ray.Name) {
			rays = append(rays, ray)
		}
	}
	return rays
}

// Eval returns the value at the solution of anything that an output could be.
func (r *Result) Eval(expression string) (Value, error) {
	r.instance.mu.Lock()
	defer r.instance.mu.Unlock()
	a, faults := r.evaluator.Eval(expression)
	return valueOf(a), failure(faults)
}
