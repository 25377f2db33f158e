package mertonview

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/models/merton"
)

// Summary is the outcome of a simulation, and its JSON.
type Summary struct {
	Status    string  `json:"status"`
	Paths     int     `json:"paths"`
	Requested int     `json:"paths_requested"`
	Seed      int64   `json:"seed"`
	Returns   string  `json:"returns"`
	Age       numbers `json:"age"`

	InfeasibleReplans int `json:"infeasible_replans"`
	// Decisions counts them by their basis.
	Decisions map[string]int `json:"decisions"`
	// FallbackPaths have a decision that is not the first step of a plan that keeps all rules.
	FallbackPaths int           `json:"fallback_paths"`
	Rules         []ruleCounts  `json:"rules"`
	Planned       report.Number `json:"planned_certainty_equivalent"`
	outcome
	Accounts []balances `json:"accounts,omitempty"`
	Baseline baseline   `json:"baseline"`
	// Notes say what is not drawn, and whatever else the layers have to say.
	Notes []string `json:"notes,omitempty"`

	simulation *Simulation
}

type balances struct {
	accountName
	Balance *spread `json:"balance"`
}

type outcome struct {
	// These three are what [Header.spendingOf] returns.
	Typical float64 `json:"typical_spending"`
	Bad     float64 `json:"bad_life_spending"`
	Leanest float64 `json:"bad_life_leanest_year"`

	MissedEssentials float64 `json:"chance_of_missing_essentials"`
	MissedExpenses   float64 `json:"chance_of_missing_expenses"`
	NoWealth         float64 `json:"chance_of_using_up_savings"`
	RanOut           float64 `json:"chance_of_running_out"`
	EndedInDebt      float64 `json:"chance_of_final_debt"`
	// Equivalent is that of the mean utility, and Median that of the median life.
	Equivalent    report.Number `json:"certainty_equivalent"`
	StandardError report.Number `json:"certainty_equivalent_standard_error"`
	Median        report.Number `json:"median_certainty_equivalent"`
	// Spending is like Equivalent, but leaves the estate out of account.
	Spending      report.Number `json:"spending_certainty_equivalent"`
	SpendingError report.Number `json:"spending_certainty_equivalent_standard_error"`

	Consumption *spread `json:"consumption"`
	Wealth      *spread `json:"wealth"`

	// worthless counts the lives whose utility is -Inf.
	worthless int
}

type baseline struct {
	// Withdrawal is the median one, if it saves until an age.
	Withdrawal float64  `json:"withdrawal"`
	SavesUntil float64  `json:"saves_until,omitempty"`
	Assets     []string `json:"assets"`
	Mix        numbers  `json:"mix"`
	outcome
}

type ruleCounts struct {
	Name           string `json:"name"`
	GaveWayReplans int    `json:"gave_way_replans"`
	GaveWayPaths   int    `json:"gave_way_paths"`
	BrokenPeriods  int    `json:"broken_periods"`
	BrokenPaths    int    `json:"broken_paths"`
}

// Summarize needs at least one path.
func (s *Simulation) Summarize() *Summary {
	planned, _ := s.Whole.Level(float64(s.Planned))
	sum := &Summary{
		Status: report.StatusOptimal, Paths: len(s.Paths), Requested: s.Requested, Seed: s.Seed, Returns: s.Returns, Age: s.Age,
		Decisions: map[string]int{}, Rules: []ruleCounts{}, Planned: report.Number(planned), simulation: s,
	}
	if sum.Paths < sum.Requested {
		sum.Status = report.StatusInterrupted
	}
	var policy, fixed []life
	for _, path := range s.Paths {
		policy, fixed = append(policy, path.Value.Policy), append(fixed, path.Value.Baseline)
	}
	sum.outcome, sum.Baseline = s.outcomeOf(policy), baseline{Withdrawal: s.Withdrawal, Assets: s.Assets, Mix: s.Mix, outcome: s.outcomeOf(fixed)}
	if b := &sum.Baseline; s.RateAfterSaving > 0 {
		b.Withdrawal, b.SavesUntil = s.RateAfterSaving*b.Wealth.P50[s.Retirement], s.Age[s.Retirement]
	}
	for i, name := range s.Accounts {
		sum.Accounts = append(sum.Accounts, balances{name, spreadOf(s.Paths, func(p batch.Item[Record]) []float64 { return p.Value.Balances[i] })})
	}
	if sum.Notes = s.Notes; slices.Min(s.alive()) < 1 {
		sum.Notes = append([]string{"No death is drawn: each life runs to age " + years(s.Age[len(s.Age)-1]) + ", and averages count a year by the chance of living to see it."}, s.Notes...)
	}
	sum.countDecisions()
	for _, name := range s.Rules {
		sum.Rules = append(sum.Rules, s.countRule(name))
	}
	return sum
}

func (s *Summary) countDecisions() {
	for basis := merton.Optimal; basis <= merton.RanOut; basis++ {
		s.Decisions[basis.String()] = 0
	}
	for _, path := range s.simulation.Paths {
		for _, basis := range path.Value.Basis {
			s.Decisions[basis.String()]++
		}
		if slices.Max(path.Value.Basis) > merton.Approximate {
			s.FallbackPaths++
		}
	}
	s.InfeasibleReplans = s.count(merton.GaveWay) + s.count(merton.NoPlan)
}

func (s *Summary) count(basis merton.Basis) int { return s.Decisions[basis.String()] }

func (s *Simulation) countRule(name string) ruleCounts {
	counts := ruleCounts{Name: name}
	for _, path := range s.Paths {
		gaveWay, broken := len(path.Value.GaveWay[name]), len(path.Value.Broken[name])
		counts.GaveWayReplans, counts.GaveWayPaths = counts.GaveWayReplans+gaveWay, counts.GaveWayPaths+min(gaveWay, 1)
		counts.BrokenPeriods, counts.BrokenPaths = counts.BrokenPeriods+broken, counts.BrokenPaths+min(broken, 1)
	}
	return counts
}

// A final debt below this share of the life's greatest wealth is rounding.
const leastDebt = 1e-6

func (s *Simulation) outcomeOf(lives []life) outcome {
	o := outcome{
		Consumption: spreadOf(lives, func(l life) []float64 { return l.Consumption }),
		Wealth:      spreadOf(lives, func(l life) []float64 { return l.Wealth }),
	}
	o.Typical, o.Bad, o.Leanest = s.spendingOf(lives)
	o.MissedEssentials = shareWith(lives, func(l life) []int { return l.BelowEssentials })
	o.MissedExpenses = shareWith(lives, func(l life) []int { return l.Unpaid })
	o.NoWealth = shareWith(lives, s.usedUp)
	var whole, spending, levels []float64
	for _, l := range lives {
		level, _ := s.Whole.Level(float64(l.Whole))
		whole, spending, levels = append(whole, float64(l.Whole)), append(spending, float64(l.Spending)), append(levels, level)
		if math.IsInf(float64(l.Whole), -1) {
			o.worthless++
		}
		if l.RanOut >= 0 {
			o.RanOut++
		} else if l.Wealth[len(l.Wealth)-1] < -leastDebt*slices.Max(l.Wealth) {
			o.EndedInDebt++
		}
	}
	o.RanOut, o.EndedInDebt = o.RanOut/float64(len(lives)), o.EndedInDebt/float64(len(lives))
	slices.Sort(levels)
	o.Median = report.Number(percentile(levels, 0.5))
	o.Equivalent, o.StandardError = equivalent(s.Whole, whole)
	o.Spending, o.SpendingError = equivalent(s.Spending, spending)
	return o
}

// equivalent carries the standard error over by the delta method.
func equivalent(steady merton.Steady, utilities []float64) (level, standardError report.Number) {
	mean, errorOfMean := meanAndError(utilities)
	value, slope := steady.Level(mean)
	return report.Number(value), report.Number(slope * errorOfMean)
}

// meanAndError works in units of the largest value, since the square of a utility may underflow.
func meanAndError(values []float64) (mean, standardError float64) {
	unit := floats.Norm(values, math.Inf(1))
	if unit == 0 || math.IsInf(unit, 1) || len(values) == 1 {
		return stat.Mean(values, nil), math.NaN()
	}
	mean, deviation := stat.MeanStdDev(floats.ScaleTo(make([]float64, len(values)), 1/unit, values), nil)
	return mean * unit, unit * stat.StdErr(deviation, float64(len(values)))
}
