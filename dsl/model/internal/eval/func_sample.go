package eval

import (
	"math"

	"github.com/cvxgo/cvxgo/dsl/model/internal/random"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
)

func init() {
	define((*invocation).logspace, &expr.Atom{Name: "logspace", Params: "start, stop, num=50, endpoint=true, base=10", Labels: label.OfResult,
		Doc: "num numbers from base^start to base^stop, evenly spaced in their logarithms."})
	define((*invocation).randomUniform, &expr.Atom{Name: "random_uniform", Params: "shape, seed, low=0, high=1", Exact: true, Labels: label.OfResult,
		Doc: "An array of random numbers, uniform from low to high. The shape is as for full. A seed always gives the same numbers."})
	define((*invocation).randomNormal, &expr.Atom{Name: "random_normal", Params: "shape, seed, loc=0, scale=1", Exact: true, Labels: label.OfResult,
		Doc: "An array of random numbers, normal with mean loc and standard deviation scale. The shape and the seed are as for random_uniform."})
}

func (c *invocation) logspace() *value {
	exponents := c.linspace()
	base := optional(c, 4, 10, c.number, "the base of logspace")
	if exponents == nil {
		return nil
	}
	return c.mapped(c.at, operand{exponents, c.at}, func(x float64) float64 { return math.Pow(base, x) })
}

func (c *invocation) randomUniform() *value {
	low, high := optional(c, 2, 0, c.number, c.need()), optional(c, 3, 1, c.number, c.need())
	if !c.failed && (low > high || !num.IsFinite(high-low)) {
		return c.fail(c.at, "random_uniform needs finite limits with low <= high, but has %s and %s", formatNumber(low), formatNumber(high))
	}
	return c.drawn(func(s *random.Stream) float64 { return s.Uniform(low, high) })
}

func (c *invocation) randomNormal() *value {
	loc, scale := optional(c, 2, 0, c.number, c.need()), optional(c, 3, 1, c.number, c.need())
	if !c.failed && (scale < 0 || !num.IsFinite(loc) || !num.IsFinite(scale)) {
		return c.fail(c.at, "random_normal needs a finite loc and a finite scale of at least 0, but has %s and %s", formatNumber(loc), formatNumber(scale))
	}
	return c.drawn(func(s *random.Stream) float64 { return s.Normal(loc, scale) })
}

// drawn fills an array, row by row, from the start of the seed's stream.
func (c *invocation) drawn(draw func(*random.Stream) float64) *value {
	seed := optional(c, 1, 0, c.number, "a seed")
	if c.failed {
		return nil
	}
	if seed != math.Trunc(seed) || seed < 0 || seed > math.MaxUint32 {
		return c.fail(c.args[1].site, "a seed is an integer from 0 to 4,294,967,295, but this one is %s", formatNumber(seed))
	}
	v := c.filled(c.args[:1], scalar(1))
	if v == nil {
		return nil
	}
	stream := random.New(uint32(seed))
	for i := range v.Data {
		v.Data[i] = draw(stream)
	}
	return v
}
