package mertonview

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// One life in twenty is worse than a bad one.
	badLife = 0.05
	// A leanest year is looked for at the ages that are reached with at least this chance.
	likelyAlive = 0.1
	// Wealth below this share of a year's spending is used up.
	usedUpShare = 0.01
	// mostRulesInHeadline bounds its figures for rules that are not goals. The table of fallbacks has all.
	mostRulesInHeadline = 5
)

// alive is the chance that anyone is at each age, and 1 if the shards do not say.
func (h *Header) alive() []float64 {
	if h.Alive == nil {
		return slices.Repeat([]float64{1}, len(h.Age))
	}
	return h.Alive
}

// likelyPeriods counts those from the first that someone is likely to see, given the chances of being alive.
func likelyPeriods(alive []float64) int {
	count := 1
	for count < len(alive)-1 && alive[count] >= likelyAlive {
		count++
	}
	return count
}

// spendingOf returns the median and the 5th percentile of the lives' average spending, and
// the 5th percentile of their leanest years. A year counts by the chance of living to see it.
func (h *Header) spendingOf(lives []life) (typical, bad, leanest float64) {
	var averages, least []float64
	weights, likely := h.alive()[:len(h.Age)-1], likelyPeriods(h.alive())
	for _, l := range lives {
		averages, least = append(averages, stat.Mean(l.Consumption, weights)), append(least, slices.Min(l.Consumption[:likely]))
	}
	slices.Sort(averages)
	slices.Sort(least)
	return percentile(averages, 0.5), percentile(averages, badLife), percentile(least, badLife)
}

// usedUp lists the periods after retirement that a life begins with next to no wealth.
func (h *Header) usedUp(l life) (periods []int) {
	for k := max(h.Retirement, 1); k < len(l.Consumption); k++ {
		if l.Wealth[k] <= usedUpShare*l.Consumption[k] {
			periods = append(periods, k)
		}
	}
	return periods
}

// shareWith returns the share of the lives that have any of some periods.
func shareWith(lives []life, periods func(life) []int) float64 {
	count := 0
	for _, l := range lives {
		count += min(len(periods(l)), 1)
	}
	return float64(count) / float64(len(lives))
}

// chance is the figure for something that befalls a life in some periods, and the count of those lives.
func (v summaryView) chance(label string, periods func(Record) []int) (figure, int) {
	alive, count, living := v.simulation.alive(), 0, 0.0
	for _, path := range v.simulation.Paths {
		if when := periods(path.Value); len(when) > 0 {
			count, living = count+1, living+alive[when[0]]
		}
	}
	f := figure{label, percent(float64(count) / float64(v.Paths)), fmt.Sprintf("(%s of %s lives", fixed(float64(count), 0), fixed(float64(v.Paths), 0))}
	if allowing := percent(living / float64(v.Paths)); allowing != f.Value {
		f.Unit += "; " + allowing + " allowing for an earlier death"
	}
	f.Unit += ")"
	return f, count
}

// headline holds only figures that no single life can wreck.
func (v summaryView) headline() []figure {
	s, leanest := v.simulation, "its leanest year"
	if likely := likelyPeriods(s.alive()); likely < len(s.Age)-1 {
		leanest += " before age " + years(s.Age[likely])
	}
	figures := []figure{
		{"Spending in a typical life", v.money.format(v.Typical), "a year on average; half of the lives spend less"},
		{"Spending in a bad life", v.money.format(v.Bad), "a year on average, and " + v.money.format(v.Leanest) + " in " + leanest + "; 1 life in 20 is worse"},
	}
	if s.HasEssentials {
		f, _ := v.chance("Chance of missing the essentials", func(r Record) []int { return r.Policy.BelowEssentials })
		figures = append(figures, f)
	}
	if f, count := v.chance("Chance of missing a known expense", func(r Record) []int { return r.Policy.Unpaid }); s.HasExpenses || count > 0 {
		figures = append(figures, f)
	}
	figures = append(figures, v.ruleChances()...)
	if f, _ := v.chance("Chance of using up all savings", func(r Record) []int { return s.usedUp(r.Policy) }); v.NoWealth > v.RanOut {
		figures = append(figures, f)
	}
	ranOut := figure{"Chance of running out", percent(v.RanOut), "(nothing left, counting any income to come); the policy cuts spending to avoid that"}
	if v.EndedInDebt > 0 {
		ranOut.Unit += ", though " + percent(v.EndedInDebt) + " of lives end their last period in debt"
	}
	return known(append(figures, ranOut,
		figure{"Certainty equivalent", v.money.format(float64(v.Median)), "a year: the steady spending that would feel as good as the median life"})...)
}

// ruleChances has a figure for each floor or goal, and for any other rule that was broken. The likeliest come first.
func (v summaryView) ruleChances() []figure {
	s, rules := v.simulation, slices.Clone(v.Rules)
	slices.SortStableFunc(rules, func(a, b ruleCounts) int { return cmp.Compare(b.BrokenPaths, a.BrokenPaths) })
	var figures []figure
	others := 0
	for _, r := range rules {
		verb := "missing "
		if !slices.Contains(s.Goals, r.Name) {
			if verb, others = "breaking ", others+1; r.BrokenPaths == 0 || others > mostRulesInHeadline {
				continue
			}
		}
		f, _ := v.chance("Chance of "+verb+r.Name, func(path Record) []int { return path.Broken[r.Name] })
		if words := s.Labels[r.Name]; words != "" {
			f.Unit += " “" + words + "”"
		}
		figures = append(figures, f)
	}
	return figures
}
