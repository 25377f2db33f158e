// Package outer turns a cone program into a linear one that contains it, and finds the cuts that
// bring the two together (Coey, Lubin and Vielma, Outer approximation with conic certificates for
// mixed-integer convex problems, 2020). It works in units of its own, so that tolerances on the
// linear program mean the same for any data.
package outer

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/presolve"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// leastViolation is the least by which a cut, with a largest coefficient of 1, must be broken for the LP to notice.
	leastViolation = 2e-9
	// activeShare is the share of the most active cone's multiplier below which a cone gets no cut from a certificate.
	activeShare = 1e-7
)

// Model is a linear relaxation. Its first columns are those of the program, each divided by its Unit.
type Model struct {
	presolve.Problem
	Unit []float64
	// Offset is added to Costᵀx. [Model.Objective] turns the sum into the program's objective.
	Offset float64
	// LeastCost is the smallest change in the program's objective for one unit of a column.
	LeastCost float64
	// IsCoarse means that some cone has no small polyhedral approximation.
	IsCoarse bool
	// Dense, if not nil, is a relaxation on the program's columns that is quicker to solve than the LP.
	Dense *descent.Problem

	objectiveUnit float64
	// norm is nil unless the objective is one.
	norm    *normObjective
	rowUnit []float64
	sets    []convexSet
	sum     accumulator
}

// convexSet is a constraint that the LP knows only by cuts.
type convexSet interface {
	// seed gives the first cuts.
	seed(c *collector)
	// separate gives cuts that a point or a direction violates.
	separate(p point, c *collector)
	// support gives the cuts that make up a certificate's.
	support(proof *certificate, c *collector)
}

// certificate is the answer of the conic solver.
type certificate struct {
	z []float64
	// optimum has the program's columns in the model's units. It has no x for a proof of infeasibility.
	optimum point
	// activity is the size of each row's dual, beside the largest.
	activity []float64
}

func (c *certificate) isActive(from, to int) bool {
	return num.MaxAbs(c.activity[from:to]) > activeShare
}

// collector gathers cuts.
type collector struct {
	*accumulator
	rows []simplex.Row
	// violated, if it has an x, admits only cuts that it violates.
	violated point
	// tolerance is the share of its terms by which a constraint must be violated.
	tolerance float64
}

// emit adds the cut that the accumulated form is nonnegative.
func (c *collector) emit() {
	f := c.take()
	largest := num.MaxAbs(f.value)
	if !(largest > 0 && num.IsFinite(largest) && num.IsFinite(f.constant/largest)) {
		return
	}
	if c.violated.x != nil && !(f.at(c.violated) < -leastViolation*largest) {
		return
	}
	for k := range f.value {
		f.value[k] /= largest
	}
	f.constant /= largest
	c.rows = append(c.rows, f.nonnegative())
}

// IsLinear reports whether the model is exact without cuts.
func (m *Model) IsLinear() bool { return len(m.sets) == 0 }

// Seeds returns cuts to start from.
func (m *Model) Seeds() []simplex.Row {
	c := collector{accumulator: &m.sum}
	for _, set := range m.sets {
		set.seed(&c)
	}
	return c.rows
}

// Separate returns cuts for the cones that x violates by more than a share of their terms.
// It reads only the columns that are marked Keep, and no cut has others.
func (m *Model) Separate(x []float64, tolerance float64) []simplex.Row {
	return m.separate(point{x, 1}, tolerance)
}

// SeparateRay returns cuts that end a ray of the LP.
func (m *Model) SeparateRay(ray []float64, tolerance float64) []simplex.Row {
	return m.separate(point{ray, 0}, tolerance)
}

func (m *Model) separate(p point, tolerance float64) []simplex.Row {
	c := collector{accumulator: &m.sum, violated: p, tolerance: tolerance}
	for _, set := range m.sets {
		set.separate(p, &c)
	}
	return c.rows
}

// Support returns the cuts with which the LP can repeat the conic solver's bound or its proof of infeasibility.
func (m *Model) Support(result *solver.Result) []simplex.Row {
	if m.IsLinear() || num.FirstNonFinite(result.Z) >= 0 {
		return nil
	}
	proof := certificate{z: result.Z, optimum: m.pointOf(result), activity: make([]float64, len(result.Z))}
	for i, z := range result.Z {
		proof.activity[i] = math.Abs(z) * m.rowUnit[i]
	}
	largest := max(num.MaxAbs(proof.activity), math.SmallestNonzeroFloat64)
	for i := range proof.activity {
		proof.activity[i] /= largest
	}
	c := collector{accumulator: &m.sum}
	for _, set := range m.sets {
		set.support(&proof, &c)
	}
	return c.rows
}

// pointOf returns the point of a result in the model's units, if it has one that is near an optimum.
func (m *Model) pointOf(result *solver.Result) point {
	if result == nil || result.Status != solver.Optimal && result.Status != solver.Inaccurate {
		return point{}
	}
	x := make([]float64, len(result.X))
	for j, v := range result.X {
		x[j] = v / m.Unit[j]
	}
	return point{x, 1}
}
