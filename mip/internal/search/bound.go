package search

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/domain"
	"github.com/cvxgo/cvxgo/mip/internal/presolve"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// wholeTolerance is how far from a whole number the LP's value may be to be proposed as one. It
	// falls as far as leastTolerance, so that rounding moves no row by more than bigMShare of its least coefficient.
	wholeTolerance, leastTolerance, bigMShare = 1e-6, 1e-13, 1e-3
	// boundError is the share of its size, and stepError that of a step, by which an LP's bound may be too high.
	boundError, stepError = 1e-9, 1e-4
	// leastImprovement is the share by which a heuristic must improve on the best point, if the gap is looser.
	leastImprovement = 1e-6
	// leastReducedCost is the size below which a reduced cost fixes nothing.
	leastReducedCost = 1e-7
)

func wholeTolerances(p *presolve.Problem) []float64 {
	tolerances := slices.Repeat([]float64{wholeTolerance}, len(p.Cost))
	for _, row := range p.Rows {
		least := inf
		for _, a := range row.Value {
			if a != 0 {
				least = min(least, math.Abs(a))
			}
		}
		for k, j := range row.Index {
			tolerances[j] = max(leastTolerance, min(tolerances[j], bigMShare*least/math.Abs(row.Value[k])))
		}
	}
	return tolerances
}

// objectiveStep returns the greatest common divisor of the costs, if only integer columns have any.
func objectiveStep(p *presolve.Problem) float64 {
	const finest, tolerance = 1e-6, 1e-12
	step, least := 0.0, inf
	for j, c := range p.Cost {
		if c == 0 || p.Lower[j] == 0 && p.Upper[j] == 0 {
			continue
		}
		if !p.Integer[j] {
			return 0
		}
		c, least = math.Abs(c), min(least, math.Abs(c))
		for noise := finest * least / 100; c > noise; {
			step, c = c, math.Abs(math.Remainder(step, c))
		}
	}
	if step < finest*least {
		return 0
	}
	step = least / math.Round(least/step) // Euclid's method has magnified the rounding errors
	for _, c := range p.Cost {
		if math.Abs(math.Remainder(c, step)) > tolerance*math.Abs(c) {
			return 0
		}
	}
	return step
}

// margin is how far a bound must pass a value of the objective to exclude it.
func (t *tree) margin(value float64) float64 {
	return stepError*t.step + boundError*(math.Abs(value)+math.Abs(t.offset))
}

// cutoff is the bound from which a node has no better point at all.
func (t *tree) cutoff() float64 {
	best := t.best.Value
	if t.step == 0 || best == inf {
		return best
	}
	below := t.offset + t.step*(math.Ceil((best-t.offset-min(t.best.Allowance, t.margin(best)))/t.step)-1)
	return min(best, below+t.margin(below))
}

// aim is what a heuristic must beat. A loose gap does not lower it, since a slightly better point may be all that the gap needs.
func (t *tree) aim() float64 {
	return t.best.Value - min(t.best.Allowance, leastImprovement*math.Abs(t.best.Value))
}

// threshold is the search's, except in a neighbourhood, which is a heuristic.
func (t *tree) threshold() float64 {
	if t.isNeighbourhood() {
		return t.aim()
	}
	return t.search.threshold()
}

// prune reports whether a bound settles its node, and accounts for it.
func (t *tree) prune(bound float64) bool {
	if bound >= t.cutoff() {
		return true
	}
	if bound < t.threshold() {
		return false
	}
	t.pruned = min(t.pruned, bound)
	return true
}

func (t *tree) limits(iterations int) simplex.Limits {
	return simplex.Limits{Iterations: iterations, Cutoff: t.cutoff() - t.offset, HasCutoff: t.best.Value < inf}
}

// solveLP solves the LP within the domain. A continuous column keeps its own bounds unless it is
// fixed: the others are implied, and a big M could hide this one in the LP's tolerance.
func (t *tree) solveLP(iterations int) simplex.Status {
	d := t.domain
	for j, isInteger := range t.Integer {
		if isInteger || d.IsFixed(j) {
			t.lp.SetBounds(j, d.Lower[j], d.Upper[j])
		} else {
			t.lp.SetBounds(j, t.Lower[j], t.Upper[j])
		}
	}
	status := t.lp.Solve(t.ctx, t.limits(iterations))
	if status == simplex.Infeasible || status == simplex.Cutoff {
		t.learnFromLP(status == simplex.Infeasible)
	}
	if status != simplex.Optimal {
		return status
	}
	t.objective = t.lp.Objective() + t.offset
	t.setPoint(t.lp.X())
	t.ageCuts()
	return status
}

func (t *tree) setPoint(x []float64) {
	t.x, t.fractional = append(t.x[:0], x...), t.fractional[:0]
	for _, j := range t.integers {
		if t.x[j] = max(t.domain.Lower[j], min(x[j], t.domain.Upper[j])); fractionality(t.x[j]) > t.tolerances[j]+leastTolerance*math.Abs(t.x[j]) {
			t.fractional = append(t.fractional, j)
		}
	}
}

func fractionality(v float64) float64 { return math.Abs(v - math.Round(v)) }

// provedBound is the LP's objective, less what the duals of the wrong sign that its tolerance lets pass could gain.
func (t *tree) provedBound() float64 {
	loss := 0.0
	x := t.lp.X()
	// gain is how much a column can lower the objective, at some slope.
	gain := func(j int, slope float64) float64 {
		room := x[j] - t.domain.Lower[j]
		if slope < 0 {
			room = t.domain.Upper[j] - x[j]
		}
		if room == inf {
			room = 1 + math.Abs(x[j])
		}
		return math.Abs(slope) * max(room, 0)
	}
	for j, d := range t.lp.ReducedCosts() {
		if d != 0 {
			loss += gain(j, d)
		}
	}
	activities := t.lp.Activities()
	for i, y := range t.lp.Duals() {
		if y == 0 {
			continue
		}
		row := t.lp.Row(i)
		room := activities[i] - row.Lower
		if y < 0 {
			room = row.Upper - activities[i]
		}
		if room < inf {
			loss += math.Abs(y) * max(room, 0)
			continue
		}
		for k, j := range row.Index {
			loss += gain(j, y*row.Value[k])
		}
	}
	return t.objective - loss
}

// reducedCostBound returns the bounds that the cutoff puts on a column which sat at a bound, with some reduced cost.
func (t *tree) reducedCostBound(j int, at, reduced, bound float64) (c domain.Change, isTighter bool) {
	if math.Abs(reduced) < leastReducedCost {
		return c, false
	}
	reach := math.Floor((t.cutoff()-bound+boundError*math.Abs(bound))/math.Abs(reduced) + stepError)
	if at = math.Round(at); !(reach < domain.Largest) {
		return c, false
	}
	if reduced > 0 {
		return domain.Change{Column: j, Lower: -inf, Upper: at + reach}, at+reach < t.domain.Upper[j]
	}
	return domain.Change{Column: j, Lower: at - reach, Upper: inf}, at-reach > t.domain.Lower[j]
}

// fixByReducedCosts appends the bounds that the LP's optimum, with its proved bound, implies below this node.
func (t *tree) fixByReducedCosts(changes []domain.Change, bound float64) []domain.Change {
	reduced := t.lp.ReducedCosts()
	for _, j := range t.integers {
		if d := reduced[j]; d > 0 && t.x[j] == t.domain.Lower[j] || d < 0 && t.x[j] == t.domain.Upper[j] {
			if c, ok := t.reducedCostBound(j, t.x[j], d, bound); ok && t.domain.Tighten(c) {
				changes = append(changes, c)
			}
		}
	}
	return changes
}

// rootSolution is the last optimum at the root, which fixes more columns with each better point.
type rootSolution struct {
	x, reduced []float64
	bound      float64
	warm       *warmStart
	// applied is the value of the point for which that was last done, and fixed counts the fixed integer columns.
	applied float64
	fixed   int
}

func (t *tree) saveRoot(bound float64, warm *warmStart) {
	t.root = rootSolution{x: slices.Clone(t.x), reduced: slices.Clone(t.lp.ReducedCosts()), bound: bound, warm: warm, applied: t.best.Value}
	for _, j := range t.integers {
		if d := t.root.reduced[j]; d > 0 && t.x[j] != t.domain.Lower[j] || d < 0 && t.x[j] != t.domain.Upper[j] {
			t.root.reduced[j] = 0
		}
	}
	t.commit()
}

// commit makes the bounds at hand the global ones.
func (t *tree) commit() {
	t.domain.Commit()
	t.root.fixed = 0
	for _, j := range t.integers {
		if t.domain.IsFixed(j) && t.Lower[j] < t.Upper[j] {
			t.root.fixed++
		}
	}
}

// tightenGlobally reports false if no better point is left. The domain must be the global one.
func (t *tree) tightenGlobally() bool {
	if t.root.reduced == nil || t.root.applied == t.best.Value && !t.domain.HasUnits() {
		return true
	}
	t.root.applied = t.best.Value
	for _, j := range t.integers {
		if c, ok := t.reducedCostBound(j, t.root.x[j], t.root.reduced[j], t.root.bound); ok && !t.domain.Tighten(c) {
			return false
		}
	}
	defer t.commit()
	return t.domain.Propagate()
}
