package main

import (
	"context"
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/option"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/solver"
)

// starts has the optima from which the points of a sweep begin. The last point that a thread
// solved would be nearer, but a row must not depend on how the points were divided.
type starts struct {
	grid     *grid
	mutex    sync.Mutex
	byCenter map[int]func() *solver.Result
}

// addTo returns the options with the optimum at the center of a point's cell as the start.
func (s *starts) addTo(ctx context.Context, point int, options []dsl.Option) []dsl.Option {
	center, ok := s.grid.axes.Center(point)
	if !ok {
		return options
	}
	s.mutex.Lock()
	solve := s.byCenter[center]
	if solve == nil {
		solve = sync.OnceValue(func() *solver.Result { return s.solve(ctx, center, options) })
		s.byCenter[center] = solve
	}
	s.mutex.Unlock()
	start := solve()
	return append(slices.Clip(options), dsl.Option(option.New(func(c *option.Config) { c.Settings.Start = start })))
}

// solve leaves any fault to the center's own row. Branch and bound takes no start.
func (s *starts) solve(ctx context.Context, center int, options []dsl.Option) (start *solver.Result) {
	b, err := s.grid.build(ctx, center)
	if err == nil && !slices.ContainsFunc(b.Variables(), func(v model.Variable) bool { return replan.IsInteger(v.Expr) }) {
		// Unlike a solution, the solver's result does not hold on to the model's data.
		keep := option.New(func(c *option.Config) { c.KeepStart = func(a problem.Answer) { start = a.Result } })
		_, _ = b.Problem().Solve(ctx, append(slices.Clip(options), dsl.Option(keep))...)
	}
	return start
}
