package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/models/merton"
)

// The columns of a sweep of a Merton model, all in money a year.
const (
	spendNow            = "spend_now"
	certaintyEquivalent = "certainty_equivalent"
	versusBest          = "versus_best"
)

// Plan is a merton.Summary in a form that survives JSON.
type Plan struct {
	SpendNow            batch.Float   `json:"spend_now"`
	CertaintyEquivalent batch.Float   `json:"certainty_equivalent"`
	Utility             batch.Float   `json:"utility"`
	Whole               merton.Steady `json:"whole"`
	Preferences         string        `json:"preferences"`

	// versusBest is set by [NewTable].
	versusBest float64
}

// PlanOf keeps a summary.
func PlanOf(s *merton.Summary) *Plan {
	return &Plan{
		SpendNow: batch.Float(s.SpendNow), CertaintyEquivalent: batch.Float(s.CertaintyEquivalent),
		Utility: batch.Float(s.Utility), Whole: s.Whole, Preferences: s.Preferences,
	}
}

func (p *Plan) columns() []Scalar {
	if p == nil {
		return nil
	}
	return []Scalar{{spendNow, p.SpendNow}, {certaintyEquivalent, p.CertaintyEquivalent}, {versusBest, batch.Float(p.versusBest)}}
}

// NewTable compares each plan with the best of those that have the same preferences. Their own
// certainty equivalents will not do for that, since each goes with its own plan's estate.
func NewTable(grid Grid, points []batch.Item[Point]) *Table {
	t, alike := &Table{Grid: grid, Points: points, best: -1}, map[string][]int{}
	for i, p := range points {
		if plan := p.Value.Plan; plan != nil {
			alike[plan.Preferences] = append(alike[plan.Preferences], i)
		}
	}
	for _, group := range alike {
		best := slices.MaxFunc(group, func(a, b int) int { return cmp.Compare(points[a].Value.Plan.Utility, points[b].Value.Plan.Utility) })
		standard := points[best].Value.Plan
		top, _ := standard.Whole.Level(float64(standard.Utility))
		if len(group) == 1 {
			top = math.NaN()
		}
		for _, i := range group {
			level, _ := standard.Whole.Level(float64(points[i].Value.Plan.Utility))
			points[i].Value.Plan.versusBest = level - top
		}
		if len(alike) == 1 && !math.IsNaN(top) {
			t.best = best
		}
	}
	return t
}

// inWholeMoney rounds the plans' columns to a person's precision: whole units, if spending is in thousands.
func (t *Table) inWholeMoney() *Table {
	rounded := *t
	rounded.Points = seq.Map(t.Points, func(p batch.Item[Point]) batch.Item[Point] {
		if p.Value.Plan != nil && p.Value.Plan.SpendNow >= 1000 {
			plan := *p.Value.Plan
			plan.SpendNow, plan.CertaintyEquivalent = batch.Float(math.Round(float64(plan.SpendNow))), batch.Float(math.Round(float64(plan.CertaintyEquivalent)))
			plan.versusBest, p.Value.Plan = math.Round(plan.versusBest)+0, &plan
		}
		return p
	})
	return &rounded
}

func (t *Table) hasPlans() bool {
	return slices.ContainsFunc(t.Points, func(p batch.Item[Point]) bool { return p.Value.Plan != nil })
}

// defaultY is in money for plans, whose objective is a utility that nobody can read.
func (t *Table) defaultY() string {
	switch {
	case t.best >= 0:
		return versusBest
	case slices.ContainsFunc(t.Points, func(p batch.Item[Point]) bool { return !math.IsNaN(p.Value.value(certaintyEquivalent)) }) && t.hasPlans():
		return certaintyEquivalent
	}
	return "objective"
}

// axisLabel gives the unit where it is known.
func (t *Table) axisLabel(name string) string {
	if t.hasPlans() && slices.Contains([]string{spendNow, certaintyEquivalent, versusBest}, name) {
		return name + ", in today's money a year"
	}
	return report.Plain(name)
}

// verdict says under the table which plan is best, and how to read the columns.
func (t *Table) verdict(width int) string {
	if !t.hasPlans() {
		return ""
	}
	lines := []string{"Amounts are in today's money a year. The certainty equivalent is the steady spending that would feel as good as the plan, for its own estate. " +
		"versus_best is the cut in the best plan's spending, with its estate in proportion, that would be as bad as this choice. " +
		"It compares only plans with the same preferences and horizon, and counts only money: not leisure, nor the joy of a goal."}
	if t.best >= 0 {
		lines = slices.Insert(lines, 0, "Best in money: "+t.curveName(t.Points[t.best].Index, -1)+".")
	}
	for i, line := range lines {
		lines[i] = report.Wrap(report.Plain(line), "", width)
	}
	return "\n" + strings.Join(lines, "\n") + "\n"
}
