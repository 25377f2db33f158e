package eval

import (
	"math"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/num"
)

func init() {
	define(entrywise(math.Floor), &expr.Atom{Name: "floor", Params: "x", Elementwise: true, Exact: true, Doc: "The largest integer at or below each entry."})
	define(entrywise(math.Ceil), &expr.Atom{Name: "ceil", Params: "x", Elementwise: true, Exact: true, Doc: "The smallest integer at or above each entry."})
	define(entrywise(math.Sin), &expr.Atom{Name: "sin", Params: "x", Elementwise: true, Doc: "The sine of each entry, in radians."})
	define(entrywise(math.Cos), &expr.Atom{Name: "cos", Params: "x", Elementwise: true, Doc: "The cosine of each entry, in radians."})
	define(onSparse(1, (*invocation).round), &expr.Atom{Name: "round", Params: "x, decimals=0", Elementwise: true, Exact: true,
		Doc: "Each entry rounded to that many decimals. A half goes to the even neighbour."})
	define(onSparse(2, (*invocation).mod), &expr.Atom{Name: "mod", Params: "a, b", Elementwise: true,
		Doc: "The remainder of a // b, which has the sign of b."})
	define(onSparse(3, (*invocation).clip), &expr.Atom{Name: "clip", Params: "x, lo, hi", Elementwise: true, Instead: "maximum(x, lo) is convex and minimum(x, hi) is concave, but both at once are neither",
		Doc: "Each entry moved into the interval from lo to hi."})
	define((*invocation).where, &expr.Atom{Name: "where", Params: "condition, a, b", Labels: label.Elementwise, Instead: "with a constant mask as the condition, write mask * a + (1 - mask) * b",
		Doc: "The entry of a where the condition holds, and else that of b."})
	define(onNumbers(3, (*invocation).interp), &expr.Atom{Name: "interp", Params: "x, xp, fp",
		Labels: func(c *label.Call) label.Axes {
			c.Pair(1, 0, 2, 0)
			return c.Args[0].Axes
		},
		Doc: "The broken line through the points (xp, fp), at x. It is level beyond its ends, and xp must not decrease."})
	define(onSparse(1, (*invocation).prod), &expr.Atom{Name: "prod", Params: "x, axis=, keepdims=false", Instead: "for a positive vector, prod(x) is geo_mean(x)^len(x), so maximize geo_mean(x), or hold it above that root of the bound",
		Doc: "The product of all entries, or along an axis."})
	define(onNumbers(1, (*invocation).cumprod), &expr.Atom{Name: "cumprod", Params: "x, axis=", Labels: label.OfFirst,
		Doc: "The running product. A matrix needs an axis."})
	define((*invocation).flip, &expr.Atom{Name: "flip", Params: "x, axis=", Labels: label.OfResult, Instead: "use a slice: x[::-1] for a vector, and x[::-1, ::-1] for a matrix",
		Doc: "The entries in reverse order, along one axis or all."})
}

func entrywise(f func(float64) float64) builtin {
	return onSparse(1, func(c *invocation) *value { return c.mapped(c.at, c.args[0], f) })
}

func (c *invocation) round() *value {
	x, decimals := c.args, optional(c, 1, 0, c.integer, "the number of decimals")
	scale := math.Pow10(min(max(decimals, -decimals), 308))
	return c.mapped(c.at, x[0], func(a float64) float64 {
		switch {
		case decimals < 0:
			return math.RoundToEven(a/scale)*scale + 0
		case !num.IsFinite(a * scale):
			return a
		}
		return math.RoundToEven(a*scale)/scale + 0
	})
}

func (c *invocation) mod() *value { return c.elementwise(c.at, c.args[0], c.args[1], floorMod) }

func (c *invocation) clip() *value {
	x := c.args
	raised := c.elementwise(c.at, x[0], x[1], math.Max)
	if raised == nil {
		return nil
	}
	return c.elementwise(c.at, operand{raised, x[0].site}, x[2], math.Min)
}

func (c *invocation) where() *value {
	if c.args[1].kind == textual && c.args[2].kind == textual {
		return c.choose()
	}
	return onSparse(3, (*invocation).choose)(c)
}

func (c *invocation) choose() *value {
	x := c.args
	if x[0].value = c.truths(x[0]); x[0].value == nil {
		return nil
	}
	if x[1].kind != textual && slices.ContainsFunc(x, isSparse) {
		return c.onNonzeros(c.at, func(x []float64) float64 {
			if x[0] != 0 {
				return x[1]
			}
			return x[2]
		}, x...).ofKind(min(x[1].kind, x[2].kind))
	}
	shape, ok := c.broadcast(c.at, x...)
	if !ok {
		return nil
	}
	a, v := x[1].view(array.Stretched(x[1].Shape, shape)), x[2].view(array.Stretched(x[2].Shape, shape))
	for i, holds := range x[0].Expand(shape).Data {
		if holds != 0 && v.kind == textual {
			v.strs[i] = a.strs[i]
		} else if holds != 0 {
			v.Data[i] = a.Data[i]
		}
	}
	v.kind = min(a.kind, v.kind)
	return v
}

func (c *invocation) interp() *value {
	x := c.args
	xp, fp := x[1].Data, x[2].Data
	if x[1].Shape.Rank() != 1 || x[1].Shape != x[2].Shape || len(xp) == 0 {
		return c.fail(c.at, "interp needs two vectors of one length, not empty, but %s is %s and %s is %s",
			x[1].quoted(), x[1].describe(), x[2].quoted(), x[2].describe())
	}
	for i := range xp {
		if !(xp[max(i-1, 0)] <= xp[i]) {
			return c.fail(x[1].site, "the points of interp must be in increasing order, but entry %d of %s is %s, after %s",
				i, x[1].quoted(), formatNumber(xp[i]), formatNumber(xp[max(i-1, 0)]))
		}
	}
	return c.mapped(c.at, x[0], func(at float64) float64 {
		switch next := sort.Search(len(xp), func(i int) bool { return xp[i] > at }); {
		case math.IsNaN(at):
			return at
		case next == 0:
			return fp[0]
		case next == len(xp) || xp[next-1] == at:
			return fp[next-1]
		default:
			return fp[next-1] + (fp[next]-fp[next-1])*(at-xp[next-1])/(xp[next]-xp[next-1])
		}
	})
}

func (c *invocation) prod() *value {
	x := c.args
	along, keep := c.axis(array.AllAxes), optional(c, 2, 0, c.number, c.need())
	return c.traced(c.at, c.outcome(c.at)(c.limits.Entries.Fold(x[0].Array, along, keep != 0, 1, array.Times)), x[0])
}

func (c *invocation) cumprod() *value {
	x := c.args
	if x[0].Shape.Rank() > 1 && !c.has(1) {
		return c.fail(c.at, "cumprod of a matrix needs an axis; write axis=0 to run down the columns or axis=1 to run along the rows")
	}
	return c.traced(c.at, &value{Array: x[0].Scan(c.axis(array.AllAxes), array.Times)}, x[0])
}

func (c *invocation) flip() *value {
	if kind := c.args[0].kind; kind == textual || kind == symbolic && c.mode == reporting {
		return c.reverse()
	}
	return onSparse(1, (*invocation).reverse)(c)
}

func (c *invocation) reverse() *value {
	along, picks := c.axis(array.AllAxes), make([]pick, c.args[0].Shape.Rank())
	for i := range picks {
		if along == array.AllAxes || along == i {
			picks[i].Selector = array.Range(array.Open, array.Open, -1)
		}
	}
	return c.selectPicks(c.at, c.args[0], picks)
}
