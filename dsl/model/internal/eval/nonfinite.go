package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/num"
)

// A NaN is an error only if it reaches the problem, which may be many steps from
// where it arose. So each carries its history in its spare bits, which
// arithmetic passes on: the number of an origin, and an entry there.
const (
	entryBits  = 31
	originBits = 20
	quietNaN   = 0x7FF8 << 48
)

// An origin explains the NaN at one of its entries.
type origin func(entry int) string

func originOf(nan float64) int {
	return int(math.Float64bits(nan) >> entryBits & (1<<originBits - 1))
}

func isUntraced(x float64) bool { return math.IsNaN(x) && originOf(x) == 0 }

// trace tells where a NaN came from.
func (e *Evaluator) trace(nan float64) string {
	id := originOf(nan)
	if id == 0 || id > len(e.origins) {
		return "it is NaN"
	}
	return e.origins[id-1](int(math.Float64bits(nan) & (1<<entryBits - 1)))
}

// tagNaNs returns the array with a new origin in each of the chosen NaNs.
func (e *Evaluator) tagNaNs(a array.Array, chosen func(float64) bool, from origin) array.Array {
	if len(e.origins) == 1<<originBits-1 {
		return a
	}
	if a.IsSparse() { // A position may not fit into the bits, but the place among the nonzeros does.
		e.origins = append(e.origins, func(k int) string { return from(a.Position(k)) })
	} else {
		e.origins = append(e.origins, from)
	}
	tagged := slices.Clone(a.Stored())
	for i, x := range tagged {
		if chosen(x) {
			tagged[i] = math.Float64frombits(quietNaN | uint64(len(e.origins))<<entryBits | uint64(i))
		}
	}
	return a.WithStored(tagged)
}

// traced gives the new NaNs of a fresh result the operation as their origin.
func (e *Evaluator) traced(at site, v *value, parts ...operand) *value {
	if v == nil || !slices.ContainsFunc(v.Stored(), isUntraced) {
		return v
	}
	for _, part := range parts {
		if i := part.Find(math.IsNaN); i >= 0 && part.Shape != v.Shape {
			inherited := part.At(i)
			v.Array = e.tagNaNs(v.Array, isUntraced, func(int) string { return e.trace(inherited) })
			return v
		}
	}
	parts, shape := slices.Clone(parts), v.Shape
	v.Array = e.tagNaNs(v.Array, isUntraced, func(entry int) string {
		why := fmt.Sprintf("%s at %s gives NaN", at.quoted(), at.spot())
		for _, part := range parts {
			if !part.isNumbers() || part.Shape != shape {
				continue
			}
			if x := part.At(entry); math.IsNaN(x) {
				return e.trace(x)
			}
			if shown := formatNumber(part.At(entry)); shown != part.quoted() {
				why += fmt.Sprintf(" where %s is %s", part.quoted(), shown)
			}
		}
		return why
	})
	return v
}

// named adds a param's name and labels to the history of its NaNs.
func (e *Evaluator) named(d *layers.Definition, v *value) *value {
	if !hasNaN(v) {
		return v
	}
	tagged := e.tagNaNs(v.Array, math.IsNaN, func(entry int) string {
		return fmt.Sprintf("%s is NaN, because %s", d.Label+v.subscript(entry), e.trace(v.At(entry)))
	})
	return &value{Array: tagged, axes: v.axes}
}

// nonFiniteIn returns the non-finite constant that x is or was made from.
func nonFiniteIn(x operand) *operand {
	if x.isNumbers() && num.FirstNonFinite(x.Stored()) >= 0 {
		return new(x)
	}
	return x.nonFiniteSource()
}

// refuseNonFinite reports that an entry of a constant would reach the problem.
func (e *Evaluator) refuseNonFinite(x operand, entry int) *value {
	if math.IsNaN(x.At(entry)) {
		return e.fail(x.site, "a NaN reaches the problem through %s: %s; fill in the value, or leave that entry out", x.quoted(), e.trace(x.At(entry)))
	}
	fault := x.fault("an infinity reaches the problem through %s%s", x.quoted(), e.infiniteSource(x.site))
	fault.Hint = "an infinity can only be a whole bound that leaves room, as in x <= inf"
	return e.report(fault)
}

// infiniteSource names a param behind an expression that holds an infinity.
func (e *Evaluator) infiniteSource(at site) string {
	behind := e.behind(at)
	for _, d := range e.model.Definitions {
		v := e.slotOf(d).value
		if !behind[d] || v == nil {
			continue
		}
		if i := v.Find(func(x float64) bool { return math.IsInf(x, 0) }); i >= 0 {
			return fmt.Sprintf(": %s is %s (%s)", d.Label+v.subscript(i), formatNumber(v.At(i)), d.Spot())
		}
	}
	return ""
}

func hasNaN(v *value) bool { return slices.ContainsFunc(v.Stored(), math.IsNaN) }

// withHistory adds where a NaN came from to the errors that complain of one.
func (e *Evaluator) withHistory(errs []*expr.Error, parts []operand) []*expr.Error {
	for _, part := range parts {
		i := part.Find(math.IsNaN)
		for _, err := range errs {
			if i >= 0 && err.Hint == "" && errors.Is(err, expr.ErrNaN) {
				err.Hint = "the cause: " + e.trace(part.At(i))
			}
		}
	}
	return errs
}
