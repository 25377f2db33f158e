// Package option holds the choices for one solve.
package option

import (
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/problem/solve"
)

// Config is what options change.
type Config struct {
	solve.Options
	Binding *expr.Binding
	// Past has the decided entries of variables, with NaN for the free ones.
	Past   map[*expr.Node][]float64
	Faults []*expr.Error
	// IsLast says that the problem will not be solved again, so that it need not keep a solver.
	IsLast bool
	// KeepStart, if set, is given the answer to the first cone program.
	KeepStart func(problem.Answer)
}

// Option is the representation of dsl.Option, so that packages beside dsl can
// make one while users see no field.
type Option struct{ change func(*Config) }

// New returns the option that makes the change.
func New(change func(*Config)) Option { return Option{change} }

// Apply makes the option's change. The zero Option has none.
func (o Option) Apply(c *Config) {
	if o.change != nil {
		o.change(c)
	}
}
