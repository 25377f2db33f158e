package merton

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/replan"
	"github.com/cvxgo/cvxgo/models/merton/internal/market"
)

// Scenario says where returns come from, and what the policy is compared with.
type Scenario struct {
	// Seed and a path's number settle all that is random about it.
	Seed uint64

	// History, if not nil, replaces the model's lognormal returns. It has gross
	// returns (1.05 for 5%), oldest first, with a column per asset. Its end joins its start.
	History [][]float64
	// RowsPerPeriod rows of History are compounded into one period. The default is 1.
	RowsPerPeriod int
	// Block is the number of rows in a block of the bootstrap. If it is 0, path i
	// replays History in order from row i.
	Block int

	// The baseline spends its income plus Withdrawal times the initial wealth each
	// year, and rebalances to the shares Mix. The default mix is 60% stocks and 40%
	// bonds if there are assets of those names, and else the plan's opening long positions.
	Withdrawal float64
	Mix        []float64
}

// Simulator follows a policy through the returns of a scenario. Goroutines may share it.
type Simulator struct {
	policy     *Policy
	scenario   Scenario
	lognormals []*market.Lognormal
}

// Setup is what all the paths of a simulation have in common.
type Setup struct {
	Assets []string
	// Age has an entry for the start of each period and one for the end.
	Age []float64
	// Rules names the rules that may give way or be broken.
	Rules []string
	// Whole reads Life.Utility, with an estate in the same proportion to consumption
	// as in the opening plan. Spending reads Life.SpendingUtility.
	Whole    Steady
	Spending Steady
	// PlannedUtility is that of the opening plan.
	PlannedUtility float64
	// Withdrawal is the baseline's, in money per year, and Mix its shares.
	Withdrawal float64
	Mix        []float64
}

// Life is one household's consumption in each period, and its wealth at the start
// of each and at the end.
type Life struct {
	Consumption []float64
	Wealth      []float64
	// RanOut is the first period that began with nothing, or -1.
	RanOut int
	// Utility is the model's objective for this life. SpendingUtility is that for its
	// consumption, with all else as in the opening plan. Either may be -Inf.
	Utility         float64
	SpendingUtility float64
}

// Path is a life under the policy, and one under the baseline on the same returns.
type Path struct {
	Policy, Baseline Life
	// Decisions and Returns, which are gross, have an entry per period. The decisions
	// are records: they do not carry the past that [Policy.Decide] needs.
	Decisions []*Decision
	Returns   [][]float64
	// Broken gives, by rule, the periods in which it did not hold in the life as it
	// was lived: because it gave way, or because returns took wealth across it.
	Broken map[string][]int
}

// NewSimulator checks the scenario against the policy's model.
func NewSimulator(ctx context.Context, policy *Policy, scenario Scenario) (*Simulator, error) {
	s := &Simulator{policy: policy, scenario: scenario}
	s.scenario.RowsPerPeriod = max(scenario.RowsPerPeriod, 1)
	if scenario.Mix == nil {
		s.scenario.Mix = policy.defaultMix()
	}
	err := s.scenario.check(len(policy.assets))
	if err == nil && scenario.History == nil {
		s.lognormals, err = policy.lognormals(ctx)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scenario) check(assets int) error {
	switch {
	case !(s.Withdrawal >= 0 && s.Withdrawal <= 1):
		return errors.New("the baseline's withdrawal is a share of initial wealth, between 0 and 1")
	case len(s.Mix) != assets:
		return fmt.Errorf("the baseline's mix has %d shares, but there are %d assets", len(s.Mix), assets)
	case !(math.Abs(floats.Sum(s.Mix)-1) <= 1e-6):
		return fmt.Errorf("the shares of the baseline's mix must add up to 1, but add up to %.6g", floats.Sum(s.Mix))
	case s.Block < 0 || s.History != nil && len(s.History) == 0:
		return errors.New("the history is empty, or its block length negative")
	}
	for i, row := range s.History {
		if len(row) != assets || !(slices.Min(row) >= 0 && slices.Max(row) < math.Inf(1)) {
			return fmt.Errorf("row %d of the history must have %d gross returns, all finite and none negative", i, assets)
		}
	}
	return nil
}

// Setup returns what all paths share.
func (s *Simulator) Setup() Setup {
	p := s.policy
	setup := Setup{
		Assets: p.assets, Age: p.ages(), PlannedUtility: p.utilityOf(p.opening),
		Withdrawal: s.withdrawal(), Mix: s.scenario.Mix,
	}
	setup.Whole, setup.Spending = p.steady(p.opening)
	for _, r := range p.rules {
		setup.Rules = append(setup.Rules, r.label())
	}
	return setup
}

// Path simulates the path with a number from 0 up. The result depends on nothing
// but the model, the scenario and that number.
func (s *Simulator) Path(ctx context.Context, number int) (*Path, error) {
	if number < 0 {
		return nil, errors.New("a path's number cannot be negative")
	}
	p, path := s.policy, &Path{Returns: s.returns(number)}
	wealth := p.opening[p.w][0]
	var d *Decision
	for k, gross := range path.Returns {
		next, err := p.Decide(ctx, k, wealth, d)
		if err != nil {
			return nil, err
		}
		d, wealth = next, p.step(next.plan[p.w][k], next, gross)
		if d.Basis == RanOut {
			wealth = 0
		}
		// Only the last decision keeps the past, or a path would hold K whole plans.
		kept := *d
		kept.policy, kept.plan = nil, nil
		path.Decisions = append(path.Decisions, &kept)
	}
	lived := maps.Clone(d.plan)
	lived[p.w] = append(slices.Clone(lived[p.w][:p.periods]), wealth)
	ranOut := slices.IndexFunc(path.Decisions, func(d *Decision) bool { return d.Basis == RanOut })
	path.Policy = p.lifeOf(lived, ranOut)
	path.Broken, path.Baseline = p.broken(lived), s.baseline(path.Returns)
	return path, nil
}

func (p *Policy) lifeOf(lived point, ranOut int) Life {
	spending := maps.Clone(p.opening)
	spending[p.c] = lived[p.c]
	return Life{slices.Clone(lived[p.c]), lived[p.w], ranOut, p.utilityOf(lived), p.utilityOf(spending)}
}

func (s *Simulator) returns(number int) [][]float64 {
	random, periods := market.Random(s.scenario.Seed, number), s.policy.periods
	if s.scenario.History != nil {
		return market.History{Rows: s.scenario.History, PerPeriod: s.scenario.RowsPerPeriod, Block: s.scenario.Block}.Path(number, periods, random)
	}
	returns := make([][]float64, periods)
	for k, distribution := range s.lognormals {
		returns[k] = distribution.Draw(random)
	}
	return returns
}

// step returns the wealth a period later.
func (hh *household) step(wealth float64, d *Decision, gross []float64) float64 {
	for i, held := range d.Holdings {
		wealth += held * (gross[i] - 1)
	}
	return wealth + hh.h*(d.Inflow-d.Consumption)
}

// A rule that fails by less than this share of its terms has held.
const feasibilityTolerance = 1e-6

// withoutNoise clears the holdings and wealth of a life that never had more than
// rounding errors of either, since a margin beside those says nothing.
func (hh *household) withoutNoise(lived point) point {
	clean := maps.Clone(lived)
	for _, money := range []dsl.Expr{hh.w, hh.x} {
		if floats.Norm(lived[money], math.Inf(1)) < zeroWealthTolerance*hh.incomeToCome[0] {
			delete(clean, money)
		}
	}
	return clean
}

func (hh *household) broken(lived point) map[string][]int {
	broken, at := map[string][]int{}, replan.NewPoint(hh.withoutNoise(lived))
	for _, r := range hh.rules {
		var periods []int
		for p, part := range r.Parts {
			for i, margin := range replan.Margin(at, part) {
				// A rule on a variable that each plan chooses afresh has no one value to be judged by.
				if t := r.timing[p][i]; t.latest != always && !t.timeless && !(margin >= -feasibilityTolerance) {
					periods = append(periods, t.latest.period())
				}
			}
		}
		if slices.Sort(periods); periods != nil {
			broken[r.label()] = slices.Compact(periods)
		}
	}
	return broken
}
