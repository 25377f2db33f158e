package solver

import (
	"context"
	"errors"
	"time"
)

// limits knows when a solve must end for a reason other than its answer.
type limits struct {
	cancelled func() error
	deadline  time.Time // zero if there is none
}

func newLimits(ctx context.Context, settings Settings, start time.Time) limits {
	l := limits{cancelled: ctx.Err}
	if settings.TimeLimit > 0 {
		l.deadline = start.Add(settings.TimeLimit)
	}
	return l
}

// reached returns the status with which to stop now, or 0.
func (l *limits) reached() Status {
	switch err := l.cancelled(); {
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	case err != nil:
		return Interrupted
	case !l.deadline.IsZero() && !time.Now().Before(l.deadline):
		return TimeLimit
	}
	return 0
}
