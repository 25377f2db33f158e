package search

import (
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// A dive ends after diveWork times the work of the tree so far, plus freeDiveWork.
const diveWork, freeDiveWork = 0.5, 1e7

// diveRule returns the direction in which to round a fractional column, and a penalty. The least is rounded first.
type diveRule func(t *tree, j int) (direction int, penalty float64)

// diveRules take turns (Berthold, Primal heuristics for mixed integer programs, 2006).
var diveRules = [...]diveRule{(*tree).byLargestFraction, (*tree).byLocks, (*tree).byIncumbent, (*tree).byPseudocost, (*tree).byVectorLength}

func (t *tree) byFraction(j int) (int, float64) {
	if f := distance(t.x[j], down); f < 0.5 {
		return down, f
	}
	return up, distance(t.x[j], up)
}

// byLargestFraction suits choices of a few from many.
func (t *tree) byLargestFraction(j int) (int, float64) {
	if t.Upper[j]-t.Lower[j] > 1 {
		return t.byFraction(j)
	}
	return up, distance(t.x[j], up)
}

// byLocks goes the way that fewer rows can object to. A column that is free one way can wait.
func (t *tree) byLocks(j int) (int, float64) {
	below, above := t.domain.Locks(j)
	direction, penalty := t.byFraction(j)
	switch {
	case below == 0 || above == 0:
		return direction, math.MaxInt32 + penalty
	case below < above:
		return down, float64(below) + distance(t.x[j], down)
	case above < below:
		return up, float64(above) + distance(t.x[j], up)
	}
	return direction, float64(below) + penalty
}

func (t *tree) byIncumbent(j int) (int, float64) {
	switch {
	case t.incumbent == nil:
		return t.byFraction(j)
	case t.incumbent[j] < t.x[j]:
		return down, distance(t.x[j], down)
	}
	return up, distance(t.x[j], up)
}

// byPseudocost takes the column whose other direction would cost the most in comparison.
func (t *tree) byPseudocost(j int) (int, float64) {
	unit := t.overall.gain.or(1)/100 + math.SmallestNonzeroFloat64
	ratio := (t.expectedGain(j, down, t.x[j]) + unit) / (t.expectedGain(j, up, t.x[j]) + unit)
	if f := distance(t.x[j], down); f < 0.3 || f < 0.7 && ratio < 1 {
		return down, ratio
	}
	return up, 1 / ratio
}

// byVectorLength pays the least for each row that it touches, which suits covering and partitioning.
func (t *tree) byVectorLength(j int) (int, float64) {
	direction := up
	if t.Cost[j] < 0 {
		direction = down
	}
	below, above := t.domain.Locks(j)
	return direction, distance(t.x[j], direction) * (math.Abs(t.Cost[j]) + 1e-6) / float64(below+above+1)
}

// dive rounds one column after another from the LP's optimum x, and solves again after each.
// It leaves the bounds and the basis as they were.
func (t *tree) dive(x []float64, objective float64) {
	rule := diveRules[t.dives.calls%len(diveRules)]
	mark, warm, before, best := t.domain.Mark(), t.saveBasis(), t.effort(), t.best.Value
	limit := before + int64(diveWork*float64(before-t.dives.work)+freeDiveWork)
	t.objective = objective
	t.setPoint(x)
	v := new(visit)
	for steps := 0; steps < shortestPlunge+plungePerInteger*len(t.integers) && t.effort() < limit; steps++ {
		if len(t.fractional) == 0 {
			if !t.separateWhole(v) || !t.isPromising() {
				break
			}
			continue
		}
		if t.addCuts(t.tangents(fractionalTolerance), tangent); !t.roundOne(rule, t.isPromising) {
			break
		}
	}
	t.domain.Undo(mark)
	t.restoreBasis(warm)
	t.dives.charge(t.effort()-before, t.best.Value < best)
}

// roundOne makes one step of a dive. It tries the other direction if the rule's own fails.
func (t *tree) roundOne(rule diveRule, isPromising func() bool) bool {
	s, first, least := split{}, down, inf
	for k, j := range t.fractional {
		if direction, penalty := rule(t, j); penalty < least || k == 0 {
			s, first, least = split{column: j, at: t.x[j]}, direction, penalty
		}
	}
	mark := t.domain.Mark()
	for _, direction := range [...]int{first, 1 - first} {
		if t.domain.Tighten(s.change(direction)) && t.propagate() && isPromising() {
			return true
		}
		t.domain.Undo(mark)
	}
	return false
}

// isPromising solves the LP, and reports whether it may hold a better point.
func (t *tree) isPromising() bool {
	return t.solveLP(1000+t.lp.NumRows()) == simplex.Optimal && t.objective < t.aim()
}
