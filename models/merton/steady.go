package merton

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
)

// Steady has this many levels per doubling.
const perDoubling = 8

// A span numbers the first and last level of a table, with 0 for a typical one.
type span struct{ first, last int }

var wideSpan = span{-14 * perDoubling, 10 * perDoubling}

// Steady turns a lifetime utility into its certainty equivalent: the steady yearly
// consumption that is just as good. It serves any utility that rises with
// consumption, and can be saved as JSON with results, to be used without the model.
type Steady struct{ table steadyTable }

// steadyTable holds the model's own objective at levels in geometric progression.
type steadyTable struct {
	// First is the level of Utility[0].
	First float64 `json:"first"`
	// Offset is the mean essential consumption. The levels are of what comes on top.
	Offset float64 `json:"offset,omitempty"`
	// Utility is finite and strictly increasing.
	Utility []float64 `json:"utility"`
}

// MarshalJSON writes a form that is only for [Steady.UnmarshalJSON] to read.
func (s Steady) MarshalJSON() ([]byte, error) { return json.Marshal(s.table) }

// UnmarshalJSON reads what [Steady.MarshalJSON] wrote.
func (s *Steady) UnmarshalJSON(text []byte) error { return json.Unmarshal(text, &s.table) }

// newSteady tabulates a utility around a typical level, as far as it is finite and increasing.
func newSteady(utility func(level float64) float64, typical float64, levels span) Steady {
	level := func(i int) float64 { return typical * math.Exp2(float64(i)/perDoubling) }
	var best, run steadyTable
	for i := levels.first; i <= levels.last; i++ {
		u := utility(level(i))
		if n := len(run.Utility); n > 0 && !(u > run.Utility[n-1] && u < math.Inf(1)) {
			run = steadyTable{}
		}
		if !num.IsFinite(u) {
			continue
		}
		if run.Utility == nil {
			run.First = level(i)
		}
		if run.Utility = append(run.Utility, u); len(run.Utility) > len(best.Utility) {
			best = run
		}
	}
	return Steady{best}
}

// Level returns the steady consumption that has the utility u, and how much it
// grows per unit of utility. Both are NaN if the objective does not rise with
// consumption.
//
// Three neighbouring levels fix a curve A + B·z^ρ, so the answer is exact for power
// and log utility, also beyond the table.
func (s Steady) Level(u float64) (level, slope float64) {
	c := s.table
	if len(c.Utility) < 3 || math.IsNaN(u) {
		return math.NaN(), math.NaN()
	}
	i, _ := slices.BinarySearch(c.Utility, u)
	i = min(max(i-1, 0), len(c.Utility)-3)
	rise := c.Utility[i+1] - c.Utility[i]
	// With each rise 1 + g times the last, t steps gain rise·((1 + g)^t − 1)/g.
	g, gain := (c.Utility[i+2]-c.Utility[i+1])/rise-1, (u-c.Utility[i])/rise
	steps, rate := gain, rise
	if math.Abs(g) > 1e-10 {
		steps = math.Log1p(max(g*gain, -1)) / math.Log1p(g)
		rate = rise * (1 + g*gain) * math.Log1p(g) / g
	}
	level = c.First * math.Exp2((float64(i)+steps)/perDoubling)
	if level == 0 {
		return c.Offset, 0
	}
	return c.Offset + level, level * math.Ln2 / perDoubling / rate
}
