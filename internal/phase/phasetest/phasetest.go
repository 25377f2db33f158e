// Package phasetest lets tests count work and stop it without a clock.
package phasetest

import (
	"context"
	"sync/atomic"
)

// Context is cancelled once it has been asked a number of times.
type Context struct {
	context.Context
	// Checks counts the questions. A phase asks after each million steps or so.
	Checks  atomic.Int64
	allowed int64
}

// After returns a context that allows so many checks.
func After(checks int64) *Context { return &Context{Context: context.Background(), allowed: checks} }

// Err counts a check.
func (c *Context) Err() error {
	if c.Checks.Add(1) > c.allowed {
		return context.Canceled
	}
	return nil
}
