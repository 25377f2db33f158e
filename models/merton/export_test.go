package merton

import (
	"context"
	"math"

	"github.com/cvxgo/cvxgo/solver"
)

// AfterSolverFailure decides as if the plain re-plan had ended in a numerical error.
func (p *Policy) AfterSolverFailure(ctx context.Context, period int, wealth float64) (*Decision, error) {
	return p.relax(ctx, period, p.known(p.opening, period, wealth, math.NaN()), solver.NumericalError)
}

// SetSettings changes the settings of the re-plans alone.
func (p *Policy) SetSettings(settings solver.Settings) { p.settings = settings }
