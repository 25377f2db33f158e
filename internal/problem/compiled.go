package problem

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/solver"
)

// Compiled is a cone program with the way back from its answer. It never changes, so goroutines may share it.
type Compiled struct {
	Program *blocked.Program
	*Maps
}

// Maps take a program's vectors to the problem's variables and constraints. They outlive the program, which is larger.
type Maps struct {
	// Variables are in the order in which they were met.
	Variables []*expr.Node
	// Violated lists the items that fail at every point, such as a false comparison of constants.
	Violated []Violation
	// Mean is set if a power mean stands in for the objective.
	Mean *Mean
	// HasPoles reports that the objective has logarithms or negative powers.
	HasPoles bool
	// HasSquares reports that P is not zero, and HasCrossTerms that it is not diagonal.
	HasSquares, HasCrossTerms bool
	// SkipsFixed reports that a min or max in the objective leaves out its fixed entries.
	SkipsFixed bool

	problem    *Problem
	layout     *canon.Layout
	cones      []cone.Cone
	columns    map[*expr.Node]int // the builder's first of each variable
	rows       []int32            // the builder's row of each item, or noRow
	mirrorings []mirroring
	growth     growth
	sharing    *expr.Sharing
	parametric *parametric
	faults     []*expr.Error
	// costConstant is that of the objective to minimize, with the fixed entries put in.
	costConstant float64
}

const noRow = -1

// Violation is an item that fails by an amount, which is zero if any loosening would do.
type Violation struct {
	Item int
	By   float64
}

// Answer is the solver's result for a variant. It has no maps if the solver never ran.
type Answer struct {
	*Maps
	*solver.Result
	// Program is what the solver was given.
	Program *blocked.Program
	// Search holds Result, and the bound too, if the program has integers.
	Search *mip.Result
}

func isCurved(c cone.Cone) bool { return c.Kind != cone.Zero && c.Kind != cone.Nonnegative }

// IsPolyhedral reports whether all the program's cones are linear.
func (c *Maps) IsPolyhedral() bool { return !slices.ContainsFunc(c.cones, isCurved) }

// HasRow reports whether the program holds an item. A constant or fixed one is left out.
func (c *Maps) HasRow(item int) bool { return c.rows[item] != noRow }

// HasAnyRow is like HasRow for a run of items.
func (c *Maps) HasAnyRow(first, count int) bool {
	return slices.ContainsFunc(c.rows[first:first+count], func(row int32) bool { return row != noRow })
}

// Row returns the program's row that states an item, if one does.
func (c *Maps) Row(item int) (row int, ok bool) {
	if !c.HasRow(item) {
		return 0, false
	}
	return c.layout.Row(int(c.rows[item]))
}

// Owner returns the constraint that needs a row of the program. The objective and then the signs follow the last one.
func (c *Maps) Owner(row int) int {
	_, rows := c.layout.Owners()
	return int(rows[row])
}

// Columns returns the program's column of each entry of a variable, or −1 for one that nothing uses.
func (c *Maps) Columns(v *expr.Node) []int {
	columns := slices.Repeat([]int{-1}, v.Shape().Size())
	if first, ok := c.columns[v]; ok {
		for i := range columns {
			columns[i], _ = c.layout.Place(first + v.ColumnOf(i))
		}
	}
	return columns
}

// Evaluator returns a new evaluator at a point. A variable that is not in it has all its entries at otherwise.
func (c *Maps) Evaluator(point map[*expr.Node][]float64, otherwise float64) *expr.Evaluator {
	at := expr.NewEvaluator(func(v *expr.Node) []float64 {
		if values, ok := point[v]; ok {
			return values
		}
		return slices.Repeat([]float64{otherwise}, v.Shape().Size())
	}).WithSharing(c.sharing.Clone())
	at.Compensated = true
	return at
}

// Values returns the entries of each variable at the program's point or ray x.
func (c *Maps) Values(x []float64) map[*expr.Node][]float64 {
	values := make(map[*expr.Node][]float64, len(c.columns))
	for v, first := range c.columns {
		entries := make([]float64, v.Shape().Size())
		for i := range entries {
			if place, ok := c.layout.Place(first + v.ColumnOf(i)); ok {
				entries[i] = x[place]
			}
			// A declared sign holds exactly, and no zero is negative.
			if v.Sign() == expr.Nonneg && entries[i] < 0 || v.Sign() == expr.Nonpos && entries[i] > 0 || entries[i] == 0 {
				entries[i] = 0
			}
		}
		values[v] = entries
	}
	return values
}

// Point is like Values, with the fixed entries put in.
func (c *Maps) Point(x []float64) map[*expr.Node][]float64 {
	values := c.Values(x)
	for v, fixed := range c.problem.Fixed {
		if values[v] == nil {
			values[v] = make([]float64, len(fixed))
		}
		for i, value := range fixed {
			if !math.IsNaN(value) {
				values[v][i], values[v][v.Mirror(i)] = value, value
			}
		}
	}
	return values
}

// Duals returns the dual of each item, times a factor.
func (c *Maps) Duals(z []float64, factor float64) []float64 {
	duals := make([]float64, len(c.rows))
	for item, row := range c.rows {
		if row == noRow {
			continue
		}
		if dual := c.layout.Dual(int(row), z); dual != 0 {
			duals[item] = factor * dual
		}
	}
	c.eachMirrored(func(lower, upper int, share float64) {
		duals[lower], duals[upper] = share*duals[lower], share*duals[upper]
	})
	return duals
}
