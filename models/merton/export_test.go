package merton

import (
	"context"
	"math"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// After decides as if the plain re-plan had ended with the status.
func (p *Policy) After(ctx context.Context, status solver.Status, period int, wealth float64) (*Decision, error) {
	return p.relax(ctx, period, p.known(p.opening, period, wealth, math.NaN()), status)
}

// SetSettings changes the settings of the re-plans alone.
func (p *Policy) SetSettings(settings solver.Settings) {
	p.options = []dsl.Option{dsl.WithSettings(settings)}
}
